"""Finding the best exact p-value that time allows, and keeping it for each δ."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from powerdiv import MonteCarlo, PValue
from powerdiv.answer.analysis import delta_grid
from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import OutOfTime
from powerdiv.basics.watch import Watch
from powerdiv.designs.design import Design
from powerdiv.exact.null_distribution import NullDistribution, NullView, null_distribution
from powerdiv.exact.ordering import FISHER, Ordering, why_not_exact
from powerdiv.exact.sampling.monte_carlo import affordable_draws, monte_carlo
from powerdiv_gui.tasks import Runner

AUTOMATIC_SECONDS = 6.0

# The slider must rest this long before an enumeration starts.
_REST_MS = 200
# If one δ takes less than this, the whole curve is enumerated.
_QUICK_SECONDS = 0.2
_LOOK_UPS_FOR_A_CURVE = 3e8


@dataclass(frozen=True, eq=False)
class ExactCurve:
    deltas: Floats
    log10_p: Floats
    is_exact: bool


@dataclass(frozen=True, eq=False)
class Subject:
    """All that the answers depend on, apart from δ. `edges` are the null histogram's."""

    design: Design
    seed: int
    span: tuple[float, float]
    edges: Floats


class ExactSearch(QObject):
    """A small table is listed once, and follows δ on the spot. A larger one gets a Monte Carlo estimate
    at once, and then an enumeration, a sharper estimate, or both. A new subject drops every answer.
    """

    updated = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.enumerator = Runner(self)
        self._lister, self._viewer, self._tracer = Runner(self), Runner(self), Runner(self)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._improve)
        self.enumerator.state_changed.connect(self.updated)
        self.subject: Subject | None = None
        self.working_on: Ordering | None = None
        self._delta = 1.0
        self._forget()

    def _forget(self) -> None:
        self.view: NullView | None = None
        self.curve: ExactCurve | None = None
        self.null: NullDistribution | None = None
        self._known: dict[Ordering, PValue] = {}
        # Why an enumeration failed, for Fisher's ordering (True) and for the family (False).
        self._obstacles: dict[bool, Exception] = {}
        self._is_tracing_exactly = False

    @property
    def is_settled(self) -> bool:
        return not self._rest.isActive()

    def follow(self, subject: Subject | None, delta: float) -> None:
        if subject is self.subject and delta == self._delta:
            return
        is_new, self.subject, self._delta = subject is not self.subject, subject, delta
        if is_new:
            self._forget()
        self.view = None
        self._rest.stop()
        for runner in (self.enumerator, self._viewer, *([self._lister, self._tracer] * is_new)):
            runner.cancel()
        if self.null:
            self._look()
        elif is_new and subject and not why_not_exact(subject.design):
            self._lister.start(partial(null_distribution, subject.design, subject.seed), self._listed)

    def p(self, ordering: Ordering) -> PValue | None:
        return self._known.get(ordering) or (self.view.p if self.view and ordering == self._delta else None)

    def try_harder(self, ordering: Ordering) -> None:
        """Enumerate with no time limit. If the table is too large for that, draw ten times as many tables."""
        known, self.working_on = self.p(ordering), ordering
        if not self.is_too_large(ordering):
            self._enumerate(ordering, None)
        elif isinstance(known, MonteCarlo):
            self._estimate(ordering, min(10 * known.draws, 10**9))

    def is_too_large(self, ordering: Ordering) -> bool:
        return not isinstance(self._obstacles.get(ordering == FISHER, OutOfTime()), OutOfTime)

    def _listed(self, null: NullDistribution) -> None:
        assert self.subject
        self.null = null
        self._look()
        points = int(np.clip(_LOOK_UPS_FOR_A_CURVE / null.cost, 4, 151))
        self._tracer.start(
            partial(_trace, null.p, delta_grid(*self.subject.span, points), null.is_exact), self._traced
        )
        self.updated.emit()

    def _look(self) -> None:
        assert self.null and self.subject
        work = partial(self.null.view, self._delta, self.subject.edges)
        if self.null.is_quick:
            self.view = work(Watch())
        else:
            self._viewer.start(work, self._viewed)
        self._rest.start()

    def _viewed(self, view: NullView) -> None:
        self.view = view
        self.updated.emit()

    def _traced(self, curve: ExactCurve) -> None:
        self.curve = curve
        self.updated.emit()

    def _improve(self) -> None:
        """Take the next step for this δ, or else for Fisher's test."""
        orderings: list[Ordering] = [self._delta, FISHER]
        ordering = self.working_on = next((each for each in orderings if each not in self._known), None)
        if ordering is None or not (self.null and self.subject):
            return
        if self.null.is_exact:
            self.enumerator.start(partial(self.null.p, ordering), partial(self._found, ordering))
        elif (ordering == FISHER) in self._obstacles:
            self._estimate(ordering, affordable_draws(self.subject.design))
        else:
            self._enumerate(ordering, AUTOMATIC_SECONDS)

    def _enumerate(self, ordering: Ordering, time_limit: float | None) -> None:
        from powerdiv.exact.enumeration.p_values import exact_p

        assert self.subject
        subject, start = self.subject, time.monotonic()

        def done(p: PValue) -> None:
            if (
                ordering != FISHER
                and time.monotonic() - start < _QUICK_SECONDS
                and not self._is_tracing_exactly
            ):
                self._is_tracing_exactly = True
                work = partial(_trace, partial(exact_p, subject.design), delta_grid(*subject.span, 31), True)
                self._tracer.start(work, self._traced, lambda _: None)
            self._found(ordering, p)

        def failed(obstacle: Exception) -> None:
            self._obstacles[ordering == FISHER] = obstacle
            self._improve()
            self.updated.emit()

        self.enumerator.start(partial(exact_p, subject.design, ordering), done, failed, time_limit)

    def _estimate(self, ordering: Ordering, draws: int) -> None:
        assert self.subject
        work = partial(monte_carlo, self.subject.design, [ordering], draws, self.subject.seed)
        self.enumerator.start(work, lambda found: self._found(ordering, found[0]))

    def _found(self, ordering: Ordering, p: PValue) -> None:
        self._known[ordering] = p
        self._improve()
        self.updated.emit()


def _trace(
    find: Callable[[Ordering, Watch], PValue], deltas: Floats, is_exact: bool, watch: Watch
) -> ExactCurve:
    return ExactCurve(deltas, np.array([find(delta, watch).log10_p for delta in deltas.tolist()]), is_exact)
