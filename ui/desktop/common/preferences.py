"""What the window remembers between starts: units, the theme, recent files and folders."""

from __future__ import annotations

import os
from functools import cache
from pathlib import Path

import platformdirs
from PyQt6.QtCore import QObject, QSettings

from analysis.errors import AnalysisError
from analysis.units import Unit, find_unit, units_of
from ui.desktop.common.qt import signal

# The units on offer. The first of each quantity is the default.
UNIT_CHOICES = {
    "temperature": ("°C", "K", "°F"),
    "pressure": ("kPa", "mbar", "bar", "mmHg", "Torr", "atm", "psi", "Pa"),
    "mass": ("g", "mg", "kg"),
    "volume": ("mL", "L"),
    "density": ("g/cm³", "kg/m³"),
}
_FIXED_UNITS = {"fraction": "%", "flow": "L/min", "rate": "1/min", "time": "min"}
THEMES = ("system", "light", "dark")
_MOST_RECENT_FILES = 8


def home() -> Path:
    """The folder of the preferences and the log. STILL_CONTROL_HOME moves it."""
    chosen = os.environ.get("STILL_CONTROL_HOME")
    folder = Path(chosen) if chosen else platformdirs.user_data_path("still-control", False)
    folder.mkdir(parents=True, exist_ok=True)
    return folder


class Preferences(QObject):
    units_changed = signal()
    theme_changed = signal()
    recent_changed = signal()

    def __init__(self) -> None:
        super().__init__()
        self._store = QSettings(str(home() / "window.ini"), QSettings.Format.IniFormat)
        self._units: dict[str, Unit] = {}

    def text(self, key: str, default: str = "") -> str:
        value = self._store.value(key, default)
        return value if isinstance(value, str) else default

    def set_text(self, key: str, value: str) -> None:
        self._store.setValue(key, value)
        self._store.sync()

    def unit(self, quantity: str) -> Unit:
        if quantity not in self._units:
            self._units[quantity] = self._stored_unit(quantity)
        return self._units[quantity]

    def _stored_unit(self, quantity: str) -> Unit:
        if quantity in _FIXED_UNITS:
            return find_unit(_FIXED_UNITS[quantity], quantity)
        if quantity not in UNIT_CHOICES:
            return next(iter(units_of(quantity)), Unit("", quantity, 1.0))
        default = UNIT_CHOICES[quantity][0]
        try:
            return find_unit(self.text(f"units/{quantity}", default), quantity)
        except AnalysisError:
            return find_unit(default, quantity)

    def set_unit(self, quantity: str, symbol: str) -> None:
        self._units[quantity] = find_unit(symbol, quantity)
        self.set_text(f"units/{quantity}", symbol)
        self.units_changed.emit()

    @property
    def theme(self) -> str:
        chosen = self.text("theme")
        return chosen if chosen in THEMES else THEMES[0]

    def set_theme(self, name: str) -> None:
        self.set_text("theme", name)
        self.theme_changed.emit()

    @property
    def recent(self) -> list[Path]:
        return [Path(line) for line in self.text("recent").splitlines()]

    def remember(self, path: Path) -> None:
        path = path.resolve()
        paths = [path, *(other for other in self.recent if other != path)]
        self.set_text("recent", "\n".join(map(str, paths[:_MOST_RECENT_FILES])))
        self.recent_changed.emit()

    @property
    def folder(self) -> Path:
        """Where the user last opened or saved a file."""
        last = self.text("folder")
        if last and Path(last).is_dir():
            return Path(last)
        documents = platformdirs.user_documents_path()
        return documents if documents.is_dir() else Path.home()


@cache
def preferences() -> Preferences:
    return Preferences()
