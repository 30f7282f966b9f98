"""This module provides the Simulation page, which takes a design and its settings, and runs a simulation study."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox

from powerdiv import InputError
from powerdiv.basics.limits import check_alpha, check_seed
from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.model.settings import SimulationState
from powerdiv.documents.question.studies import settings_of
from powerdiv.planning.population import Population
from powerdiv.planning.simulation import SimulationSettings, check_replications
from powerdiv.planning.study import Study, run_study
from powerdiv.report.model import Block
from powerdiv.report.other_reports import STUDY_SECTIONS, study_report
from powerdiv_gui.exporting.reporting import Report, pictures
from powerdiv_gui.pages.simulation_charts import figures
from powerdiv_gui.pages.simulation_results import Results
from powerdiv_gui.session import Session
from powerdiv_gui.tasks import Runner
from powerdiv_gui.widgets.basics import button, card, column, label, row, side_by_side, stacked
from powerdiv_gui.widgets.design_editor import DesignEditor
from powerdiv_gui.widgets.field import Problem, TextField, number_field
from powerdiv_gui.widgets.lazy import WhenShown
from powerdiv_gui.widgets.progress import ProgressBar
from powerdiv_gui.widgets.stage import Stage

# A study with no more cell terms than this takes a second or two, and runs without being asked.
_QUICK_TERMS = 5e7
_REST_MS = 300


class SimulationPage(Stage):
    """The page that simulates the type-I error and power of each statistic for a probability matrix."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, adjust = session, partial(session.adjust, "simulation")
        self._runner, self._problem = Runner(self), Problem()
        self._inputs: SimulationState | None = None
        self._plan: tuple[Population, SimulationSettings] | None = None
        # The last study is kept with its inputs, so that undoing a stray key brings it back.
        self._last: tuple[SimulationState | None, Study] | None = None
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self.run)
        self.editor, self.results = DesignEditor(session, "simulation"), Results(session)
        self.sizes = TextField("Sample sizes", "such as 20, 50, 100", lambda text: adjust(sizes=text))
        self.deltas = TextField("δ values", "such as 0, 2/3, 1", lambda text: adjust(deltas=text))
        self.replications = number_field(
            "Replications", check_replications, lambda count: adjust(replications=count), self._problem
        )
        self.alpha = number_field("α", check_alpha, lambda alpha: adjust(alpha=alpha), self._problem, 5)
        self.seed = number_field("Seed", check_seed, lambda seed: adjust(seed=seed), self._problem, 5)
        self.fisher = QCheckBox("Add Fisher-Freeman-Halton")
        self.fisher.setAccessibleName("Add the Fisher-Freeman-Halton test")
        self.fisher.clicked.connect(lambda checked: adjust(fisher=checked))
        self.start = button("Run", self.run, primary=True)
        self.progress = ProgressBar(self._runner, "Progress of the simulation")
        inputs = card(
            (self.editor, 1),
            row(label("n"), self.sizes),
            row(label("δ"), self.deltas),
            row(
                label("Replications"),
                self.replications,
                label("α"),
                self.alpha,
                label("Seed"),
                self.seed,
                None,
            ),
            self._problem,
            row(self.fisher, None, self.progress, self.start),
        )
        self.setLayout(
            column(stacked((side_by_side((inputs, 43), (self.results, 57)), 56), (self.results.plots, 44)))
        )
        session.simulation_wanted.connect(self.run)
        self._runner.state_changed.connect(self._show_results)
        refresh = WhenShown(self, self._refresh)
        session.changed.connect(refresh.request)
        refresh.request()

    def _refresh(self) -> None:
        state = self._session.document.simulation
        if (inputs := replace(state, shown_n=0)) != self._inputs:
            self._inputs, self._plan = inputs, None
            self._rest.stop()
            self._runner.cancel()
            for name in ("sizes", "deltas", "replications", "alpha", "seed"):
                getattr(self, name).display(getattr(state, name))
            self.fisher.setChecked(state.fisher)
            self._prepare(state)
        self._show_results()

    def _prepare(self, state: SimulationState) -> None:
        population = self.editor.population()
        try:
            settings = settings_of(state)
        except InputError as error:
            self._problem.report(error)
            return
        self._problem.report("")
        if population:
            self._plan = population, settings
            terms = (
                population.null.size
                * len(settings.sizes)
                * (len(settings.deltas) + 4)
                * settings.replications
            )
            if terms <= _QUICK_TERMS and not settings.fisher and not self._study():
                self._rest.start()

    def _study(self) -> Study | None:
        return self._last[1] if self._last and self._last[0] == self._inputs else None

    def run(self) -> None:
        """Start the study in the background if the inputs are valid, and show its results as they arrive."""
        self._rest.stop()
        if self._plan:
            self._last = None
            self._runner.stream(partial(run_study, *self._plan), self._received, self._problem.report)

    def report(self) -> Report | None:
        """Return the report of the study, ready to be exported, or None if the inputs are not valid.

        If the study has not finished, making the report runs it in full.
        """
        if self._plan is None:
            return None
        (population, settings), known, state = self._plan, self._study(), self._session.document.simulation

        def blocks(left_out: Collection[str], control: TaskControl) -> list[Block]:
            is_whole = known and len(known.sizes) == len(settings.sizes)
            study = known if known and is_whole else list(run_study(population, settings, control))[-1]
            place = study.sizes.index(state.shown_n) if state.shown_n in study.sizes else 0
            drawn = partial(pictures, figures(study, place, control), control)
            return study_report(study, place, state.design.table(), drawn, left_out)

        return Report(STUDY_SECTIONS, blocks)

    def _received(self, study: Study) -> None:
        self._last = self._inputs, study
        self._show_results()

    def _show_results(self) -> None:
        is_busy = self._runner.is_busy
        self.start.setEnabled(self._plan is not None and not is_busy)
        if is_busy or self._rest.isActive():
            self.results.display(self._study(), "Simulating…")
        else:
            self.results.display(self._study(), "Press Run to simulate this design." if self._plan else "")
