"""Rules of thumb for when a table is too thin for the chi-squared p-value (reviewed by Altun, 2024)."""

from powerdiv.basics.formatting import format_number
from powerdiv.basics.notes import Note
from powerdiv.designs.design import Design

SPARSE_BELOW = 5


def sparseness_index(design: Design) -> float:
    """The mean count per cell, n/(RC)."""
    return design.n / design.observed.size


def broken_rules(design: Design) -> list[str]:
    smallest, share = design.expected.min(), (design.expected < 5).mean()
    rules = {
        "Cochran's": smallest < 1 or share > 0.2,
        "Yarnold's": smallest < 5 * share,
        "Fienberg's": sparseness_index(design) < 4,
    }
    return [name for name, broken in rules.items() if broken]


def adequacy_notes(design: Design) -> list[Note]:
    notes = []
    if rules := broken_rules(design):
        named = f"{', '.join(rules[:-1])} and {rules[-1]} rules" if len(rules) > 1 else f"{rules[0]} rule"
        small = int((design.expected < 5).sum())
        notes.append(
            Note(
                "small-expected",
                f"Expected counts are below 5 in {small:,} of {design.expected.size:,} cells "
                f"(the smallest is {format_number(design.expected.min(), 3)}), which breaks {named}. "
                "Chi-squared p may be unreliable.",
            )
        )
    if (index := sparseness_index(design)) < SPARSE_BELOW:
        message = f"The sparseness index (count per cell) is {format_number(index, 3)}, under {SPARSE_BELOW}."
        notes.append(Note("sparse", message))
    return notes
