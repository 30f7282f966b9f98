"""Where the app keeps its preferences, log, recovery copies and font cache."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths


def folder() -> Path:
    """POWERDIV_HOME if that is set, and otherwise the user's folder for application data."""
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("POWERDIV_HOME") or Path(usual, "PowerDiv"))


def preferences() -> QSettings:
    return QSettings(str(folder() / "preferences.ini"), QSettings.Format.IniFormat)
