"""Results in words and in other programs' formats."""

import math
import re
from xml.etree import ElementTree

import pytest

from powerdiv import Table, analyze, tail
from powerdiv.answer.result import Settings, answer
from powerdiv.chisquared.methods import METHODS
from powerdiv.designs.registry import design_for
from powerdiv.report import count_tables
from powerdiv.report.model import Formula, ReportTable
from powerdiv.report.steps.tail_steps import tail_steps
from powerdiv.report.tables.distribution_tables import approximations, critical_value_table
from powerdiv.report.tables.followup_tables import measure_tables
from powerdiv.report.worked_test import analysis_steps
from powerdiv.report.writers.html import table_html
from powerdiv.report.writers.office_math import for_pasting
from powerdiv.report.writers.text import plain_formula, to_latex, to_markdown, to_text
from tables import KIDNEY, SMOKING

AWKWARD = ReportTable.of("", ["", "=1+1", "<b>"], [["$x$", "−1,204.5", "9.05e-437"], ["50%_a|", "+2", "@A1"]])


def test_labels_stay_text():
    assert "&lt;b&gt;" in table_html(AWKWARD) and "<b>" not in table_html(AWKWARD)
    assert r"\$x\$ & $-$1,204.5" in to_latex(AWKWARD)
    assert r"50\%\_a\textbar{}" in to_latex(AWKWARD)
    assert r"| 50%\_a\| |" in to_markdown(AWKWARD)


@pytest.mark.parametrize("design", ["paired", "trend"])
def test_latex_spells_the_greek_letters_of_a_design_s_measures(design):
    own, *_ = measure_tables(analyze([[9, 2, 3], [1, 8, 2], [4, 1, 7]], design=design))
    assert to_latex(own).isascii()


def test_an_approximation_on_the_other_side_of_alpha_is_pointed_out():
    flipped = [row[0] for row in approximations(tail(4, 1), 0.05).rows if "other side" in row[3]]
    assert flipped == ["Hoaglin E", "Hoaglin A", "Hoaglin S"]


def test_listings():
    assert count_tables.observed(Table(KIDNEY)).rows[-1] == ["Total", "25", "26", "51"]
    assert count_tables.observed(Table([1, 5])).rows == [["Row 1", "1", "5", "6"]]
    table = critical_value_table()
    assert table.rows[9][table.header.index("0.05")] == "18.307"


def calculate(text):
    """What a hand calculator makes of a formula with only numbers in it, or None for any other."""
    text = re.sub(r"√([\d.]+)", r"√(\1)", text.replace("[", "(").replace("]", ")"))
    text = re.sub(r"(?<=[\d)])\s*(?=[(√l])", "*", text)
    text = re.sub(r"\|(.*?)\|", r"√((\1)²)", text)
    for old, new in (("×", "*"), ("²", "**2"), ("^", "**")):
        text = text.replace(old, new)
    if re.search(r"[^-+*/().\d\s√]", text.replace("ln", "")):
        return None
    return eval(text.replace("√", "sqrt"), {"sqrt": math.sqrt, "ln": math.log})


def check_arithmetic(steps, slack=0):
    """`slack` allows for working with rounded numbers."""
    checked = 0
    for step in steps:
        if isinstance(step, Formula) and r"\quad" not in step.latex:
            values = [
                value
                for side in plain_formula(step.latex).split(" = ")
                if (value := calculate(side)) is not None
            ]
            assert values == pytest.approx(values[-1:] * len(values), rel=2e-4, abs=slack), step
            checked += len(values) > 1
    return checked


@pytest.mark.parametrize("delta", [1, 0, -0.5, -1, -2, 0.4, -0.3])
@pytest.mark.parametrize("table", [KIDNEY, SMOKING, [315, 108, 101, 32]])
def test_a_student_can_follow_the_steps(table, delta):
    steps = analysis_steps(answer(design_for(table), Settings(delta, yates=True)), "hoaglin-e")
    assert check_arithmetic(steps, 0.002) >= 6


