"""Typed numbers. Qt's own fields read 1.3614 as 13614 under a German locale."""

from __future__ import annotations

from PyQt6.QtWidgets import QLineEdit, QWidget

from analysis.errors import AnalysisError
from analysis.units import parse_number
from ui.desktop.common.preferences import preferences
from ui.desktop.common.theme import set_role
from ui.desktop.common.widgets import label, row, tooltip


class NumberField(QLineEdit):
    """A point or a comma is the decimal mark in every locale. No keystroke is ever dropped."""

    def __init__(self, name: str, value: float | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.set_value(value)
        self.editingFinished.connect(self._mark)
        self.textEdited.connect(self._unmark)

    def value(self) -> float | None:
        """None if the field is empty. Raises AnalysisError, naming the field, for other text."""
        if not self.text().strip():
            return None
        try:
            return parse_number(self.text())
        except AnalysisError as error:
            raise AnalysisError(f"{self.accessibleName()}: {error}") from None

    def set_value(self, value: float | None) -> None:
        self.setText("" if value is None else f"{value:.10g}")
        self._unmark()

    def _mark(self) -> None:
        try:
            self.value()
        except AnalysisError as error:
            set_role(self, "invalid")
            self.setToolTip(tooltip(str(error)))

    def _unmark(self) -> None:
        if self.property("role") == "invalid":
            set_role(self, "")
            self.setToolTip("")


class QuantityField(QWidget):
    """A number beside the user's unit for it. Values go in and out in SI."""

    def __init__(self, name: str, quantity: str) -> None:
        super().__init__()
        self.field = NumberField(name)
        self._unit = preferences().unit(quantity)
        self._symbol = label(self._unit.symbol)
        self.setLayout(row((self.field, 1), self._symbol, spacing=6))
        QWidget.setFocusProxy(self, self.field)
        preferences().units_changed.connect(self._convert)

    def value(self) -> float | None:
        typed = self.field.value()
        return None if typed is None else self._unit.to_si(typed)

    def set_value(self, value: float | None) -> None:
        self.field.set_value(None if value is None else self._unit.from_si(value))

    def _convert(self) -> None:
        try:
            value = self.value()
        except AnalysisError:
            return  # what cannot be converted keeps the unit that it was typed in
        self._unit = preferences().unit(self._unit.quantity)
        self._symbol.setText(self._unit.symbol)
        self.set_value(value)
