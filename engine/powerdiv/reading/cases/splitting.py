"""This module splits delimited text into coded columns quickly, with NumPy, a block at a time.

It gives what the csv module gives. A block with an unusual row goes to that module, and text with unusual quoting
or line ends is declined altogether.
"""

import csv
import io
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.cases.coding import Coder, Column, coded

Places = NDArray[np.intp]

_BLOCK = 400_000
_NEWLINE, _SPACE, _QUOTE = b'\n "'
_LONGEST_HASHED = 160
_MASKS = np.array([256**size - 1 for size in range(9)], np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def split_into(coder: Coder, text: str, separator: str, control: TaskControl) -> bool:
    """Split the text into fields, add them to the coder, and return whether that succeeded.

    If the text is declined, the coder may hold part of it, and must be discarded.
    """
    if not separator.isascii():
        return False
    number = 1
    for block in _blocks(text, control):
        data = block.encode("utf-8", "surrogatepass")
        data = data.replace(b"\r\n", b"\n") if b"\r" in data else data
        data = data if data.endswith(b"\n") else data + b"\n"
        if (ends := _field_ends(data, ord(separator))) is None:
            return False
        row_ends = np.flatnonzero(np.frombuffer(data, np.uint8)[ends] == _NEWLINE)
        numbers = range(number, number + len(row_ends))
        is_even = (np.diff(row_ends, prepend=-1) == len(coder.header.names)).all()
        if not (is_even and coder.takes_all(numbers) and _add_block(coder, data, ends, ord(separator))):
            rows = csv.reader(io.StringIO(block, newline=""), delimiter=separator, skipinitialspace=True)
            coder.add_rows(zip(numbers, rows, strict=True))
        number = numbers.stop
    return True


def _blocks(text: str, control: TaskControl) -> Iterator[str]:
    """Yield the text in blocks of whole rows.

    The first blocks are short, since the one with the header goes to the slower csv module.
    """
    start = 0
    while start < len(text):
        control.report(start / len(text))
        stop = text.find("\n", start + min(_BLOCK, 4 * start)) + 1 or len(text)
        quotes = text.count('"', start, stop)
        while quotes % 2 and stop < min(len(text), start + 2 * _BLOCK):
            last, stop = stop, text.find("\n", stop) + 1 or len(text)
            quotes += text.count('"', last, stop)
        yield text[start:stop]
        start = stop
    control.report(1)


def _field_ends(data: bytes, separator: int) -> Places | None:
    """Return the offset of the separator or newline after each field, or None if the block must be declined."""
    if b"\r" in data or b"\0" in data:
        return None
    octets = np.frombuffer(data, np.uint8)
    is_end = (octets == separator) | (octets == _NEWLINE)
    broken = np.zeros(0, np.intp)
    if b'"' in data:
        is_quote = octets == _QUOTE
        quotes, is_edge = np.flatnonzero(is_quote), is_end | is_quote
        # For a quote at offset 0, the index -1 wraps round to the block's last newline, which is an edge.
        if len(quotes) % 2 or not (is_edge[quotes[::2] - 1].all() and is_edge[quotes[1::2] + 1].all()):
            return None
        is_inside = np.logical_xor.accumulate(is_quote)
        is_end &= ~is_inside
        broken = np.flatnonzero(is_inside & (octets == _NEWLINE))
    ends = np.flatnonzero(is_end)
    for k in set(np.searchsorted(ends, broken).tolist()):
        field = data[ends[k - 1] + 1 if k else 0 : ends[k]]
        if field.count(b"\n") > 1 and field.count(separator) > 1:  # A quotation mark may be unclosed.
            return None
    return ends if np.diff(ends, prepend=-1).max() < csv.field_size_limit() else None


def _add_block(coder: Coder, data: bytes, ends: Places, separator: int) -> bool:
    """Add a block of full rows to the coder, and return whether it was added.

    Nothing is added if a row may be blank or a repeat of the header.
    """
    names, width = coder.header.names, len(coder.header.names)
    starts = np.concatenate([[0], ends[:-1] + 1])
    columns = {k: _column(data, starts[k::width], ends[k::width]) for k in coder.places}
    if all(names[k] in column.found for k, column in columns.items()):
        return False
    if all("" in column.found for column in columns.values()):
        octets = np.frombuffer(data, np.uint8)
        is_text = (octets != separator) & (octets != _NEWLINE) & (octets != _SPACE) & (octets != _QUOTE)
        if not np.logical_or.reduceat(is_text, starts[::width]).all():
            return False
    coder.add(columns, len(ends) // width)
    return True


def _column(data: bytes, starts: Places, ends: Places) -> Column:
    """Encode the fields between these offsets as a column.

    Fields are grouped by a hash of their bytes, taken eight at a time. Each is then compared with one of its group,
    to rule out a collision. Long fields and collisions are encoded from their texts instead.
    """
    lengths = ends - starts
    if (longest := int(lengths.max())) <= _LONGEST_HASHED:
        eights: NDArray[np.uint64] = np.ndarray(
            len(data) + longest, "<u8", data + bytes(longest + 8), 0, (1,)
        )
        words = [eights[starts + k] & _MASKS[np.clip(lengths - k, 0, 8)] for k in range(0, longest, 8)]
        hashes = np.zeros(len(starts), np.uint64)
        for word in words:
            hashes = hashes * _MIXER + word
        ordered = np.sort(hashes)
        distinct = ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])]
        codes, examples = np.searchsorted(distinct, hashes), np.zeros(len(distinct), np.intp)
        examples[codes] = np.arange(len(codes))
        if all((word == word[examples][codes]).all() for word in words):
            return Column(_texts(data, starts[examples], ends[examples]), codes)
    return coded(_texts(data, starts, ends))


def _texts(data: bytes, starts: Places, ends: Places) -> list[str]:
    """Return the unquoted texts of these fields, which are joined by zero bytes and decoded together."""
    sizes = ends - starts + 1
    stops = sizes.cumsum()
    octets = np.frombuffer(data, np.uint8)[np.arange(stops[-1]) + np.repeat(ends + 1 - stops, sizes)]
    octets[stops - 1] = 0
    text: str = octets[:-1].tobytes().decode("utf-8", "surrogatepass")
    fields = text.split("\0")
    if '"' not in text and " " not in text:
        return fields
    return [field[1:-1].replace('""', '"') if field[:1] == '"' else field.lstrip(" ") for field in fields]
