"""The process that runs the native readers: what it survives, where it imports from, and when it ends."""

import contextlib
import importlib
import io
import os
import random
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pandas as pd
import pyreadstat
import pytest
import xlwt

import powerdiv
from powerdiv import Cancelled, InputError, read_table
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.formats import reader_process
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.formats.reader_process import ReaderFailed, in_helper
from powerdiv.reading.options import ReadOptions
from powerdiv_gui import self_test_files as files

COUNTS = [[22, 13], [3, 13]]
JOBS = """
import os, re, sys

def pid(control):
    return os.getpid()

def modules(control):
    return set(sys.modules)

def crash(control):
    os.abort()

def spoil(control):
    global pid
    pid = crash

def chatter(control):
    os.write(1, b"out")
    os.write(2, b"error")
    return "answer"

def swell(control):
    return len(bytes(5 * 2**30))

def hang(control):
    control.report(0.5)
    re.match("(a+)+b", "a" * 99)  # Like a native reader, this keeps Python's lock.

def hang_holding(port, control):
    import socket
    with socket.create_connection(("127.0.0.1", port)):
        hang(control)
"""


@pytest.fixture
def jobs(tmp_path, monkeypatch):
    """A module that a helper can find only through this process's `sys.path`."""
    (tmp_path / "helper_jobs.py").write_text(JOBS)
    monkeypatch.syspath_prepend(tmp_path)
    reader_process.stop_idle()
    yield importlib.import_module("helper_jobs")
    reader_process.stop_idle()
    del sys.modules["helper_jobs"]


@pytest.fixture
def listener():
    """A job connects to this, and the connection ends when its process does."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(60)
        yield server


def assert_ends(connection):
    connection.settimeout(60)
    with connection, contextlib.suppress(ConnectionResetError):
        assert connection.recv(1) == b""


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for row, counts in enumerate(COUNTS):
        for column, count in enumerate(counts):
            sheet.write(row, column, count)
    book.save(output := io.BytesIO())
    return output.getvalue()


def damaged_xls():
    """The sheet's first row comes after its last."""
    data = bytearray(xls())
    data[data.index(b"\x00\x02\x0e\x00") + 4] = 255
    return bytes(data)


def python(*arguments, cwd):
    result = subprocess.run(
        [sys.executable, *arguments], cwd=cwd, capture_output=True, text=True, timeout=120
    )
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.splitlines()


@pytest.mark.parametrize("damaged", [files.damaged_spss_file, damaged_xls])
def test_a_file_that_crashes_its_reader_costs_only_that_reading(damaged, capfd):
    reader_process.stop_idle()
    with pytest.raises(InputError, match="is damaged"):
        open_source(damaged(), ReadOptions())
    assert next(open_source(xls(), ReadOptions()).rows(TaskControl())) == (1, ["22", "13"])
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("kind", ["sav", "xls"])
def test_seeded_damage_gives_rows_or_a_refusal(kind, tmp_path):
    labels = {"a": {1: "Drug", 2: "Placebo"}}
    pyreadstat.write_sav(pd.DataFrame({"a": [1.0, 2.0]}), tmp_path / "a.sav", variable_value_labels=labels)
    whole = xls()[:2000] if kind == "xls" else (tmp_path / "a.sav").read_bytes()
    rest = xls()[2000:] if kind == "xls" else b""
    chance, refusals = random.Random(1), 0
    for _ in range(100):
        data = bytearray(whole)
        data[chance.randrange(len(data))] ^= chance.randrange(1, 256)
        try:
            assert list(open_source(bytes(data) + rest, ReadOptions()).rows(TaskControl()))
        except InputError:
            refusals += 1
    assert 0 < refusals < 100


def test_one_helper_serves_until_it_crashes(jobs):
    first = in_helper(jobs.pid, TaskControl())
    with pytest.raises(InputError, match="no sheet named"):
        open_source(xls(), ReadOptions(sheet="Absent"))
    assert in_helper(jobs.pid, TaskControl()) == first != os.getpid()
    with pytest.raises(ReaderFailed, match="crashed"):
        in_helper(jobs.crash, TaskControl())
    assert in_helper(jobs.pid, TaskControl()) != first


