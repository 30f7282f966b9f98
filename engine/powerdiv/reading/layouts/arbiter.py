"""This module weighs what the recognisers found, and decides what to use, what to note and what to offer instead."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.basics.notes import Note
from powerdiv.basics.other_readings import OtherReading
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.layouts.block import CountBlock
from powerdiv.reading.layouts.evidence import Belief, RoleProposal
from powerdiv.reading.options import as_arguments
from powerdiv.reading.roles import Role

Recogniser = Callable[[CountBlock], Iterator[RoleProposal]]
Options = Mapping[str, Any]

_LEFT_OUT: dict[Role, tuple[str, str]] = {
    "total": ("totals-removed", "Left out as totals"),
    "derived": ("percentages-removed", "Left out as percentages or other derived values"),
    "missing": ("missing-dropped", "Left out as missing answers"),
    "ignored": ("role-guessed", "Left out"),
    "expected": ("expected-read", "Taken for the expected shares"),
}


@dataclass(eq=False)
class AxisRoles:
    """The roles of all the rows, or of all the columns, of a block.

    `kind` is "row" or "column". `numbers` are the lines' numbers in the source, and `stated` has the roles that the
    user gave, by those numbers. `roles` has each line's role so far, by its index in the block, and `guessed` has
    the indices of the lines whose role is only likely.
    """

    kind: str
    numbers: Sequence[int]
    stated: Mapping[int, Role] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.roles: list[Role] = [self.stated.get(number, "count") for number in self.numbers]
        self.guessed: list[int] = []

    def lines(self, *roles: Role) -> list[int]:
        """Return the indices in the block of the lines that have any of these roles."""
        return [line for line, role in enumerate(self.roles) if role in roles]

    def options(self, lines: Sequence[int], role: Role) -> Options:
        """Return the reading options with which a user would give this role to the lines at these indices."""
        return {f"{self.kind}_roles": {self.numbers[line]: role for line in lines}}


class Arbiter:
    """The judge of the guesses made in reading one sheet, which collects their notes and the other readings to
    offer.

    Each of the `offers` has only the options that differ, and is not yet known to give a table.
    """

    def __init__(self) -> None:
        self.notes: list[Note] = []
        self.offers: list[OtherReading] = []

    def accepts(
        self, belief: Belief, what: str, meaning: str, yes: Options, no: Options, codes: Sequence[str]
    ) -> bool:
        """Return whether `what` is taken for `meaning`, as it is when the belief is likely or known.

        A likely or a possible belief also adds a note, and offers the opposite reading. `yes` and `no` are the
        options that force each answer. `codes` has the note's code for a likely belief, and then for a possible
        one.
        """
        if belief == Belief.LIKELY:
            message = HintedMessage(
                f"Taken for {meaning}, which is a guess: {what}", Hint(" ".join(as_arguments(no))), "."
            )
            self.notes.append(Note(codes[0], message))
            self.offers.append(OtherReading(f"With {what} counted", no))
        elif belief == Belief.POSSIBLE:
            message = HintedMessage(
                f"Counted, but perhaps {meaning}: {what}", Hint(" ".join(as_arguments(yes))), "."
            )
            self.notes.append(Note(codes[1], message))
            self.offers.append(OtherReading(f"With {what} as {meaning}", yes))
        return belief >= Belief.LIKELY

    def give_roles(
        self,
        block: CountBlock,
        rows: AxisRoles,
        columns: AxisRoles,
        recognisers: Sequence[Recogniser],
        control: TaskControl,
    ) -> None:
        """Run the recognisers in order, and record in `rows` and `columns` the roles that are accepted.

        Each recogniser sees the lines that still hold counts or missing answers, first as they lie and then
        transposed. If any role was a guess, the first offer is to read the table as it is written.
        """
        for recognise in recognisers:
            control.check()
            # A total that the user named is checked like any other, and includes the missing answers.
            down, across = (side.lines("count", "missing") for side in (rows, columns))
            if not (down and across):
                return
            counted = block.only(down).within(across)
            for part, side, lines in ((counted, rows, down), (counted.turned(), columns, across)):
                for finding in list(recognise(part)):
                    self._weigh(finding, part, side, lines)
        if rows.guessed or columns.guessed:
            plain = {
                k: v
                for side in (rows, columns)
                for k, v in side.options(side.lines("count") + side.guessed, "count").items()
            }
            self.offers.insert(0, OtherReading("As it is written", plain))

    def _weigh(self, finding: RoleProposal, part: CountBlock, side: AxisRoles, lines: list[int]) -> None:
        """Give a proposal's role to those of its lines that have none yet, if the belief in it is strong enough.

        The proposal is dropped if the user called any of its lines counts, or if it would leave no counts. `lines`
        maps each row of `part` to its index in `side`.
        """
        free = [
            k
            for k in finding.rows
            if side.roles[lines[k]] == "count" and side.numbers[lines[k]] not in side.stated
        ]
        chosen = [lines[k] for k in free]
        is_overruled = any(side.stated.get(side.numbers[lines[k]]) == "count" for k in finding.rows)
        if is_overruled or not 0 < len(chosen) < len(side.lines("count")):
            return
        codes = ("totals-guessed", "possible-totals") if finding.role == "total" else ("role-guessed",) * 2
        yes, no = side.options(chosen, finding.role), side.options(chosen, "count")
        if self.accepts(finding.belief, _listed(part, free), finding.meaning, yes, no, codes):
            for line in chosen:
                side.roles[line] = finding.role
            side.guessed += chosen if finding.belief == Belief.LIKELY else []
            self.notes += filter(None, [finding.remark])


def _listed(block: CountBlock, rows: Sequence[int]) -> str:
    """Describe some rows for a message: one or two by name, and more as the first "and 3 more"."""
    if len(rows) == 2:
        return " and ".join(dict.fromkeys(map(block.describe, rows)))
    return block.describe(rows[0]) + (f" and {len(rows) - 1:,} more" if len(rows) > 1 else "")


def left_out_notes(block: CountBlock, rows: AxisRoles, columns: AxisRoles) -> Iterator[Note]:
    """Yield a note for each role that took lines out of the counts, with the option that would count them again."""
    for role, (code, opening) in _LEFT_OUT.items():
        found = [(part, side, side.lines(role)) for part, side in ((block, rows), (block.turned(), columns))]
        if names := [_listed(part, lines) for part, _, lines in found if lines]:
            back = [word for _, side, lines in found for word in as_arguments(side.options(lines, "count"))]
            hint = Hint("--keep-totals" if role == "total" else " ".join(back))
            yield Note(code, HintedMessage(f"{opening}: {'; '.join(names)}", hint, "."))
