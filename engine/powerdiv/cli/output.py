"""Strict JSON, and progress on a terminal."""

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

Answer = tuple[dict[str, Any], list[Block]]

QUIET_SECONDS = 0.3


def to_json(data: dict[str, Any]) -> str:
    return json.dumps(_strict(data), allow_nan=False)


def _strict(value: Any) -> Any:
    """Infinity becomes "inf", and NaN becomes null."""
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
    return int(value) if float(value).is_integer() else value


def conclusion_keys(conclusion: Conclusion) -> dict[str, Any]:
    keys = "basis", "p", "log10_p", "is_bound", "significant", "borderline", "sentence"
    return {key: getattr(conclusion, key) for key in keys}


def method_keys(methods: Mapping[str, PValue | None]) -> dict[str, Any]:
    return {
        "methods": {id: value and value.p for id, value in methods.items()},
        "methods_log10_p": {id: value and value.log10_p + 0.0 for id, value in methods.items()},
    }


@contextmanager
def watching(task: str, time_limit: float | None = None) -> Iterator[TaskControl]:
    """A control that shows progress on standard error, if that is a terminal and the task is slow."""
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
