"""The form of a `titration` table."""

from __future__ import annotations

from functools import partial

from analysis.composition import Titration
from ui.desktop.forms.dialog import SubTable
from ui.desktop.forms.fields import Choice, Number, Quantities, Quantity, Text
from ui.desktop.forms.form import Entry, Item, Section, Table, inside

_SAMPLES = {"mass": "A weighed portion", "volume": "A pipetted aliquot"}
_molar = partial(Quantity, "concentration", "mol/L")
_millilitres = partial(Quantity, "volume", "mL")


def _pipetted(table: Table) -> bool:
    return table.get("sample") == "volume"


_STANDARDISATION = [
    Entry("masses", "Portions weighed", partial(Quantities, "mass", "g")),
    Entry("volumes", "Titrant that each took", partial(Quantities, "volume", "mL")),
    Entry("molar_mass", "Standard's molar mass", partial(Quantity, "molar_mass", "g/mol")),
    Entry("stoichiometry", "Titrant per standard", Number, "In moles: 2 for HCl on Na₂CO₃."),
    Entry("purity", "Standard's purity", partial(Quantity, "fraction", "100 %")),
    Entry("u_purity", "Purity's uncertainty", partial(Quantity, "fraction", "%")),
    Entry("blank", "Blank of these", _millilitres),
]
_ITEMS: list[Item] = [
    Entry("analyte", "Component titrated", partial(Text, "Its name, as among the components")),
    Entry("stoichiometry", "Titrant per analyte", partial(Number, 1), "In moles."),
    Entry("concentration", "Titrant's strength", _molar, "Or leave it empty, and standardise it."),
    Entry("u_concentration", "Strength's uncertainty", _molar),
    Entry("blank", "Blanks", partial(Quantities, "volume", "mL")),
    Entry("u_volume", "A titre's uncertainty", _millilitres),
    Entry("sample", "A sample is", partial(Choice, _SAMPLES, "mass")),
    Entry(
        "u_sample",
        "Mass's uncertainty",
        partial(Quantity, "mass", "mg"),
        "",
        lambda t: not _pipetted(t),
    ),
    Entry("u_sample", "Aliquot's uncertainty", _millilitres, when=_pipetted),
    Entry("sample_density", "Sample's density", partial(Quantity, "density"), when=_pipetted),
    Entry("u_sample_density", "Density's uncertainty", partial(Quantity, "density"), "", _pipetted),
    Entry(
        "sample_temperature",
        "Pipetted at",
        partial(Quantity, "temperature", "20 °C"),
        "",
        _pipetted,
    ),
    Entry("dilution", "Dilution", partial(Number, 1), "The whole sample over the part titrated."),
    Entry("u_dilution", "Dilution's uncertainty", Number),
    Section("Standardising the titrant", folded=True),
    *inside(("standardisation",), _STANDARDISATION),
]


def titration_field() -> SubTable:
    return SubTable(_ITEMS, lambda table: f"Of {Titration.from_table(table).analyte}", "None")
