"""Asking the user for a file."""

import re
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog, QWidget

from powerdiv_gui.storage import preferences

_OPENABLE = (
    "Tables and documents (*.powerdiv *.csv *.tsv *.txt *.md *.xlsx *.xlsm *.xls *.ods);;All files (*)"
)


def _folder() -> str:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return str(preferences().value("folder", documents if Path(documents).is_dir() else str(Path.home())))


def _remember(chosen: str) -> Path:
    preferences().setValue("folder", str(Path(chosen).parent))
    return Path(chosen)


def ask_open_path(parent: QWidget) -> Path | None:
    chosen, _ = QFileDialog.getOpenFileName(parent, "Open", _folder(), _OPENABLE)
    return _remember(chosen) if chosen else None


def ask_save_path(parent: QWidget, title: str, name: str, kinds: Mapping[str, str]) -> Path | None:
    """`kinds` maps suffixes to descriptions. The dialog adds the suffix, so that it can warn of overwriting."""
    filters = {f"{description} (*.{suffix})": suffix for suffix, description in kinds.items()}
    dialog = QFileDialog(parent, title, _folder(), ";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    dialog.selectFile(re.sub(r'[\\/:*?"<>|.]', " ", name).strip())
    accepted = dialog.exec()
    dialog.deleteLater()
    return _remember(dialog.selectedFiles()[0]) if accepted else None
