"""Plots stay readable on awkward tables."""

import math

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from powerdiv import Table
from powerdiv.answer.analysis import delta_grid, sweep
from powerdiv.answer.exact_curve import ExactCurve
from powerdiv.answer.result import Settings, answer
from powerdiv.basics.task_control import TaskControl
from powerdiv.chisquared.methods import METHODS
from powerdiv.designs.registry import design_for
from powerdiv.exact.null_distribution import histogram_edges, null_distribution
from powerdiv.report.model import Formula
from powerdiv.report.worked_test import analysis_steps
from powerdiv_gui.look import Look
from powerdiv_gui.pages.test.plots import charts, count_charts
from powerdiv_gui.plots import lettering, render
from powerdiv_gui.plots.formulas import typeset

LONG = [f"_Patients who had treatment {k} in the morning, at $5 or $6" for k in "ABC"]
DELTAS = delta_grid(-2, 1, 61)


@pytest.mark.parametrize("table", [[[5, 2], [0, 4]], [[50, 0, 1], [0, 50, 0]], [[900, 100], [100, 900]]])
def test_extreme_values_do_not_flatten_a_plot(table):
    design = design_for(table)
    swept = sweep(design, DELTAS, False, TaskControl())
    p = charts.p_chart(design, swept, list(METHODS), 0.05, None, TaskControl()).y
    assert p.share(0) - p.share(math.log10(0.05)) > 0.15
    assert charts.error_chart(swept, list(METHODS)).y.share(100) > 0.4


@pytest.mark.parametrize("yates", [False, True])
def test_the_exact_curve_is_blank_where_the_statistic_is_infinite(yates):
    design, curve = design_for([[5, 2], [0, 4]]), ExactCurve(DELTAS, np.full(DELTAS.shape, -1.0), ("exact",))
    chart = charts.p_chart(
        design, sweep(design, DELTAS, yates, TaskControl()), [], 0.05, curve, TaskControl()
    )
    assert (np.isnan(chart.layers[-1].y) == (DELTAS <= -1)).all()


@pytest.mark.parametrize(
    ("delta", "ending"),
    [(1, ""), (-0.95, "; 45% of tables lie past the right edge"), (-1, "; 45% of tables give ∞")],
)
def test_the_null_distribution_says_how_much_of_it_is_out_of_sight(delta, ending):
    """Both of a row's two cases fall in one column with probability 2 × (6 × 5)/(12 × 11) = 5/11."""
    result = answer(design := design_for([[1, 1], [5, 5]]), Settings(delta))
    edges = histogram_edges(1)
    view = null_distribution(design, 1, TaskControl()).view(delta, edges, TaskControl())
    assert charts.null_marks(result.analysis, edges, view)[-1].text == "observed 0" + ending
    assert view.bins.sum() + view.beyond + view.infinite == pytest.approx(1)


@pytest.mark.parametrize("room", [2.5, 5, 12])
def test_shortened_names_differ(room):
    for names in (LONG, ["Dose10mg", "Dose20mg", "Dose30mg"]):
        short = lettering.shortened(names, room)
        assert len(set(short)) == 3 and max(map(lettering.width, short)) <= room


@pytest.mark.parametrize(("size", "look"), [((380, 170), Look()), ((1300, 480), Look(True, 1.3))])
@pytest.mark.parametrize(
    "table",
    [
        Table([[5, 9, 3], [7, 1, 8], [0, 3, 9]], LONG, LONG, row_title=LONG[0], column_title=LONG[1]),
        np.random.default_rng(1).poisson(3, (30, 30)),
        [9, 0, 4],
    ],
)
def test_no_text_leaves_the_figure(table, size, look):
    design = design_for(table)
    p = charts.p_chart(
        design, sweep(design, DELTAS, False, TaskControl()), list(METHODS), 0.05, None, TaskControl()
    )
    for chart in (p, count_charts.bar_chart(design, 0.05), count_charts.mosaic_chart(design)):
        with render._figure(chart, (), look, size, 72, TaskControl()) as figure:
            box = figure.get_tightbbox(FigureCanvasAgg(figure).get_renderer())
        left, bottom, right, top = 72 * box.extents
        assert min(left, bottom, size[0] - right, size[1] - top) >= -1, chart.title


@pytest.mark.parametrize("delta", [1, 2 / 3, 0.4, -0.3, 1e-7])
def test_the_steps_typeset(delta):
    steps = analysis_steps(answer(design_for([[60, 40], [40, 60]]), Settings(delta)), "integral")
    formulas = [step.latex for step in steps if isinstance(step, Formula)]
    assert all(typeset(latex, Look(), 1, TaskControl()).startswith("<img") for latex in formulas)


def test_the_bars_follow_the_table(app):
    app.tab("Bars")
    plot = app.page.plots.bars
    app.until(lambda: plot.is_current)
    assert sum(layer.heights for layer in plot.picture.chart.layers) == pytest.approx([100, 100])
