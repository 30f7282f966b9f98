"""This module provides a label that is never clipped, because it wraps and then claims the height that it needs."""

import re

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

# Longer than any number, so that only such things as paths and labels break within a word.
_LONGEST_RUN = 32
_LONG_RUN = re.compile(rf"\S{{{_LONGEST_RUN}}}(?=\S)")
_ZEROS = str.maketrans("123456789", "0" * 9)
_EQUATION = re.compile(r" ([=≈<]) (?=[−\d.∞…])")


def breakable(text: str) -> str:
    """Return the text with invisible characters that control where its lines may break.

    A very long word, such as a path, gets zero-width spaces so that it can wrap. An expression such as "p = 0.03"
    gets non-breaking spaces so that it stays on one line.
    """
    # This is a fast path, since most texts are single numbers in a report table.
    if len(text) <= _LONGEST_RUN and " " not in text:
        return text
    return _EQUATION.sub("\u00a0\\1\u00a0", _LONG_RUN.sub("\\g<0>\u200b", text))


def with_zeros(text: str) -> str:
    """Return the text with every digit replaced by 0, so that texts that differ only in digits are measured once."""
    return text.translate(_ZEROS)


def wrapped_size(metrics: QFontMetrics, text: str, width: int = 1) -> QSize:
    """Return the size of the text when wrapped to `width` pixels. By default it is as wide as its widest word."""
    return metrics.boundingRect(0, 0, max(width, 1), 0, Qt.TextFlag.TextWordWrap, text or " ").size()


class Text(QLabel):
    """A word-wrapping label that sets its own height so that all of its text shows.

    It always shows plain text and never HTML, because much of the text comes from the user. It keeps the greatest
    size that it has needed until `relax` is called, so that the page does not jump while a slider is dragged.
    """

    def __init__(self, role: str = "", name: str = "") -> None:
        self._text = self._reserved = ""
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setObjectName(name)
        self.setWordWrap(True)
        self.setIndent(0)
        self.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def text(self) -> str:
        """Return the text as it was set, without the characters that were added to control line breaks."""
        return self._text

    def setText(self, text: str) -> None:
        if text == self._text:
            return
        is_same_shape, self._text = with_zeros(text) == with_zeros(self._text), text
        # QLabel has the whole page laid out again for any new text, unless it is flagged as hidden.
        was_hidden = self.isHidden()
        self.setAttribute(Qt.WidgetAttribute.WA_WState_Hidden)
        super().setText(breakable(text))
        self.setAttribute(Qt.WidgetAttribute.WA_WState_Hidden, was_hidden)
        if not is_same_shape:
            self._claim(self.minimumSize())

    def clear(self) -> None:
        """Remove the text, but keep the label's size until `relax` is called."""
        self.setText("")

    def reserve(self, text: str) -> None:
        """Keep the label at least as tall as this text would need, until another text is reserved."""
        if text != self._reserved:
            self._reserved = text
            self.relax()

    def relax(self) -> None:
        """Shrink the label to the size that its current text, and any reserved text, need."""
        self._claim(QSize())

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def minimumSizeHint(self) -> QSize:
        return self.minimumSize()

    def hasHeightForWidth(self) -> bool:
        """Return False, because QSplitter ignores height-for-width. The label sets a fixed height instead."""
        return False

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._claim(QSize(self.minimumWidth(), 0))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.FontChange, QEvent.Type.StyleChange, QEvent.Type.ContentsRectChange):
            self.relax()

    def _claim(self, least: QSize) -> None:
        metrics, text = self.fontMetrics(), with_zeros(super().text())
        padding = self.size() - self.contentsRect().size()
        width = max(wrapped_size(metrics, text).width() + padding.width() + 2, least.width())
        room = max(self.width(), width) - padding.width()
        texts = (text, breakable(self._reserved)) if self._reserved else (text,)
        tallest = max(wrapped_size(metrics, each, room).height() for each in texts)
        height = max(tallest + padding.height(), least.height())
        if self.textInteractionFlags() & Qt.TextInteractionFlag.TextSelectableByMouse:
            # Selectable text has its own line spacing, which only QLabel can measure.
            self.setMinimumHeight(0)
            height = max(height, self.heightForWidth(max(self.width(), width)))
        if (height, height) != (self.minimumHeight(), self.maximumHeight()):
            self.setFixedHeight(height)
        if width != self.minimumWidth():
            self.setMinimumWidth(width)
