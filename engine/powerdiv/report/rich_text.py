"""This module represents text with italics, and writes an estimate with its confidence interval for a sentence."""

from collections.abc import Callable
from dataclasses import dataclass
from html import escape

from powerdiv.answer.followup.effects import Estimate
from powerdiv.basics.formatting import format_number


@dataclass(frozen=True)
class RichText:
    """A piece of text in which some parts are in italics.

    `runs` alternate between upright and italic text, starting with upright. Since no markup is stored in the text,
    a user's label can hold any character.
    """

    runs: tuple[str, ...]

    def __add__(self, other: "RichText | str") -> "RichText":
        first, *rest = (other,) if isinstance(other, str) else other.runs
        return RichText((*self.runs[:-1], self.runs[-1] + first, *rest))

    @property
    def text(self) -> str:
        """Return the text without its italics."""
        return "".join(self.runs)

    @property
    def styled_runs(self) -> list[tuple[str, bool]]:
        """Return each run that has any text, and whether it is in italics."""
        return [(run, place % 2 == 1) for place, run in enumerate(self.runs) if run]

    @property
    def html(self) -> str:
        """Return the text as escaped HTML, with the italic runs in `<i>` elements."""
        return "".join(
            f"<i>{escape(run)}</i>" if is_italic else escape(run) for run, is_italic in self.styled_runs
        )


def marked(text: str) -> RichText:
    """Return rich text in which the parts between asterisks are in italics.

    Use this only for the engine's own words, since a user's label may contain an asterisk.
    """
    return RichText(tuple(text.split("*")))


def with_interval(estimate: Estimate, write: Callable[[float], str], alpha: float, unit: str = "") -> str:
    """Return an estimate with its confidence interval, if it has one, as in "2.50, 95% CI [1.20, 5.21]".

    `write` formats each number, and `unit` follows the estimate alone.
    """
    text = write(estimate.value) + unit
    if estimate.low is None or estimate.high is None:
        return text
    return (
        f"{text}, {format_number(100 * (1 - alpha), 12)}% CI [{write(estimate.low)}, {write(estimate.high)}]"
    )
