"""This module searches for a result's exact p-values on worker threads, and caches what it finds for each δ."""

from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from powerdiv.answer.exact_curve import ExactCurve, exact_curves
from powerdiv.answer.findings import Enumeration, Finding, Findings, Question, Task, merged
from powerdiv.answer.result import Result
from powerdiv.answer.scheduling import (
    QUICK_BUDGET,
    harder_task,
    next_task,
)
from powerdiv.basics.arrays import Floats
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.design import Design
from powerdiv.exact.null_distribution import NullDistribution, NullView, null_distribution
from powerdiv_gui.tasks import Runner

# The slider must be still for this long before an enumeration starts.
_REST_MS = 200
# With one degree of freedom and no more counts than this, an exact p-value takes about a millisecond.
_MOST_ON_THE_SPOT = 500
_SMALLEST_SHAPES = ((2, 2), (1, 2), (2, 1))


@dataclass(frozen=True, eq=False)
class Subject:
    """Everything that the exact p-values depend on, apart from δ.

    `seed` is the Monte Carlo seed, `span` is the range of δ for the curve of exact p-values, and `edges` are the
    bin edges of the null distribution's histogram.
    """

    design: Design
    seed: int
    span: tuple[float, float]
    edges: Floats


class ExactSearch(QObject):
    """The background search that improves `result` with exact p-values. A new subject discards every finding.

    The null distribution, `null`, is enumerated or sampled once, and then gives a p-value at any δ quickly. `view`
    is that distribution at the current δ, and `curve` is the exact p-value against δ. Each is None until it is
    ready. The tasks that `next_task` asks for run on `enumerator` once the slider has stopped moving.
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
        self.result: Result | None = None
        self._first: Result | None = None
        self._forget()

    def _forget(self) -> None:
        self.view: NullView | None = None
        self.curve: ExactCurve | None = None
        self.null: NullDistribution | None = None
        self._findings: Findings = {}

    @property
    def is_resting(self) -> bool:
        """Return whether the search is idle, with no task on `enumerator` or waiting for the slider to stop."""
        return not self._rest.isActive() and not self.enumerator.is_busy

    def follow(self, first: Result | None, subject: Subject | None) -> None:
        """Take a new result or subject, cancel the work that it makes obsolete, and start the work that it needs.

        `first` is the result before any search. If `subject` is None, no search starts and the result stays as it
        is.
        """
        if first is self._first and subject is self.subject:
            return
        is_new, before = subject is not self.subject, self._first
        self._first, self.subject = first, subject
        if is_new:
            self._forget()
            self._lister.cancel()
            self._tracer.cancel()
        self._learn({})
        if is_new or not (first and before) or first.settings.delta != before.settings.delta:
            self.view = None
            self._rest.stop()
            self.enumerator.cancel()
            self._viewer.cancel()
        if self.null:
            self._look()
        elif is_new and subject and first and first.orderings:
            self._lister.start(partial(null_distribution, subject.design, subject.seed), self._listed)
        if subject and not self.null:
            self._find_on_the_spot(subject.design)

    def _find_on_the_spot(self, design: Design) -> None:
        """Enumerate a small 2×2 or two-category table on the main thread, so that its verdict appears at once."""
        result = self.result
        if result and design.observed.shape in _SMALLEST_SHAPES and design.n <= _MOST_ON_THE_SPOT:
            ordering = result.orderings.get(result.verdict.test)
            if ordering is not None and not result.finding(ordering).best:
                self._learn(result.run(Enumeration(ordering, QUICK_BUDGET), TaskControl()))

    def try_harder(self, ordering: Question) -> None:
        """Start an enumeration with no time limit for this p-value, or a larger sample if enumeration is hopeless."""
        if self.result:
            self._start(harder_task(self.result, ordering))

    def _learn(self, findings: Findings) -> None:
        """Merge new findings into the cache, and rebuild `result` with all of them."""
        self._findings = merged(self._findings, findings)
        self.result = replace(self._first, findings=self._findings) if self._first else None

    def _listed(self, null: NullDistribution) -> None:
        assert self.subject
        self.null = null
        self._look()
        self._rest.start(0)
        self._tracer.stream(partial(exact_curves, null, self.subject.span), self._traced)
        self.updated.emit()

    def _look(self) -> None:
        """Restart the wait for the slider to stop, and evaluate the null distribution at this δ if needed."""
        assert self.null and self.subject and self.result
        self._rest.start(_REST_MS)
        if self.view:
            return
        work = partial(self.null.view, self.result.settings.delta, self.subject.edges)
        if self.null.is_quick:
            self._see(work(TaskControl()))
        else:
            self._viewer.start(work, self._viewed)

    def _see(self, view: NullView) -> None:
        assert self.result
        self.view = view
        self._learn({self.result.settings.delta: Finding.of(view.p)})

    def _viewed(self, view: NullView) -> None:
        self._see(view)
        self.updated.emit()

    def _traced(self, curve: ExactCurve) -> None:
        self.curve = curve
        self.updated.emit()

    def _improve(self) -> None:
        """Start the next task, unless one is running. The window has time to spare, so it refines every p-value."""
        if self.result and not self.enumerator.is_busy:
            self._next()
            self.updated.emit()

    def _next(self) -> None:
        assert self.result
        if task := next_task(self.result, list(self.result.orderings.values())):
            self._start(task)

    def _start(self, task: Task) -> None:
        assert self.result
        self.enumerator.start(partial(self.result.run, task), self._found)

    def _found(self, findings: Findings) -> None:
        self._learn(findings)
        self._next()
        self.updated.emit()
