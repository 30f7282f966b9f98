"""Reading a sheet that already holds a table of counts, by giving every cell a role."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

from powerdiv.basics.errors import InputError
from powerdiv.basics.notes import Note
from powerdiv.basics.watch import Watch
from powerdiv.reading.counts import CountReader
from powerdiv.reading.layouts import case_signs
from powerdiv.reading.layouts.assembly import assemble, cell_roles
from powerdiv.reading.layouts.block import block_of
from powerdiv.reading.layouts.body import Line, RawData, filled_lines
from powerdiv.reading.layouts.explanation import Explanation
from powerdiv.reading.layouts.heading import check_widths, column_names
from powerdiv.reading.layouts.layers import read_layers
from powerdiv.reading.layouts.layout import Layout, find_layout
from powerdiv.reading.layouts.stacks import Stack, find_stack
from powerdiv.reading.layouts.weighing import explain, left_out_notes
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.roles import Reading, Role, Unreadable
from powerdiv.reading.source import Source

# These roles need no evidence, so a line that is given one is taken out before the sheet is read.
_SET_ASIDE = ("ignored", "derived")


@dataclass(frozen=True, eq=False)
class _Candidate:
    layout: Layout
    reading: Explanation
    column_title: str
    number_notes: list[Note]

    @property
    def is_clean(self) -> bool:
        return not (self.reading.refusal or self.reading.against >= 0.5)


def read_summary(source: Source, options: ReadOptions, watch: Watch) -> Reading:
    if source.variables:
        raise RawData("The file holds one row for each case.")
    lines, given = _without_set_aside(filled_lines(source.rows(watch)), options)
    stack = find_stack(lines, options)
    layered = _layered(stack, lines, source, options, watch) if stack else None
    if layered:
        return replace(layered, roles={**layered.roles, **given})
    return _two_way(_best(lines, source, options, watch), source, options, given)


def _layered(
    stack: Stack, lines: list[Line], source: Source, options: ReadOptions, watch: Watch
) -> Reading | None:
    """Counts with their percentages under them look like layers, so doubtful layers give way to that reading."""

    def is_two_way() -> bool:
        with suppress(InputError):
            best = _best(lines, source, options, watch)
            codes = {note.code for note in _two_way(best, source, options, {}).table.notes}
            return best.layout.labels == stack.layout.labels and "repeated-label" not in codes
        return False

    try:
        reading = read_layers(stack, source, options, watch)
    except InputError:
        if is_two_way():
            return None
        raise
    is_doubtful = reading and any(note.code == "role-guessed" for note in reading.table.notes)
    return None if is_doubtful and is_two_way() else reading


def _two_way(
    best: _Candidate, source: Source, options: ReadOptions, given: dict[tuple[int, int], Role]
) -> Reading:
    layout, reading = best.layout, best.reading
    notes = [*source.notes, *layout.notes, *best.number_notes, *reading.notes, *left_out_notes(reading)]
    try:
        table = assemble(layout, reading, best.column_title, notes, options)
    except RawData:
        raise
    except InputError as error:
        raise Unreadable(str(error), cell_roles(layout, reading) | given) from None
    return Reading(table, bool(layout.header or layout.labels), cell_roles(layout, reading) | given)


def _without_set_aside(
    lines: list[Line], options: ReadOptions
) -> tuple[list[Line], dict[tuple[int, int], Role]]:
    for kind, roles, known in (
        ("row", options.row_roles, {line.number for line in lines}),
        ("column", options.column_roles, {j + 1 for line in lines for j in line.filled}),
    ):
        if absent := [number for number, role in roles.items() if number not in known and role != "ignored"]:
            raise InputError(f"A role was given to {kind} {absent[0]}, which is empty or not in the source.")
    given: dict[tuple[int, int], Role] = {
        (line.number, j + 1): role
        for line in lines
        for j in line.filled
        for role in (options.row_roles.get(line.number), options.column_roles.get(j + 1))
        if role and role in _SET_ASIDE
    }
    kept = [
        Line(line.number, ["" if (line.number, j) in given else text for j, text in enumerate(line.cells, 1)])
        for line in lines
    ]
    if not (kept := [line for line in kept if line.filled]):
        raise Unreadable("Every cell is left out, so there is nothing to read.", given)
    return kept, given


def _best(lines: list[Line], source: Source, options: ReadOptions, watch: Watch) -> _Candidate:
    """The look of the cells suggests where the labels are. The arithmetic can confirm or overrule that."""
    first = _candidate(lines, source, options, watch)
    guesses = [note for note in first.layout.notes if note.code == "header-guessed"]
    if first.is_clean and not guesses:
        return first
    others = [each for each in _alternatives(lines, source, options, watch) if _frame(each) != _frame(first)]
    best = max([first, *others], key=lambda each: each.reading.support * each.is_clean)
    is_proved = best.is_clean and best.reading.support > 2
    if not is_proved:
        return first
    # Totals say nothing of a line that every reading can drop, so each rival must fail or explain less.
    rivals = [each for each in (first, *others) if _frame(each) != _frame(best) and each.is_clean]
    if all(each.reading.support == 0 for each in rivals):
        best.layout.notes = [note for note in best.layout.notes if note.code != "header-guessed"]
        return best
    return best if not first.is_clean or first.reading.support == 0 else first


def _frame(candidate: _Candidate) -> tuple[int, list[int]]:
    return len(candidate.layout.body), candidate.layout.columns


def _alternatives(
    lines: list[Line], source: Source, options: ReadOptions, watch: Watch
) -> Iterator[_Candidate]:
    choices = (
        [stated] if stated is not None else [False, True] for stated in (options.header, options.labels)
    )
    for header, labels in product(*choices):
        try:
            yield _candidate(lines, source, replace(options, header=header, labels=labels), watch)
        except InputError:
            continue


def _candidate(lines: list[Line], source: Source, options: ReadOptions, watch: Watch) -> _Candidate:
    layout = find_layout(lines, options)
    check_widths(layout, source.separator)
    names, title = column_names(layout)
    if not (options.counts or options.column_roles):
        names = names[case_signs.take_coded_variables(layout, names) :]
        case_signs.weigh_cases(layout, names)
    texts = [line[j] for line in layout.body for j in layout.columns]
    reader = CountReader(texts, source.separator, options.decimal)
    return _Candidate(layout, explain(block_of(layout, names, reader), options, watch), title, reader.notes)
