"""This module is the entry point of the `powerdiv-gui` command."""

import gc
import os


def main() -> int:
    """Set up the process before NumPy and Qt are imported, run the application, and return its exit status."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The engine has threads of its own.
    gc.disable()  # Start-up leaves little garbage to collect. `run` turns the collector back on.
    from powerdiv_gui.application import run

    return run()
