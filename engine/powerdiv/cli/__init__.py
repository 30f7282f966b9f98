"""The `powerdiv` command."""

import io
import os
import sys
from collections.abc import Sequence

from powerdiv.basics.errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    # Before NumPy loads. The engine has threads of its own, which those of the matrix products would slow.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from powerdiv.cli.arguments import parse
    from powerdiv.cli.output import to_json
    from powerdiv.report.text import to_text

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # A Windows pipe has no δ otherwise.
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        data, blocks = options.run(options)
        print(to_json(data) + "\n" if options.json else to_text(blocks), end="", flush=True)
    except InputError as error:
        print("powerdiv:", *str(error).split(), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Or Python complains again at exit.
        return 141
    return 0
