"""Survey weights. Reference values are from R's survey 4.1, on the file of `households`, unless said otherwise."""

import io
import json
import re
from dataclasses import replace

import mpmath
import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2_contingency
from scipy.stats import f as f_distribution

import powerdiv
from powerdiv import InputError, analyze, compare, conclude
from powerdiv.answer.result import Settings, answer
from powerdiv.basics.task_control import TaskControl
from powerdiv.chisquared.f_tail import critical_f, log_f_tail
from powerdiv.designs.registry import design_for
from powerdiv.documents.file.document_file import decode, encode
from powerdiv.documents.model.document import Document
from powerdiv.documents.sheet import reshaping
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.report.table_report import full_report
from powerdiv.report.tables.comparison_tables import summary_table
from powerdiv.report.writers.html import to_page
from powerdiv.statistic import sample
from survey_samples import Plan, households

HOUSEHOLDS = households()
TABLE = "test FILE --rows tenure --columns travel --json"
DESIGN = "--survey-weight weight --strata region --clusters village"
KEYWORDS = {"survey_weight": "weight", "strata": "region", "clusters": "village"}
CLUSTERED = (0.4180613230966, 1.989637401739, 39.79274803478, 0.6601378719975)
MERGED = (0.3746877867469, 1, 20, 0.5473567196273)


def figures(survey):
    return pytest.approx([survey[key] for key in ("f", "df1", "df2", "p")], rel=1e-10)


def with_row(number, **cells):
    """The file, with other texts in one row."""
    lines = [line.split(",") for line in HOUSEHOLDS.splitlines()]
    for name, text in cells.items():
        lines[number - 1][lines[0].index(name)] = text
    return "".join(",".join(line) + "\n" for line in lines)


@pytest.fixture
def table(read):
    return read(HOUSEHOLDS, rows="tenure", columns="travel", **KEYWORDS)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--survey-weight weight", (0.445402346163, 1.999905561831, 1807.914627896, 0.6406274065753)),
        (
            "--survey-weight weight --strata region",
            (0.4444123747481, 1.999911240925, 1801.920028074, 0.641262407027),
        ),
        (DESIGN, CLUSTERED),
        (f"{DESIGN} --column-order foot,none,car,bus --row-order tenant,owner", CLUSTERED),
        (f"{DESIGN} --columns garden", (9.69115469253, 1, 20, 0.005480057221477)),
        # Four villages have no old people. R agrees if the others get the weight 0; its subset() drops the villages.
        (f"{DESIGN} --where age=old", (1.431700420306, 1.976355397998, 39.52710795995, 0.2509964254417)),
    ],
)
def test_against_svychisq(run, options, expected):
    found = run(f"{TABLE} {options}", HOUSEHOLDS)
    assert figures(found["survey"]) == list(expected)
    assert found["conclusion"]["basis"] == "rao-scott"
    assert found["statistic"] == pytest.approx(expected[0] * found["df"])
    assert np.sum(found["counts"]) == pytest.approx(found["n"])
    assert found["survey"]["effective_n"] * found["survey"]["design_effect"] == pytest.approx(found["n"])


def test_goodness_of_fit(run):
    """From svymean's covariance, by Rao and Scott's formula for the first two shares."""
    found = run(f"test FILE --rows travel --expected 3,5,2 --json {DESIGN}", HOUSEHOLDS)["survey"]
    assert (found["f"], found["df1"]) == pytest.approx((0.2471386642712, 1.390244899458), rel=1e-10)


def test_every_delta_has_the_same_correction(table):
    counts = table.counts.tolist()
    ratios = [
        analyze(counts, delta).statistic / analyze(table, delta).statistic for delta in (-2, 0, 2 / 3, 3)
    ]
    assert ratios == pytest.approx([conclude(table).measures["survey"]["design_effect"]] * 4)


