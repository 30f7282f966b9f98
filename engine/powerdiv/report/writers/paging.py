"""Fitting a table to the pages of a document."""

import math
from collections.abc import Iterator

from powerdiv.report.model import Listing


def letters_of(listing: Listing, longest: int = 20) -> list[int]:
    """Each column's width with its padding. Longer text wraps, and so does a heading."""
    columns = zip(listing.header, *listing.rows, strict=True)
    return [min(max(map(len, [*name.split(), *cells]), default=0), longest) + 3 for name, *cells in columns]


def in_parts(listing: Listing, letters_on_a_line: int, rows_on_a_page: int) -> Iterator[Listing]:
    """A large table as several that fit a page, each with the labels."""
    keep, rows = listing.label_columns, [listing.header, *listing.rows]
    letters = letters_of(listing)
    labels, numbers = sum(letters[:keep]), sum(letters[keep:])
    # Parts of about one width come out in type of about one size.
    parts = math.ceil(numbers / max(letters_on_a_line - labels, 25)) or 1
    groups: list[list[int]] = [[]]
    for j in range(keep, len(letters)):
        if groups[-1] and sum(letters[k] for k in groups[-1]) >= numbers / parts:
            groups.append([])
        groups[-1].append(j)
    for group in groups:
        header, *body = ([row[j] for j in (*range(keep), *group)] for row in rows)
        for start in range(0, len(body), rows_on_a_page):
            is_first = start == 0 and group is groups[0]
            caption = listing.caption if is_first else f"{listing.caption} (continued)"
            yield Listing(caption, header, body[start : start + rows_on_a_page], keep)
