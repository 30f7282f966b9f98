"""The `powerdiv-gui` command."""

import gc
import os


def main() -> int:
    os.environ.setdefault(
        "OPENBLAS_NUM_THREADS", "1"
    )  # Its threads would only spin, since nothing here needs them.
    gc.disable()  # Starting makes no garbage worth finding. `run` turns the collector back on.
    from powerdiv_gui.application import run

    return run()
