"""`python -m powerdiv`."""

import sys

from powerdiv.cli import main

sys.exit(main())
