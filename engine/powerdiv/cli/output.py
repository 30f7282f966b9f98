"""This module writes a command's answer as strict JSON, and shows the progress of slow work on a terminal."""

import json
import math
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

import numpy as np

from powerdiv.basics.notes import Note
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.task_control import TaskControl
from powerdiv.report.conclusion import Conclusion
from powerdiv.report.model import Block

# Every subcommand returns the data for `--json`, and the blocks of the text report.
Answer = tuple[dict[str, Any], list[Block]]

QUIET_SECONDS = 0.3


def to_json(data: dict[str, Any]) -> str:
    """Return the data as strict JSON, in which an infinity is the string "inf" or "-inf", and NaN is null."""
    return json.dumps(_strict(data), allow_nan=False)


def _strict(value: Any) -> Any:
    """Convert a value recursively to types that JSON allows. Infinity becomes "inf", and NaN becomes None."""
    if isinstance(value, np.ndarray | np.generic):
        return _strict(value.tolist())
    if isinstance(value, Note):
        return asdict(value)
    if isinstance(value, Mapping):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def whole_if_possible(value: float) -> float:
    """Return a whole number as an int, so that JSON shows 12 and not 12.0, and any other unchanged."""
    return int(value) if float(value).is_integer() else value


def conclusion_keys(conclusion: Conclusion) -> dict[str, Any]:
    """Return the JSON object for a conclusion, with its basis, p-value, decision and sentence."""
    keys = "basis", "p", "log10_p", "is_bound", "significant", "borderline", "sentence"
    return {key: getattr(conclusion, key) for key in keys}


def method_keys(methods: Mapping[str, PValue | None]) -> dict[str, Any]:
    """Return the JSON keys that hold each approximation's p-value and its base-10 logarithm, by method id."""
    return {
        "methods": {id: value and value.p for id, value in methods.items()},
        "methods_log10_p": {id: value and value.log10_p + 0.0 for id, value in methods.items()},
    }


@contextmanager
def controlled(task: str, time_limit: float | None = None) -> Iterator[TaskControl]:
    """Yield a `TaskControl` that has this time limit and shows progress, labelled `task`, on standard error.

    Progress is shown only if standard error is a terminal and the task outlasts `QUIET_SECONDS`. The line is erased
    at the end.
    """
    next_time, width = time.monotonic() + QUIET_SECONDS, 0

    def show(fraction: float) -> None:
        nonlocal next_time, width
        if time.monotonic() >= next_time:
            line = f"{task}: {fraction:.0%}"
            next_time, width = time.monotonic() + 0.1, len(line)
            print("\r" + line, end="", file=sys.stderr, flush=True)

    try:
        yield TaskControl(show if sys.stderr.isatty() else None, time_limit=time_limit)
    finally:
        if width:
            print("\r" + " " * width, end="\r", file=sys.stderr, flush=True)
