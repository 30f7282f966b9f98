"""This module converts the engine's LaTeX to Word's own editable equations (Office Math, ECMA-376)."""

import re
from collections import deque
from html import escape

from powerdiv.report.writers.text import SYMBOLS, plain_formula

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|[\d.]+|\S")
_SCRIPTS = {"^": "sup", "_": "sub"}
_SPACES = {"\\ ": " ", "\\quad": "\N{EM SPACE}"}


def office_math(latex: str) -> str:
    """Return a LaTeX formula as Office Math XML, to be the content of an `m:oMath` element."""
    return _sequence(deque(_TOKEN.findall(latex)), is_upright=False)


def for_pasting(latex: str) -> str:
    """Return a formula as the HTML that Word itself puts on the clipboard for an equation.

    Any other program shows the formula as plain text.
    """
    math = re.sub(r"</?m:t\b[^>]*>", "", office_math(latex))
    math = re.sub(r"<m:r>[^<]*</m:r>", r"<i>\g<0></i>", math)
    return (
        "<!--[if gte msEquation 12]><m:oMathPara><m:oMath><span style='font-family:\"Cambria Math\"'>"
        f"{math}</span></m:oMath></m:oMathPara><![endif]-->"
        f"<![if !msEquation]>{escape(plain_formula(latex))}<![endif]>"
    )


def _element(name: str, *parts: str) -> str:
    return f"<m:{name}>{''.join(parts)}</m:{name}>"


def _sequence(tokens: deque[str], is_upright: bool) -> str:
    """Consume tokens up to the next unmatched closing brace or bracket, and return them as Office Math."""
    parts = []
    while tokens and tokens[0] not in ("}", r"\right", ")"):
        base, scripts = _atom(tokens, is_upright), {}
        while tokens and tokens[0] in _SCRIPTS:
            place = _SCRIPTS[tokens.popleft()]
            scripts[place] = _element(place, _atom(tokens, is_upright))
        if places := sorted(scripts):
            base = _element(
                "s" + "".join(map(str.title, places)),
                _element("e", base),
                *(scripts[place] for place in places),
            )
        parts.append(base)
    return "".join(parts)


def _atom(tokens: deque[str], is_upright: bool) -> str:
    token = tokens.popleft()
    if token == "{":
        inside = _sequence(tokens, is_upright)
        tokens.popleft()
        return inside
    if token in (r"\left", "("):
        return _brackets(tokens.popleft() if token == r"\left" else token, tokens, is_upright)
    if token == r"\frac":
        return _element(
            "f", _element("num", _atom(tokens, is_upright)), _element("den", _atom(tokens, is_upright))
        )
    if token == r"\sqrt":
        return _element(
            "rad",
            '<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>',
            _element("e", _atom(tokens, is_upright)),
        )
    if token == r"\mathrm":
        return _words(tokens)
    text = _SPACES.get(token) or SYMBOLS.get(token[1:] if token[0] == "\\" else "", token.replace("-", "−"))
    return _run(text, is_upright or (text.isalpha() and len(text) > 1))


def _brackets(opening: str, tokens: deque[str], is_upright: bool) -> str:
    inside = _sequence(tokens, is_upright)
    closing = tokens.popleft()
    ends = opening, tokens.popleft() if closing == r"\right" else closing
    marks = '<m:begChr m:val="{}"/><m:endChr m:val="{}"/>'.format(*map(escape, ends))
    return _element("d", _element("dPr", marks), _element("e", inside))


def _words(tokens: deque[str]) -> str:
    """Consume a group in braces, and return it as a single run so that its letters are set as text."""
    tokens.popleft()
    return _run("".join(_SPACES.get(token, token) for token in iter(tokens.popleft, "}")), True)


def _run(text: str, is_text: bool) -> str:
    style = "<m:rPr><m:nor/></m:rPr>" if is_text else ""
    return _element("r", style, f'<m:t xml:space="preserve">{escape(text)}</m:t>')
