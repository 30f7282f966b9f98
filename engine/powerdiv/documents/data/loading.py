"""This module loads the cases of a data source, when it is first opened and again for a saved document."""

import hashlib
import os
from dataclasses import replace
from pathlib import Path

from powerdiv.basics.errors import InputError
from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.data.dataset import Dataset, load_columns, read_options_of
from powerdiv.documents.model.document import Document
from powerdiv.documents.model.sources import DataSource, SavedReading
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.reading.cases.loading import load_cases
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.source import Source, read_bytes


def first_load(
    content: bytes | str, path: Path | None, source: Source, options: ReadOptions, control: TaskControl
) -> tuple[Tabulation, Dataset]:
    """Load newly opened raw data, and return a tabulation of the variables in `options`, and the dataset.

    The source's id is 0 in both, until `analyses.with_reading` adds the source to a document.
    """
    cases = load_cases(source, options, control, whole=True)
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
    tabulation = Tabulation(
        rows=rows, columns=columns, layers=layers, id=identifier, strata=strata, clusters=clusters
    )
    tabulation = tabulation.weighted(weight, options.weight_kind)
    return tabulation, Dataset.of(cases, reading, tabulation.weight)


def load_again(
    reading: SavedReading, tabulation: Tabulation, document: Path | None, control: TaskControl
) -> Dataset:
    """Load a saved document's cases, from the saved path or else from the folder of the file `document`.

    Raise InputError if the cases were pasted, or if no file there has the saved SHA-256 digest.
    """
    if not (name := reading.file_name):
        raise InputError("The cases were pasted, and a document keeps only their counts.")
    found = _places(reading, document)
    for path in found:
        if _digest(content := read_bytes(path)) == reading.digest:
            source = open_source(content, read_options_of(reading, tabulation), control)
            return Dataset.of(load_columns(source, reading, tabulation, control), reading, tabulation.weight)
    raise InputError(f"{name} has changed since it was counted." if found else f"{name} is no longer there.")


def with_data_located(document: Document, path: Path) -> Document:
    """Return the document with a new path for any data file that has moved along with it to `path`.

    A recovery copy, or a copy that is saved in another folder, then finds those data too.
    """

    def located(source: DataSource) -> DataSource:
        reading, beside = source.reading, path.absolute().parent / source.reading.file_name
        if beside == Path(reading.path) or beside not in _places(reading, path.absolute()):
            return source
        found = next((each for each in _places(reading, path) if _holds(each, reading)), None)
        return replace(source, reading=replace(reading, path=str(found.absolute()))) if found else source

    return replace(document, sources=tuple(map(located, document.sources)))


def _places(reading: SavedReading, document: Path | None) -> list[Path]:
    places = [Path(reading.path), *([document.parent / reading.file_name] if document else [])]
    return list(filter(os.path.isfile, places))


def _holds(path: Path, reading: SavedReading) -> bool:
    try:
        return _digest(read_bytes(path)) == reading.digest
    except InputError:
        return False


def _digest(content: bytes | str) -> str:
    data = content.encode("utf-8", "surrogatepass") if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()
