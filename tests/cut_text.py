"""Finding text that the window shows only in part. It measures what Qt lays out and paints."""

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtWidgets import (
    QLabel,
    QScrollArea,
    QStyle,
    QStyleOptionViewItem,
    QTableView,
    QTableWidget,
)

from driver import lay_out

# Tables of results are always checked. Tables with these object names are too.
NAMED_TABLES = ("grid",)


def cut_texts(window):
    """The texts that stay cut. A p-value can arrive at any moment, and takes a few turns to get its room."""
    lay_out()
    cut = _cut_now(window)
    for _ in range(4):  # More than the p-values that can arrive one after another.
        if cut:
            lay_out()
            cut &= _cut_now(window)
    return sorted(cut)


def _cut_now(window):
    cut = [label.text() for label in window.findChildren(QLabel) if label.isVisible() and _is_cut(label)]
    for view in window.findChildren(QTableView):
        if view.isVisible() and (isinstance(view, QTableWidget) or view.objectName() in NAMED_TABLES):
            cut += [view.accessibleName()] * _overflows(view) + _cut_cells(view)
    return set(cut)


def _overflows(widget):
    """Whether something around it cuts it, where no scrolling brings the rest into view."""
    for_scrolling = {area.widget() for area in widget.window().findChildren(QScrollArea)}
    parent = widget
    while parent not in for_scrolling and not parent.isWindow():
        parent = parent.parentWidget()
        if not parent.rect().contains(QRect(widget.mapTo(parent, QPoint()), widget.size())):
            return True
    return False


def _is_cut(label):
    if not (text := label.property("text")) or label.property("role") == "cover":
        return False
    room = label.contentsRect()
    flags = Qt.TextFlag.TextWordWrap if label.wordWrap() else 0
    needed = label.fontMetrics().boundingRect(room, flags, text)
    return needed.width() > room.width() or needed.height() > room.height() or _overflows(label)


def _cut_cells(view):
    model, area, cut = view.model(), view.viewport().rect(), []
    picture = None
    for row in range(model.rowCount()):
        for column in range(model.columnCount()):
            index = model.index(row, column)
            rect, text = view.visualRect(index), (index.data() or "")
            if not text.strip() or not rect.intersects(area):
                continue
            if area.contains(rect):
                is_whole = _fits(view, index, rect, text)
            else:
                picture = picture or view.grab().toImage()
                is_whole = _is_blank(picture, (rect & area).translated(view.viewport().pos()))
            if not is_whole:
                cut.append(f"{view.accessibleName()}: {text}")
    return cut


def _fits(view, index, rect, text):
    option = QStyleOptionViewItem()
    view.initViewItemOption(option)
    view.itemDelegate().initStyleOption(option, index)
    option.rect = rect
    room = (
        view.style().subElementRect(QStyle.SubElement.SE_ItemViewItemText, option, view).adjusted(3, 0, -3, 0)
    )
    needed = option.fontMetrics.boundingRect(room, Qt.TextFlag.TextWordWrap if view.wordWrap() else 0, text)
    return needed.width() <= room.width() and needed.height() <= rect.height()


def _is_blank(picture, rect):
    """A cell that the edge cuts must show nothing."""
    part = picture.copy(rect)
    plain = part.copy()
    plain.fill(part.pixel(0, 0))
    return part == plain
