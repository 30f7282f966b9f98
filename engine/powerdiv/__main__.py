"""`python -m powerdiv`, and the frozen program, which is also the helper that runs the native readers."""

import sys

from powerdiv.cli import main
from powerdiv.reading.formats import reader_process

if sys.argv[1:] == [reader_process.ARGUMENT]:
    reader_process.serve()
else:
    sys.exit(main())
