"""The ways in which a block could divide into its counts and the lines worked out from them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from powerdiv.reading.layouts.block import Block

Lines = frozenset[int]

_LONGEST_PERIOD = 6
_MOST_TRIED_ALONE = 12


@dataclass(frozen=True)
class Split:
    """The rows and the columns that are set aside as derived.

    Those in `whole` look like counts, so they are set aside only if they can be recomputed. `size` is the side and
    place of a line that is tried as the groups' sizes although its name does not say so.
    """

    aside: tuple[Lines, Lines] = (frozenset(), frozenset())
    whole: tuple[int, Lines] = (0, frozenset())
    size: tuple[int, int] | None = None


def splits(block: Block, free: tuple[list[int], list[int]], pinned: tuple[Lines, Lines]) -> Iterator[Split]:
    """`free` are the lines that no word has set aside, and `pinned` those whose role the user gave."""
    seen: set[tuple[Lines, Lines]] = set()
    has_figures = tuple(map(len, free)) != block.own.values.shape or not np.isnan(block.beside.values).all()
    bases = list(dict.fromkeys(_by_decimals(block, free)))
    for split in (*bases, *(more for base in bases for more in _by_pattern(block, free, base))):
        leaves_counts = all(set(lines) - aside for lines, aside in zip(free, split.aside, strict=True))
        if (
            leaves_counts
            and split.aside not in seen
            and not any(map(frozenset.intersection, split.aside, pinned))
        ):
            seen.add(split.aside)
            yield split
            for side in (0, 1) if any(split.aside) or has_figures else ():
                if len(kept := [line for line in free[side] if line not in split.aside[side]]) == 2:
                    yield from (
                        replace(split, size=(side, line)) for line in kept if line not in pinned[side]
                    )


def _by_decimals(block: Block, free: tuple[list[int], list[int]]) -> Iterator[Split]:
    """Counts are whole, so try leaving out the lines that are not: columns, rows, or some of each."""
    yield Split()
    rows, columns = map(np.array, free)
    own, part = block.own, np.ix_(rows, columns)
    filled, is_odd = ~np.isnan(own.values[part]), block.is_bad[part] & ~np.isnan(own.values[part])
    for marked in (is_odd | (own.steps[part] < 1), is_odd | own.is_fraction[part]):
        mostly = 2 * marked.sum(axis=1) > filled.sum(axis=1)
        for across in (np.zeros_like(mostly), marked.any(axis=1), mostly):
            yield Split(
                (frozenset(rows[across].tolist()), frozenset(columns[marked[~across].any(axis=0)].tolist()))
            )


def _by_pattern(block: Block, free: tuple[list[int], list[int]], base: Split) -> Iterator[Split]:
    """Whole percentages and running sums lie after each line of counts, after them all, or by themselves."""
    for side, lines in enumerate(free):
        across = [line for line in free[1 - side] if line not in base.aside[1 - side]]
        if not any(block.names[side]) or len(across) < 2:
            continue
        values = np.nan_to_num(np.moveaxis(block.own.values, side, 0)[:, across])
        inner = values[:, : max(len(across) - 1, 2)]  # The last may be a total.
        could_be = (inner.max(axis=1, initial=0) <= 100) | (np.diff(inner).min(axis=1, initial=0) >= 0)
        size = len(lines)
        patterns = [
            [line for line in lines if not block.names[side][line]],
            *(
                [line for k, line in enumerate(lines) if k % period]
                for period in range(2, _LONGEST_PERIOD + 1)
            ),
            lines[::2],
            *(lines[size - count :] for count in (size // 2, 1, 2, 3) if count < size),
            *([line] for line in lines[1:] if size <= _MOST_TRIED_ALONE),
        ]
        for pattern in patterns:
            if (whole := frozenset(pattern) - base.aside[side]) and could_be[list(whole)].all():
                aside = base.aside[side] | whole
                yield Split((base.aside[0], aside) if side else (aside, base.aside[1]), (side, whole))
