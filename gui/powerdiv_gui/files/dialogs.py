"""This module has the dialogs that ask the user which file to open, save or replace."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from powerdiv_gui.storage import preferences

_OPENABLE = (
    "Tables and documents (*.powerdiv *.csv *.tsv *.txt *.md *.tex *.html *.htm *.xlsx *.xlsm *.xls *.ods "
    "*.docx *.sav *.zsav *.por *.dta *.sas7bdat *.xpt);;All files (*)"
)


def _folder() -> str:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return str(preferences().value("folder", documents if Path(documents).is_dir() else str(Path.home())))


def _remember(chosen: str) -> Path:
    preferences().setValue("folder", str(Path(chosen).parent))
    return Path(chosen)


def ask_open_path(parent: QWidget) -> Path | None:
    """Ask the user for a file to open, starting in the folder last used. Return None if they cancel."""
    chosen, _ = QFileDialog.getOpenFileName(parent, "Open", _folder(), _OPENABLE)
    return _remember(chosen) if chosen else None


def ask_about_changed_file(parent: QWidget, path: Path) -> Literal["replace", "rename", "cancel"]:
    """Ask whether to replace a file that was changed elsewhere, save under another name, or cancel."""
    box = QMessageBox(
        QMessageBox.Icon.Warning,
        "The file has changed",
        f"Another window or program has changed “{path.name}” since you opened or saved it here. "
        "Replacing it erases those changes.",
        QMessageBox.StandardButton.Cancel,
        parent,
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    replace = box.addButton("&Replace", QMessageBox.ButtonRole.DestructiveRole)
    rename = box.addButton("&Save under another name…", QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(rename)
    box.exec()
    box.deleteLater()
    return (
        "replace"
        if box.clickedButton() is replace
        else "rename"
        if box.clickedButton() is rename
        else "cancel"
    )


def ask_save_path(parent: QWidget, title: str, name: str, kinds: Mapping[str, str]) -> Path | None:
    """Ask the user where to save a file, suggesting `name`. Return None if they cancel.

    `kinds` maps suffixes to descriptions. The path ends in one of those suffixes: the one typed, or else that of
    the chosen filter.
    """
    filters = {f"{description} (*.{suffix})": suffix for suffix, description in kinds.items()}
    dialog = QFileDialog(parent, title, _folder(), ";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    dialog.selectFile(re.sub(r'[\\/:*?"<>|.]', " ", name).strip())
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    path = _remember(dialog.selectedFiles()[0])
    if path.suffix[1:].lower() in kinds:
        return path
    # Qt takes the end of a name such as "Table 2.1" for a suffix, so it has neither added one nor warned.
    path = path.with_name(f"{path.name}.{filters.get(dialog.selectedNameFilter(), dialog.defaultSuffix())}")
    return path if not path.exists() or _may_replace(parent, path) else None


def _may_replace(parent: QWidget, path: Path) -> bool:
    buttons = QMessageBox.StandardButton
    question = f"“{path.name}” already exists. Do you want to replace it?"
    box = QMessageBox(
        QMessageBox.Icon.Warning, "Replace the file", question, buttons.Yes | buttons.No, parent
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDefaultButton(buttons.No)
    answer = box.exec()
    box.deleteLater()
    return answer == buttons.Yes
