"""The user's own compound data: typed in, or fitted to their boiling points."""

from __future__ import annotations

import tomllib
from functools import partial
from pathlib import Path

import tomli_w

from analysis import AnalysisError, CompoundFile
from analysis.boiling_points import read_boiling_points
from analysis.compounds import fit_vapor_pressure
from analysis.compounds.file import EQUATIONS, FORMAT_VERSION
from analysis.units import units_of
from ui.desktop.common import dialogs
from ui.desktop.common.amounts import amount
from ui.desktop.common.files import keep_comments, write_text
from ui.desktop.common.messages import USER_ERRORS, explain
from ui.desktop.common.widgets import button
from ui.desktop.forms.compounds import CompoundName, NamedNumbers
from ui.desktop.forms.dialog import FormDialog
from ui.desktop.forms.fields import (
    Choice,
    File,
    Number,
    Quantities,
    Quantity,
    Text,
)
from ui.desktop.forms.form import Entry, Item, Section, Table, inside
from ui.desktop.forms.rows import Rows

_FILTERS = "Compound files (*.toml)"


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

_BOILING = [
    Entry("name", "Liquid", CompoundName),
    Entry(
        "table", "Table of T and P", partial(File, dialogs.TABLE_FILES), "Units in its headings."
    ),
    Entry("equation", "Equation", partial(Choice, {n: n.title() for n in EQUATIONS}, "antoine")),
]


class _Compounds(Rows):
    def __init__(self) -> None:
        super().__init__("compound", _COMPOUND, stacked=True)
        self.footer.insertWidget(1, button("Fit to boiling points…", self._ask, "quiet"))

    def _ask(self) -> None:
        FormDialog(self, "Fit to boiling points", _BOILING, {}, self._fit, yes="Fit").answer()

    def _fit(self, asked: Table) -> None:
        if not {"name", "table"} <= asked.keys():
            raise AnalysisError("Name the liquid, and choose the table of its boiling points.")
        name, points = asked["name"], read_boiling_points(Path(asked["table"]))
        fit = fit_vapor_pressure(*points, asked.get("equation", "antoine"))
        low, high = (amount(limit, "temperature") for limit in fit.limits)
        found = (
            f"{len(points[0])} points, {low} to {high}. Mean error in P: {fit.aad_percent:.2f} %."
        )
        text = "\n".join([fit.formula, found, *(f"⚠ {warning}" for warning in fit.warnings)])
        if dialogs.confirm(self, f"Use this for {name}?", text, "Use it"):
            (entry,) = tomllib.loads(fit.compound_file_text(name))["compounds"].values()
            listed = self.value() or []
            if not any(each.get("name") == name for each in listed):
                listed.append({"name": name})
            self.set_value([each | entry if each.get("name") == name else each for each in listed])
            self.edited.emit()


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
        dialog = FormDialog(
            self,
            "Your own compound data",
            [Entry("compounds", "", _Compounds)],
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
