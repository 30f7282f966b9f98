"""Cross-tabulating raw data: one row per case, or one per combination with its frequency."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from operator import itemgetter
from unicodedata import normalize

import numpy as np

from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_CASES, MAX_CATEGORIES
from powerdiv.basics.notes import Note
from powerdiv.basics.watch import Watch
from powerdiv.reading.counts import CountReader, is_blank, shorten, why_not_a_count
from powerdiv.reading.layouts.totals import find_totals, is_total_label
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.roles import Reading
from powerdiv.reading.source import Row, Source, nothing_to_read, tidy
from powerdiv.statistic.table import Table

_MISSING = {"na", "n/a", "#n/a", "nan", "<na>", "null", "#null!", "."}
_HEAD = 50
_BATCH = 20_000


def column_names(source: Source, options: ReadOptions) -> list[str]:
    return _header(list(islice(source.rows(Watch()), _HEAD)), options)[1]


def _header(head: list[Row], options: ReadOptions) -> tuple[int, list[str]]:
    """How many rows come before the cases, and the columns' names."""
    rows = [[tidy(text) for text in cells] for _, cells in head]
    filled = [len(row) - row.count("") for row in rows]
    if not any(filled):
        raise nothing_to_read()
    wanted = {name.casefold() for name in (options.rows, options.columns, options.weight) if name}
    naming = [
        place for place, row in enumerate(rows) if wanted and wanted <= {text.casefold() for text in row}
    ]
    place = (
        naming[0]
        if naming and options.header is not False
        else next(i for i, count in enumerate(filled) if count >= max(max(filled) - 1, min(max(filled), 2)))
    )
    names = rows[place]
    if options.header is False:
        return place, [str(number) for number in range(1, len(names) + 1)]
    # R's write.table gives no name to its column of row names.
    below = [row for row in rows[place + 1 :] if any(row)]
    if below and all(len(row) == len(names) + 1 for row in below) and any(row[-1] for row in below):
        names = ["", *names]
    return place + 1, names


def _place(name: str, names: list[str]) -> int:
    places = [place for place, text in enumerate(names) if text == name]
    places = places or [place for place, text in enumerate(names) if text.casefold() == tidy(name).casefold()]
    if len(places) > 1:
        raise InputError(f"More than one column is named “{name}”. Give its number instead.")
    if places:
        return places[0]
    if name.isdecimal() and len(name) < 6 and 1 <= int(name) <= len(names):
        return int(name) - 1
    raise InputError(
        f"There is no column named “{name}”. The columns are: {', '.join(map(shorten, names[:20]))}."
    )


def read_cases(source: Source, options: ReadOptions, watch: Watch) -> Reading:
    rows = source.rows(watch)
    head = list(islice(rows, _HEAD))
    skipped, names = _header(head, options)
    variables = [_place(name, names) for name in (options.rows, options.columns) if name is not None]
    weight = [] if options.weight is None else [_place(options.weight, names)]
    if not variables or len({*variables, *weight}) < len(variables) + len(weight):
        raise InputError("Choose one or two different columns to tabulate, apart from the weight column.")
    tally = _tally(chain(head[skipped:], rows), names, variables, weight, options)
    notes = list(source.notes)

    reader = CountReader(
        (tidy(key[-1]) for key in tally) if weight else (), source.separator, options.decimal
    )
    cells: dict[tuple[str, ...], float] = {}
    missing: Counter[str] = Counter()
    for key, times in tally.items():
        texts = [tidy(text) for text in key]
        if (absent := next((text for text in texts if _is_missing(text, options)), None)) is not None:
            missing[f"“{absent}”" if absent else "blank"] += times
            continue
        value = 1.0 if not weight else 0.0 if is_blank(texts[-1]) else reader.value(texts[-1])
        if value is None:
            number = next(
                n
                for n, found in islice(source.rows(watch), skipped, None)
                if key[-1] in found[weight[0] :][:1]
            )
            raise InputError(
                f"Row {number}, column {weight[0] + 1}: the weight {why_not_a_count(texts[-1])}."
            )
        category = tuple(map(str, texts[: len(variables)]))
        cells[category] = cells.get(category, 0) + value * times
    if not cells:
        raise InputError("No row has a value in the chosen columns, so there is nothing to count.")
    if missing:
        kinds, count = (
            ", ".join(f"{times:,} {kind}" for kind, times in missing.most_common()),
            missing.total(),
        )
        notes.append(
            Note(
                "missing-dropped",
                f"Left out {count:,} of {tally.total():,} rows for a missing value ({kinds}).",
            )
        )

    levels = [list(dict.fromkeys(category[k] for category in cells)) for k in range(len(variables))]
    levels = levels if weight else [sorted(found, key=_natural) for found in levels]
    notes += [*reader.notes, *_similar(levels)]
    places = [{level: place for place, level in enumerate(found)} for found in levels]
    counts = np.zeros([len(found) for found in levels])
    for category, count_here in cells.items():
        counts[tuple(place[level] for place, level in zip(places, category, strict=True))] = count_here
    titles = [names[place] for place in variables]
    if len(variables) == 1:
        counts, levels, titles = counts[None], [["Count"], *levels], ["", *titles]
    if (
        weight
        and options.totals
        and any(is_total_label(level) or level == "Sum" for found in levels for level in found)
    ):
        totals = find_totals(np.where(counts > 0, counts, np.nan), *levels)
        counts, notes = counts[np.ix_(totals.rows, totals.columns)], notes + totals.notes
        levels = [[levels[0][i] for i in totals.rows], [levels[1][j] for j in totals.columns]]
    return Reading(Table(counts, *levels, row_title=titles[0], column_title=titles[1], notes=notes), True)


