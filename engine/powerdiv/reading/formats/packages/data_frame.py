"""This module reads a data frame as raw data. A frame is recognised by its attributes, so pandas is not needed."""

from collections.abc import Iterator
from numbers import Real
from typing import Any

from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.counts import Label, Stored, count_text
from powerdiv.reading.source import Row, Source, Variable, tidy

_ROWS_PER_REPORT = 5000


def is_frame(data: object) -> bool:
    """Return whether `data` has the attributes of a pandas DataFrame."""
    return hasattr(data, "columns") and hasattr(data, "iloc")


def frame_source(frame: Any) -> Source:
    """Return a data frame as a row of column names and then one row for each case.

    Values that the frame counts as missing become blank, and a categorical column keeps the order of its
    categories.
    """
    names, variables, columns = [tidy(str(name)) for name in frame.columns], [], []
    for place in range(len(names)):
        series = frame.iloc[:, place]
        codes, values = series.factorize()
        texts = [*map(_text, values), ""]  # A missing value has the code −1.
        columns.append([texts[code] for code in codes.tolist()])
        variables.append(Variable(levels=tuple(map(_text, getattr(series.dtype, "categories", ())))))

    def rows(control: TaskControl) -> Iterator[Row]:
        yield 1, list(names)
        for number, cells in enumerate(zip(*columns, strict=True), 2):
            if number % _ROWS_PER_REPORT == 0:
                control.report(number / (len(frame) + 1))
            yield number, list(cells)

    return Source(rows, variables=tuple(variables))


def _text(value: object) -> str:
    """Return a value as a cell's text, writing whole numbers without a decimal point.

    One missing value makes pandas store a column of codes as 1.0 and 2.0, which are still the categories 1 and 2.
    """
    if isinstance(value, Real) and not isinstance(value, bool):
        return Stored(value if isinstance(value, int) else count_text(float(value)))
    return Label(tidy(str(value)))
