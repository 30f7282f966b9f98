"""This module shows the test's conclusion, the p-values that it could rest on, and its notes."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from powerdiv.answer.earlier import earlier_test
from powerdiv.answer.findings import Question, Sampling
from powerdiv.answer.result import Result, answer
from powerdiv.answer.scheduling import harder_task
from powerdiv.answer.verdict import Basis, Test
from powerdiv.basics.formatting import UNDEFINED, format_number
from powerdiv.basics.limits import check_alpha
from powerdiv.basics.pvalue import Approximate, Numerical
from powerdiv.report.descriptions.linear import contrast
from powerdiv.report.p_wording import p_text
from powerdiv.report.prose import wording
from powerdiv.statistic.family import MEMBERS
from powerdiv_gui.pages.test.answer.side_chooser import SideChooser
from powerdiv_gui.pages.test.calculation import Calculation
from powerdiv_gui.tasks import after_typing
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.announce import Announcer
from powerdiv_gui.widgets.basics import Choice, button, card, column, holder, label, row
from powerdiv_gui.widgets.field import Problem, number_field
from powerdiv_gui.widgets.progress import ProgressBar
from powerdiv_gui.widgets.text import Text

_INVITATION = (
    "Type the counts, with Tab between cells and Enter after each row. Or paste a table from a "
    "spreadsheet, or drop a file here. Leave out the totals. A single row or column is a goodness-of-fit test."
)
_BASES: dict[Basis, str] = {
    "auto": "Automatic",
    "chi-squared": "Chi-squared p",
    "exact": "Exact p",
    "fisher": "Fisher's p",
}
# The tiles' names while there is no answer.
_WAITING_NAMES: dict[Test, str] = {"chi-squared": "Chi-squared", "exact": "Exact", "fisher": "Fisher's"}
_NAMES: dict[Test, str] = {"chi-squared": "pValue", "exact": "exactP", "fisher": "fisherP"}


def _bases(result: Result | None) -> dict[Basis, str]:
    """Return what the verdict can rest on. A test with no exact p-value offers no choice."""
    if result and not result.tested.has_null_tables:
        return {"auto": "Rao-Scott F"}
    linear = result.design.linear_test if result else None
    return _BASES | {linear.key: linear.name} if linear else _BASES


def _further_test(result: Result) -> Test | None:
    """Return the test that needs a fourth tile, if the design has one besides the three of CR(δ)."""
    if linear := result.design.linear_test:
        return linear.key
    return None if result.tested.key in _NAMES else result.tested.key


def _headline(result: Result) -> tuple[str, str]:
    """Return the text for the card's headline, and any sentence that goes in the smaller text of the grounds.

    A one-sided claim can take three lines of large type, which would shift the page. So it gets a short headline,
    and the full claim goes with the grounds.
    """
    whole = wording.headline(result)
    if not result.side or result.verdict.obstacle:
        return whole, ""
    evidence = "Evidence" if result.verdict.significant else "No evidence"
    remarks = "one-sided, borderline" if result.verdict.is_borderline else "one-sided"
    return f"{evidence} for H₁ at α = {format_number(result.settings.alpha)} ({remarks})", f"{whole}."


def _grounds(result: Result) -> str:
    return f"{_headline(result)[1]} {wording.grounds(result)} {contrast(result)}".strip()


def _notes(result: Result) -> str:
    return "\n".join(f"• {note.message}" for note in wording.notes_of(result))


def _longest_headline(result: Result) -> str:
    """Return the longest headline that the result could have once its exact p-values are known."""
    if result.side or not result.orderings:
        return _headline(result)[0]
    return f"No evidence {result.tested.finding} at α = {format_number(result.settings.alpha)} (borderline)"


def _most_notes(result: Result) -> str:
    """Return the longest text that the notes could have, in order to reserve room for it.

    Whether a result is borderline is known only once its exact p-values are, so that note is included whenever the
    result has an exact test.
    """
    if not result.orderings:
        return _notes(result)
    others = [test for test in result.p_values if test != result.verdict.test]
    return f"• {wording.borderline_note(result, others).message}\n{_notes(result)}".strip()


class _Tile(QFrame):
    """A tile that shows one p-value under its test's name. It stays put, and is marked if it is the basis."""

    def __init__(self, test: Test, name: str) -> None:
        super().__init__()
        self.setObjectName("tile")
        self.test, self.title = test, ""
        self.name, self.value = Text("quiet"), Text("figure", name)
        layout = column(self.name, None, self.value, spacing=0)
        layout.setContentsMargins(8, 3, 4, 3)
        self.setLayout(layout)

    def display(self, result: Result | None) -> None:
        test = self.test
        applies = result is not None and test in result.p_values
        is_basis = result is not None and applies and result.verdict.test == test
        name = wording.name_of(result, test) if result else _WAITING_NAMES[test]
        p = result.p_values.get(test) if result else None
        text = p_text(p, result.settings.alpha) if p and result else "p = …" if applies else UNDEFINED
        self.title = name
        self.name.setText(f"▶ {name}" if is_basis else name)
        self.value.setText(text)
        if is_basis != bool(self.property("basis")):
            self.setProperty("basis", is_basis)
            self.style().polish(self)
            self.update()


