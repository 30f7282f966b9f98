"""Blocks as plain text, Markdown, LaTeX and delimited text."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable

from powerdiv.report.blocks import Block, Formula, Heading, Listing, Paragraph

_SYMBOLS = {
    "alpha": "α", "delta": "δ", "mu": "μ", "sigma": "σ", "pi": "π", "Phi": "Φ", "Gamma": "Γ", "chi": "χ",
    "times": "×", "cdot": "·", "cdots": "…", "approx": "≈", "infty": "∞", "sum": "Σ", "int": "∫", "leq": "≤",
    "geq": "≥", "quad": " ", "ln": "ln", "log": "log", "max": "max", "left": "", "right": "",
}  # fmt: skip
_LATEX = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}", "−": "$-$", "—": "---",
    "²": "$^2$", "⁶": "$^6$", "₀": "$_0$", "₁": "$_1$", "₂": "$_2$", "₃": "$_3$", "φ": r"$\phi$",
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{_SYMBOLS[name]: f"$\\{name}$" for name in ("alpha", "delta", "chi", "times", "infty", "leq", "geq", "approx")},
}  # fmt: skip
_NUMBER = re.compile(r"[-+−]?[\d,]*\.?\d+(e-?\d+)?%?")


def plain_formula(latex: str) -> str:
    """A formula as it would be keyed into a calculator."""

    def bracketed(text: str) -> str:
        return text if re.fullmatch(r"[\d.]+|\w|\([^()]*\)", text) else f"({text})"

    text = re.sub(r"\\([A-Za-z]+)", lambda match: _SYMBOLS.get(match[1], match[0]), latex).replace("\\ ", " ")
    group, before = r"\{([^{}]*)\}", None
    while text != before:
        before = text
        text = re.sub(rf"\\mathrm{group}", r"\1", text)
        text = re.sub(rf"\\sqrt{group}", lambda match: "√" + bracketed(match[1]), text)
        text = re.sub(rf"([_^]){group}", lambda m: "²" if m[0] == "^{2}" else m[1] + bracketed(m[2]), text)
        text = re.sub(rf"\\frac{group}{group}", lambda m: f"({bracketed(m[1])}/{bracketed(m[2])})", text)
    return " ".join(text.split())


def to_text(blocks: Iterable[Block]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Heading | Paragraph):
            parts.append(block.text)
        elif isinstance(block, Formula):
            parts.append("    " + plain_formula(block.latex))
        elif isinstance(block, Listing):
            parts.append(_aligned(block))
    return "\n\n".join(parts) + "\n"


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text
    )


def _aligned(listing: Listing) -> str:
    rows = [row for row in (listing.header, *listing.rows) if any(row)]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    lines = [listing.caption] if listing.caption else []
    for row in rows:
        pads = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = [cell + pads[j] if listing.holds_words(j) else pads[j] + cell for j, cell in enumerate(row)]
        lines.append(("  " + "  ".join(cells)).rstrip())
    return "\n".join(lines)


def to_markdown(listing: Listing) -> str:
    def line(cells: Iterable[str]) -> str:
        return "| " + " | ".join(re.sub(r"([\\`*_\[\]<>|$~&])", r"\\\1", cell) for cell in cells) + " |\n"

    rule = (
        "|"
        + "|".join("---" if listing.holds_words(j) else "---:" for j in range(len(listing.header)))
        + "|\n"
    )
    return line(listing.header) + rule + "".join(map(line, listing.rows))


def to_latex(listing: Listing) -> str:
    def line(cells: Iterable[str]) -> str:
        return (
            " & ".join("".join(_LATEX.get(character, character) for character in cell) for cell in cells)
            + r" \\"
        )

    columns = ("l" * listing.label_columns).ljust(len(listing.header), "r")
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", line(listing.header), r"\hline"]
    return "\n".join([*lines, *map(line, listing.rows), r"\hline", r"\end{tabular}", ""])


def spreadsheet_number(cell: str) -> str | None:
    """A formatted number as a spreadsheet reads it, or None for other text and for one it would round to 0."""
    if not _NUMBER.fullmatch(cell) or re.search(r"e-(3\d\d|[4-9]\d\d|\d{4,})$", cell):
        return None
    return cell.replace("−", "-").replace(",", "").removeprefix("+")


def to_delimited(listing: Listing, separator: str) -> str:
    """CSV or tab-separated text. An apostrophe goes before any text that a spreadsheet would run."""

    def safe(cell: str, is_label: bool) -> str:
        number = None if is_label else spreadsheet_number(cell)
        return number or ("'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) else cell)

    output = io.StringIO()
    writer = csv.writer(output, delimiter=separator, lineterminator="\n")
    if any(listing.header):
        writer.writerow(safe(cell, True) for cell in listing.header)
    writer.writerows(
        [safe(cell, j < listing.label_columns) for j, cell in enumerate(row)] for row in listing.rows
    )
    return output.getvalue()
