"""Accounting for the lines and figures that are not counts: percentages, running sums, expected values."""

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.notes import Note
from powerdiv.reading.layouts.explanation import Explanation
from powerdiv.reading.layouts.recomputing import Formulas, share_one_base, unit_of
from powerdiv.reading.layouts.splits import Split
from powerdiv.reading.layouts.words import NOT_COUNTS, Hint, is_count_name

# This many whole numbers that follow from the counts are no coincidence. One fewer is a guess.
_CONVINCING = 4
# Small or round numbers match by chance. These odds against it make a line suspect, leave it out, and prove it.
_SUSPECT, _LIKELY, _PROVED = np.log([100, 1000, 100_000])
_FORMULAS_TO_A_LINE = 4
_HIDDEN_SIZES = (
    "so they seem to be rates within groups whose sizes are not given. Add those sizes as a column named N"
)


def _telling(values: Floats) -> int:
    return int(np.count_nonzero(~np.isnan(values) & (values != 0) & (values != 100)))


def _log_odds(lines: Floats, counts: Floats) -> tuple[float, float]:
    """The least and the most that the odds can be against these lines following from the counts by chance.

    A number could have been any up to itself, or any up to the largest. A repeated line adds nothing.
    """
    distinct = np.unique(np.abs(np.nan_to_num(lines)), axis=0)
    numbers = np.abs(np.append(distinct, counts))
    unit, choices = unit_of(numbers), (len(distinct) - 1) * np.log(_FORMULAS_TO_A_LINE)
    least = np.log1p(np.unique(distinct) / unit).sum()
    return float(least - choices), float(_telling(distinct) * np.log1p(numbers.max() / unit) - choices)


