"""A sentence with italics, and an estimate as it stands in one."""

from collections.abc import Callable
from dataclasses import dataclass
from html import escape

from powerdiv.answer.followup.effects import Estimate
from powerdiv.basics.formatting import format_number


@dataclass(frozen=True)
class RichText:
    """Runs of text, of which every second is in italics. So a user's label can hold anything."""

    runs: tuple[str, ...]

    def __add__(self, other: "RichText | str") -> "RichText":
        first, *rest = (other,) if isinstance(other, str) else other.runs
        return RichText((*self.runs[:-1], self.runs[-1] + first, *rest))

    @property
    def text(self) -> str:
        return "".join(self.runs)

    @property
    def styled_runs(self) -> list[tuple[str, bool]]:
        """Return each run that has any text, and whether it is in italics."""
        return [(run, place % 2 == 1) for place, run in enumerate(self.runs) if run]

    @property
    def html(self) -> str:
        return "".join(
            f"<i>{escape(run)}</i>" if is_italic else escape(run) for run, is_italic in self.styled_runs
        )


def marked(text: str) -> RichText:
    """The engine's own words, with italics between asterisks."""
    return RichText(tuple(text.split("*")))


def with_interval(estimate: Estimate, write: Callable[[float], str], alpha: float, unit: str = "") -> str:
    text = write(estimate.value) + unit
    if estimate.low is None or estimate.high is None:
        return text
    return (
        f"{text}, {format_number(100 * (1 - alpha), 12)}% CI [{write(estimate.low)}, {write(estimate.high)}]"
    )
