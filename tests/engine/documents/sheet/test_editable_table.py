"""The table being typed, and reshaping it."""

from dataclasses import replace

import pytest

from powerdiv import InputError, Table
from powerdiv.documents.model.settings import TestState
from powerdiv.documents.question.engine_inputs import design_of
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.documents.sheet.reshaping import (
    with_row_inserted,
    with_rows_merged,
    with_rows_moved,
    without_rows,
)
from tables import KIDNEY

EDITABLE = EditableTable.of(Table(KIDNEY, ["Male", "Female"], ["Yes", "No"]), "a source")
PEAS = replace(
    EditableTable.of(Table([[315], [108], [101], [32]], list("ABCD"))), row_shares=("9", "3", "3", "1")
)


def codes(editable):
    return [note.code for note in design_of(editable, TestState()).table.notes]


def test_a_bad_entry_is_kept_and_named():
    editable = EDITABLE.with_cells({(1, 0): "l3x", (0, 0): " 1,204 "})
    assert editable.cells == (("1204", "13"), ("l3x", "13"))
    assert editable.source == ""
    with pytest.raises(InputError, match="Female, Yes: “l3x” is not a number"):
        editable.table()


def test_edits():
    grown = EDITABLE.with_cells({(2, 1): "4"})
    assert grown.with_totals.tolist() == [[22, 13, 35], [3, 13, 16], [0, 4, 4], [25, 30, 55]]
    assert codes(grown) == ["blank-as-zero"]
    merged = with_rows_merged(grown, {0, 2})
    assert (merged.cells, merged.row_labels) == ((("22", "17"), ("3", "13")), ("Male + Row 3", "Female"))
    assert EDITABLE.transposed().transposed() == EDITABLE == EDITABLE.with_cells({(0, 0): "22"})
    assert EDITABLE.rescaled().counts.sum() == pytest.approx(1)
    with pytest.raises(InputError, match="limit"):
        EDITABLE.with_cells({(200, 0): "1"})


def test_typed_totals_and_expected_counts_are_pointed_out():
    assert codes(EDITABLE.with_cells({(2, 0): "25", (2, 1): "26"})) == ["possible-totals"]
    assert codes(EDITABLE.with_row_label(1, "Expected")) == ["possible-expected"]


def test_trailing_blanks_are_no_part_of_the_table():
    assert EDITABLE.with_cells({(5, 5): "1"}).with_cells({(5, 5): ""}).shape == (2, 2)
    named = PEAS.with_row_label(4, "E")
    assert (named.table().counts.shape, codes(named)) == ((4, 1), ["empty-dropped"])
    alone = EditableTable.blank(1, 1).with_cells({(2, 0): "4", (2, 1): "6"})
    assert (alone.table().counts.tolist(), alone.table().row_labels, alone.shares) == (
        [[4, 6]],
        ("Row 3",),
        (),
    )


def test_shares_follow_their_categories():
    def shares(editable):
        return dict(zip(editable.row_labels, editable.weights(), strict=True))

    assert shares(with_rows_moved(PEAS, [0], 2)) == shares(PEAS)
    assert with_rows_moved(PEAS, [0], 2).row_labels == tuple("BCAD")
    assert shares(without_rows(PEAS, [1])) == {"A": 9, "C": 3, "D": 1}
    assert shares(with_rows_merged(PEAS, [1, 3])) == {"A": 9, "B + D": 4, "C": 3}
    assert shares(with_rows_merged(replace(PEAS, row_shares=()), [1, 3])) == {"A": 1, "B + D": 2, "C": 1}
    assert with_row_inserted(PEAS, 1).row_shares == ("9", "", "3", "3", "1")
    assert PEAS.transposed().weights() == [9, 3, 3, 1]
    assert PEAS.with_cells({(0, 1): "5"}).weights() is None


@pytest.mark.parametrize(
    ("row", "share", "words"),
    [
        (1, "", "B has no expected share"),
        (2, "x", "of C: “x” is not a number"),
        (3, "0", "not above zero"),
        (4, "2", "Row 5 has an expected share, but no count"),
    ],
)
def test_a_bad_share_is_named(row, share, words):
    with pytest.raises(InputError, match=words):
        PEAS.with_row_share(row, share).weights()
