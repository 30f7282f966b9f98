"""This package is the `powerdiv` command.

`arguments` parses the command line and chooses a subcommand's function. That function returns both the data for
JSON and the blocks of a text report, and `main` prints one or the other.
"""

import errno
import os
import sys
from collections.abc import Sequence

from powerdiv.basics.errors import InputError
from powerdiv.cli.streams import prepare


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or else those in `sys.argv`, and return its exit status.

    The status is 0 on success, 2 for input that cannot be used, 130 after Ctrl+C, and 141 if the output's pipe was
    closed.
    """
    # This must be set before NumPy loads. The engine has threads of its own, which OpenBLAS's threads would slow.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from powerdiv.cli.arguments import parse
    from powerdiv.cli.output import to_json
    from powerdiv.report.writers.text import to_text

    spell, spell_error = prepare(sys.stdout), prepare(sys.stderr)
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        data, blocks = options.run(options)
        return _write(to_json(data) + "\n" if options.json else to_text(blocks, spell))
    except InputError as error:
        print("powerdiv:", *spell_error(str(error)).split(), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _write(text: str) -> int:
    """Print the text and return the exit status, which is 141 if the reader has closed the pipe."""
    try:
        print(text, end="", flush=True)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives EINVAL for a closed pipe.
            raise
        # Without this redirection, Python would report the broken pipe again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return 0
