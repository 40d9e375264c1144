"""Fields for naming compounds and constants."""

from __future__ import annotations

from typing import Any

from PyQt6.QtCore import QStringListModel, QTimer
from PyQt6.QtWidgets import QCompleter

from analysis import search_compounds
from ui.desktop.common.widgets import column
from ui.desktop.forms.fields import (
    Field,
    Text,
    as_number,
)

_PAUSE_MS = 250  # in the typing, before a search


class CompoundName(Text):
    def __init__(self, placeholder: str = "Name or CAS number") -> None:
        super().__init__(placeholder)
        self.matches = QStringListModel(self)
        self._completer = QCompleter(self.matches, self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setWidget(self.line)
        self._completer.activated.connect(self._take)
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.setInterval(_PAUSE_MS)
        self._timer.timeout.connect(self._search)
        self.line.textEdited.connect(self._typed)

    def _typed(self) -> None:
        self._timer.start()

    def _search(self) -> None:
        typed = self.line.text().strip()
        found = search_compounds(typed) if len(typed) > 1 else []
        self.matches.setStringList([] if found[:1] == [typed] else found)
        if self.line.hasFocus():
            self._completer.complete()

    def _take(self, name: str) -> None:
        self.set_value(name)
        self.edited.emit()


class Components(Field):
    """Two or three names, component 1 first."""

    def __init__(self, placeholder: str = "Name or CAS number") -> None:
        super().__init__()
        hints = (f"1: {placeholder}", f"2: {placeholder}", "3: only for a ternary")
        self.names = [CompoundName(hint) for hint in hints]
        for number, name in enumerate(self.names, 1):
            name.name_as(f"Component {number}")
            name.edited.connect(self.edited)
        self.setLayout(column(*self.names, spacing=4))

    def setFocus(self, *reason: Any) -> None:
        self.names[0].setFocus(*reason)

    def value(self) -> Any:
        """A gap is kept, so that no component takes another's number."""
        names = [name.value() or "" for name in self.names]
        while names and not names[-1]:
            names.pop()
        return names or None

    def set_value(self, value: Any) -> None:
        given = value if isinstance(value, list) else []
        for number, name in enumerate(self.names):
            name.set_value(given[number] if number < len(given) else None)


class NamedNumbers(Text):
    """A table of numbers on one line: "A12 = 0.5; A21 = 1.2"."""

    def value(self) -> Any:
        pairs = (part.partition("=") for part in self.line.text().split(";") if part.strip())
        return {name.strip(): as_number(number.strip()) for name, _, number in pairs} or None

    def set_value(self, value: Any) -> None:
        if isinstance(value, dict):
            value = "; ".join(f"{name} = {number}" for name, number in value.items())
        super().set_value(value)
