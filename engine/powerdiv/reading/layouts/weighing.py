"""Weighing whole readings of a block against its own evidence, and choosing the best."""

from collections.abc import Mapping

import numpy as np

from powerdiv.basics.notes import Note
from powerdiv.basics.watch import Watch
from powerdiv.reading.layouts import groups, lookalikes
from powerdiv.reading.layouts.block import KINDS, Block, turned_inside_out
from powerdiv.reading.layouts.derived import Accounts
from powerdiv.reading.layouts.explanation import Explanation
from powerdiv.reading.layouts.recomputing import Formulas
from powerdiv.reading.layouts.splits import Split, splits
from powerdiv.reading.layouts.totals import find_totals
from powerdiv.reading.layouts.words import NO_VALUE, Hint, is_count_name
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.roles import Role

_BY_WORD: dict[Hint | None, Role] = {"percent": "derived", "statistic": "derived", "expected": "expected"}
_LETTERS = (("o", "e"), ("fo", "fe"), ("oi", "ei"))


def explain(block: Block, options: ReadOptions, watch: Watch) -> Explanation:
    """The reading with the least against it, and then the most for it. A tie goes to the plainer one."""
    readings: dict[Explanation, _Scales] = {}
    for each in filter(None, (block, turned_inside_out(block))):
        scales = _Scales(each, options)
        for split in splits(each, scales.free, scales.pinned):
            watch.check()
            readings[scales.weigh(split)] = scales
    best = min(readings, key=lambda reading: reading.rank)
    if best.refusal:  # If nothing can be read, the plainest reading says best what is wrong.
        best = next(iter(readings))
    else:
        readings[best].doubt_lookalikes(best)
    best.notes += [reading.rival for reading in readings if reading.rival and not best.support][:1]
    return best


