"""Text from a file cannot steer a terminal or reorder a line."""

import json

import pytest

from powerdiv import InputError
from powerdiv.basics.notes import Note
from powerdiv.documents.file.document_file import decode, encode
from powerdiv.documents.model.document import Document
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.reading.source import tidy

CONTROLS = "".join(map(chr, [*range(32), *range(0x7F, 0xA0), *range(0x202A, 0x202F), *range(0x2066, 0x206A)]))


def filled_with(text):
    return Document.of(
        EditableTable(((text,),), (text,), (text,), text, text, text, (Note(text, text),), (text,), (text,))
    )


def test_no_control_is_left():
    assert tidy(f"a{CONTROLS}\x1b[31mb") == "a b"
    assert decode(encode(filled_with(f"a{CONTROLS}\x1b[31mb"))) == filled_with("a b")


def test_two_lines_do_not_become_one_number():
    assert decode(encode(filled_with("22\n130"))) == filled_with("22; 130")


@pytest.mark.parametrize(
    "change", [{"version": 99, "written_by": "\x1b]0;\x9b\u202e"}, {"page": CONTROLS}, {CONTROLS: 1}]
)
def test_a_refusal_quotes_no_control(change):
    with pytest.raises(InputError) as refusal:
        decode(json.dumps(json.loads(encode(filled_with(""))) | change).encode())
    assert str(refusal.value).isprintable()
