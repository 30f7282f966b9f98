"""Numerical p-values beside enumerated ones, on seeded tables of every design, many of them lumpy or tied."""

import itertools
from decimal import Decimal

import numpy as np

from powerdiv import InputError, OutOfReach, Table
from powerdiv.basics.formatting import format_p
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.exact.enumeration.p_values import exact_p
from powerdiv.exact.inversion.p_values import Inverter

ORDERINGS = (1.0, 1.0, 2 / 3, 0.4, 0.0, -0.5, -2.0, 2.0, "fisher", "fisher")


def random_design(random):
    kind = random.choice(["free", "free", "sparse", "equal rows", "fit", "even fit", "pairs", "layers"])
    effect = random.choice([3, 10, 50])

    def counts(shape, n, evenness=4):
        null = np.outer(*(random.dirichlet([evenness] * size) for size in shape))
        shares = null * random.gamma(effect, size=shape)
        return random.multinomial(n, shares.ravel() / shares.sum()).reshape(shape)

    rows, columns = random.integers(2, 5), random.integers(3, 9)
    if kind == "free":
        return design_for(counts((rows, columns), random.integers(20, 900 // rows**2 + 20)))
    if kind == "sparse":
        return design_for(counts((rows, columns + 5), random.integers(30, 240 // rows + 1)))
    if kind == "equal rows":
        size, shares = random.integers(6, 25), random.dirichlet([20] * rows)
        return design_for(
            [random.multinomial(size, random.dirichlet(shares * effect * 3)) for _ in range(columns)]
        )
    if kind == "pairs":
        return design_for(counts((rows + 1, rows + 1), random.integers(30, 300), 20), key="paired")
    if kind == "layers":
        stack = [counts((2, min(rows, 3)), random.integers(10, 80)) for _ in range(columns - 1)]
        return design_for(Table(np.vstack(stack), layers=np.repeat(np.arange(len(stack)), 2).tolist()))
    shares = random.dirichlet([30] * (columns + 1)).round(3) if kind == "fit" else np.ones(columns + 1)
    drawn = shares * random.gamma(effect, size=len(shares))
    return design_for(random.multinomial(random.integers(20, 200), drawn / drawn.sum()), shares.tolist())


def comparisons(count, seed, budget=0.3):
    """(exact p, numerical) for the first tables that both methods answer."""

    def each():
        for number in itertools.count():
            random = np.random.default_rng([seed, number])
            try:
                design, ordering = random_design(random), ORDERINGS[random.integers(len(ORDERINGS))]
                yield (
                    exact_p(design, ordering, TaskControl(), budget).p,
                    Inverter(design).p(ordering, TaskControl()),
                )
            except (InputError, OutOfReach):
                continue

    return list(itertools.islice(each(), count))


def last_digit_error(exact, numerical):
    """With every digit that holds on show. A bound is right, or else infinitely wrong."""
    if numerical.is_bound:
        return 0 if exact <= numerical.high else np.inf
    shown = Decimal(format_p(numerical, 15))
    return abs(int((Decimal(exact).quantize(shown) - shown).scaleb(-shown.as_tuple().exponent)))
