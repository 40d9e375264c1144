"""A form made from a list of entries, which edits one table in place."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QGridLayout, QLayout, QScrollArea, QToolButton, QWidget

from ui.desktop.common.qt import signal
from ui.desktop.common.widgets import column, label, literal
from ui.desktop.forms.fields import Field

Table = dict[str, Any]
Key = tuple[str, ...]
LABEL_WIDTH = 150


@dataclass(frozen=True)
class Entry:
    """`when` is given the table that holds the key. An entry that does not apply has no value."""

    key: str
    title: str
    make: Callable[[], Field]
    help: str = ""
    when: Callable[[Table], object] | None = None
    within: Key = ()
    wide: bool = False  # the title stands above the field, not beside it

    @property
    def path(self) -> Key:
        return (*self.within, self.key)


@dataclass(frozen=True)
class Section:
    """Heads the entries that follow. A folded one is for what few users need."""

    title: str
    folded: bool = False
    help: str = ""


Item = Entry | Section


def inside(within: Key, items: Iterable[Item]) -> list[Item]:
    return [replace(i, within=within + i.within) if isinstance(i, Entry) else i for i in items]


def lookup(table: Any, path: Key) -> Any:
    for key in path:
        table = table.get(key) if isinstance(table, dict) else None
    return table


def subtable(table: Table, path: Key) -> Table:
    """For reading: an empty one, where the file has none or has something else."""
    return found if isinstance(found := lookup(table, path), dict) else {}


def store(table: Table, path: Key, value: Any) -> None:
    """None removes the key, and any table that this leaves empty."""
    key, rest = path[0], path[1:]
    if rest:
        inner = subtable(table, (key,))
        store(inner, rest, value)
        value = inner or None
    if value is None:
        table.pop(key, None)
    else:
        table[key] = value


@dataclass
class _Row:
    entry: Entry
    field: Field
    widgets: list[QWidget]
    fold: QToolButton | None
    applies: bool = True
    stray: bool = False  # it does not apply, but the file has it: the user must be able to clear it


class Form(QWidget):
    """Only a field that the user edits is written, so every other key stays as the file had it."""

    changed = signal()

    def __init__(self, items: Sequence[Item], table: Table, label_width: int = LABEL_WIDTH) -> None:
        super().__init__()
        self.table = table
        self._rows: list[_Row] = []
        self._sections: list[tuple[list[QWidget], QToolButton | None, list[_Row]]] = []
        self._grid = QGridLayout()
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(6)
        self._grid.setColumnStretch(1, 1)
        self._label_width = label_width
        self.setLayout(column(self._grid, None))
        for item in items:
            if isinstance(item, Section):
                self._add_section(item)
            else:
                self._add_entry(item)
        self.reload()

    def _add_section(self, section: Section) -> None:
        fold = None
        if section.folded:
            fold = QToolButton()
            fold.setText(literal(section.title))
            fold.setAccessibleName(section.title)
            fold.setCheckable(True)
            fold.setProperty("role", "fold")
            fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            fold.toggled.connect(self._show_rows)
        heading: QWidget = fold or label(section.title, "strong")
        heading.setContentsMargins(0, 10 * bool(self._rows), 0, 0)
        widgets = [heading, *([label(section.help, "muted", wrap=True)] if section.help else [])]
        for widget in widgets:
            self._grid.addWidget(widget, self._grid.rowCount(), 0, 1, 2)
        self._sections.append((widgets, fold, []))

    def _add_entry(self, entry: Entry) -> None:
        field, grid, widgets = entry.make(), self._grid, []
        field.name_as(entry.title)
        indent = int(bool(entry.title) and not entry.wide)
        line = grid.rowCount()
        if indent:
            widgets.append(label(entry.title, wrap=True))
            widgets[0].setFixedWidth(self._label_width)
            widgets[0].setMinimumHeight(26)
            grid.addWidget(widgets[0], line, 0, Qt.AlignmentFlag.AlignTop)
        elif entry.title:
            widgets.append(label(entry.title, "strong"))
            widgets[0].setContentsMargins(0, 8 * bool(self._rows), 0, 0)
            grid.addWidget(widgets[0], line, 0, 1, 2)
            line += 1
        parts = [field, *([label(entry.help, "muted", wrap=True)] if entry.help else [])]
        for offset, part in enumerate(reversed(parts) if entry.wide else parts):
            grid.addWidget(part, line + offset, indent, 1, 2 - indent)
        (field.focusProxy() or field).setAccessibleDescription(entry.help)
        made = _Row(
            entry, field, [*widgets, *parts], self._sections[-1][1] if self._sections else None
        )
        self._rows.append(made)
        if self._sections:
            self._sections[-1][2].append(made)
        field.edited.connect(lambda: self._edited(made))

    def _applies(self, entry: Entry) -> bool:
        return entry.when is None or bool(entry.when(subtable(self.table, entry.within)))

    def reload(self) -> None:
        """Show the table again, after something else has changed it."""
        for each in self._rows:
            each.applies = self._applies(each.entry)
        taken = {each.entry.path for each in self._rows if each.applies}
        for each in self._rows:
            value = lookup(self.table, each.entry.path)
            each.stray = value is not None and each.entry.path not in taken
            if each.stray:
                taken.add(each.entry.path)
            each.field.set_value(value if each.applies or each.stray else None)
            if each.fold and value is not None:
                each.fold.setChecked(True)
        self._show_rows()

    def _edited(self, edited: _Row) -> None:
        store(self.table, edited.entry.path, edited.field.value())
        # A hidden field keeps its text, which comes back if the user changes their mind.
        while turned := [r for r in self._rows if r.applies != self._applies(r.entry)]:
            for each in sorted(turned, key=lambda each: not each.applies):
                each.applies, each.stray = not each.applies, False
                store(self.table, each.entry.path, each.field.value() if each.applies else None)
        self._show_rows()
        self.changed.emit()

    def _show_rows(self) -> None:
        for each in self._rows:
            shown = (each.applies or each.stray) and (each.fold is None or each.fold.isChecked())
            for widget in each.widgets:
                widget.setVisible(shown)
        for (heading, *notes), fold, rows in self._sections:
            needed = any(each.applies or each.stray for each in rows)
            heading.setVisible(needed)
            for note in notes:
                note.setVisible(needed and (fold is None or fold.isChecked()))
            if fold:
                arrows = Qt.ArrowType.RightArrow, Qt.ArrowType.DownArrow
                fold.setArrowType(arrows[fold.isChecked()])

    def _row_at(self, place: str) -> _Row | None:
        rows = [each for each in self._rows if each.applies or each.stray]
        return next((each for each in rows if is_at(place, each.entry.path)), None)

    def follow(self, widget: QWidget) -> None:
        """For Tab, come right after a widget. A form that is made later would come last."""
        chain_tabs([widget, *tab_stops(self)])

    def field(self, *path: str) -> Field:
        return next(each.field for each in self._rows if each.entry.path == path)

    def mark(self, places: Iterable[str]) -> None:
        faulty = [self._row_at(place) for place in places]
        for each in self._rows:
            each.field.mark(any(each is other for other in faulty))

    def go_to(self, place: str) -> bool:
        """Put the cursor in the field of a key such as "control.power", if this form has it."""
        if (found := self._row_at(place)) is None:
            return False
        if found.fold:
            found.fold.setChecked(True)
        found.field.setFocus(Qt.FocusReason.TabFocusReason)
        parent = self.parentWidget()
        while parent is not None and not isinstance(parent, QScrollArea):
            parent = parent.parentWidget()
        if parent is not None:
            parent.ensureWidgetVisible(found.field)
        return True


def takes_tab(widget: QWidget) -> bool:
    return bool(widget.focusPolicy().value & 1) and widget.focusProxy() is None


def tab_stops(parent: QWidget) -> list[QWidget]:
    """In the order of the layouts, which is the order of reading."""

    def walk(layout: QLayout | None) -> Iterator[QWidget]:
        for item in map(layout.itemAt, range(layout.count())) if layout else ():
            if item and (widget := item.widget()):
                yield from [widget] if takes_tab(widget) else walk(widget.layout())
            elif item:
                yield from walk(item.layout())

    return list(walk(parent.layout()))


def chain_tabs(widgets: Sequence[QWidget]) -> None:
    for first, second in pairwise(widgets):
        QWidget.setTabOrder(first, second)


def is_at(place: str, path: Key) -> bool:
    """Whether a problem's place, such as "charges #2.x", is at or within a key."""
    dotted = ".".join(path)
    return place == dotted or place.startswith((f"{dotted}.", f"{dotted} #", f"{dotted}["))