def test_intervals_against_svyciprop_and_svyglm(run):
    survey = run(f"{TABLE} {DESIGN}", HOUSEHOLDS)["survey"]
    assert survey["row_percent_interval"][0][0] == pytest.approx([22.33104738891, 33.82010149136])
    assert survey["column_percent_interval"][0][2] == pytest.approx([48.09130913159, 66.67917985562])
    effects = run(f"{TABLE} {DESIGN} --columns garden", HOUSEHOLDS)["effects"]
    for name, expected in {
        "odds_ratio": [0.6657302838097, 0.5066157854388, 0.8748183998994],
        "relative_risk": [0.7997805889791, 0.6868082427745, 0.9313356344178],
        "risk_difference": [-0.1003936154045, -0.1671675291466, -0.03361970166253],
    }.items():
        assert [effects[name], *effects[f"{name}_interval"]] == pytest.approx(expected)


def test_the_sentence_and_one_side(run):
    found = run(f"{TABLE} {DESIGN} --columns garden", HOUSEHOLDS)
    assert re.search(r"Rao-Scott .* F\(1, 20\) = 9\.69, N = \d+, p = \.005", found["conclusion"]["sentence"])
    sided = run(f"{TABLE} {DESIGN} --columns garden --alternative less", HOUSEHOLDS)
    assert (sided["conclusion"]["p"], sided["z"]) == pytest.approx(
        (0.005480057221477 / 2, -(9.69115469253**0.5))
    )


def test_nothing_assumes_a_simple_random_sample(run, table):
    found = run(f"{TABLE} {DESIGN} --columns garden --yates", HOUSEHOLDS)
    assert not {"exact", "fisher", "n_minus_1", "monte_carlo"} & found.keys() and not found["yates"]
    assert found["effects"]["cramers_v_interval"] is found["effects"]["conditional_odds_ratio"] is None
    assert found["residuals"]["holm_p"] == [[None, None]] * 2
    for test in (powerdiv.exact_test, powerdiv.fisher_test, powerdiv.monte_carlo_test):
        with pytest.raises(InputError, match="no survey weights"):
            test(table)


@pytest.mark.parametrize(
    "options",
    [
        *(
            "--paired",
            "--trend",
            "--layers age",
            "--id age",
            "--exact",
            "--monte-carlo 99",
            "--pairwise columns",
        ),
        *("--basis chi-squared", "--basis fisher"),
    ],
)
def test_what_takes_no_survey_weights_says_so(run, options):
    assert "survey weights" in run(f"{TABLE} {DESIGN} {options}", HOUSEHOLDS).lower()


def test_other_refusals(run):
    assert "survey weights" in run(f"test FILE --rows travel --fit poisson {DESIGN}", HOUSEHOLDS).lower()
    assert "survey weights" in run(f"power FILE --rows travel {DESIGN}", HOUSEHOLDS)
    assert "go with a survey weight" in run(f"{TABLE} --clusters village", HOUSEHOLDS)
    assert "only one" in run(f"{TABLE} --weight village {DESIGN}", HOUSEHOLDS)
    assert "of their own" in run(f"{TABLE} {DESIGN} --clusters region", HOUSEHOLDS)
    assert "needs a survey weight" in run(f"{TABLE} --basis rao-scott", HOUSEHOLDS)
    fixed = "h,w\n" + "a,1\nb,2\n" * 20
    assert "no sampling error" in run("test FILE --rows h --strata h --survey-weight w", fixed)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"weight": "-3"}, "Row 400, column 3: the weight “-3” is negative. Correct it, or make it 0"),
        ({"weight": ""}, "Row 400, column 3: the weight is missing"),
        ({"weight": "NA"}, "Row 400, column 3: the weight is missing"),
        ({"weight": "1e99"}, "Row 400, column 3: the weight passes"),
        ({"village": ""}, "Row 400, column 2: the cluster is missing"),
        ({"region": "NA"}, "Row 400, column 1: the stratum is missing"),
        ({"region": "Isle"}, "stratum “Isle” of “region” has only one cluster"),
    ],
)
def test_a_bad_case_is_named_even_in_a_subgroup(run, cells, words):
    assert words in run(f"{TABLE} {DESIGN} --where age=old", with_row(400, age="old", **cells))


