"""The numbers beside the forest plot."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from powerdiv import Table
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv_gui.look import Look
from powerdiv_gui.pages.test.plots.forest import forest_chart
from powerdiv_gui.plots import render

STONES = [[81, 6], [234, 36], [192, 71], [55, 25]]


def chart_of(counts, groups=("Open", "Keyhole")):
    count = len(counts) // 2
    layers = tuple(f"Centre {k // 2 + 1}" for k in range(2 * count))
    table = Table(np.array(counts, dtype=float), groups * count, ("Success", "Failure"), layers=layers)
    return forest_chart(design_for(table), 0.05)


def test_each_line_has_its_events_and_odds_ratio():
    """Woolf's intervals, and the common one of R's mantelhaen.test."""
    assert list(chart_of(STONES).side_table.rows.values()) == [
        ("", "", "1.45 [0.92, 2.29]"),
        ("273/350", "289/350", "0.75 [0.51, 1.09]"),
        ("81/87", "234/270", "2.08 [0.84, 5.11]"),
        ("192/263", "55/80", "1.23 [0.71, 2.12]"),
    ]


@pytest.mark.parametrize("size", [(660, 220), (620, 340), (360, 200)])
@pytest.mark.parametrize(
    "counts", [STONES, STONES * 4, STONES * 100, [*STONES, [0, 5], [3, 4], [0, 2], [0, 3]]]
)
def test_the_numbers_stay_apart_and_inside_and_the_summaries_always_show(counts, size):
    chart = chart_of(counts, ("A long name for the treated group", "A long name for the control group"))
    with render._figure(chart, (), Look(), size, 72, TaskControl()) as figure:
        FigureCanvasAgg(figure).draw()
        texts = [text for text in figure.axes[0].texts if text.get_text()]
        boxes = [text.get_window_extent().padded(-0.5) for text in texts]
        names = [name.get_text() for name in figure.axes[0].get_yticklabels()]
    assert {"Centre 1", "Common", "Pooled"} <= set(names)
    assert "2.08 [0.84, 5.11]" in [text.get_text() for text in texts]
    assert all(box.x1 <= size[0] and box.y1 <= size[1] for box in boxes)
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
