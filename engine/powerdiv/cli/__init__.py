"""The `powerdiv` command."""

import errno
import os
import sys
from collections.abc import Sequence

from powerdiv.basics.errors import InputError
from powerdiv.cli.streams import prepare


def main(arguments: Sequence[str] | None = None) -> int:
    # Before NumPy loads. The engine has threads of its own, which those of the matrix products would slow.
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
    try:
        print(text, end="", flush=True)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second for a closed pipe.
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Or Python complains again at exit.
        return 141
    return 0
