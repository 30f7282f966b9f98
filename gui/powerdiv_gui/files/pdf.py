"""Blocks as a PDF document. This is safe on a worker thread."""

from collections.abc import Sequence

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QRectF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QFont,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)

from powerdiv import __version__
from powerdiv.report.blocks import Block
from powerdiv.report.markup import to_html
from powerdiv.watch import Watch

_STYLE = "body { color: #1a2330; } h1, h2 { color: #17508f; } h2 { margin-top: 18px; } table { margin-bottom: 8px; }"
_FOOTER = 24


def to_pdf(title: str, blocks: Sequence[Block], watch: Watch) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    is_american = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter if is_american else QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(18, 16, 18, 12), QPageLayout.Unit.Millimeter)
    writer.setResolution(96)
    writer.setTitle(title)
    writer.setCreator(f"PowerDiv {__version__}")
    page = QRectF(0, 0, writer.width(), writer.height() - _FOOTER)
    font = QFont()
    font.setPixelSize(12)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    document = QTextDocument()
    document.setDefaultFont(font)
    document.setUseDesignMetrics(True)
    document.setDefaultStyleSheet(_STYLE)
    document.setPageSize(page.size())
    document.setHtml(f"<body>{to_html(blocks)}</body>")
    pages = document.pageCount()
    with QPainter(writer) as painter:
        painter.setFont(font)
        for number in range(pages):
            watch.report(number / pages)
            if number:
                writer.newPage()
            context = QAbstractTextDocumentLayout.PaintContext()
            context.clip, context.palette = (
                page.translated(0, number * page.height()),
                QPalette(Qt.GlobalColor.white),
            )
            painter.save()
            painter.setClipRect(page)
            painter.translate(0, -number * page.height())
            document.documentLayout().draw(painter, context)
            painter.restore()
            painter.setPen(Qt.GlobalColor.darkGray)
            footer = QRectF(0, page.height(), page.width(), _FOOTER)
            painter.drawText(
                footer,
                Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom,
                f"PowerDiv {__version__} · {number + 1} of {pages}",
            )
    return bytes(buffer.data().data())
