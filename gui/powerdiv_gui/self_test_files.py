"""This module builds minimal data files for the self-test. Each holds the counts 22, 13, 3 and 13."""

import io
import struct
import zipfile

_CASES = [1, 1, 22, 1, 2, 13, 2, 1, 3, 2, 2, 13]


def spss_file() -> bytes:
    """Return an uncompressed SPSS file with four cases of the numeric variables a, b and n."""
    header = struct.pack(
        "<4s60s5id9s8s64s3x",
        b"$FL2",
        b"@(#) SPSS DATA FILE",
        2,
        3,
        0,
        0,
        4,
        100,
        b"01 Jan 26",
        b"00:00:00",
        b"",
    )
    plain = 0x050800  # The format F8.0.
    variables = [struct.pack("<6i8s", 2, 0, 0, 0, plain, plain, name.ljust(8)) for name in (b"a", b"b", b"n")]
    return header + b"".join(variables) + struct.pack("<2i12d", 999, 0, *_CASES)


def damaged_spss_file() -> bytes:
    """Return an SPSS file in which one changed byte turns a labelled numeric variable into text.

    The label's code is then not UTF-8, which crashes pyreadstat 1.3.8 on Linux. The last value is cut off too, so
    that every system refuses the file.
    """
    label = struct.pack("<2idB7s3i", 3, 1, 1, 1, b"x", 4, 1, 1)
    encoding = struct.pack("<4i5s", 7, 20, 1, 5, b"UTF-8")
    end_of_dictionary = struct.pack("<2i", 999, 0)
    data = bytearray(spss_file().replace(end_of_dictionary, label + encoding + end_of_dictionary))
    data[180] = 8  # The first variable's width as text.
    return bytes(data[:-8])


def stata_file() -> bytes:
    """Return a file in Stata's format 114 with four cases of the one-byte variables a, b and n."""
    header = struct.pack("<4BHI99x", 114, 2, 1, 0, 3, 4)
    names = struct.pack("33s33s33s", b"a", b"b", b"n")
    formats = struct.pack("49s", b"%8.0g") * 3
    return header + b"\xfb" * 3 + names + bytes(8) + formats + bytes(3 * (33 + 81) + 5) + bytes(_CASES)


def workbook() -> bytes:
    """Return an .xlsx workbook with one sheet, which holds the 2×2 table without labels."""
    rows = "".join(
        f"<row>{''.join(f'<c><v>{count}</v></c>' for count in row)}</row>" for row in ((22, 13), (3, 13))
    )
    schema = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="a" Type="{}" Target="{}"/></Relationships>'.format
    sheets = '<sheets><sheet name="S" sheetId="1" r:id="a"/></sheets>'
    parts = {
        "_rels/.rels": link(f"{schema}/officeDocument", "xl/workbook.xml"),
        "xl/workbook.xml": f'<workbook xmlns:r="{schema}">{sheets}</workbook>',
        "xl/_rels/workbook.xml.rels": link(f"{schema}/worksheet", "worksheets/s.xml"),
        "xl/worksheets/s.xml": f"<worksheet><sheetData>{rows}</sheetData></worksheet>",
    }
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return output.getvalue()
