"""The cases behind a document's table, which live in memory alone."""

import hashlib
import os
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from powerdiv.basics.errors import InputError
from powerdiv.basics.watch import Watch
from powerdiv.documents.draft import Draft
from powerdiv.documents.origin import Origin, SavedReading
from powerdiv.reading.cases.coding import MOST_TEXTS
from powerdiv.reading.cases.labels import is_missing
from powerdiv.reading.cases.loading import Cases, load_cases
from powerdiv.reading.cases.scales import in_scale_order
from powerdiv.reading.cases.shaping import band_labels, shaped
from powerdiv.reading.cases.tabulation import categories, tabulate
from powerdiv.reading.counts import is_text
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.preview import for_the_window
from powerdiv.reading.roles import Role
from powerdiv.reading.source import Source, read_bytes, tidy


@dataclass(frozen=True, eq=False)
class Dataset:
    """`variables` has the categories of each column that has few enough, and `weights` the columns of numbers.

    A column with thousands of values is held only once it is needed.
    """

    cases: Cases
    variables: dict[str, list[str]]
    weights: list[str]

    @classmethod
    def of(cls, cases: Cases, origin: Origin) -> "Dataset":
        variables, weights = {}, []
        for place in sorted([*cases.columns, *cases.wide]):
            key, found = cases.header.key(place), categories(cases, place, origin.reading.keep_na)
            if found:
                coded = [level for level in cases.variable(place).levels if level in found]
                variables[key] = coded + in_scale_order(list(found.difference(coded)))
            texts = map(tidy, cases.wide.get(place) or cases.columns[place].found[:MOST_TEXTS])
            values = [text for text in texts if not is_missing(text, False, cases.variable(place))]
            if key == origin.weight or (values and not any(map(is_text, values))):
                weights.append(key)
        return cls(cases, variables, weights)

    @property
    def keys(self) -> list[str]:
        return list(map(self.cases.header.key, range(len(self.cases.header.names))))

    def lacks(self, origin: Origin) -> bool:
        """Whether a column that these choices need is one that was let go."""
        banded = (each.column for each in origin.codings if each.bands)
        needed = {origin.weight, origin.strata, origin.clusters, origin.id, *banded}
        return not needed.isdisjoint(map(self.cases.header.key, self.cases.wide))

    def holding(self, origin: Origin, watch: Watch) -> "Dataset":
        """With the columns that it `lacks`, and all that it had."""
        found = _load(self.cases.source, origin, watch)
        columns = dict(sorted((found.columns | self.cases.columns).items()))
        wide = {place: texts for place, texts in found.wide.items() if place not in columns}
        return replace(self, cases=replace(self.cases, columns=columns, wide=wide))

    def values(self, origin: Origin) -> dict[str, list[str]]:
        """The `variables`, with their bands in place of any numbers that are cut."""
        cut = {each.column: band_labels(each.bands) for each in origin.codings if each.bands}
        return {key: found for key in self.keys if (found := cut.get(key) or self.variables.get(key))}

    def categories(self, origin: Origin, key: str) -> list[str]:
        labels = origin.coding(key).labels
        others = [value for value in self.values(origin).get(key, ()) if value not in labels]
        return list(dict.fromkeys([*labels.values(), *others]))

    def as_coded(self, origin: Origin, options: ReadOptions) -> Cases:
        if self.lacks(origin):
            return self.holding(origin, Watch()).as_coded(origin, options)
        return shaped(self.cases, options, {each.column: each.labels for each in origin.codings})

    def counted(self, origin: Origin) -> Draft:
        options = options_of(origin)
        table = tabulate(self.as_coded(origin, options), options, origin.left_out, in_scale_order)
        return Draft.of(for_the_window(table), file_name(origin))


def file_name(origin: Origin) -> str:
    """A document may come from another system, and this kind of path knows both kinds of slash."""
    return PureWindowsPath(origin.reading.path).name


def first_load(
    content: bytes | str, path: Path | None, source: Source, options: ReadOptions, watch: Watch
) -> tuple[Origin, Dataset]:
    cases = load_cases(source, options, watch, whole=True)
    variables, _ = cases.header.chosen(options)
    roles = sorted(options.row_roles.items())
    reading = SavedReading(
        path=str(path.absolute()) if path else "",
        digest=_digest(content),
        sheet=options.sheet or "",
        encoding=options.encoding or "",
        separator=options.separator or "",
        decimal=options.decimal or "",
        header="auto" if options.header is None else "yes" if options.header else "no",
        header_row=cases.header.number,
        totals=options.totals,
        keep_na=options.keep_na,
        ignored_rows=tuple(
            n for n, role in roles if role == "ignored" or (role != "count" and n > cases.header.number)
        ),
        counted_rows=tuple(n for n, role in roles if role == "count"),
        first_digits=cases.header.key(variables[0]) if options.first_digits else "",
    )
    rows, columns, layers = [*map(cases.header.key, variables), "", ""][:3]
    weight, strata, clusters, identifier = (
        "" if name is None else cases.header.key(cases.header.place(name))
        for name in (options.any_weight, options.strata, options.clusters, options.id)
    )
    origin = Origin(reading, rows, columns, layers=layers, id=identifier, strata=strata, clusters=clusters)
    origin = origin.weighted(weight, options.weight_kind)
    return origin, Dataset.of(cases, origin)


def load_again(origin: Origin, document: Path | None, watch: Watch) -> Dataset:
    """From the file's place, or from beside the document, but only if it is the very same data."""
    if not (name := file_name(origin)):
        raise InputError("The cases were pasted, and a document keeps only their counts.")
    places = [Path(origin.reading.path), *([document.parent / name] if document else [])]
    found = list(filter(os.path.isfile, places))
    for path in found:
        if _digest(content := read_bytes(path)) == origin.reading.digest:
            source = open_source(content, options_of(origin), watch)
            return Dataset.of(_load(source, origin, watch), origin)
    raise InputError(f"{name} has changed since it was counted." if found else f"{name} is no longer there.")


def _load(source: Source, origin: Origin, watch: Watch) -> Cases:
    options = options_of(origin)
    # The rows may since have been taken from another column.
    if amounts := origin.reading.first_digits:
        options = replace(options, rows=amounts, columns=None, layers=None, id=None, first_digits=True)
    return load_cases(source, options, watch, True, origin.reading.header_row)


def _digest(content: bytes | str) -> str:
    data = content.encode("utf-8", "surrogatepass") if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()


def options_of(origin: Origin) -> ReadOptions:
    saved = origin.reading
    roles: dict[int, Role] = dict.fromkeys(saved.ignored_rows, "ignored")
    roles.update(dict.fromkeys(saved.counted_rows, "count"))
    options = ReadOptions(
        sheet=saved.sheet or None,
        encoding=saved.encoding or None,
        separator=saved.separator or None,
        decimal=saved.decimal or None,
        header=None if saved.header == "auto" else saved.header == "yes",
        totals=saved.totals,
        keep_na=saved.keep_na,
        rows=origin.rows,
        columns=origin.columns or None,
        layers=origin.layers or None,
        id=origin.id or None,
        row_roles=roles,
        where={condition.column: condition.values for condition in origin.where},
        bands={coding.column: coding.bands for coding in origin.codings if coding.bands},
    ).weighted(origin.weight or None, origin.weight_is)
    return replace(options, strata=origin.strata or None, clusters=origin.clusters or None)
