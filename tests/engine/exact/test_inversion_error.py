"""Each part of the numerical p-value's error, where the other parts cannot cover for it."""

import math

import numpy as np
import pytest
from scipy import stats

from powerdiv import OutOfReach
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.exact.inversion.grids import Goal
from powerdiv.exact.inversion.lumps import Lumps
from powerdiv.exact.inversion.p_values import Inverter, _Series
from powerdiv.exact.inversion.transform import Transform


def test_the_wavering_covers_sums_that_creep_toward_their_limit():
    """A unit exponential, moved up by x half of the time, has P(S ≥ x) = (1 + e^−x)/2 and a kink at x."""
    x, terms = 4.0, 30
    series = _Series(design_for([5, 6, 7]), Goal(1.0, x, 1e-9))
    s = series._s(0, terms)
    series._values, series._doubts = (1 + np.exp(-x * s)) / (2 * (1 + s)), np.zeros(terms)
    p, truncation_error, _ = series.inverted(Lumps(3, 2, 0, 0, np.empty(0), np.empty(0)))
    assert truncation_error / 2 < abs(p - (1 + math.exp(-x)) / 2) <= truncation_error


def test_the_error_has_room_for_the_observed_table_itself(monkeypatch):
    """Perfect smoothing would still count only half of it. Its probability is scipy.stats.random_table's."""
    table = np.array([[6, 3, 2], [2, 5, 7]])
    own = stats.random_table(table.sum(axis=1), table.sum(axis=0)).pmf(table)
    monkeypatch.setattr(_Series, "inverted", lambda self, lumps: (0.1 - own / 2, 0.0, 0.0))
    found = Inverter(design_for(table)).p(1.0, TaskControl())
    assert found.low <= 0.1 <= found.high


def test_a_window_that_is_too_narrow_gives_no_p_value(monkeypatch):
    """Its sums settle, but on a wrong value. Only the size of the window's edges shows that."""
    monkeypatch.setattr(Transform, "windows", lambda self, s, floors, control: [(4, 4)] * len(s))
    with pytest.raises(OutOfReach):
        Inverter(design_for([[45, 32, 11], [85, 40, 22], [27, 34, 15]])).p(1.0, TaskControl(), 0.1)
