"""What each cell of a source was taken to be, and the reading that results."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

from powerdiv.basics.errors import InputError
from powerdiv.basics.other_readings import OtherReading
from powerdiv.statistic.table import Table

Role = Literal["count", "label", "total", "size", "expected", "derived", "missing", "ignored"]
ROLES: tuple[Role, ...] = get_args(Role)
# By the number of the row and of the column in the source, both from 1. A cell that is absent was ignored.
CellRoles = Mapping[tuple[int, int], Role]


@dataclass(frozen=True, eq=False)
class Reading:
    """A table, and whether the source gave it labels of its own. Only a table of counts has `roles`.

    `offers` are the other readings that are worth a try, each with only the options that differ.
    """

    table: Table
    is_labelled: bool
    roles: CellRoles = field(default_factory=dict)
    offers: tuple[OtherReading, ...] = ()


class Unreadable(InputError):
    """A refusal that comes with the roles found so far, so that a preview can show what to correct."""

    def __init__(self, message: str, roles: CellRoles) -> None:
        super().__init__(message)
        self.roles = roles
