"""One field for each kind of TOML value. None stands for a key that is left out.

Text that is not what a field expects is passed on as typed, so that the table's reader rejects it
by name, and an older value never stands in for it.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QPlainTextEdit, QWidget

from analysis.errors import AnalysisError
from analysis.units import Unit, find_unit, parse_number, units_of
from ui.desktop.common import dialogs
from ui.desktop.common.preferences import preferences
from ui.desktop.common.qt import signal
from ui.desktop.common.theme import set_role
from ui.desktop.common.widgets import STRETCH, button, literal, row

_NUMBER_AND_UNIT = re.compile(r"\s*([-+−]?[\d.,]+(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
_SEPARATOR = re.compile(r",?\s+|;")  # a comma with no space after it is a decimal mark
_NUMBER_WIDTH = 110


class Menu(QComboBox):
    """A drop-down list that the wheel cannot change while a form scrolls past."""

    def __init__(self, name: str = "", options: Mapping[Any, str] | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(24)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._values: list[Any] = []
        self.offer(options or {})

    def offer(self, options: Mapping[Any, str]) -> None:
        """Replace the options quietly, and keep the choice if it is still among them."""
        chosen, self._values = self.chosen, list(options)
        self.blockSignals(True)
        self.clear()
        self.addItems(options.values())
        self.setCurrentIndex(self._values.index(chosen) if chosen in self._values else 0)
        self.blockSignals(False)

    @property
    def chosen(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def choose(self, value: Any) -> None:
        """Quietly. A value that is not on offer is added, so that what shows is what is so."""
        self.blockSignals(True)
        if value is not None and value not in self._values:
            self._values.append(value)
            self.addItem(str(value))
        self.setCurrentIndex(self._values.index(value) if value in self._values else -1)
        self.blockSignals(False)

    def shrinkable(self, letters: int = 12) -> Menu:
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)
        return self

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event is not None:
            event.ignore()


class Field(QWidget):
    edited = signal()

    def value(self) -> Any:
        raise NotImplementedError

    def set_value(self, value: Any) -> None:
        raise NotImplementedError

    def focus_on(self, part: QWidget) -> None:
        QWidget.setFocusProxy(self, part)

    def name_as(self, title: str) -> None:
        (self.focusProxy() or self).setAccessibleName(title)

    def mark(self, faulty: bool) -> None:
        if isinstance(line := self.focusProxy(), QLineEdit):
            set_role(line, "invalid" if faulty else "")


class Text(Field):
    def __init__(self, placeholder: str = "") -> None:
        super().__init__()
        self.line = QLineEdit()
        self.line.setPlaceholderText(placeholder)
        self.line.textEdited.connect(self.edited)
        self.box = row((self.line, 1), spacing=6)
        self.setLayout(self.box)
        self.focus_on(self.line)

    def value(self) -> Any:
        return self.line.text().strip() or None

    def set_value(self, value: Any) -> None:
        self.line.setText("" if value is None else str(value))
        self.line.setCursorPosition(0)


class ExactText(Text):
    """Spaces count, as in a separator or a pattern."""

    def value(self) -> Any:
        return self.line.text() or None


def as_number(text: str) -> Any:
    """A whole number stays whole, since some keys take nothing else."""
    if re.fullmatch(r"[-+]?[0-9]{1,18}", text):
        return int(text)
    try:
        return parse_number(text)
    except AnalysisError:
        return text


class Number(Text):
    def __init__(self, placeholder: object = "") -> None:
        super().__init__(str(placeholder))
        self.line.setMaximumWidth(_NUMBER_WIDTH)
        self.box.addStretch()

    def value(self) -> Any:
        return (text := super().value()) and as_number(text)


class Numbers(Text):
    def value(self) -> Any:
        return [as_number(word) for word in _SEPARATOR.split(self.line.text()) if word] or None

    def set_value(self, value: Any) -> None:
        super().set_value("; ".join(map(str, value)) if isinstance(value, list) else value)


class Quantity(Text):
    """A number and a unit, as "95 °C". Choosing another unit leaves the number as typed.

    `usual` is the default, whose unit is offered first. `words` may stand in place of a number.
    """

    def __init__(
        self, quantity: str | Sequence[str], usual: str = "", words: Mapping[str, str] | None = None
    ) -> None:
        quantities = (quantity,) if isinstance(quantity, str) else quantity
        number, _, symbol = usual.rpartition(" ")
        super().__init__(number)
        self._units = [unit for each in quantities for unit in units_of(each)]
        self._words = dict(words or {})
        self._usual = symbol or preferences().unit(quantities[0]).symbol
        self._placeholder = number
        options = {unit.symbol: unit.symbol or "of 1" for unit in self._units}
        self.unit = Menu("Unit", options | self._words)
        self.unit.setMinimumWidth(78)
        self.unit.currentIndexChanged.connect(self._unit_chosen)
        self.line.editingFinished.connect(self._take_typed_unit)
        self.box.addWidget(self.unit)
        self._fit_width()
        self.set_value(None)

    def _fit_width(self) -> None:
        self.line.setMaximumWidth(_NUMBER_WIDTH)
        self.box.addStretch()

    def name_as(self, title: str) -> None:
        super().name_as(title)
        self.unit.setAccessibleName(f"{title}, unit")

    def _with_unit(self, text: str) -> str:
        if isinstance(as_number(text), str):
            return text
        return f"{text.replace(',', '.')} {self.unit.chosen or ''}".strip()

    def _split(self, value: Any) -> tuple[str, Unit | None]:
        if match := _NUMBER_AND_UNIT.fullmatch(str(value)):
            for quantity in dict.fromkeys(unit.quantity for unit in self._units):
                try:
                    return match[1], find_unit(match[2], quantity)
                except AnalysisError:
                    continue
        return str(value), None

    def value(self) -> Any:
        if self.unit.chosen in self._words:
            return self.unit.chosen
        return (text := super().value()) and self._with_unit(text)

    def set_value(self, value: Any) -> None:
        symbol: str | None
        if value is None or (isinstance(value, str) and value in self._words):
            text, symbol = "", value or self._usual
        else:
            text, unit = self._split(value)
            symbol = unit.symbol if unit else None
        super().set_value(text)
        self.unit.choose(symbol)
        self._suit_line()

    def _suit_line(self) -> None:
        self.line.setEnabled(self.unit.chosen not in self._words)
        self.line.setPlaceholderText(self._placeholder * (self.unit.chosen == self._usual))

    def _unit_chosen(self) -> None:
        self._suit_line()
        self.edited.emit()

    def _take_typed_unit(self) -> None:
        text = self.line.text().strip()
        if isinstance(as_number(text), str) and self._split(text)[1]:
            self.set_value(text)


class Quantities(Quantity):
    """Several numbers in one unit."""

    def _fit_width(self) -> None:
        self.line.setMinimumWidth(_NUMBER_WIDTH)

    def value(self) -> Any:
        text = self.line.text().strip()
        if self._split(text)[1]:
            return [self._with_unit(text)]
        return [self._with_unit(word) for word in _SEPARATOR.split(text) if word] or None

    def set_value(self, value: Any) -> None:
        if not isinstance(value, list) or not value:
            super().set_value(value or None)
            return
        parts = [self._split(item) for item in value]
        common = parts[0][1]
        words = [
            f"{common.from_si(unit.to_si(number)):.10g}"
            if common and unit and unit != common and not isinstance(number := as_number(text), str)
            else text
            for text, unit in parts
        ]
        Text.set_value(self, "; ".join(words))
        self.unit.choose(common and common.symbol)


class Choice(Field):
    """With no default and no option for None, it starts undecided."""

    def __init__(self, options: Mapping[Any, str] | Sequence[Any], default: Any = None) -> None:
        super().__init__()
        titles = options if isinstance(options, Mapping) else {o: str(o) for o in options}
        self._default = default
        self.menu = Menu("", titles).shrinkable()
        self.menu.setPlaceholderText("Choose…")
        self.menu.currentIndexChanged.connect(self.edited)
        self.setLayout(row((self.menu, 1)))
        self.focus_on(self.menu)
        self.set_value(None)

    def value(self) -> Any:
        return self.menu.chosen

    def set_value(self, value: Any) -> None:
        self.menu.choose(self._default if value is None else value)


class Flag(Field):
    def __init__(self, text: str, default: bool = False) -> None:
        super().__init__()
        self._default = default
        self.check = QCheckBox(literal(text))
        self.check.clicked.connect(self.edited)
        self.setLayout(row(self.check))
        self.focus_on(self.check)
        self.set_value(None)

    def name_as(self, title: str) -> None:
        super().name_as(title or self.check.text())

    def value(self) -> Any:
        return self.check.isChecked()

    def set_value(self, value: Any) -> None:
        self.check.setChecked(self._default if value is None else bool(value))


class Flags(Field):
    """A list of those options that are ticked."""

    def __init__(self, options: Mapping[str, str], default: Sequence[str] = ()) -> None:
        super().__init__()
        self._default = default
        self.checks = {value: QCheckBox(literal(title)) for value, title in options.items()}
        for check in self.checks.values():
            check.setAccessibleName(check.text())
            check.clicked.connect(self.edited)
        self.setLayout(row(*self.checks.values(), STRETCH, spacing=12))
        self.set_value(None)

    def value(self) -> Any:
        return [value for value, check in self.checks.items() if check.isChecked()]

    def set_value(self, value: Any) -> None:
        ticked = value if isinstance(value, list) else self._default
        for option, check in self.checks.items():
            check.setChecked(option in ticked)


class Lines(Field):
    """A list of texts, one on each line."""

    def __init__(self, placeholder: str = "One on each line") -> None:
        super().__init__()
        self.area = QPlainTextEdit()
        self.area.setPlaceholderText(placeholder)
        self.area.setTabChangesFocus(True)
        self.area.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 14)
        self.area.textChanged.connect(self.edited)
        self.setLayout(row(self.area))
        self.focus_on(self.area)

    def value(self) -> Any:
        return [line for line in self.area.toPlainText().splitlines() if line.strip()] or None

    def set_value(self, value: Any) -> None:
        lines = value if isinstance(value, list) else [value or ""]
        self.area.blockSignals(True)
        self.area.setPlainText("\n".join(map(str, lines)))
        self.area.blockSignals(False)


class File(Text):
    def __init__(self, filters: str, placeholder: str = "None") -> None:
        super().__init__(placeholder)
        self._filters = filters
        self.browse = button("Browse…", self._browse)
        self.box.addWidget(self.browse)

    def name_as(self, title: str) -> None:
        super().name_as(title)
        self.browse.setAccessibleName(f"{title}, browse")

    def set_value(self, value: Any) -> None:
        self.line.setText("" if value is None else str(value))  # the file's own name shows

    def take(self, path: Path | None) -> None:
        if path is not None:
            self.set_value(path)
            self.edited.emit()

    def _browse(self) -> None:
        self.take(dialogs.open_path(self, self.line.accessibleName(), self._filters))
