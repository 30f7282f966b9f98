"""One whole reading of a block: a role for every line, with the evidence for and against it."""

from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from powerdiv.basics.arrays import Floats
from powerdiv.basics.notes import Note
from powerdiv.reading.layouts.block import Block
from powerdiv.reading.roles import Role

Cell = TypeVar("Cell", bound=np.generic)


@dataclass(eq=False)
class Explanation:
    """`support` counts the cells that were recomputed, and `against` the findings that nothing accounts for.

    `sizes` has the side on which the groups lie and the size of each, if the counts are only their events.
    `rival` is a note for any other reading, when this one has some evidence but too little to be chosen.
    """

    block: Block
    roles: tuple[list[Role], list[Role]]
    notes: list[Note] = field(default_factory=list)
    support: int = 0
    against: float = 0
    refusal: str = ""
    sizes: tuple[int, Floats] | None = None
    rival: Note | None = None

    @property
    def rank(self) -> tuple[bool, float, int]:
        return bool(self.refusal), self.against, -self.support

    def lines(self, side: int, *roles: Role) -> list[int]:
        return [line for line, role in enumerate(self.roles[side]) if role in roles]

    def cells(self, values: NDArray[Cell], *roles: Role) -> NDArray[Cell]:
        return values[np.ix_(self.lines(0, *roles), self.lines(1, *roles))]

    def along(self, values: NDArray[Cell], side: int, line: int) -> NDArray[Cell]:
        """One line's cells that lie beside the counts."""
        return np.asarray(np.moveaxis(values, side, 0)[line, self.lines(1 - side, "count")])

    def counts(self) -> Floats:
        """With a last row or column for the rest of each group, if only events were given."""
        counts = np.nan_to_num(self.cells(self.block.own.values, "count"))
        if self.sizes is None:
            return counts
        side, sizes = self.sizes
        return np.concatenate([counts, np.expand_dims(sizes, 1 - side) - counts], axis=1 - side)

    def doubt(self, message: str, weight: float = 1, code: str = "role-guessed") -> None:
        self.notes.append(Note(code, message[0].upper() + message[1:]))
        self.against += weight

    def refuse(self, message: str) -> None:
        self.refusal = self.refusal or message[0].upper() + message[1:]

    def ruled_out(self) -> "Explanation":
        self.refuse("The lines that were tried as derived, or as group sizes, are not so.")
        return self

    @property
    def has_counts(self) -> bool:
        return all("count" in roles for roles in self.roles)

    @property
    def has_bad_count(self) -> bool:
        return bool(self.cells(self.block.is_bad, "count").any())
