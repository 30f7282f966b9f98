"""The statistic, and exact p-values by listing every table, in rational and long arithmetic."""

from fractions import Fraction
from functools import cache
from math import factorial, prod

import mpmath as mp

# Enough to see a cell that is 1e-150 of the statistic.
DIGITS = 200


def compositions(total, caps):
    if len(caps) == 1:
        if total <= caps[0]:
            yield (total,)
        return
    for first in range(min(total, caps[0]) + 1):
        for rest in compositions(total - first, caps[1:]):
            yield (first, *rest)


def tables_with_margins(rows, columns):
    if not rows:
        yield ()
        return
    for first in compositions(rows[0], columns):
        for rest in tables_with_margins(rows[1:], [c - x for c, x in zip(columns, first, strict=True)]):
            yield first + rest


@cache
def cell_term(observed, expected, delta, digits=40):
    """The textbook formula, which needs no care at this precision."""
    with mp.workdps(digits):
        o, e, d = mp.mpf(observed), mp.mpf(expected.numerator) / expected.denominator, mp.mpf(delta)
        if observed == expected:
            return mp.mpf(0)
        if o == 0:
            return 2 * e / (d + 1) if d > -1 else mp.inf
        if d == 0:
            return 2 * (o * mp.log(o / e) - o + e)
        if d == -1:
            return 2 * (e * mp.log(e / o) + o - e)
        return 2 / (d * (d + 1)) * (o * ((o / e) ** d - 1) - d * (o - e))


def exact_p(table, ordering, weights=None):
    """`ordering` is δ or "fisher". A single row is tested against `weights`."""
    observed = [x for row in table for x in row]
    n = sum(observed)
    if len(table) == 1:
        shares = [Fraction(w, sum(weights)) for w in weights]
        expected = [n * share for share in shares]
        tables = compositions(n, [n] * len(shares))

        def probability(cells):
            return factorial(n) * prod(s**x / factorial(x) for s, x in zip(shares, cells, strict=True))
    else:
        rows, columns = [sum(row) for row in table], [sum(column) for column in zip(*table, strict=True)]
        expected = [Fraction(r * c, n) for r in rows for c in columns]
        tables = tables_with_margins(rows, columns)
        scale = Fraction(prod(map(factorial, rows + columns)), factorial(n))

        def probability(cells):
            return scale / prod(map(factorial, cells))

    def extremeness(cells):
        if ordering == "fisher":
            return 1 / probability(cells)
        return mp.fsum(cell_term(o, e, delta, DIGITS) for o, e in zip(cells, expected, strict=True))

    with mp.workdps(DIGITS):
        if ordering == "fisher":
            bar = extremeness(observed)
        else:
            # δ is the fraction that was meant, since ties at 2/3 are none at the nearest float.
            meant = Fraction(ordering).limit_denominator(10**6)
            delta = mp.mpf(meant.numerator) / meant.denominator
            bar = extremeness(observed) * (1 - mp.mpf(10) ** (20 - DIGITS))
        return sum(probability(cells) for cells in tables if extremeness(cells) >= bar)


def true_statistic(table, delta):
    rows, columns = [sum(row) for row in table], [sum(column) for column in zip(*table, strict=True)]
    terms = [
        cell_term(table[i][j], Fraction(r * c, sum(rows)), delta, 120)
        for i, r in enumerate(rows)
        for j, c in enumerate(columns)
    ]
    return float(mp.fsum(terms))
