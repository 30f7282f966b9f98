"""This module warns of expected proportions whose sum suggests a typing mistake.

It tells them apart from ratios such as 9:3:3:1, which may have any sum.
"""

import math
from collections.abc import Sequence
from decimal import Decimal

from powerdiv.basics.formatting import format_number
from powerdiv.basics.notes import Note

# Rounding 0.2, 0.3, 0.4 could explain a tenth, but a slip is the likelier cause of so wide a gap.
_MOST_ROUNDING = 0.005
# Computed shares, even in single precision, come this close.
_LEAST_ROUNDING = 1e-6
# Weights within this factor of 100 or of n are taken to aim at it.
_NEAR = 2


def rescaling_notes(weights: Sequence[float], n: float) -> tuple[Note, ...]:
    """Return a note if positive weights look like probabilities, percentages or counts, but miss 1, 100 or n."""
    total = sum(weights)
    if any(abs(total - aim) <= _rounding(weights, aim) for aim in (1, 100, n)):
        return ()
    if (aim := _aim(weights, n)) is None:
        return ()
    scaled = [format_number(weight / total * aim, 4) for weight in weights[:6]]
    if len(weights) > len(scaled):
        scaled.append("…")
    message = (
        f"The expected values sum to {format_number(total, 7)}, not {'' if aim in (1, 100) else 'n = '}"
        f"{format_number(aim, 7)}, so they were rescaled to {', '.join(scaled)}. Check them for a slip."
    )
    return (Note("expected-rescaled", message),)


def _rounding(weights: Sequence[float], aim: float) -> float:
    """Return how far the weights' sum could miss `aim` by rounding alone.

    Each weight is allowed half a unit in the last decimal place that is written, up to a limit on the total.
    """
    places = max(-int(Decimal(repr(float(weight))).normalize().as_tuple().exponent) for weight in weights)
    explained = len(weights) * 0.5 * 10.0 ** -max(places, 0)
    return min(explained, _MOST_ROUNDING * aim) + _LEAST_ROUNDING * aim


def _aim(weights: Sequence[float], n: float) -> float | None:
    """Return the sum that the weights seem meant to have (1, 100 or n), or None if there is none."""
    if max(weights) < 1:
        return 1
    if _is_ratio(weights):
        return None
    total = sum(weights)
    aim = min((100, n), key=lambda aim: max(total / aim, aim / total))
    return aim if aim / _NEAR < total < aim * _NEAR else None


def _is_ratio(weights: Sequence[float]) -> bool:
    """Return whether the weights look like a ratio.

    They do if one of them is 1, or if they are whole numbers that are equal, small, or Mendelian like 27:37.
    """
    total = sum(weights)
    if 1 in weights and not 80 <= total <= 120:  # Close to 100, the 1 is more likely 1%.
        return True
    if not all(float(weight).is_integer() for weight in weights):
        return False
    is_mendelian = total in (64, 256) and math.gcd(*map(int, weights)) == 1
    return len(set(weights)) == 1 or total <= 16 or is_mendelian
