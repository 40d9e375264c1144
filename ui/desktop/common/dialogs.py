"""The few questions that must be answered at once. Call them as `dialogs.confirm(...)`."""

from __future__ import annotations

from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDialog, QFileDialog, QLineEdit, QWidget

from ui.desktop.common.preferences import preferences
from ui.desktop.common.widgets import STRETCH, button, column, label, row

TABLE_FILES = "Tables (*.csv *.tsv *.txt *.dat *.xlsx *.xml);;All files (*)"


class Question(QDialog):
    """Enter and Escape both cancel a grave one, so that a stray key does no harm."""

    def __init__(
        self,
        parent: QWidget | None,
        title: str,
        text: str,
        yes: str,
        *parts: QWidget,
        grave: bool = False,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("still-control")
        self.setMinimumWidth(460)
        self.yes = button(yes, self.accept, "danger" if grave else "primary")
        self.no = button("Cancel", self.reject)
        self.buttons = row(STRETCH, self.no, self.yes)
        words = label(title, "heading", wrap=True), label(text, wrap=True)
        self.setLayout(column(*words, *parts, self.buttons, margin=20, spacing=12))
        (self.no if grave else self.yes).setDefault(True)
        (parts[0] if parts else self.no if grave else self.yes).setFocus(
            Qt.FocusReason.OtherFocusReason
        )

    def agreed(self) -> bool:
        try:
            return self.exec() == QDialog.DialogCode.Accepted
        finally:
            self.deleteLater()


def confirm(parent: QWidget, title: str, text: str, yes: str, *, grave: bool = False) -> bool:
    return Question(parent, title, text, yes, grave=grave).agreed()


def tell(parent: QWidget | None, title: str, text: str, *parts: QWidget) -> None:
    question = Question(parent, title, text, "Close", *parts)
    question.no.hide()
    question.agreed()


def ask_text(parent: QWidget, title: str, text: str, yes: str) -> str | None:
    """Some words, such as a reason. None if cancelled."""
    field = QLineEdit()
    field.setAccessibleName(text)
    question = Question(parent, title, text, yes, field)
    question.yes.setEnabled(False)
    field.textChanged.connect(lambda typed: question.yes.setEnabled(bool(typed.strip())))
    return field.text().strip() if question.agreed() else None


def open_path(parent: QWidget, title: str, filters: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(preferences().folder), filters)
    return _remembered(name)


def save_path(
    parent: QWidget, title: str, suggested: str, filters: str, *, replacing: bool = True
) -> Path | None:
    """Asks first if `replacing` a file. A name typed without a suffix gets the chosen filter's."""
    dialog = QFileDialog(parent, title, str(preferences().folder / suggested), filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not replacing)
    dialog.setDefaultSuffix(Path(suggested).suffix)
    dialog.filterSelected.connect(
        lambda chosen: (
            dialog.setDefaultSuffix(chosen.partition("*.")[2].split()[0].rstrip(")"))
            if "*." in chosen
            else None
        )
    )
    name = dialog.selectedFiles()[0] if dialog.exec() else ""
    dialog.deleteLater()
    return _remembered(name)


def _remembered(name: str) -> Path | None:
    if not name:
        return None
    preferences().set_text("folder", str(Path(name).parent))
    return Path(name)
