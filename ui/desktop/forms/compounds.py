"""Fields for naming compounds, and for the user's own compound data."""

from __future__ import annotations

import tomllib
from functools import partial
from pathlib import Path
from typing import Any

import tomli_w
from PyQt6.QtCore import QStringListModel, QTimer
from PyQt6.QtWidgets import QCompleter

from analysis import AnalysisError, CompoundFile, search_compounds
from analysis.compounds.file import EQUATIONS, FORMAT_VERSION
from analysis.units import units_of
from ui.desktop.common import dialogs
from ui.desktop.common.files import keep_comments, write_text
from ui.desktop.common.messages import USER_ERRORS, explain
from ui.desktop.common.widgets import button, column
from ui.desktop.forms.dialog import FormDialog
from ui.desktop.forms.fields import (
    Choice,
    Field,
    File,
    Number,
    Quantities,
    Quantity,
    Text,
    as_number,
)
from ui.desktop.forms.form import Entry, Item, Section, Table, inside
from ui.desktop.forms.rows import Rows

_PAUSE_MS = 250  # in the typing, before a search
_FILTERS = "Compound files (*.toml)"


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


def _symbols(quantity: str) -> list[str]:
    return [unit.symbol for unit in units_of(quantity)]


def _has_constant(letter: str, table: Table) -> bool:
    return letter in EQUATIONS.get(table.get("equation", ""), "")


_with_equation = partial(_has_constant, "A")
_EQUATIONS = {None: "The database's"} | {name: name.title() for name in EQUATIONS}
_VAPOR_PRESSURE = [
    Entry("equation", "Vapour pressure", partial(Choice, _EQUATIONS)),
    Entry("logarithm", "Logarithm", partial(Choice, ("log10", "ln")), when=_with_equation),
    Entry("pressure_unit", "P is in", partial(Choice, _symbols("pressure")), when=_with_equation),
    Entry("temperature_unit", "T is in", partial(Choice, ("K", "°C", "°F")), when=_with_equation),
    *(Entry(key, key, Number, when=partial(_has_constant, key)) for key in "ABCDE"),
    Entry("range", "Valid from; to", partial(Quantities, "temperature"), when=_with_equation),
    Entry("source", "Source", Text, when=_with_equation),
]
_VIRIAL = [
    Entry(
        "unit", "B is in", partial(Choice, {None: "–"} | {s: s for s in _symbols("molar_volume")})
    ),
    *(Entry(key, key, Number) for key in "abcde"),
]
_COMPOUND: list[Item] = [
    Entry("name", "Name", CompoundName),
    Entry("like", "Otherwise like", partial(CompoundName, "A known compound, if this one is not")),
    *inside(("vapor_pressure",), _VAPOR_PRESSURE),
    Section("Other properties", folded=True),
    Entry("cas", "CAS number", Text),
    Entry("molar_mass", "Molar mass", partial(Quantity, "molar_mass", "g/mol")),
    Entry("liquid_volume", "Liquid volume", partial(Quantity, "molar_volume", "cm³/mol")),
    Entry("enthalpy_of_vaporization", "ΔHvap", partial(Quantity, "molar_energy", "kJ/mol")),
    Entry("critical_temperature", "Critical T", partial(Quantity, "temperature", "K")),
    Entry("critical_pressure", "Critical P", partial(Quantity, "pressure", "MPa")),
    Entry("critical_volume", "Critical volume", partial(Quantity, "molar_volume", "cm³/mol")),
    Entry("acentric_factor", "Acentric factor", Number),
    Entry("dipole_moment_debye", "Dipole / D", Number),
    Entry("r", "UNIQUAC r", Number),
    Entry("q", "UNIQUAC q", Number),
    Entry("unifac_groups", "UNIFAC groups", partial(NamedNumbers, "CH3 = 1; CH2 = 1; OH = 1")),
    Section("Second virial coefficient", True, "B = a + b/T + c/T³ + d/T⁸ + e/T⁹"),
    *inside(("virial",), _VIRIAL),
]


class CompoundData(File):
    """The path of a compound file, which can be written or changed here."""

    def __init__(self) -> None:
        super().__init__(_FILTERS, "Built in")
        self.edit = button("Edit…", self._edit)
        self.edit.setAccessibleName("Edit the compound data")
        self.box.addWidget(self.edit)

    def _edit(self) -> None:
        path, problem = Path(self.value()) if self.value() else None, ""
        try:
            known = tomllib.loads(CompoundFile.load(path).text)["compounds"] if path else {}
        except USER_ERRORS as error:
            path, known, problem = None, {}, explain(error)
        listed = [{"name": name} | table for name, table in known.items()]
        rows = partial(Rows, "compound", _COMPOUND, stacked=True)
        dialog = FormDialog(
            self,
            "Your own compound data",
            [Entry("compounds", "", rows)],
            {"compounds": listed or [{}]},
            partial(self._save, path),
            yes="Save",
            note="What you give takes the place of the database's value. The rest stays.",
        )
        dialog.resize(640, 600)
        dialog.messages.say(problem, "error")
        dialog.answer()

    def _save(self, path: Path | None, table: Table) -> None:
        listed = [dict(each) for each in table.get("compounds", ())]
        names = [each.pop("name", "") for each in listed]
        if "" in names or len(set(names)) < len(names):
            raise AnalysisError("Give each compound a name of its own.")
        compounds = dict(zip(names, listed, strict=True))
        text = tomli_w.dumps({"format": FORMAT_VERSION, "compounds": compounds})
        CompoundFile.from_text(text, source="This")
        path = path or dialogs.save_path(self, "Save the compound data", "compounds.toml", _FILTERS)
        if path is None:
            raise AnalysisError("The data need a file to be kept in. Save again, and name one.")
        keep_comments(path, text)
        write_text(path, text)
        self.take(path)
