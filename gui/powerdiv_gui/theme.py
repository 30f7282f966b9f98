"""This module applies the application's appearance: light or dark colours, text zoom and presentation mode."""

import importlib.util
from dataclasses import asdict
from functools import cache
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontDatabase, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from powerdiv_gui.look import Look
from powerdiv_gui.storage import preferences

SCHEMES = {"system": "Follow the &system", "light": "&Light", "dark": "&Dark"}
TEXT_PIXELS = 13

_SHEET = """
QWidget {{ font-size: {text}px; }}
QFrame#card {{ background: {card}; border: 1px solid {border}; border-radius: 8px; }}
QFrame#banner {{ background: {warning_tint}; border: 1px solid {warning}; border-radius: 6px; }}
QFrame#lesson {{ background: {selection}; border-radius: 6px; }}
QLabel[role="answer"] {{ font-size: {answer}px; font-weight: 600; }}
QLabel[role="lead"] {{ font-size: {lead}px; }}
QLabel[role="title"] {{ font-weight: 600; }}
QLabel[role="quiet"] {{ color: {muted}; font-size: {small}px; }}
QLabel[role="tip"] {{ color: {accent}; font-size: {small}px; }}
QLabel[role="note"] {{ color: {warning}; font-size: {small}px; }}
QLabel[role="cover"] {{ background: {card}; color: {muted}; }}
QLabel[role="key"] {{ background: {selection}; color: {accent}; border-radius: 6px;
    font-size: {lead}px; font-weight: 600; }}
QLabel[role="head"], QLabel[role="cell"], QLabel[role="layer"] {{ padding: 3px {gap}px; }}
QLabel[role="head"] {{ background: {raised}; color: {muted}; border-bottom: 1px solid {border}; }}
QLabel[role="layer"] {{ color: {accent}; font-weight: 600; }}
QLabel#notes, QLabel#roomForNotes {{ color: {ink}; padding: 3px {gap}px; border-radius: 5px; }}
QLabel#notes[tinted="true"] {{ background: {warning_tint}; }}
QLabel#verdict:focus, QCheckBox:focus {{ background: {selection}; }}
QLabel[role="problem"] {{ color: {danger}; }}
QLabel[role="figure"] {{ font-size: {figure}px; font-weight: 600; }}
QFrame#tile {{ background: {raised}; border: 1px solid {raised}; border-radius: 6px; }}
QFrame#tile[basis="true"] {{ background: {selection}; border-color: {accent}; }}
QScrollArea, QScrollArea > QWidget > QLabel {{ border: none; background: transparent; }}
QTabWidget::pane {{ border: none; border-top: 1px solid {border}; }}
QTabBar::tab {{ color: {muted}; padding: {gap}px {wide}px; border: none; border-bottom: 2px solid transparent; }}
QTabBar::tab:hover {{ color: {ink}; }}
QTabBar::tab:selected {{ color: {accent}; border-bottom-color: {accent}; }}
QTabBar::tab:selected:focus {{ background: {selection}; }}
QTabBar#pages {{ font-size: {lead}px; font-weight: 600; }}
QPushButton {{ background: {raised}; border: 1px solid {border}; border-radius: 5px; padding: 3px {wide}px; }}
QPushButton:hover, QPushButton:checked {{ background: {selection}; }}
QPushButton:focus, QLineEdit:focus {{ border-color: {accent}; }}
QPushButton[primary="true"] {{ background: {accent}; border-color: {accent}; color: {on_accent}; font-weight: 600; }}
QPushButton[primary="true"]:focus {{ border-color: {ink}; }}
QPushButton[role="link"] {{ background: transparent; border-color: transparent; color: {accent};
    font-size: {small}px; font-weight: 600; padding: 1px {gap}px; }}
QPushButton[role="link"]:hover, QPushButton[role="link"]:focus {{ background: {selection}; }}
QPushButton:disabled {{ color: {muted}; background: {window}; border-color: {border}; }}
QLineEdit {{ background: {card}; border: 1px solid {border}; border-radius: 5px; padding: 2px 5px; }}
QLineEdit:disabled {{ background: {window}; color: {muted}; }}
QLineEdit[invalid="true"] {{ border-color: {danger}; background: {danger_tint}; }}
QCheckBox::indicator:unchecked, QTableView::indicator:unchecked {{ border: 1px solid {muted}; border-radius: 2px; }}
QTableView, QTextBrowser, QListWidget {{ border: none; background: {card}; gridline-color: {border}; }}
QTableView QLineEdit {{ border: 2px solid {accent}; border-radius: 0; }}
QHeaderView {{ background: {card}; }}
QHeaderView::section, QTableCornerButton::section {{
    background: {raised}; color: {muted}; border: none; border-bottom: 1px solid {border}; padding: 2px {gap}px; }}
QHeaderView[role="labels"]::section {{ color: {ink}; border-right: 1px solid {border}; }}
QProgressBar {{ background: {window}; border: none; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {accent}; border-radius: 3px; }}
QSplitter::handle {{ background: transparent; }}
QScrollBar {{ background: transparent; }}
QScrollBar:vertical {{ width: 10px; }}
QScrollBar:horizontal {{ height: 10px; }}
QScrollBar::handle {{ background: {border}; border-radius: 3px; margin: 2px; min-width: 6px; min-height: 6px; }}
QScrollBar::handle:vertical {{ min-height: 20px; }}
QScrollBar::handle:horizontal {{ min-width: 20px; }}
QScrollBar::handle:hover {{ background: {muted}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
"""