def test_a_case_outside_the_table_needs_no_weight(run):
    command = f"{TABLE} {DESIGN} --where age=old"
    assert (
        run(command, with_row(2, weight="") + "A footnote\n")["survey"] == run(command, HOUSEHOLDS)["survey"]
    )


def test_a_weight_of_zero_is_a_missing_answer(run):
    zero, blank = (
        run(f"{TABLE} {DESIGN}", with_row(9, **cell)) for cell in ({"weight": "0"}, {"travel": ""})
    )
    assert (zero["n"], zero["survey"]) == (904, blank["survey"])
    assert [note["code"] for note in zero["notes"]] == ["zero-weights"]


def test_thousands_of_weights_with_either_decimal_mark(read):
    random = np.random.default_rng(1)
    rows, weights = random.integers(0, 2, (30_000, 2)), random.lognormal(0, 0.5, 30_000).round(6)
    text = "a;b;w\n" + "".join(f"{a};{b};{w}\n" for (a, b), w in zip(rows, weights, strict=True))
    totals = np.bincount(rows @ [2, 1], weights).reshape(2, 2)
    for written in (text, text.replace(".", ",")):
        assert np.allclose(read(written, rows="a", columns="b", survey_weight="w").survey.totals, totals)
        listed = read(written, rows="a", columns="b", weight="w")
        assert np.allclose(np.sort(listed.counts, None), np.sort(totals, None))


def test_clusters_are_summed_alike_in_blocks(read, table, monkeypatch):
    monkeypatch.setattr(sample, "_MOST_TOTALS", 30)
    again = read(HOUSEHOLDS, rows="tenure", columns="travel", **KEYWORDS)
    assert np.allclose(again.survey.covariance, table.survey.covariance)


def test_a_document_can_be_reshaped_without_the_cases(table):
    content = encode(Document.of(EditableTable.of(table)))
    assert b"R0" not in content
    turned = decode(content).table.transposed()
    moved = reshaping.with_row_inserted(reshaping.with_rows_moved(turned, [2], 0), 1)
    assert figures(conclude(moved.table()).measures["survey"]) == list(CLUSTERED)
    merged = reshaping.with_rows_merged(moved, [0, 2])
    assert figures(conclude(merged.table()).measures["survey"]) == list(MERGED)


def test_deleting_a_category_is_a_subgroup(read, table):
    kept = reshaping.without_rows(EditableTable.of(table).transposed(), [1]).transposed().table()
    chosen = read(HOUSEHOLDS, rows="tenure", columns="travel", where={"travel": ["bus", "foot"]}, **KEYWORDS)
    assert np.allclose(kept.counts, chosen.counts)
    assert conclude(kept).p == pytest.approx(conclude(chosen).p)


def test_weighted_counts_never_pass_for_plain_ones(table):
    editable = EditableTable.of(table)
    with pytest.raises(InputError, match="cannot be changed"):
        editable.with_cells({(0, 0): "7"})
    assert editable.with_cells(dict.fromkeys(np.ndindex(2, 3), "")).survey is None
    with pytest.raises(InputError, match="not the survey's"):
        replace(editable, cells=editable.cells[::-1]).table()
    content = json.loads(encode(Document.of(editable)))
    content["analyses"][0]["table"]["survey"]["covariance"].pop()
    with pytest.raises(InputError, match="damaged"):
        decode(json.dumps(content).encode())


def test_compare(run, tmp_path):
    found = run(f"compare FILE --by tenure --json {DESIGN}", HOUSEHOLDS)
    travel, garden, _ = found["variables"]
    assert figures(travel["survey"]) == list(CLUSTERED) and sum(found["sizes"]) == 905
    assert garden["conclusion"]["p"] == pytest.approx(0.005480057221477)
    assert sum(garden["missing"]) == HOUSEHOLDS.count(",,")
    assert "unweighted n (weighted %" in run(f"compare FILE --by tenure {DESIGN}", HOUSEHOLDS)
    assert compare(tmp_path / "table.csv", "tenure", ["travel"], **KEYWORDS).variables[0].cases.sum() == 905


