"""This module starts the window for `python -m powerdiv_gui`."""

import sys

from powerdiv_gui.app import main

sys.exit(main())
