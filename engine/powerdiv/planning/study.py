"""This module simulates a population's type-I error and power, and recommends a δ from the results."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from powerdiv.basics.binomial import CONFIDENCE
from powerdiv.basics.special import special
from powerdiv.basics.task_control import TaskControl
from powerdiv.planning.population import Population
from powerdiv.planning.simulation import Point, Rate, SimulationSettings, run

# Altun rules out a test whose type-I error passes 0.06 at α = 0.05.
_LEVEL_ALLOWANCE = 1.2
# A statistic that is often infinite rejects rarely for that reason alone, which is no merit.
_MOST_UNTESTABLE = 0.05


@dataclass(frozen=True, eq=False)
class Study:
    """The results of a simulation study, for the sample sizes that are finished so far.

    `levels` has a point for each size under the null, which gives the type-I errors. `powers` has one for each size
    under the population as given, and is empty if the population satisfies the null.
    """

    population: Population
    settings: SimulationSettings
    levels: tuple[Point, ...]
    powers: tuple[Point, ...]

    @property
    def sizes(self) -> list[int]:
        """Return the sample sizes that are finished so far."""
        return [point.n for point in self.levels]

    @property
    def level_limit(self) -> float:
        """Return the largest type-I error that counts as holding the level, which is 1.2α."""
        return _LEVEL_ALLOWANCE * self.settings.alpha

    def holds_level(self, rate: Rate) -> bool:
        """Return whether a null rejection rate is within `level_limit`, with few enough untestable tables."""
        return rate.rate <= self.level_limit * (1 + 1e-12) and rate.untestable <= _MOST_UNTESTABLE

    def smallest_n(self, test: int, power: float) -> int | None:
        """Return the smallest simulated n at which the test with this index reaches `power`, or None if none does."""
        return min((point.n for point in self.powers if point.rates[test].rate >= power), default=None)


def run_study(population: Population, settings: SimulationSettings, control: TaskControl) -> Iterator[Study]:
    """Simulate the null, and the population if it differs, yielding the study so far after each sample size."""
    populations = (
        [population.under_null(), population] if population.has_effect else [population.under_null()]
    )
    points: list[Point] = []
    for point in run(populations, settings, control):
        points.append(point)
        if len(points) % len(populations) == 0:
            powers = points[1::2] if population.has_effect else []
            yield Study(population, settings, tuple(points[:: len(populations)]), tuple(powers))


@dataclass(frozen=True)
class Advice:
    """A recommendation of δ, with the `sentences` that explain it.

    `best` is the index of the recommended δ in the settings' `deltas`, or None if no δ holds its level.
    """

    best: int | None
    sentences: tuple[str, ...]


def advise(study: Study, place: int) -> Advice:
    """Recommend a δ for the sample size whose index is `place`.

    Of the tests that hold their level it is the most powerful or, if there is no effect, the one nearest to α.
    """
    level = study.levels[place]
    rates = level.rates[: len(study.settings.deltas)]
    holding = [test for test, rate in enumerate(rates) if study.holds_level(rate)]
    limit = f"type-I error at most {study.level_limit:g}"
    if not holding:
        return Advice(
            None,
            (
                f"At n = {level.n:,}, no δ holds its level ({limit}). Use an exact test.",
                *_caveats(study, level),
            ),
        )
    who = "every δ holds its level" if len(holding) == len(rates) else "these hold their level"
    names = "" if len(holding) == len(rates) else ": " + ", ".join(rates[test].name for test in holding)
    sentences = [f"At n = {level.n:,}, {who} ({limit}){names}."]
    if study.powers:
        best, verdict = _most_powerful(study.powers[place], holding)
    else:
        best, verdict = _nearest_level(level, holding, study.settings.alpha)
    return Advice(best, (*sentences, verdict, *_caveats(study, level)))


def _most_powerful(power: Point, holding: list[int]) -> tuple[int, str]:
    best, *others = sorted(holding, key=lambda test: -power.rates[test].rate)
    verdict = f"Of those, {power.rates[best].name} has the most power, {power.rates[best].rate:.3f}."
    if not others:
        return best, verdict
    runner_up = others[0]
    lead = power.rates[best].rate - power.rates[runner_up].rate
    error = paired_error(power, best, runner_up)
    return best, (
        f"{verdict} Its lead over {power.rates[runner_up].name} is {lead:.4f}, which is "
        f"{'larger than' if lead > error else 'within'} the simulation error (±{error:.4f})."
    )


def _nearest_level(level: Point, holding: list[int], alpha: float) -> tuple[int, str]:
    best = min(holding, key=lambda test: abs(level.rates[test].rate - alpha))
    rate = level.rates[best]
    verdict = f"Of those, {rate.name} comes nearest to α, at {rate.rate:.4f}."
    if alike := sum(
        level.rates[test].low <= alpha <= level.rates[test].high for test in holding if test != best
    ):
        verdict += f" The choice is close, with {alike} more within the simulation error of α."
    return best, verdict


def _caveats(study: Study, level: Point) -> Iterator[str]:
    if unsure := [rate.name for rate in level.rates if rate.low <= study.level_limit <= rate.high]:
        yield f"Within the simulation error of the limit: {', '.join(unsure)}."
    if reduced := level.rates[0].reduced:
        yield f"{100 * reduced:.3g}% of the null tables had an empty row or column, and were tested without it."
    if untestable := max(rate.untestable for rate in level.rates):
        yield f"Up to {100 * untestable:.3g}% could not be tested, and count as not rejected."


def paired_error(point: Point, first: int, second: int) -> float:
    """Return the 99% margin of error for the difference between two tests' rates, given their indices.

    Both tests saw the same tables, which narrows the margin.
    """
    both = point.together
    disagreements = int(both[first, first] + both[second, second] - 2 * both[first, second])
    return float(special.ndtri((1 + CONFIDENCE) / 2)) * math.sqrt(disagreements) / point.replications
