"""Drafts and the .powerdiv format."""

import contextlib
import json
import os
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from powerdiv import InputError, Table
from powerdiv.documents.document import Document
from powerdiv.documents.document_file import VERSION, decode, encode, load_document, save_document
from powerdiv.documents.draft import Draft
from tables import KIDNEY

VERSION_1 = Path(__file__).parents[2] / "samples" / "version-1.powerdiv"
DRAFT = Draft.of(Table(KIDNEY, ["Male", "Female"], ["Yes", "No"]), "a source")


def test_a_bad_entry_is_kept_and_named():
    draft = DRAFT.with_cells({(1, 0): "l3x", (0, 0): " 1,204 "})
    assert draft.cells == (("1204", "13"), ("l3x", "13"))
    assert draft.source == ""
    with pytest.raises(InputError, match="Female, Yes: “l3x” is not a number"):
        draft.table()


def test_edits():
    grown = DRAFT.with_cells({(2, 1): "4"})
    assert grown.with_totals.tolist() == [[22, 13, 35], [3, 13, 16], [0, 4, 4], [25, 30, 55]]
    assert [note.code for note in grown.table().notes] == ["blank-as-zero"]
    merged = grown.with_rows_merged({0, 2})
    assert (merged.cells, merged.row_labels) == ((("22", "17"), ("3", "13")), ("Male + Row 3", "Female"))
    assert DRAFT.transposed().transposed() == DRAFT == DRAFT.with_cells({(0, 0): "22"})
    assert DRAFT.rescaled().counts.sum() == pytest.approx(1)
    with pytest.raises(InputError, match="limit"):
        DRAFT.with_cells({(200, 0): "1"})


def test_typed_totals_are_pointed_out():
    assert [note.code for note in DRAFT.with_cells({(2, 0): "25", (2, 1): "26"}).table().notes] == [
        "possible-totals"
    ]


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_every_version_opens_whole(version):
    sample = VERSION_1.with_stem(f"version-{version}")
    document = load_document(sample)
    assert document.table.cells == (("22", "13"), ("l3x", ""))
    assert (document.page, document.test.delta, document.distribution.df) == ("power", 2 / 3, 7)
    saved, again = json.loads(sample.read_bytes()), json.loads(encode(document))
    for key in saved.keys() - {"version", "written_by"}:
        assert (
            again[key] == saved[key]
            if isinstance(saved[key], str)
            else saved[key].items() <= again[key].items()
        )


@given(st.text(st.characters(exclude_categories=())), st.text())
def test_any_text_survives(label, cell):
    document = Document(Draft(((cell,),), (label,), ("",)))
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
        with contextlib.suppress(InputError):
            assert decode(encode(decode(damaged))) == decode(damaged)


def test_a_save_that_fails_midway_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "work.powerdiv"
    save_document(Document(DRAFT), path)

    def fill_the_disk(descriptor):
        os.ftruncate(descriptor, 10)
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fill_the_disk)
    with pytest.raises(OSError, match="No space"):
        save_document(Document(DRAFT.transposed()), path)
    assert load_document(path) == Document(DRAFT)
    assert list(tmp_path.iterdir()) == [path]
