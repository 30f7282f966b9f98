"""This module works out from a table's labels which genotype is the heterozygote, and whether any is absent."""

import re
from collections.abc import Sequence

from powerdiv.basics.errors import InputError
from powerdiv.basics.notes import Note
from powerdiv.designs.classes import Class
from powerdiv.statistic.table import default_label

_HETEROZYGOTE = re.compile(r"\bh[eé]t(s?\b|[eé]ro)|^(carriers?|hybrids?|ht|htz)$|\btrait$")
_HOMOZYGOTE = re.compile(
    r"\bhom(s?\b|o|ref|alt|var)|^(wt|wild ?(type)?|normal|non ?carriers?|mut|mutants?|mt|affected|ko|knock ?out)$"
)
# The place of a genotype that the table does not list.
_ABSENT = -1


def genotypes_of(labels: Sequence[str]) -> tuple[list[Class], list[Note]]:
    """Return the classes of one homozygote, the heterozygote and the other homozygote, with notes on any guess.

    Labels that spell out the alleles, such as Aa, settle which is which. Failing that, names such as "carrier" are
    used, and failing those the middle category is taken as the heterozygote.
    """
    spelt = _by_alleles(labels)
    middle = _by_names(labels) if spelt is None else spelt
    if len(labels) > 3 or (middle is None and len(labels) < 3):
        raise InputError(
            f"Hardy-Weinberg proportions need three genotypes, such as AA, Aa and aa, and there are {len(labels)}."
        )
    notes = []
    if middle is None:
        middle = 1
        if labels[1] not in (default_label("Row", 1), default_label("Column", 1)):
            message = (
                f"“{labels[1]}” was taken as the heterozygote, only because it is in the middle. If it is not, "
                "put the heterozygote there, or label the genotypes as AA, Aa and aa."
            )
            notes.append(Note("order-guessed", message))
    elif middle != _ABSENT and (spelt is None or middle != 1):
        notes.append(Note("matched-by-label", f"“{labels[middle]}” was taken as the heterozygote."))
    first, last, *_ = [*(place for place in range(len(labels)) if place != middle), _ABSENT, _ABSENT]
    if last == _ABSENT and middle < first:
        first, last = last, first
    places = first, middle, last
    names = _names([labels[place] if place != _ABSENT else "" for place in places], spelt is not None)
    return [Class(k, k, place, names[k]) for k, place in enumerate(places)], notes


def are_genotypes(labels: Sequence[str]) -> bool:
    """Return whether the labels alone suggest three genotypes."""
    if len(labels) != 3 or any(map(str.isdecimal, labels)):
        return False
    return _by_alleles(labels) is not None or sorted(map(_named_kind, labels)) == ["het", "hom", "hom"]


def _alleles(label: str) -> tuple[str, str]:
    """Split a label such as A/a, Aa or A1A2 into its two alleles.

    A label that cannot be halved, such as the blood group M, has one allele twice.
    """
    parts = re.split(r"\s*[/|:]\s*|\s+", label.strip())
    if len(parts) == 2:
        return parts[0], parts[1]
    half, is_odd = divmod(len(label), 2)
    return (label, label) if is_odd else (label[:half], label[half:])


def _by_alleles(labels: Sequence[str]) -> int | None:
    """Return the heterozygote's index, or `_ABSENT`, if the labels are different pairs of two alleles, else None."""
    pairs = [frozenset(_alleles(label)) for label in labels]
    if len(frozenset().union(*pairs)) != 2 or len(set(pairs)) < len(pairs):
        return None
    mixed = [place for place, pair in enumerate(pairs) if len(pair) == 2]
    if len(labels) == 1 and _named_kind(labels[0]):  # WT is not a W and a T.
        return None
    if mixed:
        return mixed[0]
    return _ABSENT if all(label not in _alleles(label) for label in labels) else None


def _named_kind(label: str) -> str:
    """Return "hom" if the label names a homozygote, "het" if it names a heterozygote, and otherwise ""."""
    words = re.sub(r"[-_.\s]+", " ", label.casefold()).strip()
    if _HOMOZYGOTE.search(words):
        return "hom"
    sides = re.split(r"\s*[/|]\s*", label)
    if len(sides) == 2 and label.casefold() != "n/a":
        return "hom" if sides[0] == sides[1] else "het"
    return "het" if _HETEROZYGOTE.search(words) else ""


def _by_names(labels: Sequence[str]) -> int | None:
    """Return the heterozygote's index, or `_ABSENT`, as the labels' wording suggests, or None if it does not say."""
    if {*labels} <= {"0", "1", "2"} and (
        len(labels) == 3 or "0" in labels
    ):  # These count an allele's copies.
        return labels.index("1") if "1" in labels else _ABSENT
    kinds = [_named_kind(label) for label in labels]
    if kinds.count("het") == 1:
        return kinds.index("het")
    if kinds.count("hom") == 2:
        return next((place for place, kind in enumerate(kinds) if kind != "hom"), _ABSENT)
    return _ABSENT if kinds == ["hom"] else None


def _names(listed: list[str], is_spelt: bool) -> list[str]:
    """Return the three genotypes' labels, making one up for each that is blank."""
    made = ["other homozygote", "heterozygote", "other homozygote"]
    if is_spelt:
        written = next(filter(None, listed))
        joint = next((mark for mark in "/|:" if mark in written), "")
        one, other = dict.fromkeys(allele for label in listed if label for allele in _alleles(label))
        if listed[2] and one in _alleles(listed[2]):
            one, other = other, one
        made = [joint.join(pair) for pair in ((one, one), (one, other), (other, other))]
    return [label or name for label, name in zip(listed, made, strict=True)]
