"""A form in a dialog, which stays open until what was entered can be used."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PyQt6.QtWidgets import QDialog, QWidget

from ui.desktop.common.messages import USER_ERRORS, MessageBar, explain
from ui.desktop.common.widgets import STRETCH, button, card, column, label, row, scrolling
from ui.desktop.forms.fields import Field
from ui.desktop.forms.form import Form, Item, Table, tab_stops
from ui.desktop.forms.problems import located, reworded, title_of


class FormDialog(QDialog):
    """`use` is given the table, and raises to refuse it."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        items: Sequence[Item],
        table: Table,
        use: Callable[[Table], object],
        *,
        yes: str = "Apply",
        note: str = "",
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._items, self._use = items, use
        self.form = Form(items, copy.deepcopy(table))
        self.messages = MessageBar(closable=False)
        self.yes = button(yes, self._try, "primary")
        self.yes.setDefault(True)
        notes = [label(note, "muted", wrap=True)] if note else []
        buttons = row(STRETCH, button("Cancel", self.reject), self.yes)
        body = scrolling(card(self.form))
        heading = label(title, "heading")
        self.setLayout(column(heading, *notes, (body, 1), self.messages, buttons, margin=16))
        tab_stops(self.form)[0].setFocus()
        self.resize(640, min(640, self.form.sizeHint().height() + 220))

    def _try(self) -> None:
        try:
            self._use(self.form.table)
        except USER_ERRORS as error:
            problems = located(explain(error).splitlines())
            name_of = partial(title_of, items=self._items)
            self.messages.say("\n".join(reworded(p, name_of) for p in problems), "error")
            self.form.mark(problem.place for problem in problems)
        else:
            self.accept()

    def answer(self) -> Table | None:
        try:
            return self.form.table if self.exec() == QDialog.DialogCode.Accepted else None
        finally:
            self.deleteLater()


class SubTable(Field):
    """A table with a form of its own. `describe` puts it in a few words, or raises to refuse it."""

    def __init__(self, items: Sequence[Item], describe: Callable[[Table], str], empty: str) -> None:
        super().__init__()
        self._items, self._describe, self._empty, self._title = items, describe, empty, ""
        self._table: Table | None = None
        self._words = label(wrap=True)
        self.edit = button("Set up…", self._edit)
        self._remove = button("Remove", lambda: self._take(None), "quiet")
        self.setLayout(row((self._words, 1), self._remove, self.edit, spacing=6))
        self.focus_on(self.edit)

    def name_as(self, title: str) -> None:
        super().name_as(title)
        self._title = title

    def value(self) -> Any:
        return self._table

    def set_value(self, value: Any) -> None:
        self._table = value if isinstance(value, dict) else None
        self._remove.setVisible(self._table is not None)
        try:
            self._words.setText(self._empty if self._table is None else self._describe(self._table))
        except USER_ERRORS:
            self._words.setText("Unfinished")

    def _edit(self) -> None:
        dialog = FormDialog(self, self._title, self._items, self._table or {}, self._describe)
        if (answer := dialog.answer()) is not None:
            self._take(answer or None)

    def _take(self, table: Table | None) -> None:
        self.set_value(table)
        self.edited.emit()
