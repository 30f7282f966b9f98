"""This module reads tables written as code in Python, R, MATLAB or Stata. The text is parsed, and none of it is
run.
"""

import re
from dataclasses import dataclass, field, replace

from powerdiv.basics.errors import InputError
from powerdiv.reading.counts import Stored, is_number, shorten
from powerdiv.reading.formats.framing import Frame
from powerdiv.reading.source import Row

_DEEPEST = 8
_NUMBER = r"(?:0|[1-9]\d*)(?:\.\d*)?(?:[eE][-+]?\d+)?|\.\d+"
_TOKEN = re.compile(
    rf"""#[^\n]*|"[^"\n]*"|'[^'\n]*'|`[^`\n]*`|<-|(?<![\w.)\]])-?(?:{_NUMBER})L?(?![\w.])|[\w.]+|\n|\S"""
)
_PREAMBLE = re.compile(r"(?:\s*+(?:#|import )[^\n]*+\n)*+\s*+(?:>+ )?(?:[\w.]++ *+(?:<-|=)\s*+)?")
_OPENING = re.compile(r"([A-Za-z][\w.]*)?\(|\[")
_WRAPPERS = (
    {"as.table", "as.matrix"}
    | {module + name for module in ("", "np.", "numpy.") for name in ("array", "asarray")}
    | {"np.matrix", "numpy.matrix"}
)
_CALLS = _WRAPPERS | {"c", "list", "matrix", "rbind", "cbind"}
_TRUTHS = {"TRUE": True, "T": True, "FALSE": False, "F": False}


@dataclass(frozen=True)
class _Node:
    """One parsed value: a call or a bracket with its `items`, or else a number, a string or a word.

    `kind` is "bracket", "number", "string", "word" or the called function's name. `key` is the name that the value
    is given as an argument of a call.
    """

    kind: str
    text: str = ""
    items: list["_Node"] = field(default_factory=list)
    key: str = ""


def rows(text: str) -> list[Row] | None:
    """Return the rows of a table written as code, such as `[[1, 2], [3, 4]]`, or None if `text` is not code.

    Raise InputError for code that is malformed, or that would have to be run.
    """
    preamble = _PREAMBLE.match(text)
    code = text[preamble.end() if preamble else 0 :].strip().removesuffix(";")
    if not (opening := _OPENING.match(code)):
        return _one_line(text.strip())
    if text.lstrip().startswith(">"):  # R's console marks each further line of a command.
        code = code.replace("\n+ ", "\n")
    tokens = [token for token in _TOKEN.findall(code) if token[0] != "#"]
    if not (opening[1] in _CALLS or re.match(r"\[\s*\[", code) or _is_one_bracket(tokens)):
        return None
    tokens.reverse()
    node = _parse(tokens, 0)
    if rest := [token for token in tokens if token != "\n"]:
        raise _unreadable(rest[-1])
    return _table(node)


def _one_line(text: str) -> list[Row] | None:
    """Read rows of numbers that are split by backslashes, as in Stata's tabi, or by semicolons, or return None.

    "31;12" and "1 204;2 350" give None, because they are single rows of CSV.
    """
    text = (
        re.sub(r",[ a-z][ a-z0-9]*$", "", text[tabi.end() :])
        if (tabi := re.match(r"(\. )?tabi ", text))
        else text
    )
    parts = [part.strip() for part in re.split(r"\\+|;", text.rstrip(";\\"))]
    if len(parts) < 2 or "\t" in text or ("\n" in text and "\\" not in text):
        return None
    table = [re.split(r",? +", part) for part in parts]
    if not all(is_number(cell) for cells in table for cell in cells):
        return None
    is_spaced = "; " in text and len({*map(len, table)}) == 1 and len(table[0]) > 1
    if "\\" not in text and not is_spaced and all(map(is_number, parts)):
        return None
    return _framed(table)


