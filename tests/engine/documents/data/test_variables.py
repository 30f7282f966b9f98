"""What is true of a variable is shared, and what an analysis does with it is its own. The counts are pandas'."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from powerdiv import InputError
from powerdiv.documents import editing
from powerdiv.documents.data import sharing
from powerdiv.documents.model.coding import Coding
from powerdiv.documents.model.sources import VariableFacts
from powerdiv.documents.sheet import edits
from powerdiv.reading.cases.missing_codes import parse_codes
from powerdiv.reading.cases.shaping import band_labels
from study import COLUMNS, ROWS, Study

DOSES = ("Low", "Medium", "High")


@pytest.fixture(scope="module")
def frame():
    random, n = np.random.default_rng(2), 500
    columns = {"dose": DOSES, "cured": ["no", "yes"], "site": ["east", "west"], "sex": ["F", "M"]}
    frame = pd.DataFrame({name: random.choice(values, n) for name, values in columns.items()})
    return frame.assign(age=np.where(np.arange(n) < 25, 999, random.integers(18, 90, n)))


@pytest.fixture
def study(frame):
    return Study.raw(frame.to_csv(index=False), rows="dose", columns="cured")


def crossed(*columns):
    return pd.crosstab(*columns).to_numpy().tolist()


def cut(study, *edges):
    coding = study.tabulation.coding("age")
    return study.count(
        study.tabulation.with_coding(coding.cut(edges, band_labels(coding.bands) if coding.bands else ()))
    )


def test_titles_and_a_list_of_names_reach_every_analysis_and_outlast_a_recount(study):
    study.compare("dose").duplicate().type(row_labels=("L", "M", "H"), row_title="Dose", column_title="Cure")
    study.count(study.tabulation.toggled("dose", "Low").toggled("dose", "High").with_columns("site"))
    assert (study.table.row_labels, study.table.subgroup) == (("L", "H"), "Dose is L or H")
    first, _, comparison = study.document.analyses
    assert (first.table.row_labels, first.name) == (("L", "M", "H"), "Dose × Cure")
    assert (comparison.counted.groups, comparison.counted.variables[0].title) == (("L", "M", "H"), "Cure")
    assert not any(each.tabulation.codings for each in study.document.analyses)


def test_two_names_can_be_exchanged_at_once_and_a_blank_gives_the_files_back(study):
    cells = study.table.cells
    assert study.type(column_labels=("yes", "no")).table.cells == cells and study.tabulation.is_attached
    assert study.type(column_labels=("", "")).table.column_labels == ("no", "yes")
    assert not study.document.sources[0].variables


def test_a_layers_name_and_a_row_among_layers_are_the_variables(study):
    study.count(study.tabulation.with_layers("site")).rename(ROWS, 0, "Hill").rename(ROWS, 5, "low")
    study.count(study.tabulation.toggled("sex", "F"))
    assert study.table.row_labels == ("Hill", "low", "Medium", "High", "west", "low", "Medium", "High")
    with pytest.raises(InputError, match="already names another category of dose"):
        study.rename(ROWS, 1, "High")


def test_a_rename_keeps_another_tables_merge_and_cannot_join_its_categories(study, frame):
    study.duplicate().merge(ROWS, 0, 1).rename(ROWS, 0, "Lower").show(0).rename(ROWS, 0, "Little")
    before = study.document
    with pytest.raises(InputError, match="“Lower” already names another category"):
        study.rename(ROWS, 2, "Lower")
    assert study.document is before and study.show(1).table.row_labels == ("Lower", "High")
    assert study.table.counts.tolist() == crossed(frame.dose == "High", frame.cured)


def test_a_name_that_a_hidden_category_has_is_refused(study):
    with pytest.raises(InputError, match="“Medium” already names"):
        study.remove(ROWS, 1).rename(ROWS, 0, "Medium")


def test_a_left_out_arm_is_one_tables_own_until_it_is_shared(study):
    others = study.compare("dose").document.analyses
    study.duplicate().remove(ROWS, 1)
    assert [
        each.counted if each.kind == "comparison" else each.table for each in study.document.analyses[::2]
    ] == [
        others[0].table,
        others[1].counted,
    ]
    study.take(sharing.with_codings_shared(study.document, study.dataset, study.tabulation, ["dose"]))
    assert study.show(0).table.row_labels == study.document.analyses[2].counted.groups == ("Low", "High")


def test_a_move_in_a_table_that_lacks_a_category_keeps_its_place(study):
    study.remove(ROWS, 1).move(ROWS, 0, 1).leave_out("dose", "Medium")
    assert study.table.row_labels == ("High", "Medium", "Low")


def test_a_category_that_is_left_out_stays_out_of_joint_layers(study, frame):
    study.count(study.tabulation.with_rows("sex").with_layers("dose")).leave_out("dose", "Low")
    assert (
        study.count(study.tabulation.with_layers("dose,site")).table.counts.sum()
        == (frame.dose != "Low").sum()
    )


@pytest.mark.parametrize("keep_na", [False, True])
@pytest.mark.parametrize("way", ["left out", "missing before", "missing after"])
def test_a_missing_code_is_in_no_band(frame, way, keep_na):
    study = Study.raw(frame.to_csv(index=False), rows="age", columns="cured", keep_na=keep_na)
    facts = VariableFacts("age", missing=("999.0",))
    if way == "left out":
        study.leave_out("age", "999")
    elif way == "missing before":
        study.take(sharing.with_facts(study.document, study.dataset, facts))
    cut(cut(study, 50.0), 40.0, 65.0)
    if way == "missing after":
        study.take(sharing.with_facts(study.document, study.dataset, facts))
    assert study.table.counts.tolist() == crossed(
        pd.cut(frame.age, [0, 40, 65, 99], right=False), frame.cured
    )
    assert any("25" in note.message for note in study.table.notes)


def test_cutting_a_variable_leaves_the_table_as_it_is(study):
    table = study.table
    assert cut(study, 40.0).table == table


def test_a_filter_does_not_outlive_its_bands(study, frame):
    cut(study, 40.0, 65.0).count(study.tabulation.toggled("age", "under 40").toggled("sex", "F"))
    cut(study, 40.0, 70.0)
    assert study.table.counts.sum() == (frame.sex == "F").sum() and "no longer goes by age" in study.said
    study.count(study.tabulation.toggled("age", "under 40"))
    renamed = replace(study.tabulation.coding("age"), title="Age")
    assert (
        study.count(study.tabulation.with_coding(renamed)).table.subgroup == "sex is F, and Age is under 40"
    )


def test_a_transposed_table_of_one_variable_stays_a_column(study):
    study.count(study.tabulation.with_columns("")).transpose().count(study.tabulation.toggled("sex", "F"))
    assert (study.table.row_labels, study.table.row_title) == (DOSES, "dose")


def test_an_edit_that_no_counting_gives_detaches_the_table(study):
    for edit in (
        edits.typed(study.table, study.table.with_cells({(0, 0): "7"})),
        edits.inserted(study.table, ROWS, 1),
        edits.removed(study.table, COLUMNS, [0]),
    ):
        document = editing.edited(study.document, edit, study.dataset).value
        assert document.table == edit.editable and document.tabulation == replace(
            study.tabulation, is_detached=True
        )


def test_without_the_cases_a_name_and_a_move_hold_in_this_table_alone(study):
    dataset = study.duplicate().dataset
    alone = Study(study.document).rename(ROWS, 0, "Little").move(ROWS, 0, 2).type(row_title="Dose")
    assert alone.tabulation.is_attached and alone.document.analyses[0] == study.document.analyses[0]
    assert dataset.counted(alone.tabulation) == alone.table
    assert dataset.counted(alone.tabulation.with_coding(Coding("dose"))) == study.table


@pytest.mark.parametrize("text", ["998 999", "900 thru 999", "Refused; 999", "999,"])
def test_missing_codes_are_typed_as_people_write_them_and_their_cases_are_counted(study, text):
    study.take(
        sharing.with_facts(study.document, study.dataset, VariableFacts("age", missing=parse_codes(text)))
    )
    assert study.said == "The missing codes of age now hold 25 of the cases."
    with pytest.raises(InputError, match="No case of age has the value “9999”"):
        sharing.with_facts(study.document, study.dataset, VariableFacts("age", missing=("9999",)))
    assert (
        "25 of the cases"
        in study.take(sharing.with_facts(study.document, study.dataset, VariableFacts("age"))).said
    )


def test_a_missing_code_is_found_among_thousands_of_values():
    text = "arm,pay\n" + "".join(f"{'ab'[k % 2]},{k if k % 100 else -9}\n" for k in range(20_000))
    study = Study.raw(text, rows="arm")
    assert study.dataset.cases.wide and study.dataset.cases_with("pay", ["-9"]) == 200


@pytest.mark.parametrize(
    ("values", "is_doubted"),
    [
        ([18, 40, 85, 999], True),
        ([1, 5, 12, -99], True),
        ([18, 40, 85, 99], False),
        ([5, 400, 870, 999], False),
    ],
)
def test_a_far_off_code_in_a_band_is_doubted_and_an_ordinary_value_is_not(values, is_doubted):
    study = cut(Study.raw("age\n" + "".join(f"{value}\n" for value in values * 3), rows="age"), 10.0, 30.0)
    assert any("mark it as missing" in note.message for note in study.table.notes) == is_doubted


def test_sharing_says_whose_own_categories_and_direction_it_replaced(study):
    study.remove(ROWS, 1).set(alternative="less").duplicate().leave_out("dose", "Medium").merge(ROWS, 0, 1)
    study.take(sharing.with_codings_shared(study.document, study.dataset, study.tabulation, ["dose"]))
    assert "own categories of dose were replaced" in study.said and "now two-sided" in study.said
    assert study.show(0).result.side is None


@pytest.mark.parametrize("values", [("AA", "Aa", "aa"), ("aa", "AA", "Aa"), ("Aa", "aa", "AA")])
def test_values_that_differ_only_in_case_always_come_in_one_order(values):
    assert Study.raw("type\n" + "\n".join(values * 3), rows="type").table.column_labels == ("AA", "Aa", "aa")
