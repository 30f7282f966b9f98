"""A sentence with italics, and an estimate as it stands in one."""

from collections.abc import Callable
from dataclasses import dataclass
from html import escape

from powerdiv.answer.followup.effects import Estimate
from powerdiv.basics.formatting import format_number


@dataclass(frozen=True)
class Sentence:
    """Runs of text, of which every second is in italics. So a user's label can hold anything."""

    runs: tuple[str, ...]

    def __add__(self, other: "Sentence | str") -> "Sentence":
        first, *rest = (other,) if isinstance(other, str) else other.runs
        return Sentence((*self.runs[:-1], self.runs[-1] + first, *rest))

    @property
    def text(self) -> str:
        return "".join(self.runs)

    @property
    def html(self) -> str:
        return "".join(f"<i>{escape(run)}</i>" if k % 2 else escape(run) for k, run in enumerate(self.runs))


def marked(text: str) -> Sentence:
    """The engine's own words, with italics between asterisks."""
    return Sentence(tuple(text.split("*")))


def with_interval(estimate: Estimate, write: Callable[[float], str], alpha: float, unit: str = "") -> str:
    text = write(estimate.value) + unit
    if estimate.low is None or estimate.high is None:
        return text
    return (
        f"{text}, {format_number(100 * (1 - alpha), 12)}% CI [{write(estimate.low)}, {write(estimate.high)}]"
    )
