"""Which cells are pairs, and what is said of them. The numbers are from R 4.2.2, by the call named."""

import math

import pytest

from notes import codes, messages
from powerdiv import InputError, Table, conclude
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.documents.data.loading import first_load
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.options import ReadOptions
from powerdiv.report.measures.paired import of_pairs

RISE = Table([[30, 4], [14, 12]], ["Yes", "No"], ["Yes", "No"], row_title="Before", column_title="After")
GRADES, SCALE = [[18, 9, 2], [3, 21, 8], [1, 4, 15]], ["Low", "Medium", "High"]
GRADES_KAPPA = 0.627586206897  # 1 - sum(w * p) / sum(w * outer(rowSums(p), colSums(p))), w = (row - col)^2
LONG = "test FILE --rows visit --columns cough --paired --id person"


def paired(table, **options):
    return conclude(table, design="paired", **options)


def long_data(pairs):
    rows = (f"P{k},after,{second}\nP{k},before,{first}\n" for k, (first, second) in enumerate(pairs))
    return "person,visit,cough\n" + "".join(rows)


def test_the_sentence_says_what_was_higher_and_the_key_keeps_its_sign():
    result = paired(RISE)
    assert result.sentence == (  # mcnemar.test(correct = FALSE)
        "A McNemar chi-square test of symmetry showed a significant difference between Before and After, "
        "χ²(1, N = 60) = 5.56, p = .018. The percentage of “Yes” was higher for After (73.3%) than for "
        "Before (56.7%), a difference of 16.7 points, 95% CI [2.9, 29.5]."
    )
    assert result.measures["paired"]["difference"] == pytest.approx(-10 / 60) and not result.notes
    assert of_pairs(result.analysis.design, 0.05).excludes_null is True
    assert of_pairs(result.analysis.design, 0.001).excludes_null is False


def test_the_sentence_of_a_larger_table_names_its_largest_shift():
    table = Table(GRADES, SCALE, SCALE, row_title="Ann", column_title="Bo")
    assert paired(table, basis="chi-squared").sentence == (  # mcnemar.test
        "A Bowker chi-square test of symmetry showed no significant asymmetry between Ann and Bo, "
        "χ²(3, N = 81) = 4.67, p = .198. The largest net shift was from “Low” for Ann to “Medium” for Bo "
        "(9 against 3 the other way). Agreement was κ = .50, 95% CI [.34, .65]."
    )


def test_the_direction_is_that_of_the_first_tested_cell():
    design = design_for(RISE, key="paired")
    assert design.direction(False) == "“Yes” is more common for After than for Before"
    assert design.direction(True) == "“Yes” is more common for Before than for After"
    # Nobody failed before, so the first cell that the table has is a pass that became a fail.
    design = design_for(Table([[9, 12]], ["pass"], ["fail", "pass"]), key="paired")
    assert design.observed.tolist() == [[9, 0]]
    assert design.direction(True) == "“pass” is more common for the rows than for the columns"


@pytest.mark.parametrize(("b", "c", "basis"), [(6, 15, "exact"), (6, 16, "chi-squared")])
def test_lumpy_numbers_of_pairs_get_the_exact_test(b, c, basis):
    """By dbinom, the chi-squared test's real level is 0.078 with 21 pairs that differ, and 0.052 with 22."""
    assert paired([[30, b], [c, 30]]).basis == basis


@pytest.mark.parametrize(
    ("b", "c", "ratio", "interval"),
    [(9, 21, 3 / 7, [0.172807544296, 0.976124626137]), (0, 8, 0, [0, 0.585833175137]),
     (8, 0, math.inf, [1 / 0.585833175137, math.inf])],
)  # fmt: skip
def test_the_matched_odds_ratio_is_the_odds_of_binom_test(b, c, ratio, interval):
    found = paired([[20, b], [c, 14]]).measures["paired"]
    assert [found["odds_ratio"], *found["odds_ratio_interval"]] == pytest.approx([ratio, *interval])


@pytest.mark.parametrize("form", ["{0} {1}", "{0}: {1}", "{1} ({0})", "{0}_{1}"])
def test_labels_pair_by_what_tells_them_apart(form):
    rows = [form.format("Before", answer) for answer in ("Yes", "No")]
    columns = [form.format("After", answer) for answer in ("No", "Yes")]
    result = paired(Table([[4, 30], [12, 14]], rows, columns))
    assert result.sentence == paired(RISE).sentence and codes(result) == ["matched-by-label"]


def test_pairing_by_place_is_said_unless_there_are_no_labels():
    table = Table([[30, 12], [20, 38]], ["Cough", "No cough"], ["Week 1", "Week 6"])
    said = messages(paired(table))["paired-by-place"]
    assert "“Cough” with “Week 1”, “No cough” with “Week 6”" in said and "are not pairs" in said
    assert not paired(table.counts).notes


