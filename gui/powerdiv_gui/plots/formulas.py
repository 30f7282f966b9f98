"""Typesetting formulas with matplotlib. Importing this is slow, so do it on a worker thread."""

import io
from functools import lru_cache

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser
from PIL import Image

from powerdiv.basics.task_control import TaskControl
from powerdiv.report.writers.html import image_html
from powerdiv.report.writers.text import plain_formula
from powerdiv_gui.look import Look
from powerdiv_gui.plots.render import LOCK

_PARSER = MathTextParser("agg")


def typeset(latex: str, look: Look, ratio: float, control: TaskControl) -> str:
    """HTML with a picture for each side of an equation, so that a long one wraps and a repeated one is reused."""
    first, *rest = [latex] if r"\quad" in latex or r"\sum" in latex else latex.split(" = ")
    pictures = []
    for side in (first, *(f"= {side}" for side in rest)):
        control.check()
        pictures.append(_picture(side, look.size(16), look.colours.ink, ratio))
    return " ".join(pictures)


@lru_cache(maxsize=400)
def _picture(latex: str, size: int, colour: str, ratio: float) -> str:
    font = FontProperties(size=size, math_fontfamily="stix")
    with LOCK:
        parsed = _PARSER.parse("$" + latex.replace(r"\frac", r"\dfrac") + "$", 72 * ratio, font)
    ink = np.asarray(parsed.image)
    # Pad until the fraction bar's height is the middle, which is how the pictures are lined up.
    below = round(parsed.depth + 0.25 * size * ratio)
    spare = len(ink) - 2 * below
    ink = np.pad(ink, ((max(-spare, 0), max(spare, 0)), (0, -ink.shape[1] % round(ratio * 2))))
    picture, output = Image.new("RGBA", ink.shape[::-1], colour), io.BytesIO()
    picture.putalpha(Image.fromarray(ink))
    picture.save(output, "png", compress_level=1)
    return image_html(output.getvalue(), plain_formula(latex), ink.shape[1] / ratio)
