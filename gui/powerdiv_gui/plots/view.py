"""This module provides the widget that shows a chart, and the card that holds several plots as tabs."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRectF, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QContextMenuEvent, QGuiApplication, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QWidget

from powerdiv.basics.task_control import TaskControl
from powerdiv_gui.exporting.exporter import Exporter, FileMaker
from powerdiv_gui.look import Look
from powerdiv_gui.plots.chart import Chart, Mark
from powerdiv_gui.plots.marks import DrawnChart, paint_marks
from powerdiv_gui.session import Session
from powerdiv_gui.tasks import Runner
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import menu_button
from powerdiv_gui.widgets.lazy import tab_card

Builder = Callable[[TaskControl], Chart]
Marks = Callable[[], Sequence[Mark]]

_KINDS = {"png": "PNG image", "svg": "SVG drawing", "pdf": "PDF document"}
_FADE_AFTER_MS = 700
_LEAST_HEIGHT = 160
# In a presentation, the text grows once the plot is larger than this size in pixels, by at most this factor.
_USUAL_SIZE, _MOST_GROWTH = (560, 250), 1.4


def _of_subgroup(build: Builder, subgroup: str, control: TaskControl) -> Chart:
    return build(control).of_subgroup(subgroup)


class Plot(QWidget):
    """A widget that shows a chart, and can copy or save it.

    The chart is built and rendered on a worker thread only when the widget is painted, so a hidden plot costs
    nothing. `picture` is the latest rendering, and the `marks` are painted over it. An out-of-date picture has no
    marks, and fades if its replacement is slow to come. `subgroup` describes the cases that are plotted, for the
    title.
    """

    def __init__(self, session: Session, name: str) -> None:
        super().__init__()
        self.setAccessibleName(f"Plot: {name}")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.name, self._session = name, session
        self.marks: Marks = list
        self.subgroup = ""
        self._key: Hashable = None
        self._build: Builder | None = None
        self._message = ""
        self.picture: DrawnChart | None = None
        self._drawn: tuple[Hashable, ...] = (None,)
        self._asked: tuple[Hashable, ...] = (None,)
        self._builder, self._drawer = Runner(self), Runner(self, finishes=True)
        self._copier = Runner(self, urgent=True)
        self._patience = QTimer(self, singleShot=True, interval=_FADE_AFTER_MS)
        self._patience.timeout.connect(self.update)
        self._chart: tuple[Hashable, Chart] | None = None

    def minimumSizeHint(self) -> QSize:
        return QSize(260, 150)

    def display(self, key: Hashable, build: Builder, marks: Marks = list) -> None:
        """Show the chart that `build` returns, with the marks that `marks` returns painted over it.

        `key` identifies the chart. `build` is called, on a worker thread, only if the key has changed.
        """
        if self.subgroup:
            key, build = (key, self.subgroup), partial(_of_subgroup, build, self.subgroup)
        if key != self._key and self.is_current:
            self._patience.start()
        self._key, self._build, self.marks = key, build, marks
        self.update()

    def wait(self) -> None:
        """Mark the picture as out of date and cancel any drawing, while the data for the next chart are not ready."""
        if self._build is None and self._key is not None:
            return
        if self.is_current:
            # The timer repaints the plot when it runs out, which saves a repaint in this frame.
            self._patience.start()
        else:
            self.update()
        self._builder.cancel()
        self._drawer.cancel()
        self._key, self._build, self._message = object(), None, "Drawing…"

    def clear(self, message: str = "") -> None:
        """Remove the chart, cancel any drawing, and show `message` in its place."""
        self._builder.cancel()
        self._drawer.cancel()
        self._key = self._build = self.picture = self._chart = None
        self._drawn = self._asked = (None,)
        self._message = message
        self.update()

    @property
    def is_current(self) -> bool:
        """Return whether the picture shows the chart that was last asked for, though perhaps at another size."""
        return self.picture is not None and self._drawn[0] == self._key

    def look(self) -> Look:
        """Return the theme's look, with its zoom adjusted to the size of this plot."""
        look = theme().look
        room = min(self.width() / _USUAL_SIZE[0], self.height() / _USUAL_SIZE[1]) / look.zoom
        growth = min(max(round(room, 1), 1), _MOST_GROWTH) if look.presenting else 1
        # In a short plot, enlarged text shrinks, though not below its usual size, to leave room for the data.
        fitting = max(round(self.height() / _LEAST_HEIGHT, 1), 1)
        return replace(look, zoom=min(look.zoom * growth, fitting))

    def paintEvent(self, event: QPaintEvent) -> None:
        look = self.look()
        wanted = (self._key, look, self.width(), self.height(), self.devicePixelRatioF())
        if self._build and wanted != self._asked:
            self._asked = wanted
            QTimer.singleShot(0, self, self._prepare)  # After this frame, so that the numbers show first.
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(look.colours.card))
            if self.picture:
                painter.setOpacity(1 if self.is_current or self._patience.isActive() else 0.25)
                painter.drawImage(0, 0, self.picture.image)
                if self.is_current:
                    self.paint_over(painter, self.picture, look)
                    painter.setClipping(False)
            else:
                painter.setPen(QColor(look.colours.muted))
                flags = Qt.AlignmentFlag.AlignCenter.value | Qt.TextFlag.TextWordWrap.value
                painter.drawText(self.rect(), flags, "Drawing…" if self._build else self._message)
            if self.hasFocus():
                painter.setPen(QColor(look.colours.selection))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5))

    def paint_over(self, painter: QPainter, picture: DrawnChart, look: Look) -> None:
        """Paint the marks over an up-to-date picture. A subclass may override this to paint something else."""
        paint_marks(painter, picture, self.marks(), look)

    def _prepare(self) -> None:
        key, build = self._key, self._build
        if self._chart and self._chart[0] == key:
            self._draw(self._chart)
        elif build:
            self._builder.start(lambda control: (key, build(control)), self._draw)

    def _draw(self, built: tuple[Hashable, Chart]) -> None:
        self._chart = built
        # The widget's size became empty while the chart was being built. The next paint asks for the picture again.
        if self.size().isEmpty():
            self._asked = ()
            return
        settings = (self.look(), self.width(), self.height(), self.devicePixelRatioF())

        def work(control: TaskControl) -> DrawnChart:
            from powerdiv_gui.plots.render import render  # This loads matplotlib.

            return render(built[1], *settings, control)

        self._drawer.start(work, partial(self._show, (built[0], *settings)))

    def _show(self, drawn: tuple[Hashable, ...], picture: DrawnChart) -> None:
        self.picture, self._drawn = picture, drawn
        # If the picture is already out of date, it is one frame of a drag, and the next is on its way.
        if not self.is_current:
            self._patience.start()
        self.setAccessibleDescription(picture.chart.title)
        self.update()

    def maker(self) -> FileMaker | None:
        """Return a function that exports the current figure as a file's bytes, or None if there is no chart.

        It works even if the plot has never been shown.
        """
        if (build := self._build) is None:
            return None
        marks = self.marks()

        def make(kind: str, control: TaskControl) -> bytes:
            from powerdiv_gui.plots.render import export  # This loads matplotlib.

            return export(build(control), marks, kind, control)

        return make

    def copy(self) -> None:
        """Render the plot as a PNG image in the background, and put it on the clipboard."""

        def put(png: bytes) -> None:
            QGuiApplication.clipboard().setImage(QImage.fromData(png))
            self._session.told.emit("Copied the plot")

        if make := self.maker():
            self._copier.start(partial(make, "png"), put)

    def save(self, kind: str) -> None:
        """Ask for a file name, and save the plot in the format `kind`, which is "png", "svg" or "pdf"."""
        if make := self.maker():
            Exporter.of(self._session).save(self.name, {kind: _KINDS[kind]}, make)

    def fill_menu(self, menu: QMenu) -> None:
        """Add the commands that copy and save the plot, which are disabled while there is no chart."""
        menu.addAction("&Copy plot", self.copy)
        for kind in _KINDS:
            menu.addAction(f"Save as {kind.upper()}…", partial(self.save, kind))
        for action in menu.actions():
            action.setEnabled(self._build is not None)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill_menu(menu)
        menu.popup(event.globalPos())


def plot_in(tab: QWidget) -> Plot | None:
    """Return the tab itself if it is a plot, or else the plot inside it, or None if it has none."""
    return tab if isinstance(tab, Plot) else tab.findChild(Plot)


def plot_card(name: str, *parts: QWidget) -> QWidget:
    """Return a card with a tab for each plot, and a button that copies or saves the one in front."""
    plots = [plot for plot in map(plot_in, parts) if plot]
    save = menu_button(
        "Save", f"Copy or save: {name}", lambda menu: plots[tabs.currentIndex()].fill_menu(menu)
    )
    frame, tabs = tab_card(name, {plot.name: part for plot, part in zip(plots, parts, strict=True)}, save)
    return frame
