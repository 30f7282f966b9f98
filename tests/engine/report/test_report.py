"""Results in words and in other programs' formats."""

import math
import re

import pytest

from powerdiv import Table, analyze, tail
from powerdiv.answer.result import Settings, answer
from powerdiv.chisquared.methods import METHODS
from powerdiv.designs.registry import design_for
from powerdiv.report import analysis_tables
from powerdiv.report.analysis_steps import analysis_steps
from powerdiv.report.blocks import Formula, Listing
from powerdiv.report.distribution_tables import approximations, critical_value_table
from powerdiv.report.followup_tables import measure_tables
from powerdiv.report.markup import table_html
from powerdiv.report.tail_steps import tail_steps
from powerdiv.report.text import plain_formula, to_latex, to_markdown, to_text
from tables import KIDNEY, SMOKING

AWKWARD = Listing("", ["", "=1+1", "<b>"], [["$x$", "−1,204.5", "9.05e-437"], ["50%_a|", "+2", "@A1"]])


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
    assert analysis_tables.observed(Table(KIDNEY)).rows[-1] == ["Total", "25", "26", "51"]
    assert analysis_tables.observed(Table([1, 5])).rows == [["Row 1", "1", "5", "6"]]
    table = critical_value_table()
    assert table.rows[9][table.header.index("0.05")] == "18.307"


def calculate(text):
    """What a hand calculator makes of a formula with only numbers in it, or None for any other."""
    text = re.sub(r"√([\d.]+)", r"√(\1)", text.replace("[", "(").replace("]", ")"))
    text = re.sub(r"(?<=[\d)])\s*(?=[(√l])", "*", text)
    for old, new in (("×", "*"), ("²", "**2"), ("^", "**")):
        text = text.replace(old, new)
    if re.search(r"[^-+*/().\d\s√]", text.replace("ln", "")):
        return None
    return eval(text.replace("√", "sqrt"), {"sqrt": math.sqrt, "ln": math.log})


def check_arithmetic(steps):
    checked = 0
    for step in steps:
        if isinstance(step, Formula) and r"\quad" not in step.latex:
            values = [
                value
                for side in plain_formula(step.latex).split(" = ")
                if (value := calculate(side)) is not None
            ]
            assert values == pytest.approx(values[-1:] * len(values), rel=2e-4), step
            checked += len(values) > 1
    return checked


@pytest.mark.parametrize("delta", [1, 0, -0.5, -1, -2, 0.4, -0.3])
@pytest.mark.parametrize("table", [KIDNEY, SMOKING, [315, 108, 101, 32]])
def test_a_student_can_follow_the_steps(table, delta):
    assert (
        check_arithmetic(analysis_steps(answer(design_for(table), Settings(delta, yates=True)), "hoaglin-e"))
        >= 6
    )


@pytest.mark.parametrize("id", METHODS)
@pytest.mark.parametrize(("x", "df"), [(8.5, 5), (3, 12), (0, 2)])
def test_each_methods_steps_end_at_its_p_value(id, x, df):
    steps = tail_steps(tail(x, df), id, 0.05)
    check_arithmetic(steps)
    last = plain_formula([step for step in steps if isinstance(step, Formula)][-1].latex)
    assert calculate(last.rpartition("= ")[2]) == pytest.approx(tail(x, df).methods[id].p, rel=1e-4)
    assert "\\" not in to_text(steps)