def test_the_report_gives_f_and_no_exact_test(table):
    result = answer(design_for(table), Settings())
    page = to_page(
        "", full_report(Document.of(EditableTable.of(table)), result, (list, list), (), TaskControl()), None
    )
    assert page.count("(1.99, 39.79)") >= 3 and "Rao JNK" in page and "design effect" in page
    assert "Fisher exact" not in page and "Holm" not in page


def test_a_small_survey_gets_the_cautious_form_or_no_verdict(run):
    small = f"{TABLE} {DESIGN} --where region=R0 --columns garden"
    found = run(small, HOUSEHOLDS)
    assert found["conclusion"]["p"] == found["survey"]["cautious"]["p"] > found["survey"]["p"]
    assert "cautious" in found["conclusion"]["sentence"] and found["conclusion"]["significant"] is not None
    assert run(f"{small} --delta -2", HOUSEHOLDS)["conclusion"]["significant"] is None
    lone = run(f"{TABLE} {DESIGN}", with_row(9, travel="boat"))
    assert lone["conclusion"]["significant"] is None and "“boat” rests" in lone["notes"][0]["message"]
    assert run(f"{TABLE} {DESIGN} --delta -2", HOUSEHOLDS)["survey"]["cautious"] is None


@pytest.mark.parametrize(
    "plan",
    [
        Plan((0.8, 0.2), (0.85, 0.15), 1, 15, 60, 0.3, 0.02, by_cluster=True),
        Plan((0.5, 0.3, 0.2), (0.5, 0.3, 0.2), 4, 100, 1, 1),
    ],
)
def test_the_level_holds_where_the_usual_form_rejects_one_in_six(plan):
    rejected, withheld = plan.level([1], 400)
    assert rejected[0] <= 0.08 and withheld[0] < 0.5


@pytest.mark.parametrize(
    ("f", "df1", "df2"), [(3.15, 1.92, 30.8), (0.01, 1, 2), (900, 2.5, 1e6), (1e40, 3, 50), (40, 60.5, 3e7)]
)
def test_the_f_tail_against_mpmath(f, df1, df2):
    with mpmath.workdps(40):
        a, b, odds = mpmath.mpf(df2) / 2, mpmath.mpf(df1) / 2, mpmath.mpf(df1) * f / df2

        def log_density(t):
            return (b - 1) * mpmath.log(t) - (a + b) * mpmath.log1p(t) - mpmath.log(mpmath.beta(a, b))

        step = (1 + odds) / a
        ends = [odds + step * k for k in (0, 1, 10, 100, 1000)] + [mpmath.inf]
        area = mpmath.quad(lambda t: mpmath.exp(log_density(t) - log_density(odds)), ends)
        assert float(log_f_tail(f, df1, df2)) == pytest.approx(
            float(log_density(odds) + mpmath.log(area)), rel=1e-8
        )
    assert float(log_f_tail(critical_f(0.05, df1, df2), df1, df2)) == pytest.approx(np.log(0.05))


@pytest.mark.parametrize("text", [HOUSEHOLDS, re.sub(r",(\d\d\d),", r",\1.5,", HOUSEHOLDS)])
def test_a_frequency_like_a_survey_weight_is_a_question(run, text):
    found = run(f"{TABLE} --weight weight", text)
    assert found["conclusion"]["significant"] is None and "no conclusion" in found["conclusion"]["sentence"]
    (other,) = found["alternatives"]
    assert "survey" in run(f"{TABLE} --weight weight {' '.join(other['options'])}", text)
    said = run(f"{TABLE} --weight weight --weight-is-count", text)
    assert (said["conclusion"]["significant"], said["alternatives"]) == (True, [])
    assert run("compare FILE --by tenure --weight weight --json", text)["alternatives"] == [other]


