"""The `powerdiv-gui` command."""

import gc
import os


def main() -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The engine has threads of its own.
    gc.disable()  # Starting makes no garbage worth finding. `run` turns the collector back on.
    from powerdiv_gui.application import run

    return run()