@pytest.mark.parametrize("delta", [1, 0, -1])
@pytest.mark.parametrize("table", [[[10, 0], [0, 12]], [[2, 0, 0], [0, 1, 0], [0, 0, 3]]])
def test_perfect_agreement(table, delta):
    result = paired(table, delta=delta)
    assert (result.significant, result.p, result.measures["paired"]["kappa"]) == (False, pytest.approx(1), 1)
    assert result.sentence.endswith("p > .999. Every pair agreed, κ = 1.00.")


def test_raw_data_with_one_category_on_a_side(run):
    cases = "before,after\n" + "pass,pass\n" * 12 + "pass,fail\n" * 9
    assert run("test FILE --rows before --columns after --paired --json", cases)["statistic"] == 9
    assert "Only one row" in run("test FILE --rows before --columns after", cases)


def test_raw_categories_that_differ_are_not_paired_by_place(read):
    table = read("x,y\n" + "ash,ash\nelm,oak\nash,oak\n" * 3, rows="x", columns="y")
    assert design_for(table, key="paired").categories == ("ash", "elm", "oak")


def test_weighted_kappa_follows_the_scale_of_raw_data(read):
    rows = (f"{SCALE[i]},{SCALE[j]}\n" * GRADES[i][j] for i in range(3) for j in range(3))
    table = read("Ann,Bo\n" + "".join(rows), rows="Ann", columns="Bo")
    assert paired(table).measures["paired"]["quadratic_kappa"] == pytest.approx(GRADES_KAPPA)


@pytest.mark.parametrize("names", ["1 2 3 4", "4 3 2 1", "Never Rarely Often Always"])
def test_weighted_kappa_when_each_rater_skips_a_grade(names):
    a, b, c, d = names.split()
    result = paired(Table([[5, 2, 0], [1, 6, 2], [0, 3, 7]], [a, b, d], [a, c, d]))
    assert result.measures["paired"]["quadratic_kappa"] == pytest.approx(0.662337662338)  # As GRADES_KAPPA.
    assert "order-guessed" not in codes(result)


@pytest.mark.parametrize("keyword", ["row_order", "column_order"])
def test_either_order_orders_both_sides(keyword):
    names = ["Cadet", "Elder", "Novice"]
    table = Table([[GRADES[i][j] for j in (1, 2, 0)] for i in (1, 2, 0)], names, names)
    assert "order-guessed" in codes(paired(table))
    result = paired(table, **{keyword: ["Novice", "Cadet", "Elder"]})
    assert result.analysis.design.table.counts.tolist() == GRADES and "order-guessed" not in codes(result)
    with pytest.raises(InputError, match="one order"):
        paired(table, row_order=names, column_order=names[::-1])


def test_long_data_is_matched_by_its_id(run):
    pairs = [("y", "y")] * 30 + [("y", "n")] * 4 + [("n", "y")] * 14 + [("n", "n")] * 12
    result = run(f"{LONG} --json", long_data(pairs) + "Q1,before,y\nQ2,after,n\n")
    assert (result["counts"], result["statistic"]) == ([[12, 14], [4, 30]], pytest.approx(5.555555556))
    assert "between before and after" in result["conclusion"]["sentence"]
    assert [note["message"] for note in result["notes"]] == [
        "Left out 2 of 62 IDs in “person” for lacking one of the two occasions."
    ]


def test_long_data_may_have_any_number_of_ids(read):
    table = read(long_data([("y", "n"), ("n", "n")] * 3000), rows="visit", columns="cough", id="person")
    assert table.counts.tolist() == [[3000, 0], [3000, 0]] and not table.notes


@pytest.mark.parametrize(
    ("more", "options", "words"),
    [("P0,later,y\n", "", "two occasions, but “visit” has 3"), ("P0,after,n\n", "", "more than one row"),
     ("P0,after,y\n", "", "more than one row"), ("", "--id visit", "three different columns")],
)  # fmt: skip
def test_long_data_that_is_not_pairs_is_refused(run, more, options, words):
    assert words in run(f"{LONG} {options}", long_data([("y", "n"), ("n", "y"), ("y", "y")]) + more)


def test_a_document_counts_long_data_by_its_id_and_may_be_transposed():
    text = long_data([("y", "n"), ("y", "n"), ("n", "y")]) + "P0,later,y\n"
    options = ReadOptions(rows="visit", columns="cough", id="person")
    tabulation, dataset = first_load(
        text, None, open_source(text, options, TaskControl()), options, TaskControl()
    )
    tabulation = dataset.leaving_out(tabulation, "visit", "later")
    editable = dataset.counted(tabulation)
    assert editable.table().counts.tolist() == [[0, 1], [2, 0]]
    assert dataset.counted(tabulation.transposed()) == editable.transposed()