class Theme(QObject):
    """The appearance that all windows share, which sets Qt's font, palette and style sheet.

    `look` is the appearance in force, and `changed` is emitted when it changes. `scheme` is a key of `SCHEMES`.
    """

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.look = Look()
        self.scheme = "system"
        self._zoom = 1.0
        self._presentation_zoom: float | None = None
        QApplication.setStyle("Fusion")
        _ensure_a_font()
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply)

    def load(self) -> None:
        """Apply the colour scheme and zoom from the user's preferences."""
        stored = preferences()
        self.scheme = str(stored.value("scheme", "system"))
        self._zoom, self._presentation_zoom = _clamped(str(stored.value("zoom", 1))), None
        self._apply()

    def set_scheme(self, scheme: str) -> None:
        """Apply a colour scheme, given by its key in `SCHEMES`, and save it in the preferences."""
        self.scheme = scheme
        preferences().setValue("scheme", scheme)
        self._apply()

    def zoom_by(self, step: float | None) -> None:
        """Add `step` to the zoom, or return to the usual size if it is None.

        The zoom is saved in the preferences, unless it is set during a presentation, in which case it ends with
        that.
        """
        zoom = 1.0 if step is None else _clamped(self.look.zoom + step)
        if self._presentation_zoom:
            self._presentation_zoom = zoom
        else:
            self._zoom = zoom
            preferences().setValue("zoom", zoom)
        self._apply()

    def present(self, zoom: float | None) -> None:
        """Start presentation mode at this zoom, or end it if `zoom` is None."""
        self._presentation_zoom = zoom
        self._apply()

    def _apply(self) -> None:
        is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        is_dark = self.scheme == "dark" or (self.scheme != "light" and is_dark)
        look = Look(is_dark, self._presentation_zoom or self._zoom, bool(self._presentation_zoom))
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        if look == self.look and application.styleSheet():  # Styling every widget again is slow.
            return
        self.look = look
        font = application.font()
        font.setPixelSize(look.size(TEXT_PIXELS))
        application.setFont(font)
        application.setPalette(_palette(look))
        sizes = {
            "text": TEXT_PIXELS,
            "answer": 22,
            "figure": 19,
            "lead": 15,
            "small": 12,
            "gap": 5,
            "wide": 10,
        }
        application.setStyleSheet("")  # Qt replaces a sheet four times more slowly than it sets one afresh.
        application.setStyleSheet(
            _SHEET.format(**asdict(look.colours), **{k: look.size(v) for k, v in sizes.items()})
        )
        self.changed.emit()


def _ensure_a_font() -> None:
    """Load matplotlib's fonts if the system has none at all, without importing matplotlib."""
    if not QFontDatabase.families() and (found := importlib.util.find_spec("matplotlib")) and found.origin:
        for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
            QFontDatabase.addApplicationFont(
                str(Path(found.origin).parent / "mpl-data" / "fonts" / "ttf" / name)
            )
        QApplication.setFont(QFont("DejaVu Sans"))


def _clamped(zoom: float | str) -> float:
    try:
        return round(max(0.8, min(float(zoom), 3.0)), 2)
    except ValueError:
        return 1.0


def _palette(look: Look) -> QPalette:
    colours, role = look.colours, QPalette.ColorRole
    palette = QPalette(QColor(colours.raised), QColor(colours.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.HighlightedText, role.ToolTipText)
    for colour, roles in (
        (colours.ink, texts),
        (colours.card, (role.Base, role.ToolTipBase)),
        (colours.raised, (role.AlternateBase,)),
        (colours.selection, (role.Highlight,)),
        (colours.accent, (role.Link, role.Accent)),
        (colours.muted, (role.PlaceholderText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colours.muted))
    return palette


@cache
def theme() -> Theme:
    """Return the application's one `Theme`, creating it on first use."""
    return Theme()
