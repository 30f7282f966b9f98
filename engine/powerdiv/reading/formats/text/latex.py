"""This module reads the cells of a LaTeX tabular, or of a similar environment."""

import re
import unicodedata

from powerdiv.basics.errors import InputError
from powerdiv.reading.formats.spans import SpanningCell

BEGIN = re.compile(r"\\begin\{(tabular[*xy]?|longtable|array)\}")

_TOKEN = re.compile(r"\\[A-Za-z]+\*?|\\.|%[^\n]*|\s+|.", re.DOTALL)
# These commands are dropped, each with the given number of arguments.
_DROPPED = (
    dict.fromkeys(["hline", "toprule", "midrule", "bottomrule", "addlinespace", "endhead", "centering"], 0)
    | dict.fromkeys(["cline", "cmidrule", "hhline", "noalign", "rowcolor", "cellcolor", "color", "label"], 1)
    | dict.fromkeys(
        ["textcolor", "caption", "footnote", "tnote", "textsuperscript", "phantom", "hphantom"], 1
    )
    | {"hspace": 1, "vspace": 1, "rule": 2, "specialrule": 3}
)
_STYLE = re.compile(
    r"(text|math)(bf|it|rm|sf|tt|sc|sl|normal)?|emph|underline|mbox|num|bf|it|em|bfseries|itshape|small|bm|"
    r"boldsymbol|footnotesize|makecell|thead|shortstack"
)
_SYMBOLS = {
    "le": "≤",
    "leq": "≤",
    "ge": "≥",
    "geq": "≥",
    "textless": "<",
    "textgreater": ">",
    "times": "×",
    "textbackslash": "\\",
    "textasciitilde": "~",
    "textasciicircum": "^",
    "textbar": "|",
    "ss": "ß",
    **dict.fromkeys([",", ";", ":", " ", "\n", "\\", "quad", "qquad"], " "),
    **dict.fromkeys("()!", ""),
    **{mark: mark for mark in "&%$#_{}"},
}
_ACCENTS = {"'": "\u0301", "`": "\u0300", '"': "\u0308", "^": "\u0302", "~": "\u0303"}
# This stands for a line break inside a cell, where a newline in the source is only a space.
_LINE_BREAK = "\0"


def table(text: str) -> list[list[SpanningCell]]:
    """Return the cells, row by row, of the one LaTeX table in `text`, which may also be just that table's rows.

    Raise InputError if there are several tables, or if the environment or a brace is not closed.
    """
    text = "".join(token for token in _TOKEN.findall(text) if token[0] != "%")
    starts = list(BEGIN.finditer(text))
    if len(starts) > 1:
        raise InputError(f"The text has {len(starts)} LaTeX tables. It can hold only one table.")
    if starts:
        text, closed, _ = text[starts[0].end() :].partition(f"\\end{{{starts[0][1]}}}")
        if not closed:
            raise InputError(f"The LaTeX table has no \\end{{{starts[0][1]}}}.")
    tokens = _TOKEN.findall(text)[::-1]
    for _ in range(len(starts) + any(start[1][-1] in "*x" or start[1] == "tabulary" for start in starts)):
        _argument(tokens)
    rows: list[list[list[str]]] = [[[]]]
    depth = 0
    while tokens:
        token = tokens.pop()
        depth += (token == "{") - (token == "}")
        if not depth and token in ("\\\\", "\\tabularnewline"):
            _skip_options(tokens)
            rows.append([[]])
        elif not depth and token == "&":
            rows[-1].append([])
        else:
            rows[-1][-1].append(token)
    if depth:
        raise InputError("The braces in the LaTeX table do not match.")
    found = [[_cell(cell[::-1]) for cell in row] for row in rows]
    return [row for row in found if len(row) > 1 or row[0].text]


def _skip_options(tokens: list[str], pair: str = "[]") -> None:
    """Consume a command's optional argument from the reversed `tokens`, if one comes next.

    Only a short bracket directly after the command counts, because a label may start with a bracket too.
    """
    if tokens[-1:] == [pair[0]] and pair[1] in tokens[-30:]:
        while tokens.pop() != pair[1]:
            pass


def _argument(tokens: list[str]) -> str:
    """Consume a command's next argument from the reversed `tokens`, and return its text without the braces."""
    _skip_options(tokens)
    while tokens and tokens[-1].isspace():
        tokens.pop()
    taken, depth = [], 0
    while tokens:
        taken.append(tokens.pop())
        if not (depth := depth + (taken[-1] == "{") - (taken[-1] == "}")):
            break
    return "".join(taken).strip("{} ")


def _cell(tokens: list[str]) -> SpanningCell:
    """Return the text and the spans of one cell, whose tokens are given in reverse order."""
    parts: list[str] = []
    spans = {"multicolumn": "1", "multirow": "1"}
    while tokens:
        token = tokens.pop()
        if token[0] == "\\":
            if token[1:] in spans:
                spans[token[1:]] = _span_size(tokens)
            else:
                parts += _command_text(token, tokens)
        elif token == "^" and "".join(parts[-1:]).isdigit():
            parts.append(_superscript(tokens))
        elif token not in "{}$":
            parts.append(" " if token == "~" else token)
    text = unicodedata.normalize("NFC", "".join(parts).replace("---", "—").replace("--", "–"))
    return SpanningCell.of(text.split(_LINE_BREAK), spans["multicolumn"], spans["multirow"])


def _span_size(tokens: list[str]) -> str:
    """Consume the arguments of multicolumn or multirow that come before its text, and return the first: the span."""
    size = _argument(tokens)
    _argument(tokens)  # This is the alignment of a multicolumn, or the width of a multirow.
    _skip_options(tokens)
    return size


def _command_text(command: str, tokens: list[str]) -> list[str]:
    """Return the text, if any, that a command adds to its cell, and consume the arguments that go with it.

    An unknown command stays in the text, so that a count which holds one is refused.
    """
    name = command[1:]
    if name in _DROPPED:
        _skip_options(tokens)
        _skip_options(tokens, "()")
        for _ in range(_DROPPED[name]):
            _argument(tokens)
        return []
    if name in _ACCENTS:
        return [_argument(tokens) + _ACCENTS[name]]
    if name == "\\":
        return [_LINE_BREAK]
    if _STYLE.fullmatch(name):
        return []
    return [_SYMBOLS.get(name, command)]


def _superscript(tokens: list[str]) -> str:
    """Consume a superscript that follows a digit, and return it in a form that cannot pass for part of the count.

    A footnote's mark becomes an asterisk, and anything else keeps its caret.
    """
    mark = _argument(tokens)
    return "*" if re.fullmatch(r"[*a-z]+|\\d?dagger", mark) else f"^{mark}"
