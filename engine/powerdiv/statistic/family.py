"""This module lists the named members of the Cressie-Read family, and parses δ from a name or a number."""

from dataclasses import dataclass

from powerdiv.basics.errors import InputError
from powerdiv.basics.formatting import format_number
from powerdiv.basics.limits import check_delta
from powerdiv.basics.parsing import parse_number


@dataclass(frozen=True)
class Member:
    """One statistic of the Cressie-Read family, with its names.

    `written` is δ as people write it, such as "2/3", and `words` are the names that a user can type for it.
    """

    delta: float
    written: str
    author: str
    symbol: str
    words: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """Return the author and the symbol together, such as "Pearson X²"."""
        return f"{self.author} {self.symbol}".strip()


MEMBERS = (
    Member(-2.0, "−2", "Neyman", "N²", ("neyman", "n2")),
    Member(
        -1.0,
        "−1",
        "Modified likelihood ratio",
        "M²",
        ("modified-likelihood-ratio", "mod-log-likelihood", "m2"),
    ),
    Member(-0.5, "−1/2", "Freeman-Tukey", "T²", ("freeman-tukey", "t2")),
    Member(0.0, "0", "Likelihood ratio", "G²", ("likelihood-ratio", "log-likelihood", "g2", "g")),
    Member(0.4, "0.4", "", "PD(0.4)", ("pd(0.4)",)),
    Member(2 / 3, "2/3", "Cressie-Read", "CR(2/3)", ("cressie-read",)),
    Member(1.0, "1", "Pearson", "X²", ("pearson", "x2")),
)
USUAL_RANGE = (-2.0, 1.0)


def member(delta: float) -> Member:
    """Return the named member at exactly this δ, or else one that is simply called CR(δ)."""
    for named in MEMBERS:
        if named.delta == delta:
            return named
    written = format_number(delta)
    if any(float(f"{delta:.6g}") == float(f"{named.delta:.6g}") for named in MEMBERS):
        written = repr(delta).replace("-", "−")  # Rounding must not pass it off as its named neighbour.
    return Member(delta, written, "", f"CR({written})")


def parse_delta(delta: float | str) -> float:
    """Return a checked δ from a number, a fraction such as "2/3", or a name such as "pearson"."""
    if not isinstance(delta, str):
        return check_delta(delta)
    word = "-".join(delta.lower().replace("²", "2").replace("_", " ").split())
    for named in MEMBERS:
        if word in named.words:
            return named.delta
    try:
        value = parse_number(delta, "δ")
    except InputError:
        raise InputError(
            f"δ (delta) is “{delta}”. Give a number, a fraction such as 2/3, or a name such as pearson."
        ) from None
    return check_delta(value)
