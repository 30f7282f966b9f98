"""This module draws a table as it would be tested, small enough to be seen beside others."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from powerdiv import Table
from powerdiv.basics.formatting import format_count, format_number
from powerdiv.documents.sheet.layer_rows import sheet_rows
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import label

_SHARE = "Expected share"
_MOST_COLUMNS, _PADDING = 9, 13
# Labels are folded or shortened to each of these widths in turn, before any column is left out.
_LABEL_WIDTHS = (240, 150, 110, 85)


@dataclass(frozen=True)
class _Line:
    """One row of a miniature. `role` selects its style in the style sheet. A layer's heading has no `cells`."""

    role: str
    name: str
    cells: Sequence[str] = ()


class Miniature(QWidget):
    """A small read-only view of a table, fitted to a width in pixels and a number of rows.

    The middle of a large table is left out, since readings differ at the edges. No number is ever truncated.
    """

    def __init__(self, table: Table, width: int, most_rows: int) -> None:
        super().__init__()
        self._metrics = self.fontMetrics()
        self.lines = self._fitted(table, width, most_rows)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        for i, line in enumerate(self.lines):
            for j, text in enumerate((line.name, *line.cells)):
                cell = label(text, line.role)
                side = Qt.AlignmentFlag.AlignRight if j else Qt.AlignmentFlag.AlignLeft
                cell.setAlignment(side | Qt.AlignmentFlag.AlignVCenter)
                cell.setIndent(0)
                grid.addWidget(cell, i, j, 1, 1 if line.cells else len(self.lines[0].cells) + 1)

    def spoken(self) -> str:
        """Return the visible rows as one text, for screen readers."""
        return ". ".join(", ".join(filter(None, (line.name, *line.cells))) for line in self.lines)

    def _fitted(self, table: Table, width: int, most_rows: int) -> list[_Line]:
        size = theme().look.size
        for most_columns in range(min(table.counts.shape[1], _MOST_COLUMNS), 0, -1):
            whole = _lines(table, most_rows, most_columns)
            for room in _LABEL_WIDTHS:
                lines = [self._elided(line, size(room), width * 3 // 4) for line in whole]
                columns = zip(*((line.name, *line.cells) for line in lines if line.cells), strict=True)
                widths = [max(self._metrics.size(0, text).width() for text in texts) for texts in columns]
                if sum(widths) + len(widths) * size(_PADDING) <= width:
                    return lines
        return lines

    def _elided(self, line: _Line, room: int, whole_width: int) -> _Line:
        def short(text: str, width: int = room) -> str:
            return self._metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, width)

        def folded(text: str) -> str:
            words, advance = text.split(" "), self._metrics.horizontalAdvance
            if len(words) == 1 or advance(text) <= room:
                return short(text)
            halves = [(" ".join(words[:k]), " ".join(words[k:])) for k in range(1, len(words))]
            return "\n".join(map(short, min(halves, key=lambda pair: max(map(advance, pair)))))

        if line.role == "head":
            return _Line(line.role, folded(line.name), [*map(folded, line.cells)])
        return _Line(line.role, short(line.name, room if line.cells else whole_width), line.cells)


def size_of(table: Table) -> str:
    """Return a table's shape and total in words, such as "2×2, n = 51"."""
    rows, columns = table.counts.shape
    if table.layers:
        layers = len(set(table.layers))
        shape = f"{len(set(table.row_labels))}×{columns}" if rows % layers else f"{rows // layers}×{columns}"
        shape += f" in {layers} layers" if layers > 1 else " in 1 layer"
    else:
        shape = (
            f"{rows * columns} categories"
            if min(rows, columns) == 1 < rows * columns
            else f"{rows}×{columns}"
        )
    return f"{shape}, n = {format_count(float(table.counts.sum()))}"


def _ends(count: int, most: int) -> list[int | None]:
    """Return at most `most` indices from the two ends of a range, with one None in place of any between."""
    if count <= most:
        return [*range(count)]
    return [*range(most - most // 2), None, *range(count - most // 2, count)]


def _lines(table: Table, most_rows: int, most_columns: int) -> list[_Line]:
    rows, columns = table.counts.shape
    across, whole = _ends(columns, most_columns), sum(table.expected or ()) or 1
    shares = [format_number(share / whole, 4) for share in table.expected or ()]
    beside = bool(shares) and rows > 1

    def picked(texts: Sequence[str]) -> list[str]:
        return ["…" if j is None else texts[j] for j in across]

    corner = " \\ ".join(filter(None, (table.row_title, table.column_title)))
    heads = picked(table.column_labels)
    lines = [_Line("head", corner, [*heads, _SHARE] if beside else heads)]
    order: Sequence[str | int] = sheet_rows(table.layers) or range(rows)
    for place in _ends(len(order), most_rows):
        if place is None:
            lines.append(_Line("cell", "…", ["…"] * len(lines[0].cells)))
        elif isinstance(i := order[place], str):
            lines.append(_Line("layer", i))
        else:
            counts = picked([*map(format_count, table.counts[i].tolist())])
            lines.append(_Line("cell", table.row_labels[i], counts + shares[i : i + 1] * beside))
    if shares and not beside:
        lines.append(_Line("cell", _SHARE, picked(shares)))
    return lines
