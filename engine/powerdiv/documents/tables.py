"""A document's tables, of which one is showing. Each function gives a new document."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from powerdiv.basics.errors import InputError
from powerdiv.documents.document import OWN_TABLE, Document, NamedTable
from powerdiv.documents.draft import Draft
from powerdiv.reading.source import printable


def tables_in(document: Document) -> list[NamedTable]:
    showing = NamedTable(document.table_name, document.table, document.test, document.origin)
    return [*document.tables_before, showing, *document.tables_after]


def place_of(document: Document) -> int:
    return len(document.tables_before)


def with_tables(document: Document, tables: Sequence[NamedTable], place: int) -> Document:
    shown = tables[place]
    return replace(
        document,
        table=shown.table,
        test=shown.test,
        origin=shown.origin,
        table_name=shown.name,
        tables_before=tuple(tables[:place]),
        tables_after=tuple(tables[place + 1 :]),
    )


def showing(document: Document, place: int) -> Document:
    return document if place == place_of(document) else with_tables(document, tables_in(document), place)


def showing_named(document: Document, name: str) -> Document:
    names = [each.name for each in tables_in(document)]
    if name.casefold() not in (folded := [each.casefold() for each in names]):
        raise InputError(f"The document has no table called “{name}”. It has: {', '.join(names)}.")
    return showing(document, folded.index(name.casefold()))


def added(document: Document) -> Document:
    blank = NamedTable("", Draft.blank(1, 1), replace(OWN_TABLE, alpha=document.test.alpha))
    return _inserted(document, blank, "Table {}")


def duplicated(document: Document) -> Document:
    stem = document.table_name.replace("{", "{{").replace("}", "}}")
    return _inserted(document, tables_in(document)[place_of(document)], stem + " ({})")


def _inserted(document: Document, new: NamedTable, pattern: str) -> Document:
    tables, place = tables_in(document), place_of(document) + 1
    taken = {each.name.casefold() for each in tables}
    name = next(name for name in map(pattern.format, count(2)) if name.casefold() not in taken)
    return with_tables(document, [*tables[:place], replace(new, name=name), *tables[place:]], place)


def renamed(document: Document, name: str) -> Document:
    name = printable(name).strip()
    if not name:
        raise InputError("A table needs a name.")
    if name.casefold() in (
        each.name.casefold() for each in (*document.tables_before, *document.tables_after)
    ):
        raise InputError(f"Another table is called “{name}” already.")
    return replace(document, table_name=name)


def moved(document: Document, step: int) -> Document:
    tables, place = tables_in(document), place_of(document)
    target = min(max(place + step, 0), len(tables) - 1)
    tables.insert(target, tables.pop(place))
    return with_tables(document, tables, target)


def deleted(document: Document) -> Document:
    others = [*document.tables_before, *document.tables_after]
    if not others:
        raise InputError("A document needs at least one table.")
    return with_tables(document, others, min(place_of(document), len(others) - 1))
