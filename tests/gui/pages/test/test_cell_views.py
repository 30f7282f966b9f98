"""The grid's views and shades where there are no adjusted residuals."""

import math

import pytest

from powerdiv import analyze
from powerdiv_gui.look import Look
from powerdiv_gui.pages.test.input.cell_views import cell_view, explanation


@pytest.mark.parametrize("view", ["adjusted", "holm"])
def test_estimated_parameters_blank_a_view_which_says_why(view):
    fitted, stated = (analyze([30, 40, 30], expected=[1, 2, 1], estimated=count) for count in (1, 0))
    assert cell_view(view, fitted).text(0, 0) == "—" != cell_view(view, stated).text(0, 0)
    assert "estimated parameters" in explanation(view, fitted.design)
    assert "Holm" in explanation(view, stated.design)


def test_a_missing_residual_is_not_shaded():
    assert Look().shade(math.nan) == Look().shade(0)
