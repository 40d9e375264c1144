"""Where the decisions write what happened."""

from __future__ import annotations

from typing import Any

from still_control.records.entries import Logged, Record
from still_control.records.notebook import Notebook


class Journal:
    """Keeps the notebook current, and holds new entries until the runner takes them to disk."""

    def __init__(self, notebook: Notebook, now: float) -> None:
        self.notebook = notebook
        self.now = now
        self.readings: list[Logged] = []
        self.records: list[Record] = []

    def write(self, kind: str, text: str = "", /, **data: Any) -> None:
        self.add(Record(self.now, kind, text, data))

    def add(self, record: Record) -> None:
        self.notebook.apply(record)
        self.records.append(record)

    def take(self) -> tuple[list[Logged], list[Record]]:
        taken = self.readings, self.records
        self.readings, self.records = [], []
        return taken
