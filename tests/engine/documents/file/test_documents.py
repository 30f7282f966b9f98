"""Editable tables and the .powerdiv format."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from powerdiv import InputError, Table
from powerdiv.documents.file.document_file import VERSION, decode, encode, load_document, save_document
from powerdiv.documents.model.document import Document
from powerdiv.documents.question.engine_inputs import design_of
from powerdiv.documents.sheet.editable_table import EditableTable
from tables import KIDNEY

VERSION_1 = Path(__file__).parents[3] / "samples" / "version-1.powerdiv"
EDITABLE = EditableTable.of(Table(KIDNEY, ["Male", "Female"], ["Yes", "No"]), "a source")


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_every_version_has_a_sample_that_opens(version):
    sample = VERSION_1.with_stem(f"version-{version}")
    document = load_document(sample)
    assert document.table.cells == (("22", "13"), ("l3x", ""))
    assert (document.page, document.test.delta, document.distribution.df) == ("power", 2 / 3, 7)


@pytest.mark.parametrize("turn", [list, np.transpose])
def test_a_one_way_table_of_version_1_is_tested_as_it_was(turn):
    cells = np.array(turn([["7", "5", ""]])).tolist()
    table = {"cells": cells, "row_labels": [""] * len(cells), "column_labels": [""] * len(cells[0])}
    content = {"format": "powerdiv", "version": 1, "table": table, "test": {"expected": "0,5; 0,25; 0,25"}}
    document = decode(json.dumps(content).encode())
    design = design_of(document.table, document.test)
    assert (design.observed.ravel().tolist(), design.expected.ravel().tolist()) == ([7, 5, 0], [6, 3, 3])


VISIBLE = st.characters(exclude_categories=("Cc", "Cf", "Zl", "Zp"))


@given(st.text(VISIBLE), st.text(VISIBLE.filter(str.isprintable)))
def test_any_visible_text_survives(label, cell):
    document = Document.of(EditableTable(((cell,),), (label,), ("",)))
    assert json.dumps(decode(encode(document)).table.row_labels) == json.dumps([label])
    assert decode(encode(document)).table.cells == ((cell,),)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version": 1', '"version": 99', "newer PowerDiv"),
        ('"format": "powerdiv"', '"format": "other"', "not a PowerDiv document"),
        ('"table"', '"tabel"', "unknown entry 'tabel'"),
        ('"df": 7', '"df": "7"', "distribution.df cannot be '7'"),
        ('"df": 7', '"df": 0', "damaged"),
        ('["22", "13"]', '["22"]', "damaged"),
        ("}\n}", "", "not valid JSON"),
    ],
)
def test_a_damaged_or_newer_document_is_refused(old, new, words):
    with pytest.raises(InputError, match=words):
        decode(VERSION_1.read_bytes().replace(b"\r\n", b"\n").replace(old.encode(), new.encode()))


@settings(max_examples=500)
@given(
    st.integers(0, 1500),
    st.integers(0, 12),
    st.binary(max_size=6) | st.sampled_from([b"null", b"[]", b"{}", b"1e999", b"NaN", b"[" * 9999]),
)
def test_any_bytes_give_a_document_or_a_refusal(place, length, junk):
    data = VERSION_1.read_bytes()
    for damaged in (junk, data[:place] + junk + data[place + length :]):
        try:
            document = decode(damaged)
        except InputError:
            continue
        assert decode(encode(document)) == document


def test_a_save_that_fails_midway_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "work.powerdiv"
    save_document(Document.of(EDITABLE), path)

    def fill_the_disk(descriptor):
        os.ftruncate(descriptor, 10)
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fill_the_disk)
    with pytest.raises(OSError, match="No space"):
        save_document(Document.of(EDITABLE.transposed()), path)
    assert load_document(path) == Document.of(EDITABLE)
    assert list(tmp_path.iterdir()) == [path]
