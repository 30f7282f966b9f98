"""This module keeps the Test page's results up to date with the document."""

import math
from collections.abc import Hashable
from functools import lru_cache, partial

from PySide6.QtCore import QObject, Signal

from powerdiv import Analysis, InputError
from powerdiv.answer.analysis import Sweep, delta_grid, sweep
from powerdiv.answer.result import Result, answer
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.design import Design
from powerdiv.designs.options import OPTIONS
from powerdiv.documents.question.engine_inputs import answer_settings, design_of
from powerdiv.exact.null_distribution import histogram_edges
from powerdiv.statistic.family import USUAL_RANGE
from powerdiv_gui.pages.test.exact_search import ExactSearch, Subject
from powerdiv_gui.session import Session
from powerdiv_gui.tasks import Runner

POINTS_ON_A_CURVE = 121

_histogram_edges = lru_cache(maxsize=16)(histogram_edges)


def _sweep(design: Design, span: tuple[float, float], yates: bool, control: TaskControl) -> Sweep:
    return sweep(design, delta_grid(*span, POINTS_ON_A_CURVE), yates, control)


def _linear_test_inputs(design: Design | None) -> Hashable:
    """Return a cache key for the design's LinearTest, or None if it has no such test."""
    linear_test = design.linear_test if design else None
    return linear_test and (linear_test.key, linear_test.inputs)


def span_holding(delta: float, span: tuple[float, float] = USUAL_RANGE) -> tuple[float, float]:
    """Return the range of δ `span`, widened to the next whole number if it does not contain `delta`."""
    return min(span[0], math.floor(delta)), max(span[1], math.ceil(delta))


class Calculation(QObject):
    """The model behind the Test page's views. It recomputes each result only when that result's inputs change.

    `design` is None if the table cannot be tested. `problem` then says why, unless the user has only just begun the
    table. `result` is computed at once, and improves as `exact` finds exact p-values. `sweep` holds the curves over
    `span`, the range of δ on the slider and the plots, and is None until a worker thread has computed it. `updated`
    is emitted when any of these may have changed.
    """

    updated = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.design: Design | None = None
        self._first: Result | None = None
        self.sweep: Sweep | None = None
        self.problem = ""
        # The first sweep loads SciPy off the main thread. Views that need SciPy wait for it.
        self.is_scipy_loaded = False
        self.span = USUAL_RANGE
        self.exact = ExactSearch(self)
        self._sweeper = Runner(self)
        self._inputs: dict[str, Hashable] = {}
        self._is_refreshing = False
        self.exact.updated.connect(self._announce)
        session.changed.connect(self._refresh)
        self._refresh()

    @property
    def result(self) -> Result | None:
        """Return the result with every exact p-value found so far, or None if the table cannot be tested."""
        return self.exact.result

    @property
    def analysis(self) -> Analysis | None:
        """Return the statistic and its chi-squared p-value at the current δ, or None if there is no result."""
        return self.result.analysis if self.result else None

    def _is_new(self, result: str, *inputs: Hashable) -> bool:
        """Record the inputs of the named result, and return whether they differ from the last ones recorded."""
        is_new, self._inputs[result] = inputs != self._inputs.get(result), inputs
        return is_new

    def _refresh(self) -> None:
        editable, state = self.session.document.table, self.session.document.test
        self._is_refreshing = True
        if self._is_new(
            "design", editable, state.estimated, state.design, *(getattr(state, name) for name in OPTIONS)
        ):
            self.span = USUAL_RANGE
            try:
                self.design, self.problem = design_of(editable, state), ""
            except InputError as error:
                self.design, self.problem = None, "" if editable.is_just_begun else str(error)
        design = self.design
        self.span = span_holding(state.delta, self.span)
        if self._is_new("result", design, settings := answer_settings(state)):
            self._first = answer(design, settings) if design else None
        if self._is_new("sweep", design, self.span, state.yates):
            self.sweep = None
            self._sweeper.cancel()
            if design:
                self._sweeper.start(partial(_sweep, design, self.span, state.yates), self._swept)
        self.exact.follow(self._first, self._subject() if self.is_scipy_loaded else None)
        self._is_refreshing = False
        self._announce()

    def _subject(self) -> Subject | None:
        """Return the inputs of the exact search, which are the same object as before unless its numbers changed.

        Labels make no difference to an exact p-value, so renaming a category keeps the result of a long search.
        """
        design, state, subject = self.design, self.session.document.test, self.exact.subject
        numbers = (
            (
                design.observed.tobytes(),
                design.expected.tobytes(),
                design.observed.shape,
                design.df,
                design.given,
            )
            if design
            else None
        )
        if self._is_new("exact", numbers, state.seed, self.span, _linear_test_inputs(design)):
            subject = Subject(design, state.seed, self.span, _histogram_edges(design.df)) if design else None
        return subject

    def _swept(self, result: Sweep) -> None:
        self.sweep, self.is_scipy_loaded = result, True
        self._refresh()

    def _announce(self) -> None:
        if not self._is_refreshing:
            self.updated.emit()
