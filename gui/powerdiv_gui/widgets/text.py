"""Text that is never cut: it wraps, and claims the room that it then needs."""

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
    """A long run may break anywhere, but a value such as p stays with its name."""
    if len(text) <= _LONGEST_RUN and " " not in text:  # Most texts are single numbers, in a listing.
        return text
    return _EQUATION.sub("\u00a0\\1\u00a0", _LONG_RUN.sub("\\g<0>\u200b", text))


def with_zeros(text: str) -> str:
    """Texts that differ only in their digits are measured once, in this form."""
    return text.translate(_ZEROS)


def wrapped_size(metrics: QFontMetrics, text: str, width: int = 1) -> QSize:
    """With no width given, it is as wide as its widest word."""
    return metrics.boundingRect(0, 0, max(width, 1), 0, Qt.TextFlag.TextWordWrap, text or " ").size()


class Text(QLabel):
    """Always plain, since much of it is the user's own.

    It keeps the greatest size that it has needed until `relax`, so that a drag does not shake the page.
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
        return self._text

    def setText(self, text: str) -> None:
        if text == self._text:
            return
        is_same_shape, self._text = with_zeros(text) == with_zeros(self._text), text
        # QLabel has the whole page laid out again for any new text, unless it takes itself to be hidden.
        was_hidden = self.isHidden()
        self.setAttribute(Qt.WidgetAttribute.WA_WState_Hidden)
        super().setText(breakable(text))
        self.setAttribute(Qt.WidgetAttribute.WA_WState_Hidden, was_hidden)
        if not is_same_shape:
            self._claim(self.minimumSize())

    def clear(self) -> None:
        self.setText("")

    def reserve(self, text: str) -> None:
        """Keep the height that this text would need, until another is reserved."""
        if text != self._reserved:
            self._reserved = text
            self.relax()

    def relax(self) -> None:
        self._claim(QSize())

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def minimumSizeHint(self) -> QSize:
        return self.minimumSize()

    def hasHeightForWidth(self) -> bool:
        """A splitter takes no notice of this, so the height is set outright."""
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
            self.setMinimumHeight(0)  # Such text has its own line spacing, which only QLabel knows.
            height = max(height, self.heightForWidth(max(self.width(), width)))
        if (height, height) != (self.minimumHeight(), self.maximumHeight()):
            self.setFixedHeight(height)
        if width != self.minimumWidth():
            self.setMinimumWidth(width)
