"""Scores, shares and the direction of H₁ belong to categories. The p-values are SciPy's."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from powerdiv import InputError, Table
from powerdiv.documents import editing
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.documents.question.engine_inputs import design_of
from powerdiv.documents.sheet import edits
from powerdiv.documents.sheet.editable_table import EditableTable
from study import COLUMNS, ROWS, Study, on_the_command_line

DOSES = [[10, 90], [12, 88], [26, 74]]
COLOURS = (
    "colour,site\n" + "red,a\n" * 50 + "blue,a\n" * 22 + "red,b\n" * 40 + "blue,b\n" * 9 + "white,b\n" * 29
)


def trend_p(counts, scores):
    rows, columns = np.repeat(np.argwhere(np.ones_like(counts)), np.ravel(counts), axis=0).T
    return stats.chi2.sf((len(rows) - 1) * stats.pearsonr(np.take(scores, rows), columns)[0] ** 2, 1)


def doses(labels=("Low", "Medium", "High")):
    return Study.typed(Table(DOSES, labels, ["Ill", "Well"])).design("trend")


def arms():
    return Study.typed(Table([[45, 55], [28, 72]], ["Drug", "Placebo"], ["Yes", "No"])).set(
        alternative="greater"
    )


@pytest.mark.parametrize("labels", [("Low", "Medium", "High"), ("", "", ""), ("a", "a", "b")])
def test_a_score_moves_with_its_row(labels):
    study = doses(labels).set(row_scores="0, 5, 40").move(ROWS, 2, 0)
    assert (study.document.test.row_scores, study.said) == ("40, 0, 5", "")
    assert study.p == pytest.approx(trend_p(DOSES, [0, 5, 40]))
    assert (study.transpose().document.test.column_scores, study.document.test.row_scores) == ("40, 0, 5", "")


def test_a_new_or_merged_row_is_asked_for_its_score():
    study = doses().set(row_scores="0, 5, 40")
    study.edit(edits.inserted(study.table, ROWS, 1))
    assert study.document.test.row_scores == "0, ?, 5, 40"
    study = doses().set(row_scores="0, 5, 40").merge(ROWS, 0, 1)
    assert study.said == "The scores of “Low”, “Medium” no longer apply."
    with pytest.raises(InputError, match="“Low \\+ Medium” has no score"):
        design_of(study.table, study.document.test)
    assert doses().set(row_scores="0, 0, 1").merge(ROWS, 0, 1).document.test.row_scores == "0, 1"


def test_a_removed_row_takes_its_score_and_says_so():
    study = doses().set(row_scores="0, 5, 40").remove(ROWS, 1)
    assert (study.document.test.row_scores, study.said) == (
        "0, 40",
        "The score of “Medium” no longer applies.",
    )


@pytest.mark.parametrize("text", ["0;5;40", "0 5 40 80", "0, x", "1,5; 2,5; 4"])
def test_typing_counts_and_labels_leaves_the_scores_as_they_were_typed(text):
    study = doses().set(row_scores=text).rename(ROWS, 0, "None")
    for cell in ((0, 0), (3, 0)):
        study.edit(edits.typed(study.table, study.table.with_cells({cell: "7"})))
        assert (study.document.test.row_scores, study.said) == (text, "")


def test_a_renamed_dose_keeps_the_score_that_its_label_gave_it():
    study = doses(("0", "5", "40")).rename(ROWS, 0, "Placebo")
    assert study.p == pytest.approx(trend_p(DOSES, [0, 5, 40])) and "0, 5, 40" in study.said
    assert study.rename(ROWS, 0, "1").p == pytest.approx(trend_p(DOSES, [1, 5, 40]))
    assert "p-value has changed" in study.said


def test_stated_proportions_follow_their_rows_and_add_up():
    study = Study.typed(Table(DOSES)).set(row_margins="1:2:4").move(ROWS, 0, 2)
    assert study.document.test.row_margins == "2:4:1"
    assert study.merge(ROWS, 0, 1).transpose().document.test.column_margins == "6:1"


def test_swapping_the_rows_keeps_the_claim():
    study = arms().move(ROWS, 0, 1)
    assert study.p == pytest.approx(stats.chi2_contingency([[45, 55], [28, 72]], False).pvalue / 2)
    assert (study.document.test.alternative, study.said) == ("less", "")


def test_a_swap_while_a_cell_is_wrong_keeps_the_claim_too():
    study = arms()
    p = study.p
    study.edit(edits.typed(study.table, study.table.with_cells({(0, 0): "4S"}))).move(COLUMNS, 0, 1)
    assert study.edit(edits.typed(study.table, study.table.with_cells({(0, 1): "45"}))).p == pytest.approx(p)


def test_a_direction_lapses_aloud_with_its_categories_and_comes_back_with_them():
    counts = {"a,y": 30, "a,n": 20, "b,y": 20, "b,n": 30, "c,y": 9, "c,n": 40}
    text = "arm,ill\n" + "".join(f"{case}\n" * n for case, n in counts.items())
    study = Study.raw(text, rows="arm", columns="ill").leave_out("arm", "c").set(alternative="less")
    p = study.p
    assert "needs df = 1" in study.leave_out("arm", "c").said and study.result.side is None
    assert study.leave_out("arm", "a").result.side is None
    assert study.leave_out("arm", "a").leave_out("arm", "c").p == p


def test_a_direction_is_not_carried_to_another_kind_of_test():
    study = Study.typed(Table([[45, 55], [28, 72]], ["Yes", "No"], ["Yes", "No"])).set(alternative="greater")
    assert study.design("trend").result.side == "greater" and not study.said
    assert study.design("paired").result.side is None and "now two-sided" in study.said


def test_a_category_with_a_share_stays_in_a_subgroup_that_has_none_of_it():
    study = Study.raw(COLOURS, rows="colour").type(column_shares=("1", "3", "1"))
    study.count(study.tabulation.toggled("site", "a"))
    assert study.table.cells == (("22", "50", "0"),)
    assert study.p == pytest.approx(stats.chisquare([22, 50, 0], np.array([1, 3, 1]) * 72 / 5).pvalue)


def test_shares_wait_for_a_category_or_a_variable_that_is_out_of_the_table():
    study = Study.raw(COLOURS, rows="colour").type(column_shares=("1", "3", "2"))
    assert study.leave_out("colour", "red").table.shares == ("1", "2")
    assert study.said == "The expected share of “red” is set aside until it is back in the table."
    assert study.count(study.tabulation.with_rows("site")).table.shares == ()
    assert study.count(study.tabulation.with_rows("colour")).leave_out("colour", "red").table.shares == (
        "1",
        "3",
        "2",
    )


def test_merging_equal_shares_of_raw_data_makes_a_double_one():
    study = Study.raw(COLOURS, rows="colour").merge(COLUMNS, 0, 1)
    assert study.tabulation.is_attached and study.count(
        study.tabulation.toggled("site", "b")
    ).table.shares == (
        "2",
        "1",
    )


def test_each_setting_lapses_at_its_own_event_and_is_named():
    study = Study.raw(COLOURS, rows="colour").set(estimated=1, yates=True, delta=0.0, alpha=0.01)
    state = study.document.test
    assert study.count(study.tabulation.toggled("site", "b")).document.test == state and not study.said
    assert study.count(study.tabulation.unfiltered().with_rows("site")).document.test == replace(
        state, estimated=0
    )
    assert "the estimated parameters" in study.said
    study.take(editing.replaced(study.document, EditableTable.of(Table([3, 4])), Tabulation()))
    assert (study.said, study.document.test.alpha) == ("Reset for the new table: δ, Yates' correction.", 0.01)


def test_an_order_on_the_command_line_moves_what_a_document_says_of_its_categories(tmp_path):
    shares = Study.raw(COLOURS, rows="colour").type(column_shares=("1", "3", "2"))
    for study, words in (
        (doses().set(row_scores="0, 5, 40"), ["--row-order", "High,Low,Medium"]),
        (arms(), ["--row-order", "Placebo,Drug"]),
        (shares, ["--column-order", "white,blue,red"]),
    ):
        found = on_the_command_line(study.document, tmp_path / "saved.powerdiv", *words)
        assert found["conclusion"]["p"] == pytest.approx(study.p)


def test_moving_a_blank_past_the_last_count_says_that_the_test_has_changed():
    study = Study.typed(Table([1, 2, 9])).type(cells=(("", "2", "9"),))
    assert study.move(COLUMNS, 1, 2).said == ""
    assert "p-value has changed" in study.move(COLUMNS, 0, 2).said