class Accounts:
    """Checks each derived line of one reading against its counts."""

    def __init__(self, reading: Explanation, hints: list[list[Hint | None]]) -> None:
        self._reading, self._hints, self._block = reading, hints, reading.block
        self._counts = reading.counts()
        self._formulas = Formulas(self._counts.T), Formulas(self._counts)

    def _printed(self, side: int, line: int) -> tuple[Floats, Floats]:
        """A line's figures and their steps, with blanks beside a completed group's rest."""
        own, size = self._block.own, self._counts.shape[1 - side]
        values, steps = (self._reading.along(each, side, line) for each in (own.values, own.steps))
        return np.append(values, [np.nan] * (size - len(values))), np.append(steps, [1] * (size - len(steps)))

    def _follows(self, side: int, line: int) -> bool:
        reading, own = self._reading, self._block.own
        if self._formulas[side].give(*self._printed(side, line)):
            return True
        if not any("missing" in roles for roles in reading.roles):
            return False
        counts, across = (
            np.nan_to_num(reading.cells(own.values, "count", "missing")),
            reading.lines(1 - side, "count", "missing"),
        )
        values, steps = (np.moveaxis(each, side, 0)[line, across] for each in (own.values, own.steps))
        return Formulas(counts if side else counts.T).give(values, steps)

    def confirm_whole(self, split: Split) -> bool:
        """Lines that look like counts must all be recomputed, and by more numbers than chance would match."""
        reading, (side, lines) = self._reading, split.whole
        if not all(self._follows(side, line) for line in lines):
            return False
        values = np.array([self._printed(side, line)[0] for line in lines])
        telling = _telling(values)
        is_led = len(reading.lines(side, "derived")) > len(lines) or all(
            self._hints[side][line] == "rate" for line in lines
        )
        is_led |= all(is_count_name(self._block.names[side][line]) for line in reading.lines(side, "count"))
        if is_led and telling:
            return True
        first, counts = min(lines), np.moveaxis(self._counts, side, 0)
        finding = (
            f"{self._block.describe(side, first)} works out as a percentage or a running sum of the counts"
        )
        is_usual = first == len(reading.roles[side]) - 1 and self._formulas[side].give_first_share(
            *self._printed(side, first)
        )
        least_odds, most_odds = _log_odds(values, counts)
        if telling < _CONVINCING - 1 - is_usual or most_odds < _SUSPECT:
            return False
        # Two samples in exact proportion look just like one and its percentages, and teachers make those.
        is_in_proportion = (
            len(counts) == 1 and telling > 2 and np.allclose(values * counts.sum(), 100 * counts)
        )
        if is_in_proportion or most_odds < _LIKELY:
            settle = f"If it is one, say so ({self._block.option(side, first, 'derived')})."
            reading.rival = Note(
                "role-guessed", f"{finding[0].upper()}{finding[1:]}, but was counted. {settle}"
            )
            return False
        if telling < _CONVINCING or least_odds < _PROVED:
            settle = self._block.how_to_count(side, first)
            reading.doubt(f"{finding}, so it was left out. {settle}", 0)
        return True

    def check_lines(self) -> None:
        reading = self._reading
        for side in (0, 1):
            for line in reading.lines(side, "derived"):
                values, steps = self._printed(side, line)
                filled, hint = int(np.count_nonzero(~np.isnan(values))), self._hints[side][line]
                if self._follows(side, line):
                    reading.support += filled
                elif hint == "percent" and filled:
                    counts = np.moveaxis(self._counts, side, 0)
                    self._unexplained(
                        f"the percentages in {self._block.describe(side, line)}", counts[0], values, steps
                    )
                elif hint not in NOT_COUNTS:
                    self._unknown(side, line, values, steps)

    def _unexplained(self, what: str, counts: Floats, values: Floats, steps: Floats) -> None:
        if 1 not in self._counts.shape:
            self._reading.doubt(f"{what} do not follow from the counts, so check that the table is complete.")
        elif len(counts) == len(values) and not share_one_base(counts, values, steps):
            self._reading.refuse(f"{what} do not follow from the counts, {_HIDDEN_SIZES}.")
        elif np.nansum(values) > 100 + steps.sum():
            self._reading.doubt(
                f"{what} sum to more than 100, so a case may be counted several times. A test needs each counted once.",
                0,
            )

    def _unknown(self, side: int, line: int, values: Floats, steps: Floats) -> None:
        """A line with decimals that no formula gives, and no word names."""
        reading, block, known = self._reading, self._block, values[~np.isnan(values)]
        name, settle = block.describe(side, line), block.how_to_count(side, line)
        is_alone = self._counts.shape[side] == 1 and not reading.lines(side, "expected")
        aims = (self._counts.sum(), 1, 100)
        is_unreadable = (
            reading.along(block.is_bad, side, line) & np.isnan(reading.along(block.own.values, side, line))
        ).any()
        is_odd_one_out = 2 * np.count_nonzero(steps < 1) <= len(known) or len(values) < 2
        if is_unreadable or is_odd_one_out or (known < 0).all():
            reading.refuse(f"{name} is not accounted for.")
        elif (
            is_alone
            and (values > 0).all()
            and any(abs(known.sum() - aim) <= min(steps.sum() / 2, aim / 100) for aim in aims)
        ):
            reading.roles[side][line] = "expected"
            reading.doubt(f"{name} was taken for the expected values, by its sum. {settle}", 0.5)
        elif (
            is_alone
            and self._hints[side][line] == "rate"
            and not share_one_base(self._counts.ravel(), values, steps)
        ):
            reading.refuse(f"the values in {name} do not follow from the counts, {_HIDDEN_SIZES}.")
        else:
            is_likely = (
                self._hints[side][line] == "rate"
                or (np.abs(known) < 1).all()
                or reading.along(block.is_bad, side, line).any()
            )
            reading.doubt(
                f"{name} holds fractions beside whole counts, so it was left out. {settle}",
                0.9 if is_likely else 1.1,
            )

    def check_brackets(self) -> None:
        """The figures beside the counts, as in 22 (63%)."""
        reading, beside = self._reading, self._block.beside
        values, steps = np.full(self._counts.shape, np.nan), np.ones(self._counts.shape)
        printed = reading.cells(beside.values, "count")
        if np.isnan(printed).all():
            return
        part = np.s_[: printed.shape[0], : printed.shape[1]]
        values[part], steps[part] = printed, reading.cells(beside.steps, "count")
        with_missing = (reading.cells(each, "count", "missing") for each in (beside.values, beside.steps))
        everyone = Formulas(np.nan_to_num(reading.cells(self._block.own.values, "count", "missing")))
        if self._formulas[1].give_every_cell(values, steps) or everyone.give_every_cell(*with_missing):
            reading.support += int(np.count_nonzero(~np.isnan(printed)))
        else:
            self._unexplained("the figures in brackets", self._counts.ravel(), values.ravel(), steps.ravel())
