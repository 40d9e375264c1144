"""What the editors of rig and plan files share: opening, checking and saving."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from pathlib import Path

import tomli_w
from PyQt6.QtCore import QTimer
from PyQt6.QtGui import QKeySequence, QShortcut
from PyQt6.QtWidgets import QLayout, QSizePolicy, QWidget

from still_control.errors import StillError
from still_control.setup import tables
from ui.desktop.common import dialogs
from ui.desktop.common.files import keep_comments, write_text
from ui.desktop.common.messages import MessageBar
from ui.desktop.common.qt import signal
from ui.desktop.common.widgets import PAGE_MARGIN, button, column, label, row, tooltip
from ui.desktop.forms.form import Table
from ui.desktop.forms.problems import Problem, ProblemList

_PAUSE_MS = 200  # in the typing, before the table is checked


class FileEditor(QWidget):
    """Subclasses edit `table` in place, and call `edited`."""

    saved = signal(Path)
    changed = signal()

    def __init__(self, noun: str, blank: Table) -> None:
        super().__init__()
        self.path: Path | None = None
        self.table: Table = {}
        self._noun, self._blank = noun, blank
        self._as_opened: tuple[Table, str | None] = ({}, None)
        self._as_saved: Table = {}
        self.messages = MessageBar()
        self.problems = ProblemList(f"The {noun} is complete.")
        self.problems.chosen.connect(self.go_to)
        self._file_name = label(role="heading")
        self._file_name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.setInterval(_PAUSE_MS)
        self._timer.timeout.connect(self.check)
        self.header = row(
            (self._file_name, 1),
            button("New", self._start_afresh),
            button("Open…", self._ask_open),
            button("Save as…", self._ask_save_as),
            button("Save", self.save_now, "primary"),
        )
        QShortcut(QKeySequence.StandardKey.Save, self, self.save_now)

    def lay_out(self, body: QLayout) -> None:
        self.setLayout(column(self.header, self.messages, (body, 1), margin=PAGE_MARGIN))
        self._take(copy.deepcopy(self._blank), None, None)

    def rebuild(self) -> None:
        """Show a new `table`."""
        raise NotImplementedError

    def check(self) -> None:
        """Read the table as a run would, and call `report`."""
        raise NotImplementedError

    def go_to(self, place: str) -> None:
        raise NotImplementedError

    def adopt(self, table: Table, folder: Path | None) -> Table:
        """A file's table as it is edited."""
        return table

    def for_folder(self, folder: Path | None) -> Table:
        """The table as it is saved in a folder."""
        return self.table

    @property
    def modified(self) -> bool:
        return self.table != self._as_saved

    def text(self, folder: Path | None = None) -> str:
        """An untouched file keeps its own text, and so its comments."""
        table, (opened, text) = self.for_folder(folder), self._as_opened
        if text is not None and table == opened:
            return text
        return tomli_w.dumps({"format": tables.FORMAT} | table)

    def set_text(self, text: str, folder: Path | None = None) -> None:
        self._take(tables.parse_toml(text, f"The {self._noun}"), text, folder)

    def load(self, path: Path) -> None:
        path = Path(path).resolve()
        text = tables.read_text(path)
        table = tables.parse_toml(text, f"The {self._noun} file {path}")
        if table and not table.keys() & self._blank.keys():
            raise StillError(f"{path.name} is not a {self._noun} file.")
        self._take(table, text, path.parent, path)

    def save(self, path: Path) -> None:
        """An unfinished one is saved too, so that no work is lost."""
        path = Path(path).resolve()
        text = self.text(path.parent)
        copied = keep_comments(path, text)
        write_text(path, text)
        self.path, self._as_saved = path, copy.deepcopy(self.table)
        self._show_name()
        self.check()
        said = f"Saved {path.name}."
        if copied:
            said += f" The earlier file, with its comments, is kept as {copied.name}."
        self.messages.say(said, "good")
        self.saved.emit(path)

    def save_now(self) -> bool:
        return self._try_save(self.path) if self.path else self._ask_save_as()

    def confirm_discard(self) -> bool:
        """True if nothing would be lost, or the user agrees to lose it."""
        if not self.modified:
            return True
        title, text = f"The {self._noun} is not saved", "Save your changes, or discard them?"
        question = dialogs.Question(self, title, text, "Discard", grave=True)
        question.buttons.addWidget(
            button("Save", lambda: question.done(self.save_now()), "primary")
        )
        return question.agreed()

    def edited(self) -> None:
        self.messages.clear()
        self._show_name()
        self._timer.start()
        self.changed.emit()

    def report(self, problems: Sequence[Problem]) -> None:
        self.problems.show_problems(problems)

    def _take(
        self, table: Table, text: str | None, folder: Path | None, path: Path | None = None
    ) -> None:
        self._as_opened = (copy.deepcopy(table), text)
        self.path, self.table = path, self.adopt(table, folder)
        self._as_saved = copy.deepcopy(self.table)
        self.messages.clear()
        self.rebuild()
        self._show_name()
        self.check()
        self.changed.emit()

    def _show_name(self) -> None:
        name = self.path.name if self.path else f"A new {self._noun}"
        self._file_name.setText(name + " (not saved)" * self.modified)
        self._file_name.setToolTip(tooltip(str(self.path or "")))

    @property
    def _filters(self) -> str:
        return f"{self._noun.capitalize()} files (*.toml)"

    def _start_afresh(self) -> None:
        if self.confirm_discard():
            self._take(copy.deepcopy(self._blank), None, None)

    def _ask_open(self) -> None:
        path = dialogs.open_path(self, f"Open a {self._noun}", self._filters)
        if path and self.confirm_discard():
            with self.messages.catching():
                self.load(path)

    def _ask_save_as(self) -> bool:
        suggested = self.path.name if self.path else f"{self._noun}.toml"
        path = dialogs.save_path(self, f"Save the {self._noun}", suggested, self._filters)
        return path is not None and self._try_save(path)

    def _try_save(self, path: Path) -> bool:
        with self.messages.catching():
            self.save(path)
            return True
        return False