class AnswerCard(QWidget):
    """The card that shows the verdict, the statistic, a tile for each p-value, and the notes.

    It also has the controls for α, the verdict's basis and the alternative hypothesis. `grounds` is the text that
    explains the verdict, and `harder` is the button that spends more time on an approximate p-value.
    """

    def __init__(self, calculation: Calculation) -> None:
        super().__init__()
        self._calculation, session = calculation, calculation.session
        self.verdict, self.statistic, self.sizes = (
            Text("answer", "verdict"),
            Text("lead", "statistic"),
            Text("lead", "sizes"),
        )
        self.sizes.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop)
        self.tiles = {test: _Tile(test, name) for test, name in _NAMES.items()}
        self.further_tile = _Tile("exact", "companionP")  # It shows a linear test, or a survey's F.
        self.grounds, self.notes = Text("quiet", "grounds"), Text("note", "notes")
        # An empty label behind the notes reserves their room, so that the tint covers only the notes' own text.
        self._room_for_notes, notes = Text("note", "roomForNotes"), QGridLayout()
        notes.addWidget(self._room_for_notes, 0, 0)
        notes.addWidget(self.notes, 0, 0, Qt.AlignmentFlag.AlignTop)
        self.reread = button("Read it another way…", session.rereading_wanted.emit)
        self.reread.setProperty("role", "link")
        self.earlier = button("Show the earlier answer", self._show_earlier)
        self.earlier.setProperty("role", "link")
        problem = Problem()
        self.alpha = number_field(
            "α", check_alpha, lambda alpha: session.adjust("test", alpha=alpha), problem, 5
        )
        self.basis = Choice(
            "What the verdict rests on", _BASES, lambda basis: session.adjust("test", basis=basis)
        )
        self.side = SideChooser(lambda side: session.adjust("test", alternative=side))
        self._sides = holder(row(label("  H₁"), self.side))
        self._sides.hide()
        self.progress = ProgressBar(calculation.exact.enumerator, "Progress of the exact test")
        self.harder = button("Find exact p", self._try_harder)
        self._subject: object = None
        self._reserved: object = None
        self._is_brief = False
        self._announcer = Announcer(self.verdict)
        self.verdict.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._settings = holder(
            row(
                *(label("α"), self.alpha, label("  Verdict by"), self.basis, (self._sides, 1000)),
                *(None, self.progress, self.harder),
            )
        )
        frame = card(
            self.verdict,
            row((self.statistic, 3), (self.sizes, 2), spacing=14),
            row(*((tile, 4) for tile in self.tiles.values()), (self.further_tile, 5)),
            self._settings,
            problem,
            self.grounds,
            row((notes, 1), self.earlier, self.reread),
            margins=(14, 6, 10, 6),
        )
        self.setLayout(column(frame))
        calculation.updated.connect(self._refresh)
        theme().changed.connect(self._offer_rereading)
        self._refresh()

    def set_brief(self, is_brief: bool) -> None:
        """Hide the row of settings to make room for an enlarged panel, or show it. Every number and note stays."""
        self._settings.setHidden(is_brief)
        self._is_brief = is_brief
        self._reserve_room()

    def _reserve_room(self) -> None:
        """Reserve room for the longest texts over the range of δ, so that the layout holds still as δ moves.

        This applies only beside an enlarged panel or during Play. Otherwise the room is released.
        """
        calculation = self._calculation
        result = calculation.result if self._is_brief or calculation.session.is_playing else None
        wanted = result and (result.design, replace(result.settings, delta=1), calculation.span)
        if wanted == self._reserved:
            return
        self._reserved = wanted
        deltas = {*calculation.span, *(named.delta for named in MEMBERS)}
        others = [answer(result.design, replace(result.settings, delta=d)) for d in deltas] if result else []
        for text, write in (
            (self.verdict, _longest_headline),
            (self.grounds, _grounds),
            (self._room_for_notes, _most_notes),
        ):
            text.reserve(max(map(write, others), key=lambda each: (each.count("\n"), len(each)), default=""))

    def _estimated(self) -> Question | None:
        """Return the ordering whose approximate p-value is most worth improving, or None if there is none.

        A numerical p-value is skipped if enumeration is hopeless, since more Monte Carlo draws would not improve
        it.
        """
        if result := self._calculation.result:
            for test in (result.verdict.test, *result.orderings):
                if isinstance(p := result.p_values.get(test), Approximate):
                    question = result.orderings[test]
                    if not (isinstance(p, Numerical) and result.finding(question).is_hopeless):
                        return question
        return None

    def _try_harder(self) -> None:
        if (ordering := self._estimated()) is not None:
            self._calculation.exact.try_harder(ordering)

    def _show_earlier(self) -> None:
        if (result := self._calculation.result) and (test := earlier_test(result)):
            self._calculation.session.adjust("test", basis=test)

    def _offer_rereading(self) -> None:
        self.reread.setVisible(self._calculation.session.reading is not None and not theme().look.presenting)

    def _refresh(self) -> None:
        calculation, state = self._calculation, self._calculation.session.document.test
        result, estimated = calculation.result, self._estimated()
        self.alpha.display(state.alpha)
        self.basis.set_options(_bases(result))
        self.basis.select(state.basis)
        self._sides.setVisible(result is not None and result.may_take_sides)
        if result and result.may_take_sides:
            self.side.display(result)
        for test in ("exact", "fisher"):
            self.tiles[test].setHidden(result is not None and not result.tested.has_null_tables)
        further = _further_test(result) if result else None
        self.further_tile.setVisible(further is not None)
        if further:
            self.further_tile.test = further
            self.further_tile.display(result)
        self.harder.setVisible(estimated is not None and calculation.exact.is_resting)
        for tile in self.tiles.values():
            tile.display(result)
        if result is None:
            self.verdict.setText("No answer yet")
            self.grounds.setText("See the message under the table." if calculation.problem else _INVITATION)
            for each in (self.statistic, self.sizes, self.notes):
                each.setText("")
        else:
            if estimated is not None:
                would_draw = isinstance(harder_task(result, estimated), Sampling)
                self.harder.setText("Draw more" if would_draw else "Find exact p")
            self.verdict.setText(_headline(result)[0])
            self.statistic.setText(wording.lead(result))
            self.sizes.setText("    ".join(wording.sizes(result.design)))
            self.grounds.setText(_grounds(result))
            self.notes.setText(_notes(result))
        if bool(self.notes.text()) != bool(self.notes.property("tinted")):
            self.notes.setProperty("tinted", bool(self.notes.text()))
            self.notes.style().polish(self.notes)
        self.earlier.setVisible(result is not None and earlier_test(result) is not None)
        self._offer_rereading()
        self._reserve_room()
        self._announcer.follow(self._spoken(result) if result else calculation.problem)
        if (subject := (calculation.design, state.alternative)) != self._subject:
            self._subject = subject
            after_typing(self, self._relax)

    def _relax(self) -> None:
        for text in self.findChildren(Text):
            text.relax()

    def _spoken(self, result: Result) -> str:
        """Return the answer as the text that a screen reader announces."""
        tile = self.tiles.get(result.verdict.test, self.further_tile)
        notes = "\n".join(note.message for note in wording.notes_of(result))
        texts = [wording.headline(result), wording.lead(result), tile.title, tile.value.text(), notes]
        return ". ".join(filter(None, texts))
