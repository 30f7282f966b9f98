"""This module writes a report's blocks as a PDF document. It is safe to use on a worker thread."""

from collections.abc import Callable, Iterator, Sequence

from PySide6.QtCore import QBuffer, QEventLoop, QIODevice, QLocale, QMarginsF, QRectF, Qt
from PySide6.QtGui import QFont, QPageLayout, QPageSize, QPainter, QPdfWriter, QTextDocument, QTextOption

from powerdiv import __version__
from powerdiv.basics.task_control import TaskControl
from powerdiv.report.model import Block, Heading, Paragraph, ReportTable
from powerdiv.report.writers.html import to_html
from powerdiv.report.writers.paging import in_parts, letters_of

_STYLE = "body { color: #1a2330; } h1, h2, h3 { color: #17508f; }"
_FOOTER, _GAP = 24, 9
_ROWS_ON_A_PAGE, _LETTERS_ON_A_LINE = 40, 135


def uses_letter_paper() -> bool:
    """Return whether the locale is that of the United States or Canada, which use Letter paper and not A4."""
    return QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)


def to_pdf(
    title: str, blocks: Sequence[Block], control: TaskControl, typeset: Callable[[str], str] | None = None
) -> bytes:
    """Return the blocks as the bytes of a PDF file. `typeset` draws their formulas, as it does for `to_html`.

    Each table or figure is laid out together with its heading and caption, and no page break falls within it. A
    table that is too large for a page is first divided into parts.
    """
    QEventLoop()  # Text layout starts timers, which a thread can do only once it has made a QEventLoop.
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(
        QPageSize(QPageSize.PageSizeId.Letter if uses_letter_paper() else QPageSize.PageSizeId.A4)
    )
    writer.setPageMargins(QMarginsF(18, 16, 18, 12), QPageLayout.Unit.Millimeter)
    writer.setResolution(96)
    writer.setTitle(title)
    writer.setCreator(f"PowerDiv {__version__}")
    width, height = writer.width(), writer.height() - _FOOTER
    font = QFont()
    font.setPixelSize(12)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)

        def write_footer(page: int) -> None:
            painter.setFont(font)
            painter.setPen(Qt.GlobalColor.darkGray)
            corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
            painter.drawText(QRectF(0, height, width, _FOOTER), corner, f"PowerDiv {__version__} · {page}")

        page, top = 1, 0.0
        for unit in _units(blocks):
            control.check()
            document = _laid_out(unit, font, width, typeset)
            size = document.size()
            scale = min(width / size.width(), height / size.height(), 1)
            if top and top + scale * size.height() > height:
                write_footer(page)
                writer.newPage()
                page, top = page + 1, 0.0
            if top and isinstance(unit[0], Heading):
                top += _GAP
            painter.save()
            painter.translate(0, top)
            painter.scale(scale, scale)
            document.drawContents(painter)
            painter.restore()
            top += scale * size.height() + _GAP
        write_footer(page)
    return bytes(buffer.data().data())


def _laid_out(
    unit: list[Block], font: QFont, width: float, typeset: Callable[[str], str] | None
) -> QTextDocument:
    document = QTextDocument()
    document.setDefaultFont(font)
    wrapping = QTextOption()
    wrapping.setWrapMode(QTextOption.WrapMode.WordWrap)  # Never break a line within a word.
    document.setDefaultTextOption(wrapping)
    document.setUseDesignMetrics(True)
    document.setDocumentMargin(1)
    document.setDefaultStyleSheet(_STYLE)
    # A table that is a little too wide is laid out in full, and then shrunk, so that no number wraps.
    letters = sum(letters_of(unit[-1])) if isinstance(unit[-1], ReportTable) else 0
    document.setTextWidth(max(width, 7 * letters))
    document.setHtml(f"<body>{to_html(unit, typeset)}</body>")
    return document


def _units(blocks: Sequence[Block]) -> Iterator[list[Block]]:
    """Yield the groups of blocks that must stay on one page: each block or part of a table, with its headings."""
    headings: list[Block] = []
    for block in blocks:
        if isinstance(block, Heading) or (isinstance(block, Paragraph) and block.introduces_next):
            headings.append(block)
            continue
        for part in (
            in_parts(block, _LETTERS_ON_A_LINE, _ROWS_ON_A_PAGE)
            if isinstance(block, ReportTable)
            else [block]
        ):
            yield [*headings, part]
            headings = []
    if headings:
        yield headings