class _Scales:
    def __init__(self, block: Block, options: ReadOptions) -> None:
        self._block, self._options = block, options
        self._hints = [block.hints(side) for side in (0, 1)]
        given = [
            {line: roles[number] for line, number in enumerate(numbers) if number in roles}
            for numbers, roles in zip(block.numbers, (options.row_roles, options.column_roles), strict=True)
        ]
        self.pinned = frozenset(given[0]), frozenset(given[1])
        self._roles = self._by_words(0, given[0]), self._by_words(1, given[1])
        self._left_out = [self._leave_out_lookalikes(side) for side in (0, 1)]
        rows, columns = (
            [line for line, role in enumerate(roles) if role == "count"] for roles in self._roles
        )
        self.free = rows or [0], columns or [0]
        self._unpinned = set(rows) - self.pinned[0], set(columns) - self.pinned[1]

    def _by_words(self, side: int, given: Mapping[int, Role]) -> list[Role]:
        """A word sets a line aside only if that leaves counts. NA is a category where it is one of two."""
        hints = self._hints[side]
        roles = [_BY_WORD.get(hint, "count") for hint in hints]
        if "count" not in roles:
            roles = ["count"] * len(roles)
        absent = [line for line, hint in enumerate(hints) if hint in NO_VALUE]
        if not self._options.keep_na and roles.count("count") - len(absent) > 1:
            roles = ["missing" if line in absent else role for line, role in enumerate(roles)]
        return [given.get(line, role) for line, role in enumerate(roles)]

    def _leave_out_lookalikes(self, side: int) -> dict[int, str]:
        roles = self._roles[side]
        lines = [line for line, role in enumerate(roles) if role == "count"]
        found = {} if self._options.counts else lookalikes.not_counts(self._block, side, lines)
        found = {line: what for line, what in found.items() if line not in self.pinned[side]}
        for line in found:
            roles[line] = "ignored"
        return found

    def doubt_lookalikes(self, reading: Explanation) -> None:
        """These doubts weigh nothing, so only the chosen reading needs them."""
        block = self._block
        for side, found in enumerate(self._left_out):
            for line, what in found.items():
                settle = block.how_to_count(side, line)
                reading.doubt(
                    f"{block.describe(side, line)} seems to hold {what}, so it was left out. {settle}", 0
                )
        for message in lookalikes.doubts(reading, self.pinned, self._options.counts):
            reading.doubt(message, 0)

    def weigh(self, split: Split) -> Explanation:
        reading = Explanation(self._block, (self._roles[0].copy(), self._roles[1].copy()))
        for roles, aside in zip(reading.roles, split.aside, strict=True):
            for line in aside:
                roles[line] = "derived"
        if reading.has_counts and not self._find_sizes_and_totals(reading, split):
            return reading.ruled_out()
        if not reading.has_counts:
            reading.refuse("No row and column are left to hold the counts.")
            return reading
        self._place_expected(reading)
        accounts = Accounts(reading, self._hints)
        if split.whole[1] and not accounts.confirm_whole(split):
            return reading.ruled_out()
        support = reading.support
        accounts.check_lines()
        accounts.check_brackets()
        self._check_counts(reading)
        self._check_sections(reading)
        if split.size:  # With no name to go by, only a rate that it explains can make a line the size.
            if reading.against or reading.support == support or reading.sizes is None:
                return reading.ruled_out()
            reading.against = 0.25
        return reading

    def _find_sizes_and_totals(self, reading: Explanation, split: Split) -> bool:
        """False if the line that is tried as the groups' sizes cannot be."""
        if split.size:
            if not groups.covers(reading, *split.size):
                return False
            reading.roles[split.size[0]][split.size[1]] = "size"
        elif not any("size" in roles for roles in reading.roles):
            groups.find_size_beside_events(reading, self._unpinned, self._options.totals)
        self._find_totals(reading)
        groups.apply_sizes(reading, self._unpinned)
        return True

    def _find_totals(self, reading: Explanation) -> None:
        """Totals include the cases with missing values."""
        roles: tuple[Role, ...] = ("count", "missing", "total")
        if not self._options.totals and not any("total" in each for each in reading.roles):
            return
        lines = reading.lines(0, *roles), reading.lines(1, *roles)
        stated = [
            {
                k: reading.roles[side][line] == "total"
                for k, line in enumerate(lines[side])
                if line in self.pinned[side] or not self._options.totals
            }
            for side in (0, 1)
        ]
        names = ([self._block.names[side][line] for line in lines[side]] for side in (0, 1))
        totals = find_totals(
            reading.cells(self._block.own.values, *roles), next(names), next(names), stated=stated
        )
        for side, kept in enumerate((totals.rows, totals.columns)):
            for k in set(range(len(lines[side]))) - set(kept):
                reading.roles[side][lines[side][k]] = "total"
        reading.notes += totals.notes
        if any(note.code == "totals-mismatch" for note in totals.notes):
            reading.against += 1
        else:
            reading.support += len(lines[0]) * len(lines[1]) - len(totals.rows) * len(totals.columns)

    def _place_expected(self, reading: Explanation) -> None:
        """Beside one line of counts, expected values are the null hypothesis. Beside several, they are derived."""
        block = self._block
        for side in (0, 1):
            counted = reading.lines(side, "count")
            for own, other in (counted, counted[::-1]) if len(counted) == 2 and not reading.sizes else ():
                if other not in self.pinned[side] and self._looks_expected(reading, side, own, other):
                    reading.roles[side][other] = "expected"
                    settle = f"If it is a second sample, say so ({block.option(side, other, 'count')})."
                    reading.doubt(
                        f"{block.describe(side, other)} was taken for the expected values. {settle}", 0
                    )
                    break
            is_one_way = len(reading.lines(side, "count")) == 1 and reading.sizes is None
            # Of several, the user's choice comes first, and then the one with most digits.
            lines = sorted(
                reading.lines(side, "expected"),
                key=lambda line: (
                    line not in self.pinned[side],
                    -np.nansum(reading.along(block.own.values / block.own.steps, side, line)),
                ),
            )
            for line in lines[is_one_way:]:
                reading.roles[side][line] = "derived"
                if line in self.pinned[side]:
                    reading.refuse(
                        f"{block.describe(side, line)} can hold expected values only beside one line of counts."
                    )

    def _looks_expected(self, reading: Explanation, side: int, own: int, other: int) -> bool:
        """Whether whole numbers beside the counts are named like a ratio, or total the same as the "observed"."""
        (name, other_name), hints = (
            (self._block.names[side][line] for line in (own, other)),
            self._hints[side],
        )
        first, second = (reading.along(self._block.own.values, side, line) for line in (own, other))
        if hints[other] == "rate" and is_count_name(name):
            return not Formulas(np.nan_to_num(first)[:, None]).give(
                second, reading.along(self._block.own.steps, side, other)
            )
        is_named = (hints[own] == "observed" != hints[other]) or (
            name.lower(),
            other_name.lower(),
        ) in _LETTERS
        return is_named and bool(abs(np.nansum(first) - np.nansum(second)) <= np.nansum(first) / 100)

    def _check_sections(self, reading: Explanation) -> None:
        """Several variables of one sample, each under its heading, would count every case several times."""
        values = reading.cells(self._block.own.values, "count")
        headings = np.flatnonzero(np.isnan(values).all(axis=1))
        sections = [
            np.nansum(part, axis=0)
            for part in np.split(values, headings)
            if (part >= 0).any(axis=1).sum() > 1
        ]
        if len(sections) > 1 and all(np.allclose(sums, sections[0], rtol=0.1) for sums in sections):
            name = self._block.describe(0, reading.lines(0, "count")[headings[-1]])
            reading.refuse(
                f"{name} seems to start another variable of the same cases. A sheet can hold only one table."
            )

    def _check_counts(self, reading: Explanation) -> None:
        block = self._block
        if reading.has_bad_count:
            reading.refuse("A count is unreadable.")
        own = block.own
        masks = own.is_fraction, own.steps < 1, ~np.isnan(own.values)
        for side in (1, 0):
            fractions, pointed, size = (reading.cells(mask, "count").sum(axis=1 - side) for mask in masks)
            is_odd = (fractions > 0) & (2 * pointed > size)
            lone = [
                line
                for k, line in enumerate(reading.lines(side, "count"))
                if is_odd[k] and line not in self.pinned[side]
            ]
            sums = np.nansum(reading.cells(own.values, "count"), axis=1 - side)
            if (
                fractions.any()
                and len(sums) > 1
                and np.allclose(sums, 100, atol=0.6)
                and not self._options.counts
            ):
                reading.doubt(
                    f"Each {KINDS[side]} sums to 100, so these seem to be percentages. A test needs counts (--counts)."
                )
            if lone and len(reading.lines(1 - side, "count")) > 1 and ((fractions == 0) & (size > 0)).any():
                settle = (
                    f"If it is a percentage or a mean, say so ({block.option(side, lone[0], 'derived')})."
                )
                reading.doubt(
                    f"{block.describe(side, lone[0])} holds fractions beside whole counts, and was counted. {settle}"
                )
                return


def left_out_notes(reading: Explanation) -> list[Note]:
    """What was set aside, apart from totals, which have notes of their own."""
    block, notes = reading.block, []

    def named(role: Role) -> str:
        lines = [block.describe(side, line) for side in (0, 1) for line in reading.lines(side, role)]
        return ", ".join(lines[:4]) + (f" and {len(lines) - 4} more" if len(lines) > 4 else "")

    if lines := named("derived"):
        notes.append(
            Note("percentages-removed", f"Left out as percentages or other derived values: {lines}.")
        )
    if lines := named("missing"):
        cases = np.nansum(reading.cells(block.own.values, "count", "missing")) - np.nansum(
            reading.cells(block.own.values, "count")
        )
        many = f"{cases:,.0f} {'case' if cases == 1 else 'cases'}"
        notes.append(Note("missing-dropped", f"Left out {many} with a missing value: {lines} (--keep-na)."))
    if lines := named("expected"):
        notes.append(Note("expected-read", f"The expected shares are taken from {lines}."))
    if reading.sizes:
        notes.append(
            Note(
                "groups-completed",
                "The counts are events within groups, so the rest of each group was added.",
            )
        )
    return notes