@pytest.mark.parametrize("yates", [False, True])
@pytest.mark.parametrize(
    ("table", "options", "parts"),
    [
        # R: prop.test(c(22, 3), c(35, 16), correct = FALSE) has the root 2.924, and mcnemar.test gives 6.368.
        (KIDNEY, {}, ["Chi-squared test of independence", "two proportions", "= 2.924", "E = ", "= 17.157"]),
        ([60, 40], {}, ["one proportion", "(0.6 - 0.5)/", "= 2\n"]),
        (
            [[20, 4], [15, 3]],
            {"key": "paired"},
            ["McNemar's test", "X² = (b - c)²/(b + c) = (4 - 15)²/(4 + 15) = 6.368"],
        ),
        (
            [[9, 2, 3], [1, 8, 2], [4, 1, 7]],
            {"key": "paired"},
            ["Bowker's test", "0.333 + 0.143 + 0.333 = 0.81"],
        ),
        # The horse kicks, and R's dpois(0, 0.61) and dbinom(0, 3, 0.5).
        ([109, 65, 22, 3, 1], {"key": "poisson"}, ["λ = (Σ x O)/n = 122/200 = 0.61", "P(0) = ", "= 0.5434"]),
        ([10, 30, 30, 10], {"key": "binomial"}, ["= 120/(3 × 80) = 0.5", "= 0.125"]),
        ([30, 50, 20], {"key": "hardy-weinberg"}, ["(2 × 30 + 50)/(2 × 100) = 0.55", "2 p q = 0.495"]),
        ([30, 18, 12, 10, 8, 7, 6, 5, 4], {"key": "benford"}, ["= 0.301", "against Benford's law"]),
        (
            [[30, 10], [20, 20], [10, 30]],
            {"key": "trend"},
            ["M² = (n - 1) r² = (120 - 1) × 0.4082² = 19.833"],
        ),
        # R: mantelhaen.test(correct = FALSE) gives 2.434.
        (Table([[81, 6], [234, 36], [192, 71], [55, 25]], layers=list("SSLL")), {}, ["(273 - ", "= 2.434"]),
    ],
)
def test_each_design_has_its_textbooks_working(table, options, parts, yates):
    basis = "trend" if options.get("key") == "trend" else "auto"
    steps = analysis_steps(
        answer(design_for(table, **options), Settings(yates=yates, basis=basis)), "reference"
    )
    assert check_arithmetic(steps, 0.005) >= 1
    text = to_text(steps)
    assert yates or [part for part in parts if part not in text] == []
    assert not re.search(r"\.\d{5}(?<!0\.00\d{3})(?<!0\.000\d\d)|mirror|the law|\\", text)


def test_word_gets_equations_and_other_programs_plain_text():
    pasted = for_pasting(r"\frac{(O - E)^{2}}{E} < 3")
    equation, fallback = re.fullmatch(
        r"<!--\[if gte msEquation 12]>(.*)<!\[endif]--><!\[if !msEquation]>(.*)<!\[endif]>", pasted
    ).groups()
    tree = ElementTree.fromstring(f'<p xmlns:m="m">{equation}</p>')
    assert "".join(tree.find(".//{m}f/{m}num").itertext()) == "O−E2" and "--" not in equation
    assert fallback == "(O - E)²/E &lt; 3"


@pytest.mark.parametrize("id", METHODS)
@pytest.mark.parametrize(("x", "df"), [(8.5, 5), (3, 12), (0, 2)])
def test_each_methods_steps_end_at_its_p_value(id, x, df):
    steps = tail_steps(tail(x, df), id, 0.05)
    check_arithmetic(steps)
    last = plain_formula([step for step in steps if isinstance(step, Formula)][-1].latex)
    assert calculate(last.rpartition("= ")[2]) == pytest.approx(tail(x, df).methods[id].p, rel=1e-4)
    assert "\\" not in to_text(steps)