def _is_one_bracket(tokens: list[str]) -> bool:
    """Return whether the first bracket closes at the very end. In a table that starts with the label (0,10], it
    does not.
    """
    depth = 0
    for at, token in enumerate(tokens, 1):
        depth += (token in ("(", "[")) - (token in (")", "]"))
        if not depth and token in (")", "]"):
            return at == len(tokens)
    return False


def _unreadable(token: str) -> InputError:
    return InputError(
        f"Cannot read “{shorten(token)}” in this code. Write the counts out: nothing is calculated or run."
    )


def _parse(tokens: list[str], depth: int) -> _Node:
    """Consume and return one value from the end of `tokens`, which are in reverse order."""
    while tokens[-1:] == ["\n"]:
        tokens.pop()
    if depth > _DEEPEST:
        raise InputError(f"The brackets are nested more than {_DEEPEST} deep, and a table has two levels.")
    if not tokens:
        raise InputError("A bracket in this code is not closed.")
    token = tokens.pop()
    if token in ("(", "["):
        return _Node("bracket", items=_items(tokens, ")" if token == "(" else "]", depth))
    if re.fullmatch(rf"-?(?:{_NUMBER})L?", token):
        return _Node("number", Stored(token.removesuffix("L")))
    if len(token) > 1 and token[0] in "\"'`":
        return _Node("string", token[1:-1])
    if not token[0].isalpha() or (tokens[-1:] == ["("] and token not in _CALLS):
        raise _unreadable(token)
    if tokens[-1:] == ["("]:
        tokens.pop()
        return _Node(token, token, _items(tokens, ")", depth))
    return _Node("word", token)


def _items(tokens: list[str], closer: str, depth: int) -> list[_Node]:
    """Consume and return the values up to the bracket `closer`.

    In square brackets, spaces separate values as commas do. MATLAB ends a row with a semicolon or a new line, and
    each such row is returned as a bracket of its own.
    """
    lines: list[list[_Node]] = [[]]
    last = ","
    while tokens[-1:] != [closer]:
        if tokens[-1:] == ["\n"] or (tokens[-1:] == [";"] and closer == "]"):
            # NumPy wraps a long row of an inner bracket, and a Python list goes on after a comma.
            if tokens.pop() == ";" or (closer == "]" and not depth and last != ","):
                lines.append([])
        elif tokens[-1:] == [","] and last != ",":
            last = tokens.pop()
        else:
            if tokens and closer == ")" and last != ",":
                raise _unreadable(tokens[-1])
            node, last = _parse(tokens, depth + 1), ""
            if tokens[-1:] == ["="]:
                tokens.pop()
                node = replace(_parse(tokens, depth + 1), key=node.text)
            lines[-1].append(node)
    tokens.pop()
    lines = [line for line in lines if line]
    if len(lines) > 1 and not any(node.items for line in lines for node in line):
        return [_Node("bracket", items=line) for line in lines]
    return [node for line in lines for node in line]


def _cells(node: _Node) -> list[str]:
    """Return the texts of a vector's values, or raise InputError if one is not a number or a string."""
    items = node.items if node.kind in ("c", "bracket") else [node]
    for item in items:
        if item.kind == "bracket":
            raise InputError("The brackets are nested too deep or unevenly: a table is a list of rows.")
        if item.kind not in ("number", "string"):
            raise _unreadable(item.text)
    return [item.text for item in items]


def _table(node: _Node) -> list[Row]:
    """Return the rows that a parsed expression stands for, looking inside wrappers such as `np.array`."""
    while node.kind in _WRAPPERS or (
        node.kind == "matrix" and node.items and node.items[0].kind == "bracket"
    ):
        if extra := [item for item in node.items[1:] if item.key != "dtype"]:
            raise _unreadable(extra[0].key or extra[0].text or node.text)
        node = node.items[0] if node.items else _Node("bracket")
    if node.kind == "matrix":
        return _matrix(node)
    keys = [item.key for item in node.items]
    if node.kind in ("rbind", "cbind") and node.items:
        table, inner = _rectangle([_cells(item) for item in node.items]), [i.key for i in node.items[0].items]
        if "deparse.level" in keys:
            raise _unreadable("deparse.level")
        return _framed(table, keys, inner) if node.kind == "rbind" else _framed(_turned(table), inner, keys)
    if node.kind == "bracket" and node.items and all(item.kind == "bracket" for item in node.items):
        return _framed([_cells(item) for item in node.items])
    return _framed([_cells(node)], None, keys)