def _is_missing(text: str, options: ReadOptions) -> bool:
    return not text or (not options.keep_na and text.lower() in _MISSING)


def _tally(
    rows: Iterator[Row], names: list[str], variables: list[int], weight: list[int], options: ReadOptions
) -> Counter[tuple[str, ...]]:
    """How often each combination of the chosen cells occurs."""
    # Picking the first cell twice makes the result a tuple even when only one is chosen.
    pick, width = itemgetter(variables[0], *variables, *weight), len(names)
    tally: Counter[tuple[str, ...]] = Counter()
    seen: list[set[str]] = [set() for _ in variables]
    cases = 0
    while batch := list(islice(rows, _BATCH)):
        found = Counter(
            map(
                pick,
                [
                    cells if len(cells) == width else _fit(number, cells, width)
                    for number, cells in batch
                    if any(cells) and cells != names
                ],
            )
        )
        tally.update(found)
        cases += found.total()
        if cases > MAX_CASES:
            raise InputError(f"The data has more rows than the limit of {MAX_CASES // 10**6} million.")
        for k, (place, levels) in enumerate(zip(variables, seen, strict=True), 1):
            levels.update(
                text for raw in {key[k] for key in found} if not _is_missing(text := tidy(raw), options)
            )
            if len(levels) > MAX_CATEGORIES:
                raise InputError(
                    f"The column “{names[place]}” has more than the limit of {MAX_CATEGORIES} categories."
                )
    return Counter({key[1:]: times for key, times in tally.items()})


def _fit(number: int, cells: list[str], width: int) -> list[str]:
    if any(cell.strip() for cell in cells[width:]):
        raise InputError(
            f"Row {number} has {len(cells)} cells, but the header has {width}: “{shorten(' '.join(cells))}”."
        )
    # A lone cell is a footnote or a broken row, and not a case.
    return [""] * width if len(cells) == 1 else cells + [""] * (width - len(cells))


def _natural(label: str) -> list[tuple[float, str]]:
    """An order that puts 2 before 10."""
    parts = re.findall(r"((?:^-)?[0-9]{1,15}(?:\.[0-9]{1,15})?)|(.)", label.casefold())
    return [(float(number), "") if number else (np.inf, text) for number, text in parts]


def _similar(levels: list[list[str]]) -> list[Note]:
    for found in levels:
        first: dict[str, str] = {}
        for level in found:
            twin = first.setdefault(
                re.sub(r"(?<=\d)[.,]0+$|[\s.*_]", "", normalize("NFKC", level).casefold()), level
            )
            if twin != level:
                return [
                    Note(
                        "similar-labels",
                        f"“{twin}” and “{level}” are counted apart. If they are one category, merge them.",
                    )
                ]
    return []
