"""This module declares and checks the options with which the user says how a file is to be read."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from numbers import Integral
from typing import Any, Literal

from powerdiv.basics.errors import InputError
from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.basics.limits import MAX_CASES, check_number, check_whole, describe
from powerdiv.reading.roles import ROLES, Role

WeightKind = Literal["unsaid", "count", "survey"]
LAYERS_IN = ("rows", "columns", "none")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The user's choices on how to read a file. None leaves a choice to the reader.

    For any file: `sheet`, `encoding`, `separator` and `decimal` say how to open it and read its numbers. `header`
    and `labels` say whether the first row and the first column hold labels. `totals=False` keeps every row and
    column. `row_roles` and `column_roles` go by the numbers of the rows and columns in the source, from 1.

    For a table of counts: `counts` says that it is one, however much it looks like raw data. `layers_in` says which
    side names the layers, when two variables lie across the top.

    For raw data: `rows`, `columns`, `layers` and `weight` name columns, by header or by number from 1. With `id`,
    the column that identifies each case, the data is pairs in long form: `rows` has the occasion and `columns` the
    answer. `keep_na` makes NA and the like categories, not missing values. `first_digits` counts the amounts in
    `rows` by their first digit. `where` has the values that a case must have in some columns, and `bands` the edges
    at which numbers are cut.

    A `weight` is a number of cases, and `weight_is_count` says so even if it looks otherwise. A `survey_weight` may
    come with the columns of its `strata` and `clusters`.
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
    weight_is_count: bool = False
    survey_weight: str | None = None
    strata: str | None = None
    clusters: str | None = None
    id: str | None = None
    keep_na: bool = False
    first_digits: bool = False
    counts: bool = False
    layers_in: str | None = None
    row_roles: Mapping[int, Role] = field(default_factory=dict)
    column_roles: Mapping[int, Role] = field(default_factory=dict)
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    bands: Mapping[str, Sequence[float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        vars(self).update(
            row_roles=_checked_roles(self.row_roles, "row"),
            column_roles=_checked_roles(self.column_roles, "column"),
            where={name: tuple(map(str, values)) for name, values in _by_column(self.where, "where").items()},
            bands={
                name: _checked_edges(name, edges) for name, edges in _by_column(self.bands, "bands").items()
            },
        )
        self._check_weights()
        if self.layers_in not in (None, *LAYERS_IN):
            raise InputError(
                f"The layers can be in {', '.join(LAYERS_IN)}, but not {describe(self.layers_in)}."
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

    def _check_weights(self) -> None:
        if self.survey_weight is None:
            if (self.strata, self.clusters) != (None, None):
                raise InputError(
                    HintedMessage(
                        "Strata and clusters go with a survey weight",
                        Hint("--survey-weight"),
                        ". If all cases weigh the same, give the file a column of 1s.",
                    )
                )
        elif self.weight not in (None, self.survey_weight) or self.weight_is_count:
            raise InputError("A weight is either a number of cases or a survey weight, so choose only one.")
        else:  # An alternative reading adds `survey_weight` to options that may name it as `weight` already.
            vars(self).update(weight=None)

    @property
    def any_weight(self) -> str | None:
        """Return the name of the weight column, whether it holds frequencies or survey weights, or None."""
        return self.weight if self.survey_weight is None else self.survey_weight

    @property
    def weight_kind(self) -> WeightKind:
        """Return what the user declared the weight to be: "survey", "count", or "unsaid" if neither."""
        if self.survey_weight is not None:
            return "survey"
        return "count" if self.weight_is_count else "unsaid"

    def weighted(self, column: str | None, kind: WeightKind) -> "ReadOptions":
        """Return a copy with this weight column, or none. The strata and clusters stay only with a survey weight."""
        is_survey = column is not None and kind == "survey"
        return replace(
            self,
            weight=None if is_survey else column,
            weight_is_count=column is not None and kind == "count",
            survey_weight=column if is_survey else None,
            strata=self.strata if is_survey else None,
            clusters=self.clusters if is_survey else None,
        )

    @property
    def is_raw_data(self) -> bool:
        """Return whether any option names a column of raw data, so that the source is read as cases."""
        names = self.rows, self.columns, self.layers, self.any_weight, self.id
        return any(name is not None for name in names) or bool(self.where or self.bands)

    def undecided(self) -> "ReadOptions":
        """Return a copy without the choices of variables, weights, roles, layout, filter and bands."""
        return replace(
            self.weighted(None, "unsaid"),
            rows=None,
            columns=None,
            layers=None,
            id=None,
            first_digits=False,
            counts=False,
            layers_in=None,
            row_roles={},
            column_roles={},
            where={},
            bands={},
        )

    def changed(self, changes: Mapping[str, Any]) -> "ReadOptions":
        """Return a copy with these options changed. New row and column roles are added to the existing ones."""
        roles = {
            name: {**getattr(self, name), **changes.get(name, {})} for name in ("row_roles", "column_roles")
        }
        return replace(self, **{**changes, **roles})

    def beyond(self, other: "ReadOptions") -> dict[str, Any]:
        """Return the options that differ from those of `other`, as keyword arguments."""
        return {name: value for name, value in vars(self).items() if value != getattr(other, name)}


def as_arguments(keywords: Mapping[str, Any]) -> list[str]:
    """Return the command-line arguments that stand for these keyword options."""
    arguments = []
    for name, value in keywords.items():
        flag = name.replace("_", "-")
        if name.endswith("_roles"):
            for role in dict.fromkeys(value.values()):
                numbers = sorted(number for number in value if value[number] == role)
                arguments += [f"--{flag[:-1]}", f"{_spans(numbers)}={role}"]
        elif name == "totals":
            arguments.append("--keep-totals")
        elif isinstance(value, bool):
            arguments.append(f"--{flag}" if value else f"--no-{flag}")
        elif value is not None:
            arguments += [f"--{flag}={value}"] if value.startswith("-") else [f"--{flag}", value]
    return arguments


def _spans(numbers: list[int]) -> str:
    """Return sorted numbers as a list of ranges, such as 4,6-7."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _by_column(given: object, option: str) -> dict[str, list[Any]]:
    """Check an option that maps columns to values, and return it with a list for each. A single value is wrapped."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"The option {option} must map columns to values, and cannot be {describe(given)}.")
    lists = {
        str(name): list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
        for name, values in (given or {}).items()
    }
    if empty := [name for name, values in lists.items() if not values]:
        raise InputError(f"The option {option} has no value for the column “{empty[0]}”.")
    return lists


def _checked_edges(name: str, given: list[Any]) -> tuple[float, ...]:
    edges = tuple(float(check_number(edge, f"An edge of the bands of “{name}”")) for edge in given)
    if not all(map(math.isfinite, edges)) or any(low >= high for low, high in pairwise(edges)):
        raise InputError(f"The edges of the bands of “{name}” must be finite, and rise, such as 40,65.")
    return edges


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
