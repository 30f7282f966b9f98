"""This module provides the Power page, which solves for power, n, w, α or a proportion."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from PySide6.QtWidgets import QGridLayout, QWidget

from powerdiv import Analysis, InputError, Note, Plan, solve_power
from powerdiv.answer.analysis import analyze_design
from powerdiv.basics.formatting import format_count, format_number
from powerdiv.basics.limits import check_df
from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.question.engine_inputs import design_of
from powerdiv.planning.population import Population
from powerdiv.planning.power import CONVENTIONS, effect_size, groups_of
from powerdiv.planning.reliability import group_notes, plan_notes
from powerdiv.planning.two_groups import check_proportion, check_ratio
from powerdiv.report.model import Block, ReportTable
from powerdiv.report.other_reports import PLAN_SECTIONS, plan_report
from powerdiv.report.tables.planning_tables import (
    detectable_percents,
    format_power,
    group_sizes,
    plan_sentence,
    power_table,
)
from powerdiv_gui.exporting.reporting import Figure, Report, pictures
from powerdiv_gui.pages.power_charts import curve_chart, densities_chart
from powerdiv_gui.plots.view import Plot, plot_card
from powerdiv_gui.session import Session
from powerdiv_gui.tasks import Runner
from powerdiv_gui.widgets.announce import Announcer
from powerdiv_gui.widgets.basics import (
    Choice,
    button,
    card,
    column,
    holder,
    label,
    row,
    side_by_side,
    stacked,
)
from powerdiv_gui.widgets.design_editor import DesignEditor
from powerdiv_gui.widgets.field import Problem, number_field
from powerdiv_gui.widgets.lazy import WhenShown
from powerdiv_gui.widgets.report_table_view import ReportTableView
from powerdiv_gui.widgets.stage import FillButton, Stage
from powerdiv_gui.widgets.text import Text

_UNKNOWNS = {
    "n": "Sample size n",
    "power": "Power",
    "w": "Effect size w",
    "alpha": "α",
    "proportion_2": "Proportion 2",
}
# When the unknown is itself the effect, this fixes the source of the effect size, and the user cannot choose.
_SETTLED_SOURCES = {"w": "number", "proportion_2": "proportions"}
_SIDES = {False: "Two-sided", True: "One-sided"}
_SOURCES = {
    "number": "A number",
    "proportions": "Two proportions",
    "matrix": "A probability matrix",
    "table": "The Test page's table",
}
_NAMES = {
    "n": "Sample size n",
    "power": "Power",
    "w": "Effect size w",
    "df": "df",
    "proportion_1": "Proportion 1",
    "proportion_2": "Proportion 2",
    "alpha": "α",
    "ratio": "Group ratio",
}
_CHECKS: dict[str, Callable[[float], float]] = {
    "df": check_df,
    "proportion_1": partial(check_proportion, name=_NAMES["proportion_1"]),
    "proportion_2": partial(check_proportion, name=_NAMES["proportion_2"]),
    "ratio": check_ratio,
}
_FOR_GROUPS, _NOT_FOR_GROUPS = ("proportion_1", "proportion_2", "ratio"), ("w", "df")
_GROUPS_HINT = (
    "Type each group's proportion as 0.3 or 30%. The ratio is the size of group 2 over that of group 1. "
    "Total n counts both groups."
)


class PowerPage(Stage):
    """The page for power and sample size, with its inputs, the solution, a table of power and two plots."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, adjust = session, partial(session.adjust, "power")
        self._runner, self.problem = Runner(self), Problem()
        self._question: tuple[dict[str, Any], Analysis | Population | None] | None = None
        self.solve_for = Choice("Solve for", _UNKNOWNS, lambda unknown: adjust(solve_for=unknown))
        self.effect_from = Choice(
            "Take the effect size from", _SOURCES, lambda source: adjust(effect_from=source)
        )
        self.fields = {
            key: number_field(name, _CHECKS.get(key, float), partial(self._set, key), self.problem, 9)
            for key, name in _NAMES.items()
        }
        self._labels = {key: label(name) for key, name in _NAMES.items()}
        self.sides = Choice("Sides of the test", _SIDES, lambda one_sided: adjust(one_sided=one_sided))
        self._sides_label = label("Test")
        self._hint = Text("quiet")
        self._hint.setText(_GROUPS_HINT)
        self._conventions = holder(
            row(
                label("Cohen's w"),
                *(
                    button(f"{name.title()} {w}", partial(self._set, "w", w))
                    for name, w in CONVENTIONS.items()
                ),
                None,
            )
        )
        self.editor = DesignEditor(session, "power")
        form = QGridLayout()
        controls: list[tuple[QWidget, QWidget]] = [
            (label("Solve for"), self.solve_for),
            (label("Effect from"), self.effect_from),
        ]
        controls += [(self._labels[key], field) for key, field in self.fields.items()]
        controls.append((self._sides_label, self.sides))
        for place, (name, widget) in enumerate(controls):
            form.addWidget(name, place // 2, 2 * (place % 2))
            form.addWidget(widget, place // 2, 2 * (place % 2) + 1)
        form.addWidget(self._conventions, form.rowCount(), 0, 1, 4)
        form.addWidget(self._hint, form.rowCount(), 0, 1, 4)
        form.setHorizontalSpacing(10)
        form.setColumnStretch(3, 1)
        self._spare = holder(column(None))
        inputs = card(form, self.problem, (self.editor, 1), (self._spare, 1), margins=(14, 12, 14, 10))

        self.answer, self.sentence = Text("answer", "planAnswer"), Text("lead")
        self.warning, self.table = Text("note"), ReportTableView("Power table")
        self._warn([])
        self._caption, self._announcer = Text("title"), Announcer(self.answer)
        results = card(
            row((self.answer, 1), FillButton("Power table")),
            self.sentence,
            self.warning,
            self._caption,
            (self.table, 1),
            margins=(14, 10, 10, 6),
        )
        self.curve, self.densities = Plot(session, "Power against n"), Plot(session, "Null and alternative")
        plots = side_by_side(
            (plot_card("Power curve", self.curve), 1), (plot_card("Densities", self.densities), 1)
        )
        self.setLayout(column(stacked((side_by_side((inputs, 43), (results, 57)), 56), (plots, 44))))
        refresh = WhenShown(self, self._refresh)
        session.changed.connect(refresh.request)
        refresh.request()

    def _set(self, key: str, value: float) -> None:
        self._session.adjust("power", **{key: value})

    def _refresh(self) -> None:
        state = self._session.document.power
        source = _SETTLED_SOURCES.get(state.solve_for, state.effect_from)
        self.solve_for.select(state.solve_for)
        self.effect_from.select(source)
        self.effect_from.setEnabled(state.solve_for not in _SETTLED_SOURCES)
        self.sides.select(state.one_sided)
        self._conventions.setVisible(source == "number" and state.solve_for != "w")
        self.editor.setVisible(source == "matrix")
        self._spare.setVisible(source != "matrix")
        given = {key: getattr(state, key) for key in self._offer_fields(source == "proportions")} | {
            state.solve_for: None
        }
        try:
            effect_source = self._origin(source)
            derived = _effect(effect_source)
            sides = {"one_sided": state.one_sided and source == "proportions"}
            self._question = given | derived | sides, effect_source
            self._runner.start(partial(_solve, *self._question), self._show, self._refuse)
        except InputError as error:
            derived = dict.fromkeys(("w", "df"))
            self._runner.cancel()
            self._refuse(error)
        for key, value in (given | derived).items():
            self.fields[key].setEnabled(key != state.solve_for and key not in derived)
            self.fields[key].display(
                "" if value is None else format_number(value, 4) if key in derived else value
            )

    def _offer_fields(self, has_groups: bool) -> list[str]:
        """Show the fields that apply, and return their keys."""
        hidden = _NOT_FOR_GROUPS if has_groups else _FOR_GROUPS
        for key, field in self.fields.items():
            field.setVisible(key not in hidden)
            self._labels[key].setVisible(key not in hidden)
            if key in hidden:
                # Clear the field's error message, which must not stay in view once the field is hidden.
                field.restore()
        size = "Total n" if has_groups else _NAMES["n"]
        self._labels["n"].setText(size)
        self.fields["n"].setAccessibleName(size)
        for widget in (self._sides_label, self.sides, self._hint):
            widget.setVisible(has_groups)
        return [key for key in self.fields if key not in hidden]

    def _origin(self, source: str) -> Analysis | Population | None:
        """Return the analysis or population that gives the effect size, or None if the effect is typed in."""
        document = self._session.document
        if source == "matrix":
            if (population := self.editor.population()) is None:
                # The message is empty because the matrix editor already shows what is wrong.
                raise InputError("")
            return population
        if source == "table":
            design = design_of(document.table, document.test)
            return analyze_design(design, document.test.delta, document.test.alpha, False)
        return None

    def _warn(self, notes: list[Note]) -> None:
        self.warning.setText(" ".join(note.message for note in notes))
        self.warning.setVisible(bool(notes))
        self.warning.relax()

    def _refuse(self, error: Exception) -> None:
        self._question = None
        self.problem.report(error)
        self._announcer.follow(str(error))
        self.answer.setText("No answer yet")
        self.sentence.clear()
        self._warn([])
        self._caption.clear()
        self.table.display(None)
        for plot in (self.curve, self.densities):
            plot.clear()

    def _show(self, solved: tuple[Plan, ReportTable, list[Note]]) -> None:
        (plan, report_table, notes), state = solved, self._session.document.power
        self.problem.report("")
        self.fields[state.solve_for].display(_solution(plan, state.solve_for))
        self.answer.setText(_headline(plan, state.solve_for))
        self.sentence.setText(plan_sentence(plan))
        self._warn(notes)
        self._announcer.follow(f"{self.sentence.text()} {self.warning.text()}")
        self._caption.setText(report_table.caption)
        self.table.display(
            report_table, [i for i, cells in enumerate(report_table.rows) if cells[0] == format_count(plan.n)]
        )
        self.curve.display(plan, lambda _: curve_chart(plan))
        self.densities.display(plan, lambda _: densities_chart(plan))

    def report(self) -> Report | None:
        """Return the report of the power calculation, ready to be exported, or None if the inputs were refused."""
        if self._question is None:
            return None
        (given, effect_source), unknown = self._question, self._session.document.power.solve_for
        shown = (
            self._session.editable("power").table()
            if isinstance(effect_source, Population)
            else effect_source
        )

        def blocks(left_out: Collection[str], control: TaskControl) -> list[Block]:
            plan, _, notes = _solve(given, effect_source, control)
            figures: list[Figure] = [
                ("Power against the sample size.", curve_chart(plan), []),
                (
                    "The statistic's distribution with no effect, and with this one.",
                    densities_chart(plan),
                    [],
                ),
            ]
            drawn = partial(pictures, figures, control)
            return plan_report(_headline(plan, unknown), plan, notes, shown, drawn, left_out)

        return Report(PLAN_SECTIONS, blocks)


def _solution(plan: Plan, unknown: str) -> str:
    if unknown == "proportion_2":
        return detectable_percents(plan)[0]
    value = {"n": format_count(plan.n), "power": format_power(plan.power)}.get(unknown)
    return value or format_number(getattr(plan, unknown), 4)


def _headline(plan: Plan, unknown: str) -> str:
    if unknown == "n" and (groups := groups_of(plan)):
        return group_sizes(groups)
    value = " or ".join(detectable_percents(plan)) or _solution(plan, unknown)
    return f"{_UNKNOWNS[unknown]} {value if value.startswith('>') else f'= {value}'}"


def _effect(effect_source: Analysis | Population | None) -> dict[str, float | None]:
    if effect_source is None:
        return {}
    if isinstance(effect_source, Population):
        return {"w": effect_source.w if effect_source.has_effect else 0, "df": effect_source.df}
    return {"w": effect_size(effect_source), "df": effect_source.df}


def _solve(
    given: dict[str, Any], effect_source: Analysis | Population | None, control: TaskControl
) -> tuple[Plan, ReportTable, list[Note]]:
    if "ratio" in (given := dict(given)):
        given["proportions"] = given.pop("proportion_1"), given.pop("proportion_2")
    plan = solve_power(**given)
    return (
        plan,
        power_table(plan),
        group_notes(plan) if effect_source is None else plan_notes(plan, effect_source, control),
    )
