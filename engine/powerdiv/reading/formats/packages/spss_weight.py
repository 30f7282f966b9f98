"""This module finds the variable that an SPSS file is weighted by, which pyreadstat does not report.

The layouts are those in the GNU PSPP developers' guide, under "System File Format" and "Portable File Format".
"""

import re
import struct

_HEADER_BYTES = 176


def weight_name(data: bytes) -> str | None:
    """Return the name of the weight variable of a sav or por file, or None if it has none that can be read."""
    try:
        name = _in_system_file(data) if data.startswith(b"$FL") else _in_portable_file(data)
    except struct.error:
        return None
    if not name:
        return None
    try:
        return name.decode()
    except UnicodeDecodeError:
        return name.decode("cp1252", "replace")


def _in_system_file(data: bytes) -> bytes | None:
    order = "<" if data[64] else ">"
    (index,) = struct.unpack_from(f"{order}i", data, 76)
    place, short = _HEADER_BYTES, b""
    for _ in range(index):
        record, _, has_label, missing, short = struct.unpack_from(f"{order}4i8x8s", data, place)
        if record != 2:
            return None
        place += 32
        if has_label:
            place += 4 + (struct.unpack_from(f"{order}I", data, place)[0] + 3) // 4 * 4
        place += 8 * abs(missing)
    short = short.rstrip()
    if not short or (start := data.find(struct.pack(f"{order}3i", 7, 13, 1), place)) < 0:
        return short
    (length,) = struct.unpack_from(f"{order}I", data, start + 12)
    pairs = (pair.partition(b"=") for pair in data[start + 16 : start + 16 + length].split(b"\t"))
    return next((full for key, _, full in pairs if key == short), short)


def _in_portable_file(data: bytes) -> bytes | None:
    head = re.sub(rb"[\r\n]", b"", data[:2000]).partition(b"SPSSPORT")[2]
    found = re.search(rb"4[0-9A-T]+/(?:5[0-9A-T]+/)?([67])([0-9A-T]+)/", head)
    return head[found.end() :][: int(found[2], 30)] if found and found[1] == b"6" else None
