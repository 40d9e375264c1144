"""The run's records."""

from __future__ import annotations

from collections.abc import Iterable

from PyQt6.QtWidgets import QPlainTextEdit

from analysis.units import clock_text
from still_control.records.entries import Record

_LINES = 2000  # the run file has them all
_PREFIXES = {"alarm": "ALARM: ", "note": "Note: ", "warning": "Warning: ", "refused": "Refused: "}


def line_of(record: Record) -> str:
    answer = f" → {record.data['answer']}" if record.kind == "answer" else ""
    return f"{clock_text(record.time)}  {_PREFIXES.get(record.kind, '')}{record.text}{answer}"


class Log(QPlainTextEdit):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Log")
        self.setReadOnly(True)
        self.setMaximumBlockCount(_LINES)

    def add(self, records: Iterable[Record]) -> None:
        if lines := [line_of(record) for record in records if record.text]:
            self.appendPlainText("\n".join(lines[-_LINES:]))
