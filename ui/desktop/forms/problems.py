"""What is still wrong with a file, in the form's words, each leading to its field."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtGui import QKeyEvent, QMouseEvent
from PyQt6.QtWidgets import QFrame, QLabel, QSizePolicy, QWidget

from ui.desktop.common.qt import signal
from ui.desktop.common.theme import set_role
from ui.desktop.common.widgets import clear, column, label, scrolling
from ui.desktop.common.wording import for_window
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
    text = _KEY.sub(lambda key: name_of(key[0]) or key[0], for_window(problem.text))
    text = text.replace("`", "")
    name = name_of(problem.place) or problem.place
    if not name:
        return text
    return f"{name} {text}" if text.startswith(_VERBS) else f"{name}: {text}"


class _Line(QLabel):
    """A wrapped sentence that can be pressed, which no stock button is."""

    def __init__(self, text: str, action: Callable[[], object]) -> None:
        super().__init__()
        self._action = action
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setWordWrap(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        self._action()

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self._action()
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent | None) -> bool:
        if event and event.type() in (QEvent.Type.FocusIn, QEvent.Type.FocusOut):
            font = self.font()
            font.setUnderline(self.hasFocus())
            self.setFont(font)
        return super().event(event)


class ProblemList(QFrame):
    chosen = signal(str)

    def __init__(self, all_well: str) -> None:
        super().__init__()
        set_role(self, "card")
        self._all_well = all_well
        self._problems: Sequence[Problem] | None = None
        self.lines: list[QLabel] = []
        self.summary = label(wrap=True)
        self._box = column(spacing=8)
        inner = QWidget()
        inner.setLayout(column(self._box, None))
        self._area = scrolling(inner)
        self.setLayout(column(self.summary, (self._area, 1), margin=10, spacing=6))

    def show_problems(self, problems: Sequence[Problem]) -> None:
        if problems == self._problems:
            return
        self._problems = problems
        clear(self._box)
        self.lines = [_Line(each.text, partial(self.chosen.emit, each.place)) for each in problems]
        for line in self.lines:
            self._box.addWidget(line)
        self._area.setVisible(bool(problems))
        height = QSizePolicy.Policy.Expanding if problems else QSizePolicy.Policy.Maximum
        self.setSizePolicy(QSizePolicy.Policy.Preferred, height)
        count = "One thing" if len(problems) == 1 else f"{len(problems)} things"
        self.summary.setText(f"{count} still to do" if problems else f"✓ {self._all_well}")
        set_role(self.summary, "strong" if problems else "good")

    def texts(self) -> list[str]:
        return [line.text() for line in self.lines]
