"""This module runs the native readers in a helper process, so that a file which crashes one costs only that
reading.

`multiprocessing` would run the user's script again, and a fork is unsafe beside threads. So the helper is a new
program, which takes pickled jobs on its standard input and answers on its standard output.
"""

import atexit
import contextlib
import ctypes
import os
import pickle
import signal
import struct
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, TypeVar

from powerdiv.basics.errors import InputError
from powerdiv.basics.task_control import TaskControl

_Result = TypeVar("_Result")

# This command-line argument makes the frozen `powerdiv` program run as a helper process.
ARGUMENT = "--reading-helper"
# The share of a reading's progress that is given to the helper. Counting the rows takes the rest.
SHARE = 0.6

_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_MOST_BYTES = 4 * 2**30
_POLL_SECONDS = 0.05
_CRASHED = "its reader crashed"


class ReaderFailed(Exception):
    """The error for a job that crashed, or raised anything but InputError or ImportError.

    Its message is a short reason.
    """


def in_helper(job: Callable[[TaskControl], _Result], control: TaskControl) -> _Result:
    """Run `job`, which must be picklable, in a helper process and return its result.

    Readings that run at the same time each have a helper to themselves. The job's InputError or ImportError is
    raised again here, and any other failure raises ReaderFailed.
    """
    control.check()
    try:
        helper, is_new = _idle.pop(), False
    except IndexError:
        helper, is_new = _Helper(), True
    kind, value = helper.ask(job, control)
    if kind == "ended" or _idle:
        helper.stop()
    else:
        _idle.append(helper)
    if kind == "ended" and not is_new:  # An earlier file may have damaged it, so try a new helper.
        return in_helper(job, control)
    if kind != "result":
        raise value
    result: _Result = value
    return result


class _Helper:
    """One running helper process, with the pipes to it."""

    def __init__(self) -> None:
        command = _command()
        options: dict[str, Any]
        if sys.platform == "win32":
            options = {"stderr": subprocess.DEVNULL, "creationflags": subprocess.CREATE_NO_WINDOW}
        else:
            # Nothing is written to this pipe: see `_confine_self`. The new session keeps Ctrl+C away.
            options = {"stderr": subprocess.PIPE, "start_new_session": True}
        try:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                cwd=Path(command[0]).parent,  # Windows cannot delete a folder that a process is in.
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                **options,
            )
        except OSError as error:
            raise _not_started() from error
        if sys.platform == "win32":
            self._job_object = _confine(self._process.pid)

    def ask(self, job: Callable[[TaskControl], object], control: TaskControl) -> tuple[str, Any]:
        """Send a job, and return the reply's kind ("result", "error" or "ended") and its value.

        Another thread waits on the pipes, so that this one can report progress to `control` and be cancelled by it.
        """
        done, reply = 0.0, ("ended", _not_started())
        ended = threading.Event()

        def converse() -> None:
            nonlocal done, reply
            requests, replies = self._process.stdin, self._process.stdout
            assert requests and replies
            with contextlib.suppress(Exception):  # A helper that dies leaves a closed pipe, or half a pickle.
                _send(requests, job)
                while (message := pickle.load(replies))[0] == "progress":
                    done, reply = message[1], ("ended", ReaderFailed(_CRASHED))
                reply = message
            ended.set()

        thread = threading.Thread(target=converse, daemon=True)
        try:
            thread.start()
            while not ended.wait(_POLL_SECONDS):
                control.report(done)
        except BaseException:
            self.stop()
            raise
        return reply

    def stop(self) -> None:
        """Kill the process, wait for it to end, and close its pipes."""
        self._process.kill()
        self._process.wait()
        self.release()

    def release(self) -> None:
        """Close this process's handles to the helper, without waiting for it."""
        self._process.poll()  # After a fork, this learns that the helper is not ours to wait for.
        if sys.platform == "win32":
            self._job_object.close()
        for pipe in (self._process.stdin, self._process.stdout, self._process.stderr):
            with contextlib.suppress(OSError):
                if pipe:
                    pipe.close()


# Starting a helper takes far longer than reading a small file, so one is kept.
_idle: list[_Helper] = []


