"""What the pages that read a user's table share: its source, its corrections and its preview."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeVar

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QWidget

from analysis import AnalysisError
from analysis.files import RawTable, read_tables
from analysis.units import parse_quantity, units_of
from ui.desktop.common.messages import MessageBar, explain
from ui.desktop.common.qt import application, signal
from ui.desktop.common.work import Job, WorkBar
from ui.desktop.forms.fields import Choice, Text
from ui.desktop.forms.form import Entry, Form, Item, Section, Table

Source = Path | str  # a file, or pasted text
Found = TypeVar("Found")
PREVIEW_ROWS = 300
_PAUSE_MS = 350  # in the typing, before the table is read again
_AUTOMATIC = {None: "Automatic"}
_MARKS = _AUTOMATIC | {"point": "Point: 1.234", "comma": "Comma: 1,234"}
When = Callable[[Table], object] | None

FILE_FORM: list[Item] = [
    Section("The file", folded=True),
    Entry("sheet", "Sheet", partial(Text, "Its name or number")),
    Entry("decimal", "Decimal mark", partial(Choice, _MARKS)),
    Entry("encoding", "Encoding", partial(Text, "Automatic, or such as cp1250")),
]


class ColumnChoice(Choice):
    def __init__(self) -> None:
        super().__init__(_AUTOMATIC)


def column_entry(key: str, when: When = None) -> Entry:
    return Entry(key, f"Column of {key}", ColumnChoice, when=when, within=("columns",))


def unit_entry(key: str, *quantities: str, when: When = None) -> Entry:
    """With no quantity, for a column of fractions."""
    symbols = [unit.symbol for each in quantities for unit in units_of(each)] or ["fraction", "%"]
    options = partial(Choice, _AUTOMATIC | {symbol: symbol for symbol in symbols})
    return Entry(key, f"Unit of {key}", options, when=when, within=("units",))


def clipboard_text() -> str:
    board = application().clipboard()
    return board.text() if board else ""


def refuse_to_overwrite(path: Path, *sources: Source | None) -> None:
    for source in sources:
        if isinstance(source, Path) and path.exists() and source.exists() and path.samefile(source):
            raise AnalysisError(f"{path.name} holds your data. Choose another name to write to.")


def in_si(table: Table, key: str, quantity: str) -> float | None:
    return parse_quantity(table[key], quantity) if key in table else None


def file_options(table: Table) -> dict[str, Any]:
    return {key: table.get(key) for key in ("sheet", "encoding", "decimal")}


def shared_options(table: Table) -> dict[str, Any]:
    """What every reader of tables takes."""
    own_data = Path(table["compounds"]) if "compounds" in table else None
    corrections = {key: table.get(key, {}) for key in ("columns", "units")}
    return file_options(table) | corrections | {"compound_file": own_data}


@dataclass(frozen=True, eq=False)
class _Attempt(Generic[Found]):
    tables: Sequence[RawTable]
    found: Found | None = None
    error: AnalysisError | None = None


def _attempt(
    read: Callable[[], Found], source: Source | None, table: Table, job: Job
) -> _Attempt[Found]:
    try:
        tables = read_tables(source, **file_options(table)) if source else []
    except AnalysisError:
        tables = []  # `read` says why, unless it is no table at all and need not be
    job.progress()
    try:
        return _Attempt(tables, read())
    except AnalysisError as error:
        return _Attempt(tables, error=error)


class ReadingPage(QWidget, Generic[Found]):
    """`found` is None from any change until the table has been read again."""

    changed = signal()

    def __init__(self, items: Callable[[Table], Sequence[Item]]) -> None:
        super().__init__()
        self.source: Source | None = None
        self.found: Found | None = None
        self.tables: Sequence[RawTable] = ()
        self.corrections: Table = {}
        self.form = Form(items(self.corrections), self.corrections, 135)
        self.form.changed.connect(self._corrected)
        self.messages, self.work = MessageBar(closable=False), WorkBar()
        self.work.cancelled.connect(lambda: self.messages.say("The reading was cancelled."))
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.setInterval(_PAUSE_MS)
        self._timer.timeout.connect(self.read)

    def reader(self, corrections: Table) -> Callable[[], Found]:
        """The work of reading, which runs on another thread."""
        raise NotImplementedError

    def present(self) -> None:
        raise NotImplementedError

    @property
    def name(self) -> str:
        return self.source.name if isinstance(self.source, Path) else "Pasted table"

    def take(self, source: Source, corrections: Table | None = None) -> None:
        """Corrections belong to one table, and would silently misread the next."""
        self.source = source if isinstance(source, Path) else f"{source}\n"
        self.tables = ()
        self.corrections.clear()
        self.corrections.update(corrections or {})
        self.form.reload()
        self.read()

    def read(self) -> None:
        self._timer.stop()
        self._forget()
        table = copy.deepcopy(self.corrections)
        work = partial(_attempt, self.reader(table), self.source, table)
        self.work.start("Reading the table", work, self._done, self.messages.fail)

    def _corrected(self) -> None:
        self._forget()
        self._timer.start()

    def _forget(self) -> None:
        self.work.cancel()
        self.found = None
        self.present()
        self.changed.emit()

    def _done(self, attempt: _Attempt[Found]) -> None:
        self.found, self.tables = attempt.found, attempt.tables
        columns = self.tables[0].columns if self.tables else ()
        headings = {str(c.position): f"{c.position}: {c.header or c.cells[0]}" for c in columns}
        for field in self.form.findChildren(ColumnChoice):
            chosen = field.value()
            field.menu.offer(_AUTOMATIC | headings)
            field.set_value(chosen)
        self.messages.say(explain(attempt.error) if attempt.error else "", "error")
        self.present()
        self.changed.emit()
