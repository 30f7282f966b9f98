"""Made-up surveys: one file, and samples from populations in which the null hypothesis is true."""

from dataclasses import dataclass
from random import Random

import numpy as np

from powerdiv import InputError, Table
from powerdiv.answer.result import Settings, answer
from powerdiv.designs.registry import design_for
from powerdiv.statistic.sample import Sample


def households():
    """A CSV file of 4 regions of 6 villages, whose names repeat. Village 1 of each has no old people."""
    random, lines = Random(3).random, ["region,village,weight,tenure,travel,garden,age"]
    for region in range(4):
        for village in range(1, 7):
            owning, driving = 0.4 + 0.3 * random(), 0.3 + 0.3 * random()
            for _ in range(30 + int(20 * random())):
                tenure, way = "owner" if random() < owning else "tenant", random()
                travel = (
                    "car" if way < driving + 0.05 * (tenure == "owner") else "bus" if way < 0.8 else "foot"
                )
                garden = (
                    "" if random() < 0.1 else "yes" if random() < 0.5 + 0.1 * (tenure == "owner") else "no"
                )
                age = "old" if random() < 0.6 and village > 1 else "young"
                weight = 100 * (region + 1) + int(300 * random())
                lines.append(f"R{region},{village},{weight},{tenure},{travel},{garden},{age}")
    return "\n".join(lines) + "\n"


@dataclass(frozen=True)
class Plan:
    """`spread` is the standard deviation of the log weights, and `icc` the correlation within a cluster.

    With `size` 1 there are no clusters. `by_cluster` puts a whole cluster in one row, as urban and rural are.
    `oversampling` is how much likelier the first row is to be drawn, which its weights undo. A single row is a
    test of fit.
    """

    rows: tuple[float, ...]
    columns: tuple[float, ...]
    strata: int
    clusters: int
    size: int
    spread: float
    icc: float = 0.0
    by_cluster: bool = False
    oversampling: float = 1.0

    def draw(self, random):
        rows, columns = np.array(self.rows), np.array(self.columns)
        cluster = np.repeat(np.arange(self.clusters), random.poisson(self.size - 1, self.clusters) + 1)
        chances = np.append(self.oversampling, np.ones(len(rows) - 1))
        drawn = rows * chances / (rows @ chances)
        if self.by_cluster:
            row = random.choice(len(rows), self.clusters, p=drawn)[cluster]
        else:
            row = self._answers(drawn, cluster, random)
        cells = row * len(columns) + self._answers(columns, cluster, random)
        stratum = np.arange(self.clusters) % self.strata
        weights = random.lognormal(0, self.spread, len(cluster)) / chances[row] * (1 + stratum[cluster] % 3)
        sample = Sample(weights, stratum[cluster], cluster if self.size > 1 else None, np.bincount(stratum))
        return sample.summed(cells, (len(rows), len(columns)))

    def level(self, deltas, samples, seed=1):
        """For each δ, the share of samples whose verdict rejects at α = 0.05, and the share with no verdict."""
        random, verdicts = np.random.default_rng(seed), []
        for _ in range(samples):
            survey = self.draw(random)
            try:
                design = design_for(
                    Table(survey.counts, survey=survey), None if len(self.rows) > 1 else self.columns
                )
                verdicts.append([answer(design, Settings(delta)).verdict.significant for delta in deltas])
            except InputError:
                verdicts.append([None] * len(deltas))
        return np.equal(verdicts, True).mean(axis=0), np.equal(verdicts, None).mean(axis=0)

    def _answers(self, shares, cluster, random):
        """Each cluster has shares of its own, which are Dirichlet about the population's."""
        own = np.tile(shares, (self.clusters, 1))
        if self.icc:
            own = random.dirichlet(shares * (1 / self.icc - 1), self.clusters)
        return (random.random((len(cluster), 1)) > own.cumsum(axis=1)[cluster, :-1]).sum(axis=1)
