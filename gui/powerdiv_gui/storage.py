"""This module says where the app keeps its preferences, log, recovery copies and font cache."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths


def folder() -> Path:
    """Return the app's folder: POWERDIV_HOME if that is set, or else PowerDiv in the user's application data."""
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("POWERDIV_HOME") or Path(usual, "PowerDiv"))


def preferences() -> QSettings:
    """Return the user's preferences, which are stored as an INI file in the app's folder."""
    return QSettings(str(folder() / "preferences.ini"), QSettings.Format.IniFormat)
