"""This module defines the roles that the cells of a source can have, and the result of reading one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

from powerdiv.basics.errors import InputError
from powerdiv.basics.other_readings import OtherReading
from powerdiv.statistic.table import Table

Role = Literal["count", "label", "total", "size", "expected", "derived", "missing", "ignored"]
ROLES: tuple[Role, ...] = get_args(Role)
# Each cell's role, by its row and column number in the source, both from 1. A cell that is absent was ignored.
CellRoles = Mapping[tuple[int, int], Role]


@dataclass(frozen=True, eq=False)
class Reading:
    """A table that was read from a source, with how the source was understood.

    `is_labelled` says whether the source gave the table labels of its own. `roles` has what each cell was taken to
    be, for a table of counts only. `offers` are the other readings that are worth a try, each with only the options
    that differ.
    """

    table: Table
    is_labelled: bool
    roles: CellRoles = field(default_factory=dict)
    offers: tuple[OtherReading, ...] = ()


class Unreadable(InputError):
    """An input error that carries the roles found so far, so that a preview can show what to correct."""

    def __init__(self, message: str, roles: CellRoles) -> None:
        super().__init__(message)
        self.roles = roles
