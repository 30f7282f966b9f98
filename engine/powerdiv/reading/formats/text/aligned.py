"""This module splits columns that are only lined up with spaces, as R's console and plain-text papers print them."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from powerdiv.reading.counts import is_blank, is_number
from powerdiv.reading.source import Row

# A word, a quoted phrase, or a count with its percentage.
_WORD = re.compile(r'"[^"]*"|[\d.,]+%? ?[(\[] ?[\d.,]+ ?%?[)\]]|[^ \t\r\n]+')
_OUTPUT_MARK = re.compile(r"^(##|#>)")
_LOOK_AHEAD = 300
_MOST_WORDS_AHEAD = 100_000

_Words = list[re.Match[str]]


def rows(lines: Iterable[str]) -> Iterator[Row]:
    """Split each line into cells at its spaces, and yield the rows with numbers from 1.

    In a table of counts, the words of a label stay together in one cell. In raw data, each word is a cell.
    """
    split = ([] if line.startswith("> ") else list(_WORD.finditer(_plain(line))) for line in lines)
    head, seen = [], 0
    for words in islice(split, _LOOK_AHEAD):
        head.append(words)
        if (seen := seen + len(words)) > _MOST_WORDS_AHEAD:
            break
    body = [words for words in head if _counts_at_end(words)]
    widths = [len(words) for words in head if words]
    # Raw data has the same number of words on every line, apart from a header without row names.
    if not body or (len(set(widths[1:])) == 1 and len(body) < len(widths) - 1):
        for number, words in enumerate(chain(head, split), 1):
            yield number, _texts(words)
        return
    count, design = _shape(body)
    for number, words in enumerate(chain(head, split), 1):
        yield number, _cells(words, count, design)


def _shape(body: list[_Words]) -> tuple[int, _Words]:
    """Return how many counts a row has, and the words of a typical row.

    A label may itself end in a number, as "Group 1" does. That is assumed if the labels would otherwise repeat.
    """
    least = min(2, max(map(_counts_at_end, body)))
    count = min(found for words in body if (found := _counts_at_end(words)) >= least)
    shortest = [words for words in body if _counts_at_end(words) == count]
    stems = [" ".join(_texts(words[:-count])) for words in shortest if len(words) > count]
    return count - (count > 1 and len(set(stems)) < len(stems)), shortest[-1]


def with_plain_spaces(line: str) -> str:
    """Replace each no-break space with an ordinary one, unless it is a thousands mark within a number."""
    return re.sub(r"(?<!\d)\xa0|\xa0(?!\d{3}\b)", " ", line)


def _plain(line: str) -> str:
    """Return a line with ordinary spaces in place of knitr's output prefix, no-break spaces and tabs."""
    return with_plain_spaces(_OUTPUT_MARK.sub("  ", line)).expandtabs()


def _texts(words: _Words) -> list[str]:
    return [word[0].strip('"') for word in words]


def _counts_at_end(words: _Words) -> int:
    """Return how many words at the end of a line are numbers, or marks for a blank."""
    texts = _texts(words)
    return next(
        (k for k, text in enumerate(reversed(texts)) if not (is_number(text) or is_blank(text))), len(texts)
    )


def _cells(words: _Words, count: int, design: _Words) -> list[str]:
    """Group a line's words into a label and `count` further cells. `design` holds the words of a typical row."""
    texts, labelled = _texts(words), len(design) > count
    if not texts or (not labelled and _counts_at_end(words)):
        return texts
    if _counts_at_end(words) < count:
        if lined_up := _by_position(words, count, design):
            return lined_up if labelled else lined_up[1:]
        if len(texts) < count or (not labelled and len(texts) > count):
            # One word is a title. Several with a number among them are a row with something missing.
            return texts if _counts_at_end(words) and len(words) > 1 else [" ".join(texts)]
    label = texts[:-count]
    if not labelled:
        return texts
    # A further number is part of the label only if it stands close to it, and the counts still line up.
    if len(label) > 1 and is_number(label[-1]):
        is_close = words[-count - 1].start() - words[-count - 2].end() == 1
        pairs = zip(words[-count:], design[-count:], strict=True)
        if not (is_close and all(a.start() == b.start() or a.end() == b.end() for a, b in pairs)):
            return [" ".join(label[:-1]), *texts[-count - 1 :]]
    return [" ".join(label), *texts[-count:]]


def _by_position(words: _Words, count: int, design: _Words) -> list[str] | None:
    """Split a header whose names, perhaps of several words, each end where a column of counts ends.

    Return None if the words do not line up with those of the typical row, `design`.
    """
    ends = [word.end() for word in design[-count:]]
    if not set(ends) <= {word.end() for word in words} or words[-1].end() != ends[-1]:
        return None
    first = design[-count - 1].end() if len(design) > count else 0
    cells: list[list[str]] = [[] for _ in range(count + 1)]
    for word, text in zip(words, _texts(words), strict=True):
        is_corner = word.start() < first and word.end() < ends[0]
        cells[0 if is_corner else 1 + sum(word.end() > end for end in ends)].append(text)
    return [" ".join(cell) for cell in cells]