@atexit.register
def stop_idle() -> None:
    """End every helper process that is waiting for a job. This also runs when Python exits."""
    while _idle:
        _idle.pop().stop()


def _leave_to_parent() -> None:
    """In a forked child, let go of the idle helpers, which still belong to the parent."""
    while _idle:
        _idle.pop().release()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_leave_to_parent)


def _command() -> list[str]:
    """Return the command line that starts a helper, from the frozen program or from Python."""
    if getattr(sys, "frozen", False):
        # The window uses the command line's program too, because that loads no Qt.
        name = "powerdiv.exe" if sys.platform == "win32" else "powerdiv"
        return [str(Path(sys.executable).resolve().with_name(name)), ARGUMENT]
    folders = [str(Path(entry).absolute()) for entry in sys.path if entry not in ("", ".")]
    if (home := str(Path(__file__).parents[3])) not in folders:
        folders.insert(0, home)
    # -P leaves out the current folder, and -S the start-up hooks, which might print.
    return [sys.executable, "-P", "-S", "-W", "ignore", "-c", _PROGRAM, *folders]


def _not_started() -> Exception:
    return InputError("PowerDiv could not start the process that reads such files. A CSV file needs none.")


def _send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def serve() -> None:
    """Run as the helper process: answer each job that arrives on standard input, until that input closes."""
    if sys.platform != "win32":
        _confine_self()
    with os.fdopen(os.dup(0), "rb") as requests, os.fdopen(os.dup(1), "wb") as replies:
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, 1)
        os.dup2(nowhere, 2)
        control = TaskControl(lambda fraction: _send(replies, ("progress", fraction)))
        while requests.peek(1):
            _send(replies, _reply(pickle.load(requests), control))


def _reply(job: Callable[[TaskControl], object], control: TaskControl) -> tuple[str, object]:
    """Run a job, and return the reply's kind and value. The kind "ended" means that the helper must not be reused."""
    control.report(0)  # From here on, a crash is the file's doing.
    try:
        return "result", job(control)
    except (InputError, ImportError) as error:
        return "error", error
    except MemoryError:
        return "ended", ReaderFailed("it needs too much memory")
    except Exception as error:
        return "error", ReaderFailed(str(error))
    except BaseException:  # A panic in Rust.
        return "ended", ReaderFailed(_CRASHED)


# A reader that hangs may hold Python's global interpreter lock, so the operating system itself must end a helper
# whose parent has gone.
if sys.platform == "win32":

    def _confine(pid: int) -> contextlib.ExitStack:
        """Put a helper in a Windows job object that limits its memory, and return what closes that object.

        Windows ends the helper when the job object is closed, which also happens when this process ends.
        """
        kernel, handle = ctypes.WinDLL("kernel32"), ctypes.c_void_p
        kernel.CreateJobObjectW.restype = kernel.OpenProcess.restype = handle
        limit_memory, no_crash_dialog, kill_on_close = 0x100, 0x400, 0x2000
        extended_limits, set_quota_and_terminate = 9, 0x101
        # LimitFlags and ProcessMemoryLimit, in a 64-bit JOBOBJECT_EXTENDED_LIMIT_INFORMATION.
        limits = struct.pack("16xI92xQ24x", limit_memory | no_crash_dialog | kill_on_close, _MOST_BYTES)
        job_object = handle(kernel.CreateJobObjectW(None, None))
        process = handle(kernel.OpenProcess(set_quota_and_terminate, False, pid))
        kernel.SetInformationJobObject(job_object, extended_limits, limits, len(limits))
        kernel.AssignProcessToJobObject(job_object, process)
        kernel.CloseHandle(process)
        closer = contextlib.ExitStack()
        closer.callback(kernel.CloseHandle, job_object)
        return closer

else:

    def _confine_self() -> None:
        """Limit this helper's memory, and make it exit when its parent ends.

        Standard error is a pipe to the parent. When the parent's end closes, the system sends SIGIO, whose handler is
        C's `_exit`, which needs no Python code to run.
        """
        import fcntl
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError):  # The limit is lower already.
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
        libc, lifeline = ctypes.CDLL(None), os.dup(2)
        libc.signal(signal.SIGIO, libc._exit)
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
