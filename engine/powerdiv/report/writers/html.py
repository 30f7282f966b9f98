"""This module writes report blocks in the subset of HTML that browsers, Word, Excel and Qt all understand."""

import base64
from collections.abc import Callable, Iterable, Sequence
from html import escape

from powerdiv.report.model import Block, Formula, Heading, Paragraph, Picture, ReportTable
from powerdiv.report.writers.text import plain_formula

_STYLE = """
body { font-family: 'Segoe UI', 'Noto Sans', 'Helvetica Neue', Arial, sans-serif; color: #1c2430; background: #fff;
       max-width: 52em; margin: 2em auto; padding: 0 1em; line-height: 1.4; }
h2 { margin-top: 1.5em; color: #17508f; }
table { border-collapse: collapse; }
img { max-width: 100%; height: auto; }
"""
_RULE = "1px solid #98a2b0"


def table_html(
    report_table: ReportTable, marked: Callable[[int, int], tuple[str, str, str]] | None = None
) -> str:
    """Return a report table as an HTML table with inline styles, without its caption.

    `marked`, if given, takes a cell's row and column and returns its HTML, attributes and style. The header is row
    −1.
    """

    def row(i: int, cells: Sequence[str], tag: str, rules: str) -> str:
        parts = []
        for j, cell in enumerate(cells):
            html, attributes, style = marked(i, j) if marked else (escape(cell), "", "")
            side = "left" if report_table.holds_words(j) else "right"
            wrapping = "white-space:nowrap;" if i >= 0 and len(cell) <= 20 else ""
            style = f"padding:2px 9px;{wrapping}{rules}{style}"
            parts.append(f'<{tag} {attributes} align="{side}" style="{style}">{html}</{tag}>')
        return f"<tr>{''.join(parts)}</tr>"

    has_header, last = any(report_table.header), len(report_table.rows) - 1
    top, bottom = f"border-top:{_RULE};", f"border-bottom:{_RULE};"
    head = f"<thead>{row(-1, report_table.header, 'th', top + bottom)}</thead>" if has_header else ""
    body = "".join(
        row(i, cells, "td", (top if i == 0 and not has_header else "") + (bottom if i == last else ""))
        for i, cells in enumerate(report_table.rows)
    )
    return f'<table cellspacing="0" style="border-collapse:collapse">{head}{body}</table>'


def image_html(png: bytes, description: str, width: float) -> str:
    """Return an `<img>` element that embeds a PNG image, with `description` as its alternative text."""
    data = base64.b64encode(png).decode()
    size = f'width="{width:.0f}" style="vertical-align:middle"'
    return f'<img src="data:image/png;base64,{data}" {size} alt="{escape(description)}">'


def to_html(blocks: Iterable[Block], typeset: Callable[[str], str] | None = None) -> str:
    """Return the blocks as an HTML fragment.

    `typeset` turns a formula's LaTeX into HTML. Without it, formulas are written as plain text.
    """
    parts = []
    for block in blocks:
        match block:
            case Heading(text, level):
                parts.append(f"<h{level}>{escape(text)}</h{level}>")
            case Paragraph():
                parts.append(f"<p>{block.rich_text.html}</p>")
            case Formula(latex):
                parts.append(
                    f'<p style="margin-left:20px">{typeset(latex) if typeset else escape(plain_formula(latex))}</p>'
                )
            case ReportTable(caption):
                parts.append(
                    (f'<p style="margin-bottom:3px"><i>{escape(caption)}</i></p>' if caption else "")
                    + table_html(block)
                )
            case Picture(caption, png):
                parts.append(f"<p>{image_html(png, caption, 520)}<br><i>{escape(caption)}</i></p>")
    return "\n".join(parts)


def to_page(title: str, blocks: Iterable[Block], typeset: Callable[[str], str] | None = None) -> str:
    """Return the blocks as a complete HTML page, which needs no other file. `typeset` is as in `to_html`."""
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>'
        f"<style>{_STYLE}</style></head><body>\n{to_html(blocks, typeset)}\n</body></html>\n"
    )
