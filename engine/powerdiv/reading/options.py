"""What the user can say about a file, where the reader would otherwise work it out."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral

from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_CASES, check_whole, describe
from powerdiv.reading.roles import ROLES, Role


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None leaves a choice to the reader.

    `rows`, `columns`, `layers` and `weight` name columns of raw data, by header or by number from 1.
    `totals=False` keeps every row and column. `keep_na` makes NA and the like categories of raw data, not
    missing values. `counts` says that this is a table of counts, however much it looks like raw data. The roles
    of rows and columns go by their numbers in the source, from 1.
    """

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
    labels: bool | None = None
    totals: bool = True
    rows: str | None = None
    columns: str | None = None
    layers: str | None = None
    weight: str | None = None
    keep_na: bool = False
    counts: bool = False
    row_roles: Mapping[int, Role] = field(default_factory=dict)
    column_roles: Mapping[int, Role] = field(default_factory=dict)

    def __post_init__(self) -> None:
        vars(self).update(
            row_roles=_checked_roles(self.row_roles, "row"),
            column_roles=_checked_roles(self.column_roles, "column"),
        )
        if self.is_raw_data and self.counts:
            raise InputError(
                "A table of counts has no columns of raw data to choose. Ask for one or the other."
            )
        if self.is_raw_data and (
            self.column_roles or {*self.row_roles.values()} - {"ignored", "label", "count"}
        ):
            raise InputError(
                "In raw data, a column takes no role, and a row can only be ignored, or be a label or a count."
            )

    @property
    def is_raw_data(self) -> bool:
        return any(name is not None for name in (self.rows, self.columns, self.layers, self.weight))

    def undecided(self) -> "ReadOptions":
        """Without anything that was said of what the rows and columns hold."""
        return replace(
            self,
            rows=None,
            columns=None,
            layers=None,
            weight=None,
            counts=False,
            row_roles={},
            column_roles={},
        )


def _checked_roles(roles: object, kind: str) -> dict[int, Role]:
    if roles is None:
        return {}
    if not isinstance(roles, Mapping):
        raise InputError(
            f'The option {kind}_roles must map numbers to roles, as in {{5: "total"}}, not {describe(roles)}.'
        )
    checked = {}
    for number, role in roles.items():
        if isinstance(number, bool) or not isinstance(number, Integral):
            raise InputError(f"A {kind} is given its role by its number from 1, not by {describe(number)}.")
        if not isinstance(role, str) or role not in ROLES:
            raise InputError(
                f"The role of {kind} {number} cannot be {describe(role)}. The roles are {', '.join(ROLES)}."
            )
        checked[check_whole(int(number), f"The number of a {kind}", 1, MAX_CASES)] = role
    return checked
