"""This module reads a table in the background, and asks the user about it unless the reading is certain."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.preview import Attempt, attempt, first_attempt, other_attempts
from powerdiv_gui.importing.preview import Preview
from powerdiv_gui.importing.question import ReadingQuestion
from powerdiv_gui.session import ReadFrom
from powerdiv_gui.tasks import Runner

# This lists the default reading and then its alternatives, as pairs of a description and an attempt.
_Readings = list[tuple[str, Attempt]]


@dataclass(frozen=True)
class Asker:
    """The steps of importing one file or text: read it, show any dialog that is needed, and pass on the result.

    `name` is what the dialogs call the file. `use` gets the chosen attempt, and whether there were other tables to
    choose from. `refuse` gets the reason if nothing can be read.
    """

    window: QWidget
    runner: Runner
    name: str
    use: Callable[[Attempt, bool], None]
    refuse: Callable[[object], None]

    def read(self, content: Callable[[], bytes | str]) -> None:
        """Read what `content` returns, on a worker thread. Use the table if it is certain, and otherwise ask."""

        def check(readings: _Readings) -> None:
            first = readings[0][1]
            if first.is_certain:
                self.use(first, False)
            elif any(any(cells) for _, cells in first.head):
                self._ask(readings, first)
            else:
                self.refuse(first.problem)

        self.runner.start(lambda control: _readings(content(), control), check, self.refuse)

    def read_again(self, reading: ReadFrom) -> None:
        """Read a table's content again and always ask about it, starting from the reading that was used."""

        def work(control: TaskControl) -> tuple[_Readings, Attempt]:
            readings = _readings(reading.content, control)
            same = next((each for _, each in readings if each.options == reading.options), None)
            return readings, same or attempt(reading.content, reading.options, readings[0][1], control)

        self.runner.start(work, lambda found: self._ask(*found), self.refuse)

    def _ask(self, readings: _Readings, current: Attempt) -> None:
        has_choice = len(readings) > 1

        def use(chosen: Attempt) -> None:
            self.use(chosen, has_choice)

        def edit() -> None:
            Preview(self.window, self.name, current, use).open()

        if has_choice:
            start = next((place for place, (_, each) in enumerate(readings) if each is current), 0)
            ReadingQuestion(self.window, self.name, readings, use, edit, start).open()
        else:
            edit()


def _readings(content: bytes | str, control: TaskControl) -> _Readings:
    """Return the default reading and its alternatives.

    Raw data gets only the default, because its columns must be chosen in `Preview`, which offers any alternatives.
    """
    first = first_attempt(content, control)
    return [("", first), *([] if first.options.is_raw_data else other_attempts(first, control))]