def test_ids_do_not_make_a_survey_a_list(read):
    text = "id,a,b,wt\n" + "".join(f"{k},{k % 2},{k % 3},{1 + k % 5 // 3}\n" for k in range(90))
    assert read(text, rows="a", columns="b", weight="wt").alternatives


def lists():
    random = np.random.default_rng(2)
    crossed = [[*cell, random.integers(20, 900)] for cell in np.ndindex(2, 3, 4, 3)]
    yield "a,b,c,d,weight", crossed
    yield "row,a,b,c,d,weight", [[k, *row] for k, row in enumerate(crossed)]
    yield "a,b,weight", [row[:2] + row[4:] for row in crossed[::12]]
    cells, times = np.unique(random.integers(0, 3, (400, 10)), axis=0, return_counts=True)
    yield "a,b,c,d,e,f,g,h,i,j,weight", np.column_stack([cells, times]).tolist()
    yield "a,b,Freq", [row[:2] + row[4:] for row in crossed]
    yield "a,b,weight", [[*row[:2], 1] for row in crossed]


@pytest.mark.parametrize(("header", "rows"), list(lists()))
def test_a_true_frequency_list_raises_no_question(read, header, rows):
    text = header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    table = read(text, rows="a", columns="b", weight=header.rpartition(",")[2])
    assert not table.alternatives and conclude(table).significant is not None


@pytest.mark.parametrize("travel", ["bus", "foot"])
def test_the_cautious_f_is_the_smaller_of_its_two_forms_and_z_is_its_root(read, travel):
    """The design effects are worked from the formula for one df. Each form is the smaller in one of these tables."""
    table = read(HOUSEHOLDS, rows="tenure", columns="garden", where={"travel": [travel]}, **KEYWORDS)
    result, survey = answer(design_for(table), Settings()), table.survey
    pearson, contrast = chi2_contingency(table.counts, correction=False), np.array([1, -1, -1, 1])
    forms = []
    for shares in (survey.shares, pearson.expected_freq / survey.n):
        scaled = contrast / shares.ravel()
        forms.append(
            pearson.statistic * (contrast @ scaled) / (survey.n * scaled @ survey.share_covariance @ scaled)
        )
    assert result.design.rao_scott.doubt and forms[0] != pytest.approx(forms[1], rel=1e-4)
    p = f_distribution.sf(min(forms), 1, result.tested.tail.df2)
    assert (result.z**2, result.verdict.p.p) == pytest.approx((min(forms), p))
    assert np.exp(result.design.rao_scott.log_p(np.array([result.analysis.statistic]))) == pytest.approx([p])


def test_a_comparison_prints_each_cells_cases_beside_its_weighted_share(tmp_path):
    (path := tmp_path / "households.csv").write_text(HOUSEHOLDS)
    frame = pd.read_csv(path)
    cases, weights = (
        pd.crosstab(frame.travel, frame.tenure, frame.weight, aggfunc=how) for how in ("size", "sum")
    )
    rows = summary_table(compare(path, "tenure", ["travel"], **KEYWORDS), ["holm"]).rows
    for label in cases.index:
        (row,) = [row for row in rows if row[1] == label]
        assert row[2:4] == [f"{cases[k][label]} ({weights[k][label] / weights[k].sum():.1%})" for k in cases]


def test_a_variable_with_no_verdict_is_left_out_of_the_adjustment(tmp_path):
    """One village holds all the cases of a category, so that variable has a p-value but no verdict."""
    frame = pd.read_csv(io.StringIO(HOUSEHOLDS))
    frame["mill"] = np.where((frame.village == 1) & (frame.region == "R0"), "yes", "no")
    frame.to_csv(path := tmp_path / "households.csv", index=False)
    garden, mill = compare(path, "tenure", ["garden", "mill"], **KEYWORDS).variables
    assert (mill.conclusion.significant, mill.holm, mill.fdr) == (None, None, None) and mill.conclusion.p
    assert garden.holm.p == garden.fdr.p == pytest.approx(0.005480057221477)