def _matrix(node: _Node) -> list[Row]:
    """Return the rows of a call to R's `matrix`.

    As in R, arguments are matched by their name or the start of it, and then by position.
    """
    free, given = ["data", "nrow", "ncol", "byrow", "dimnames"], {}
    for item in sorted(node.items, key=lambda item: not item.key):
        fits = [name for name in free if name.startswith(item.key)]
        if not fits or (item.key and len(fits) > 1):
            raise _unreadable(item.key or item.text)
        given[fits[0]] = item
        free.remove(fits[0])
    values = _cells(given.get("data", _Node("c")))
    for size in (given[name] for name in ("nrow", "ncol") if name in given):
        if not re.fullmatch(r"[1-9]\d{0,8}", size.text):
            raise _unreadable(size.text)
    nrow, ncol = (int(given[name].text) if name in given else 0 for name in ("nrow", "ncol"))
    nrow = nrow or max(-(-len(values) // (ncol or 1)), 1)
    ncol = ncol or max(-(-len(values) // nrow), 1)
    if nrow * ncol != len(values):
        raise InputError(f"The matrix has {len(values):,} values, which do not fit {nrow:,}×{ncol:,} cells.")
    if (byrow := given.get("byrow", _Node("word", "F")).text) not in _TRUTHS:
        raise _unreadable(byrow)
    table = [values[i * ncol : (i + 1) * ncol] if _TRUTHS[byrow] else values[i::nrow] for i in range(nrow)]
    names = given.get("dimnames", _Node("word", "NULL"))
    if names.text not in ("list", "NULL") or len(names.items) > 2:
        raise _unreadable(names.text)
    sides = [*names.items, *[_Node("word", "NULL")] * 2][:2]
    side, top = ([] if item.text == "NULL" else _cells(item) for item in sides)
    if len(side) not in (0, nrow) or len(top) not in (0, ncol):
        raise InputError(f"The matrix is {nrow}×{ncol}, but its dimnames are {len(side)}×{len(top)}.")
    return _framed(table, side, top, sides[0].key, sides[1].key)


def _turned(table: list[list[str]]) -> list[list[str]]:
    """Return the transpose of a table."""
    return [list(column) for column in zip(*table, strict=True)]


def _rectangle(table: list[list[str]]) -> list[list[str]]:
    """Return `table` unchanged, or raise InputError if its rows differ in length."""
    for number, cells in enumerate(table, 1):
        if len(cells) != len(table[0]):
            raise InputError(
                f"Row {number} has {len(cells)} cells, but row 1 has {len(table[0])}. "
                "Rows must be of equal length."
            )
    return table


def _framed(
    table: list[list[str]],
    side: list[str] | None = None,
    top: list[str] | None = None,
    corner: str = "",
    title: str = "",
) -> list[Row]:
    """Return the table as numbered rows, with the row labels `side` and the column labels `top` if there are any.

    If only one of the two is given, the other gets default labels, so that labels that are numbers stay labels.
    """
    if not any(side or ()) and not any(top or ()):
        return list(enumerate(_rectangle(table), 1))
    side = [str(name) or f"Row {i}" for i, name in enumerate(side or [""] * len(table), 1)]
    top = [str(name) or f"Column {j}" for j, name in enumerate(top or [""] * len(table[0]), 1)]
    body = [(i, [name, *cells]) for i, (name, cells) in enumerate(zip(side, table, strict=True), 1)]
    return Frame(0, title, [corner], top, body).rows()