def test_a_file_is_not_blamed_for_what_an_earlier_one_did(jobs):
    first = in_helper(jobs.pid, TaskControl())
    in_helper(jobs.spoil, TaskControl())
    assert in_helper(jobs.pid, TaskControl()) != first


def test_what_a_reader_prints_goes_nowhere(jobs, capfd):
    assert in_helper(jobs.chatter, TaskControl()) == "answer"
    assert capfd.readouterr() == ("", "")


@pytest.mark.skipif(sys.platform != "linux", reason="macOS and Wine do not enforce the limit.")
def test_memory_is_limited(jobs):
    with pytest.raises(ReaderFailed, match="too much memory"):
        in_helper(jobs.swell, TaskControl())


def test_a_workbook_needs_no_numpy_in_the_helper(jobs):
    open_source(xls(), ReadOptions())
    assert in_helper(jobs.modules, TaskControl()) & {"numpy", "python_calamine"} == {"python_calamine"}


def test_a_hang_holds_up_no_other_reading_and_cancel_ends_it(jobs, listener):
    seen, stop = [], []
    job = partial(jobs.hang_holding, listener.getsockname()[1])
    with ThreadPoolExecutor() as pool:
        hung = pool.submit(in_helper, job, TaskControl(seen.append, lambda: bool(stop) and 0.5 in seen))
        try:
            connection, _ = listener.accept()
            assert in_helper(jobs.chatter, TaskControl()) == "answer"
        finally:
            stop.append(True)
        assert isinstance(hung.exception(), Cancelled)
    assert_ends(connection)


@pytest.mark.parametrize("content", [files.workbook, files.spss_file])
def test_opening_a_file_can_be_cancelled(content, tmp_path):
    (tmp_path / "file").write_bytes(content())
    with pytest.raises(Cancelled):
        read_table(tmp_path / "file", cancel=lambda: True)


def test_a_hung_helper_ends_with_a_parent_that_is_killed(jobs, listener, tmp_path):
    (tmp_path / "parent.py").write_text(
        "import functools, helper_jobs\n"
        "from powerdiv.reading.formats.reader_process import TaskControl, in_helper\n"
        f"job = functools.partial(helper_jobs.hang_holding, {listener.getsockname()[1]})\n"
        "in_helper(job, TaskControl(lambda done: done and print(flush=True)))\n"
    )
    with subprocess.Popen([sys.executable, tmp_path / "parent.py"], stdout=subprocess.PIPE) as parent:
        try:
            connection, _ = listener.accept()
            assert parent.stdout.readline()
        finally:
            parent.kill()
    assert_ends(connection)


def test_a_script_needs_no_main_guard_and_no_installation(tmp_path):
    """The script alone knows where the libraries are, and the current folder has a module to be avoided."""
    (work := tmp_path / "work").mkdir()
    (work / "a.xls").write_bytes(xls())
    (work / "python_calamine.py").write_text("raise SystemExit")
    folders = ["", str(Path(powerdiv.__file__).parents[1]), *sys.path]
    (tmp_path / "script.py").write_text(
        f"import sys; sys.path[:] = {folders!a}\n"
        "import powerdiv\n"
        "print('Started')\n"
        "print(powerdiv.read_table('a.xls').counts.astype(int).tolist())\n"
    )
    assert python("-I", "-S", "-W", "error", tmp_path / "script.py", cwd=work) == ["Started", str(COUNTS)]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="Windows has no fork.")
def test_a_forked_process_starts_a_helper_of_its_own(jobs, tmp_path):
    (tmp_path / "forks.py").write_text(
        "import os, helper_jobs\n"
        "from powerdiv.reading.formats.reader_process import TaskControl, in_helper\n"
        "def show(): print(in_helper(helper_jobs.pid, TaskControl()), flush=True)\n"
        "show()\n"
        "if os.fork(): os.wait()\n"
        "show()\n"
    )
    before, forked, after = python("-W", "ignore::DeprecationWarning", "forks.py", cwd=tmp_path)
    assert before == after != forked


@pytest.mark.parametrize("command", [["absent"], [sys.executable, "-c", "pass"]])
def test_a_helper_that_cannot_start_is_not_called_a_damaged_file(command, monkeypatch):
    reader_process.stop_idle()
    monkeypatch.setattr(reader_process, "_command", lambda: command)
    with pytest.raises(InputError, match="could not start"):
        open_source(xls(), ReadOptions())
