"""What is still wrong with a file, in the form's words, each leading to its field."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from ui.desktop.common.qt import signal
from ui.desktop.common.theme import set_role
from ui.desktop.common.widgets import column, label
from ui.desktop.forms.form import Entry, Item, is_at

_PLACED = re.compile(r"([A-Za-z_][\w.\-\[\]]*(?: #\d+[\w.]*)*)(?:, [a-z ]+)?: (.*)", re.DOTALL)

_KEY = re.compile(r"\b(?:roles|still|control|samples|steady)(?:\.[a-z_]+)+")
_VERBS = ("is ", "must ", "should ", "needs ", "has ", "cannot ")


@dataclass(frozen=True)
class Problem:
    place: str  # such as "roles.heater.max"; empty if it has none
    text: str


def located(messages: Iterable[str]) -> list[Problem]:
    """A sensor or a titration reports all its keys in one message, a line each."""
    found = []
    for message in messages:
        outer = _PLACED.fullmatch(message)
        place, rest = (outer[1], outer[2]) if outer else ("", message)
        lines = [_PLACED.fullmatch(line) for line in rest.splitlines()]
        if place and lines and all(lines):
            found += [Problem(f"{place}.{line[1]}", line[2]) for line in lines if line]
        else:
            found.append(Problem(place, rest))
    return found


def title_of(place: str, items: Iterable[Item]) -> str:
    """The title of the field at a place, with its row's number. Empty if there is none."""
    for entry in items:
        if isinstance(entry, Entry) and is_at(place, entry.path):
            number = re.search(r"[#\[](\d+)", place)
            return entry.title + (f" {number[1]}" if number else "")
    return ""


def reworded(problem: Problem, name_of: Callable[[str], str]) -> str:
    """With the keys of the file replaced by the names of their fields."""
    text = _KEY.sub(lambda key: name_of(key[0]) or key[0], problem.text).replace("`", "")
    name = name_of(problem.place) or problem.place
    if not name:
        return text
    return f"{name} {text}" if text.startswith(_VERBS) else f"{name}: {text}"


class ProblemList(QWidget):
    chosen = signal(str)

    def __init__(self, all_well: str) -> None:
        super().__init__()
        self._all_well = all_well
        self._places: list[str] = []
        self.summary = label(wrap=True)
        self.list = QListWidget()
        self.list.setAccessibleName("Still to do")
        self.list.setWordWrap(True)
        self.list.setProperty("role", "plain")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.itemClicked.connect(self._go)
        self.list.itemActivated.connect(self._go)
        self.setLayout(column(self.summary, (self.list, 100), None, spacing=4))

    def show_problems(self, problems: Sequence[Problem]) -> None:
        self._places = [problem.place for problem in problems]
        self.list.clear()
        self.list.addItems(problem.text for problem in problems)
        self.list.setVisible(bool(problems))
        count = "One thing" if len(problems) == 1 else f"{len(problems)} things"
        self.summary.setText(f"{count} still to do" if problems else f"✓ {self._all_well}")
        set_role(self.summary, "strong" if problems else "good")

    def texts(self) -> list[str]:
        return [item.text() for n in range(self.list.count()) if (item := self.list.item(n))]

    def _go(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self._places[self.list.row(item)])
