"""Each design's answer, follow-up and report in the window."""

import pytest

from powerdiv import conclude
from powerdiv.basics.task_control import TaskControl
from powerdiv_gui.pages.test.report import table_report

PAIRS, TREND, LAYERS = (
    "Pairs: approval, asked twice",
    "Trend: drinking in pregnancy",
    "Layers: Simpson's paradox",
)
POISSON, GENOTYPES = "Poisson: alpha particles", "Hardy-Weinberg: tiger moths"


def example(app, title):
    app.menu("Examples", title)
    app.settle()


def offered(tabs):
    return [tabs.tabText(place) for place in range(tabs.count()) if tabs.isTabVisible(place)]


def test_mantel_haenszel_decides_and_the_family_can_be_chosen(app):
    assert not app.page.answer.further_tile.isVisible() and "Forest" not in offered(app.page.presenter.tabs)
    example(app, LAYERS)
    assert app.text("companionP") == "p = 0.119" and "Simpson's paradox" in app.text("notes")
    assert "Forest" in offered(app.page.presenter.tabs) and "Parts" not in offered(app.page.details.tabs)
    assert app.text("verdict") == "No evidence of a common association at α = 0.05"
    assert app.text("statistic").startswith("Mantel-Haenszel M² = 2.434")
    app.choose(app.page.answer.basis, "Chi-squared p")
    assert app.text("statistic") == "Pearson X² = 3.177" and not app.page.answer.side.isVisible()


def test_new_scores_give_a_new_exact_trend_and_a_slip_can_be_mended(app):
    example(app, TREND)
    before, field = app.text("companionP"), app.page.details.scores.fields["row_scores"]
    app.tab("Trend")
    app.enter(field, "1, 2")
    assert "2 row scores for 5 rows" in app.window.calculation.problem and field.isVisible()
    app.enter(field, "1, 2, 3, 4, 5")
    app.settle()
    wanted = conclude(app.session.document.table.table(), design="trend", basis="trend")
    assert app.text("companionP") == f"p = {wanted.p:.3g}" != before


@pytest.mark.parametrize(
    ("title", "words"),
    [
        (PAIRS, "Paired difference"),
        (TREND, "Somers"),
        (LAYERS, "Breslow-Day"),
        (POISSON, "Estimated mean"),
        (GENOTYPES, "first allele"),
    ],
)
def test_every_view_and_the_report_serve_each_design(app, title, words):
    example(app, title)
    for tab in [*offered(app.page.details.tabs)[::-1], "Null distribution", "Bars", "Mosaic"]:
        app.tab(tab)
    app.settle()
    assert words in table_report(app.window.calculation).make("", (), "html", TaskControl()).decode()
