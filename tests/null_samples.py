"""The real type-I error at α = 0.05 of each design's automatic verdict, by seeded simulation."""

import numpy as np

from powerdiv import InputError, Table
from powerdiv.answer.result import Settings, answer
from powerdiv.answer.scheduling import next_task
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from tables import layered


def cells(n, shares):
    shares = np.array(shares, float)
    return lambda random: random.multinomial(n, shares.ravel() / shares.sum()).reshape(shares.shape)


def layers(count, rows, columns=2):
    """Fixed row totals. Each layer has shares of its own, so the pooled table is no guide."""

    def draw(random):
        shares = random.dirichlet([3] * columns, count)
        return layered([[random.multinomial(n, each) for n in rows] for each in shares])

    return draw


def poisson(n, mean, last=None):
    def draw(random):
        counts = np.bincount(np.minimum(random.poisson(mean, n), last or 99), minlength=(last or 2) + 1)
        labels = [f"{k}+" if k == last else str(k) for k in range(len(counts))]
        return Table([counts], None, labels)

    return draw


def binomial(n, trials, share):
    return lambda random: np.bincount(random.binomial(trials, share, n), minlength=trials + 1)[None]


BENFORD = [np.log10(1 + 1 / np.arange(1, 10))]
DOSES = np.outer([3, 3, 2, 1], [1, 4])

# How each sample is drawn, its design, and any settings. The window gives ordered categories the trend's verdict.
NULLS = {
    "2×2, n = 20": (cells(20, np.ones((2, 2))), "auto", {}),
    "2×2, n = 40, one side": (cells(40, np.outer([1, 1], [1, 2])), "auto", {"alternative": "greater"}),
    "3×4, n = 30": (cells(30, np.outer([1, 2, 3], [1, 1, 2, 4])), "auto", {}),
    "4 stated shares, n = 24": (cells(24, [[1, 1, 1, 1]]), "auto", {}),
    "pairs, 2×2, n = 40": (cells(40, [[3, 2], [2, 3]]), "paired", {}),
    "pairs, 2×2, n = 40, one side": (cells(40, [[3, 2], [2, 3]]), "paired", {"alternative": "less"}),
    "pairs, 4×4, n = 60": (cells(60, np.eye(4) * 3 + 1), "paired", {}),
    "trend, 4×2, n = 40": (cells(40, DOSES), "trend", {"basis": "trend"}),
    "trend, 4×2, n = 300": (cells(300, DOSES), "trend", {"basis": "trend"}),
    "3 layers of 60": (layers(3, [30, 30]), "auto", {}),
    "4 layers of 3×3": (layers(4, [6, 6, 6], 3), "auto", {}),
    "12 matched pairs": (layers(12, [1, 1]), "auto", {}),
    "40 matched pairs": (layers(40, [1, 1]), "auto", {}),
    "25 matched sets of 1 and 3": (layers(25, [1, 3]), "auto", {}),
    "Cochran's Q, 15 cases": (layers(15, [1, 1, 1]), "auto", {}),
    "200 layers of 24": (layers(200, [12, 12]), "auto", {}),
    "trend in 5 layers": (layers(5, [4, 4, 4]), "trend", {}),
    "Poisson, mean 0.61, n = 200": (poisson(200, 0.61), "poisson", {}),
    "Poisson, mean 3, n = 50": (poisson(50, 3), "poisson", {}),
    "Poisson, mean 1, last class 4+": (poisson(100, 1, 4), "poisson", {}),
    "Poisson, stated mean 0.61": (poisson(200, 0.61), "poisson", {"parameter": 0.61}),
    "binomial, 6 trials, n = 80": (binomial(80, 6, 0.3), "binomial", {}),
    "Hardy-Weinberg, rare allele": (binomial(100, 2, 0.1), "hardy-weinberg", {}),
    "Benford, n = 40": (cells(40, BENFORD), "benford", {}),
}


def significant(table, key, settings):
    """The verdict, with no more work than it needs, or None if there is none."""
    settings = dict(settings)
    try:
        result = answer(
            design_for(table, key=key, parameter=settings.pop("parameter", None)), Settings(**settings)
        )
    except InputError:
        return None
    while result.verdict.obstacle in ("pending", "unsettled") and (task := next_task(result)):
        result = result.with_findings(result.run(task, TaskControl()))
    return result.verdict.significant


def level(name, samples, seed=1):
    """The shares of samples that were rejected, and that got no verdict."""
    (draw, key, settings), random = NULLS[name], np.random.default_rng(seed)
    verdicts = [significant(draw(random), key, settings) for _ in range(samples)]
    return verdicts.count(True) / samples, verdicts.count(None) / samples
