"""The verdict, the steps, the sentence and the report say one thing. Intervals are R 4.2.2's."""

import re

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from powerdiv import Table, conclude
from powerdiv.answer.findings import Finding
from powerdiv.answer.result import Settings, answer
from powerdiv.answer.scheduling import settle
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.documents.model.document import Document
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.exact.sampling.monte_carlo import estimate
from powerdiv.report.prose import wording
from powerdiv.report.prose.apa import apa_sentence
from powerdiv.report.table_report import full_report
from powerdiv.report.tables.analysis_tables import exact_tests
from powerdiv.report.worked_test import analysis_steps
from powerdiv.report.writers.text import to_text
from tables import KIDNEY, OBESITY, SMOKING


def settled(table, **options):
    return settle(answer(design_for(table), Settings(**options)), TaskControl())


def test_the_sentence_for_ample_counts():
    table = Table(KIDNEY, ["Male", "*F*"], ["Yes", "No"], row_title="<b>*a*", column_title="outcome")
    sentence = apa_sentence(settled(table))
    assert sentence.text == (
        "A chi-square test of independence showed a significant association between <b>*a* and outcome, "
        "χ²(1, N = 51) = 8.55, p = .003. The percentage of “Yes” was 62.9% for Male and 18.8% for *F*, "
        "odds ratio = 7.33, 95% CI [1.75, 30.66]."
    )
    assert (
        "&lt;b&gt;*a* and" in sentence.html and "<i>p</i> = .003" in sentence.html and "*F*" in sentence.html
    )
    assert conclude(OBESITY).sentence.endswith("p < .001, Cramér’s V = .20, 95% CI [.11, .28].")


def test_the_sentence_for_small_counts():
    assert conclude(Table([[5, 2], [0, 4]], ["Drug", "Placebo"], ["Cured", "Ill"])).sentence == (
        "An exact test of independence, ordered by the chi-square statistic, showed no significant association, "
        "χ²(1, N = 11) = 5.24, p = .061. The percentage of “Cured” was 71.4% for Drug and 0.0% for Placebo, "
        "conditional odds ratio = ∞, 95% CI [0.73, ∞]. The result is borderline: the chi-square approximation "
        "(unreliable here) falls on the other side of α = .05."
    )


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        ([[40, 1], [1, 40]], {"delta": 0.4}, "power-divergence (δ = 0.4)"),
        (
            KIDNEY,
            {"yates": True, "alpha": 0.01},
            "Yates’ correction showed a significant association at α = .01",
        ),
        ([[5, 2], [0, 4]], {"yates": True}, "= 5.24, p = .061"),
        ([[3, 11], [12, 9]], {}, "the exact test ordered by χ² (p = .080) falls"),
        ([[3, 11], [12, 9]], {"basis": "fisher"}, "A Fisher exact test of independence showed a significant"),
        ([[100, 101], [101, 100]], {}, "= 0.010, p = .921"),
        ([[1000, 1001], [1001, 1000]], {}, "N = 4,002) < 0.001"),
        ([[40, 5], [5, 40]], {"alpha": 5e-8}, "p = 1.6 × 10⁻¹³"),
        ([[1, 99_999], [30, 99_970]], {}, "0.0010% for Row 1 and 0.030% for Row 2"),
        ([[9, 0], [2, 5]], {"delta": -1}, "infinite statistic, so no conclusion"),
        ([315, 108, 101, 32], {"expected": [9, 3, 3, 1]}, "Cohen’s w = 0.03, 95% CI [0.00,"),
    ],
)
def test_the_sentence_in_other_cases(table, options, words):
    assert words in conclude(table, **options).sentence


COUNTS = st.sampled_from([0, 1, 2, 5, 9, 30, 31, 10**4, 10**4 + 1, 10**9, 2 * 10**14])


@settings(max_examples=60)
@given(
    st.lists(COUNTS, min_size=4, max_size=4), st.sampled_from([-2, 0, 1, 10]), st.sampled_from([0.05, 1e-9])
)
def test_every_view_gives_one_verdict_and_a_sentence_fit_to_print(cells, delta, alpha):
    table = np.reshape(cells, (2, 2))
    assume(table.any(axis=0).all() and table.any(axis=1).all())
    result = settled(table, delta=float(delta), alpha=alpha)
    headline, sentence = wording.headline(result), apa_sentence(result).text
    assert not re.search(r"\de[-+]?\d|nan|inf\b|None|\^", sentence)
    significant = result.verdict.significant
    assert ("showed a significant" in sentence, headline.startswith("Evidence")) == (significant is True,) * 2
    assert ("showed no significant" in sentence, headline.startswith("No evidence")) == (
        significant is False,
    ) * 2
    report = to_text(
        full_report(Document.of(EditableTable.of(Table(table))), result, list, (), TaskControl())
    )
    for text in (report, to_text(analysis_steps(result, "reference"))):
        assert headline in text and wording.grounds(result) in text
    assert sentence in report


def test_a_p_value_with_too_long_an_exponent_is_printed_as_a_bound():
    result = settled([[1, 10**9], [10**9, 1]], delta=-2.0, alpha=1e-9)
    assert "p < 10⁻¹⁰⁰⁰." in apa_sentence(result).text


def test_an_estimate_is_worded_as_one():
    first = answer(design_for(SMOKING), Settings())
    bound = first.with_findings({1.0: Finding.of(estimate(0, 100_000, 1))})
    assert "Monte Carlo, by X²: p < 5.3e-5" in "\n".join(wording.summary(bound))
    assert exact_tests(bound).rows[0][1] == "< 5.3e-5"
    close = first.with_findings({1.0: Finding.of(estimate(4990, 100_000, 1))})
    assert wording.headline(close) == "Too close to call at α = 0.05"
    assert "left open whether the association is significant" in apa_sentence(close).text


def test_an_infinite_statistic_points_to_another_delta():
    assert "Choose δ > −1" in wording.grounds(settled([[9, 0], [2, 5]], delta=-1.0))


def test_a_finite_corrected_statistic_is_not_called_infinite():
    result = settled([[5, 2], [0, 4]], delta=-1.0, yates=True)
    assert "(Yates) = 3.660" in wording.lead(result)
    assert "without Yates' correction. A zero count makes that one infinite" in wording.grounds(result)
