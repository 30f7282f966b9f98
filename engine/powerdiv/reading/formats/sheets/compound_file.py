"""This module reads streams from a compound file, the container of an xls workbook. The layout is in [MS-CFB]."""

import struct
from collections.abc import Sequence

_LAST_SECTOR = 0xFFFFFFFA
_SMALL_SECTOR, _SMALL_STREAM = 64, 4096


def stream(data: bytes, names: Sequence[str]) -> bytes:
    """Return the bytes of the first stream in `names` that the compound file has, or raise ValueError if it has
    none.
    """
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    if size not in (512, 4096):
        raise ValueError("its sectors have an unknown size")
    directory_start, small_table_start, more = struct.unpack_from("<I8xI4xI", data, 48)
    body = memoryview(data)[size:]
    places = _numbers(data[76:512])
    while more < _LAST_SECTOR and len(places) * size < len(data):
        *listed, more = _numbers(body[more * size :][:size])
        places += listed
    places = [place for place in places if place < _LAST_SECTOR][: len(data) // size]
    table = _numbers(b"".join(body[place * size :][:size] for place in places))
    directory = _chain(body, size, table, directory_start)
    entries = list(struct.iter_unpack("<64s52xII4x", directory[: len(directory) // 128 * 128]))
    for wanted in names:
        for name, start, length in entries:
            if name.decode("utf-16-le", "replace").partition("\0")[0].casefold() != wanted.casefold():
                continue
            if length >= _SMALL_STREAM:
                return _chain(body, size, table, start)[:length]
            small_table = _numbers(_chain(body, size, table, small_table_start))
            small_body = memoryview(_chain(body, size, table, entries[0][1]))
            return _chain(small_body, _SMALL_SECTOR, small_table, start)[:length]
    raise ValueError("it holds no workbook that can be read")


def _numbers(data: bytes | memoryview) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(body: memoryview, size: int, table: list[int], sector: int) -> bytes:
    """Join the sectors of one stream, following the allocation `table` from its first `sector`."""
    parts: list[memoryview] = []
    while sector < _LAST_SECTOR:
        if len(parts) * size > len(body):
            raise ValueError("its sectors form a loop")
        parts.append(body[sector * size :][:size])
        sector = table[sector]
    return b"".join(parts)
