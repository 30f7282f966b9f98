"""This module typesets formulas with matplotlib. It is slow to import, so import it on a worker thread."""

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
    """Return HTML that shows a LaTeX formula as images, at the device pixel ratio `ratio`.

    Each side of an equation is a separate image, so that a long equation can wrap and a repeated side is reused.
    """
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
    # The images are aligned by their middles, so pad this one until the height of a fraction bar is its middle.
    below = round(parsed.depth + 0.25 * size * ratio)
    spare = len(ink) - 2 * below
    ink = np.pad(ink, ((max(-spare, 0), max(spare, 0)), (0, -ink.shape[1] % round(ratio * 2))))
    picture, output = Image.new("RGBA", ink.shape[::-1], colour), io.BytesIO()
    picture.putalpha(Image.fromarray(ink))
    picture.save(output, "png", compress_level=1)
    return image_html(output.getvalue(), plain_formula(latex), ink.shape[1] / ratio)
