"""This module writes report blocks as plain text, and report tables as Markdown and LaTeX."""

import re
import unicodedata
from collections.abc import Callable, Iterable

from powerdiv.report.model import Block, Formula, Heading, Paragraph, ReportTable

SYMBOLS = {
    "alpha": "α", "delta": "δ", "mu": "μ", "sigma": "σ", "pi": "π", "Phi": "Φ", "Gamma": "Γ", "chi": "χ",
    "times": "×", "cdot": "·", "cdots": "…", "approx": "≈", "infty": "∞", "sum": "Σ", "int": "∫", "leq": "≤",
    "geq": "≥", "quad": " ", "ln": "ln", "log": "log", "max": "max", "lambda": "λ", "left": "", "right": "",
}  # fmt: skip
_LATEX = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}", "−": "$-$", "—": "---",
    "²": "$^2$", "⁶": "$^6$", "₀": "$_0$", "₁": "$_1$", "₂": "$_2$", "₃": "$_3$", "φ": r"$\phi$",
    "κ": r"$\kappa$", "γ": r"$\gamma$", "τ": r"$\tau$",
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{SYMBOLS[name]: f"$\\{name}$" for name in ("alpha", "delta", "chi", "times", "infty", "leq", "geq", "approx")},
}  # fmt: skip


def plain_formula(latex: str) -> str:
    """Return a LaTeX formula as one line of plain text, as it would be keyed into a calculator."""

    def bracketed(text: str) -> str:
        return text if re.fullmatch(r"[\d.]+|\w|(\w|\([^()]*\))²?", text) else f"({text})"

    def fraction(match: re.Match[str]) -> str:
        """Return a fraction as a/b, in brackets only if it stands beside a factor or a power."""
        before, after = match.string[: match.start()].rstrip(), match.string[match.end() :].lstrip()
        written = f"{bracketed(match[1])}/{bracketed(match[2])}"
        return written if before[-1:] in "=<>≤≥≈+-(" and after[:1] in "=<>≤≥≈+-)" else f"({written})"

    text = re.sub(r"\\([A-Za-z]+)", lambda match: SYMBOLS.get(match[1], match[0]), latex).replace("\\ ", " ")
    group, before = r"\{([^{}]*)\}", None
    while text != before:
        before = text
        text = re.sub(rf"\\mathrm{group}", r"\1", text)
        text = re.sub(rf"\\sqrt{group}", lambda match: "√" + bracketed(match[1]), text)
        text = re.sub(rf"([_^]){group}", lambda m: "²" if m[0] == "^{2}" else m[1] + bracketed(m[2]), text)
        text = re.sub(rf"\\frac{group}{group}", fraction, text)
    return " ".join(text.split())


def to_text(blocks: Iterable[Block], spell: Callable[[str], str] = str) -> str:
    """Return the blocks as plain text, with the tables' columns aligned and the pictures omitted.

    `spell` rewrites text for an output that lacks some characters. Columns are aligned after it is applied.
    """
    parts = []
    for block in blocks:
        if isinstance(block, Heading | Paragraph):
            parts.append(spell(block.text))
        elif isinstance(block, Formula):
            parts.append("    " + spell(plain_formula(block.latex)))
        elif isinstance(block, ReportTable):
            parts.append(_aligned(block, spell))
    return "\n\n".join(parts) + "\n"


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text
    )


def _aligned(report_table: ReportTable, spell: Callable[[str], str]) -> str:
    rows = [list(map(spell, row)) for row in (report_table.header, *report_table.rows) if any(row)]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    lines = [spell(report_table.caption)] if report_table.caption else []
    for row in rows:
        pads = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = [
            cell + pads[j] if report_table.holds_words(j) else pads[j] + cell for j, cell in enumerate(row)
        ]
        lines.append(("  " + "  ".join(cells)).rstrip())
    return "\n".join(lines)


def to_markdown(report_table: ReportTable) -> str:
    """Return a report table as a Markdown pipe table, without its caption."""

    def line(cells: Iterable[str]) -> str:
        return "| " + " | ".join(re.sub(r"([\\`*_\[\]<>|$~&])", r"\\\1", cell) for cell in cells) + " |\n"

    rule = (
        "|"
        + "|".join("---" if report_table.holds_words(j) else "---:" for j in range(len(report_table.header)))
        + "|\n"
    )
    return line(report_table.header) + rule + "".join(map(line, report_table.rows))


def to_latex(report_table: ReportTable) -> str:
    """Return a report table as a LaTeX `tabular` environment, without its caption."""

    def line(cells: Iterable[str]) -> str:
        return (
            " & ".join("".join(_LATEX.get(character, character) for character in cell) for cell in cells)
            + r" \\"
        )

    columns = "".join("l" if report_table.holds_words(j) else "r" for j in range(len(report_table.header)))
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", line(report_table.header), r"\hline"]
    return "\n".join([*lines, *map(line, report_table.rows), r"\hline", r"\end{tabular}", ""])
