"""How the user wants the data fitted: the options of `fit`, as a table and as a form."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from analysis import AnalysisError, load_fits
from analysis.models.registry import model_class
from analysis.regression.ranking import COMPARED
from ui.desktop.forms.compounds import NamedNumbers
from ui.desktop.forms.fields import File, Flag, Number, Quantity, Text
from ui.desktop.forms.form import Entry, Item, Section, Table, inside

OBJECTIVE_TITLES = {
    None: "Automatic",
    "least-squares": "Least squares",
    "barker": "Barker (P alone)",
    "least-absolute": "Least absolute",
    "maximum-likelihood": "Maximum likelihood",
}
SAVED_FITS = "Saved fits (*.json)"
PAIRS = ("first", "second", "third")
_DEFAULTS = {"joint": False, "use_y": True, "end_points": True, "log10": False}

_UNCERTAINTIES = [
    Entry("T", "Temperature", partial(Quantity, "temperature", "K")),
    Entry("P", "Pressure", partial(Quantity, ("pressure", "fraction"))),
    Entry("x", "Liquid mole fraction", Number),
    Entry("y", "Vapour mole fraction", Number),
]
PAIR_FILES = [Entry(key, f"The {key} pair", partial(File, SAVED_FITS)) for key in PAIRS]
MORE_OPTIONS: list[Item] = [
    Entry("joint", "", partial(Flag, "Fit all sets of a system at once, with constants a + b/T")),
    Entry("use_y", "", partial(Flag, "Fit the vapour's composition too", True)),
    Entry("end_points", "", partial(Flag, "Use measured pure liquids as vapour pressures", True)),
    Entry("log10", "", partial(Flag, "Show constants for log₁₀ γ rather than ln γ")),
    Entry("terms", "Redlich-Kister terms", partial(Number, 3)),
    Section("Standard uncertainties", help="They replace the data's own, and weigh the fit."),
    *inside(("uncertainty",), _UNCERTAINTIES),
    Section("For the chosen model alone", folded=True),
    Entry("fixed", "Hold constants", partial(NamedNumbers, "such as alpha = 0.47")),
    Entry("also_fit", "Also fit", partial(Text, "such as alpha")),
    Section("A ternary from its pairs", True, "With three saved fits, only C is fitted."),
    *inside(("binaries",), PAIR_FILES),
]


def checked_numbers(table: Mapping[str, Any]) -> dict[str, float]:
    for name, value in table.items():
        if isinstance(value, str):
            raise AnalysisError(f"{name} needs a number, as in “{name} = 0.3”. Put ; between two.")
    return dict(table)


@dataclass(frozen=True)
class Choices:
    model: str | None = None  # None for the best of the usual ones
    vapor: str = "ideal"
    objective: str | None = None
    more: Table = field(default_factory=dict)

    @property
    def joint(self) -> bool:
        return bool(self.more.get("joint"))

    @property
    def log10(self) -> bool:
        return bool(self.more.get("log10"))

    @property
    def uncertainties(self) -> dict[str, str]:
        return {key: str(value) for key, value in self.more.get("uncertainty", {}).items()}

    @property
    def departs(self) -> bool:
        """Whether any of the further options is not its default."""
        return any(value != _DEFAULTS.get(key) for key, value in self.more.items())

    @property
    def _is_for_one_model(self) -> bool:
        return any(key in self.more for key in ("fixed", "also_fit", "binaries"))

    @property
    def compared(self) -> tuple[str, ...]:
        """The models to fit, so that the chosen one is seen among its rivals."""
        if self.model and self._is_for_one_model:
            return (self.model,)
        return tuple(dict.fromkeys((*COMPARED, *filter(None, [self.model]))))

    def fit_options(self) -> dict[str, Any]:
        """Keywords of `compare_models`, where they differ from its defaults."""
        more = self.more
        if self._is_for_one_model and not self.model:
            raise AnalysisError("Held constants, freed constants and pairs need one chosen model.")
        if not isinstance(more.get("terms", 3), int):
            raise AnalysisError(f"The number of terms must be whole, unlike {more['terms']}.")
        fixed = checked_numbers(more.get("fixed", {}))
        if fixed and self.model and self.log10:
            fixed = model_class(self.model).from_base_10(fixed)
        options = {
            "objective": self.objective,
            "terms": more.get("terms"),
            "fixed": fixed,
            "also_fit": more.get("also_fit", "").replace(";", " ").replace(",", " ").split(),
            "binaries": [
                fit for path in more.get("binaries", {}).values() for fit in load_fits(path)
            ],
        }
        turned_off = {key: False for key in ("use_y", "end_points") if more.get(key) is False}
        return {key: value for key, value in options.items() if value} | turned_off
