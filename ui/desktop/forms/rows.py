"""A field for a list, with a row for each of its items."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from typing import Any

from PyQt6.QtWidgets import QFrame, QPushButton, QWidget

from ui.desktop.common.qt import signal
from ui.desktop.common.widgets import STRETCH, button, clear, column, label, row
from ui.desktop.forms.fields import Field
from ui.desktop.forms.form import Entry, Form, Item, Table, chain_tabs, store, tab_stops, takes_tab


class _Across(QWidget):
    """A few short fields side by side."""

    changed = signal()

    def __init__(self, entries: Sequence[Item], table: Table, name: str) -> None:
        super().__init__()
        box = row(spacing=6)
        for entry in (item for item in entries if isinstance(item, Entry)):
            field = entry.make()
            field.name_as(f"{name}, {entry.title or entry.key}")
            field.set_value(table.get(entry.key))
            field.edited.connect(lambda f=field, e=entry: store(table, e.path, f.value()))
            field.edited.connect(self.changed)
            if entry.title:
                box.addWidget(label(entry.title, "muted"))
            box.addWidget(field, 1)
        self.setLayout(box)


class Rows(Field):
    """`unpack` makes a table of an item that the file writes more briefly, and `pack` undoes it."""

    def __init__(
        self,
        noun: str,
        entries: Sequence[Item],
        *,
        default: Sequence[Any] = (),
        ordered: bool = False,
        stacked: bool = False,
        unpack: Callable[[Any], Table] = lambda item: item if isinstance(item, dict) else {},
        pack: Callable[[Table], Any] = lambda table: table,
    ) -> None:
        super().__init__()
        self._noun, self._entries, self._default = noun, entries, default
        self._ordered, self._stacked, self._unpack, self._pack = ordered, stacked, unpack, pack
        self._tables: list[Table] = []
        self._editors: list[QWidget] = []
        self._before: QWidget | None = None
        self._list = column(spacing=4)
        self.add = button(f"Add {noun}", self._append, "quiet")
        self.footer = row(self.add, STRETCH)
        self.setLayout(column(self._list, self.footer, spacing=2))
        self.focus_on(self.add)

    def name_as(self, title: str) -> None:
        self.add.setAccessibleName(f"{title}, add")

    def value(self) -> Any:
        items = [self._pack(dict(table)) for table in self._tables if table]
        return items if items or self._default else None

    def set_value(self, value: Any) -> None:
        items = self._default if value is None else value if isinstance(value, list) else [value]
        self._tables = [self._unpack(copy.deepcopy(item)) for item in items]
        self._rebuild()

    def _rebuild(self) -> None:
        clear(self._list)
        self._editors = []
        for index, table in enumerate(self._tables):
            self._list.addWidget(self._row(index, table))
        # Rows are made after the rest of the form, and would otherwise come last for Tab.
        before = self.add.previousInFocusChain()
        while before is not None and not takes_tab(before):
            before = before.previousInFocusChain()
        if before is not None and not QWidget.isAncestorOf(self, before):
            self._before = before
        chain_tabs([*filter(None, [self._before]), *tab_stops(self)])

    def _row(self, index: int, table: Table) -> QFrame:
        name = f"{self._noun.capitalize()} {index + 1}"
        editor: Form | _Across = (
            Form(self._entries, table, 110)
            if self._stacked
            else _Across(self._entries, table, name)
        )
        editor.changed.connect(self.edited)
        self._editors.append(editor)
        number = label(f"{index + 1}.", "muted")
        number.setFixedSize(self.fontMetrics().horizontalAdvance("00. "), 26)
        tools = [_tool("✕", f"{name}, remove", lambda: self._remove(index))]
        if self._ordered:
            tools.insert(0, _tool("↑", f"{name}, move up", lambda: self._raise(index)))
            tools[0].setEnabled(index > 0)
        made = QFrame()
        made.setLayout(
            row(
                column(number, STRETCH),
                (editor, 1),
                column(row(*tools, spacing=0), STRETCH),
                spacing=2,
            )
        )
        return made

    def _append(self) -> None:
        self._tables.append({})
        self._rebuild()
        tab_stops(self._editors[-1])[0].setFocus()

    def _remove(self, index: int) -> None:
        del self._tables[index]
        self._rearranged()

    def _raise(self, index: int) -> None:
        self._tables.insert(index - 1, self._tables.pop(index))
        self._rearranged()

    def _rearranged(self) -> None:
        self.add.setFocus()
        self._rebuild()
        self.edited.emit()


def _tool(sign: str, name: str, action: Callable[[], None]) -> QPushButton:
    made = button(sign, action, "quiet")
    made.setAccessibleName(name)
    made.setToolTip(name)
    made.setFixedWidth(28)
    return made
