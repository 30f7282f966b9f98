"""A design simulated under its null and as given, and what that says about the choice of δ."""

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
    """The points so far. `powers` is empty when the design is its own null."""

    population: Population
    settings: SimulationSettings
    levels: tuple[Point, ...]
    powers: tuple[Point, ...]

    @property
    def sizes(self) -> list[int]:
        return [point.n for point in self.levels]

    @property
    def level_limit(self) -> float:
        return _LEVEL_ALLOWANCE * self.settings.alpha

    def holds_level(self, rate: Rate) -> bool:
        return rate.rate <= self.level_limit * (1 + 1e-12) and rate.untestable <= _MOST_UNTESTABLE

    def smallest_n(self, test: int, power: float) -> int | None:
        """The smallest simulated n at which a test, by its place in each point, reaches a power."""
        return min((point.n for point in self.powers if point.rates[test].rate >= power), default=None)


def run_study(population: Population, settings: SimulationSettings, control: TaskControl) -> Iterator[Study]:
    """Yield the study again each time a sample size is finished."""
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
    """`best` is the place of the recommended δ among the settings' values, if any holds its level."""

    best: int | None
    sentences: tuple[str, ...]


def advise(study: Study, place: int) -> Advice:
    """What the study says at one of its sample sizes."""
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
    """The 99% margin on the difference of two rates. Both tests saw the same tables, which narrows it."""
    both = point.together
    disagreements = int(both[first, first] + both[second, second] - 2 * both[first, second])
    return float(special.ndtri((1 + CONFIDENCE) / 2)) * math.sqrt(disagreements) / point.replications
