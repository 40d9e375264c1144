"""Equilibria from the fit, from published constants, or from three fitted pairs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
from PyQt6.QtWidgets import QWidget

from analysis import AnalysisError, Fit, Mixture, Ternary, load_fits, make_model
from analysis.compounds.lookup import find_compounds
from analysis.prediction import (
    Prediction,
    choose_fit,
    even_compositions,
    parse_composition,
    predict,
)
from analysis.regression.azeotropes import describe_azeotrope
from analysis.regression.ternary import Binary
from analysis.units import parse_quantity
from ui.desktop.common.amounts import amount
from ui.desktop.common.messages import explain
from ui.desktop.common.preferences import preferences
from ui.desktop.common.widgets import STRETCH, Table, button, card, column, row, scrolling
from ui.desktop.common.wording import MODEL_TITLES, VAPOR_TITLES, for_window
from ui.desktop.common.work import WorkBar
from ui.desktop.diagrams import PhaseDiagram
from ui.desktop.forms import form
from ui.desktop.forms.compound_data import CompoundData
from ui.desktop.forms.compounds import Components, NamedNumbers
from ui.desktop.forms.fields import Choice, Flag, Lines, Quantity
from ui.desktop.forms.form import Entry, Form
from ui.desktop.results import choices
from ui.desktop.results.shown import Shown, paragraph, write

_SOURCES = {
    "fit": "The fit on this screen",
    "constants": "UNIFAC, or published constants",
    "pairs": "Saved fits: one, or a ternary's three",
}
_GIVEN = {
    "x": "Liquids: bubble points",
    "y": "Vapours: dew points",
    "charge": "Charges, at T and P",
}


def _typed(table: form.Table) -> bool:
    return table.get("source") == "constants"


def _has_constants(table: form.Table) -> bool:
    return _typed(table) and table.get("model", "unifac") not in ("unifac", "ideal")


_ENTRIES = [
    Entry("source", "From", partial(Choice, _SOURCES, "fit")),
    Entry("components", "Components", Components, when=_typed),
    Entry("compounds", "Compound data", CompoundData, when=_typed),
    Entry("model", "Model", partial(Choice, MODEL_TITLES, "unifac"), when=_typed),
    Entry(
        "constants", "Constants", partial(NamedNumbers, "A12 = 1.6; A21 = 0.9"), "", _has_constants
    ),
    Entry("log10", "", partial(Flag, "They are for log₁₀ γ"), when=_has_constants),
    Entry("vapor", "Vapour", partial(Choice, VAPOR_TITLES, "ideal"), when=_typed),
    *(
        Entry(pair.key, pair.title, pair.make, when=lambda table: table.get("source") == "pairs")
        for pair in choices.PAIR_FILES
    ),
    Entry("temperature", "At temperature", partial(Quantity, "temperature")),
    Entry("pressure", "Or at pressure", partial(Quantity, "pressure"), "If neither: as the fit."),
    Entry("given", "For", partial(Choice, _GIVEN, "x")),
    Entry("fractions", "Mole fractions", partial(Lines, "The whole range, or one on each line")),
]


@dataclass(frozen=True, eq=False)
class _Outcome:
    prediction: Prediction
    temperature: float | None
    pressure: float | None


def _calculate(table: form.Table, fit: Fit | None) -> _Outcome:
    t, p = (
        parse_quantity(table[key], key) if key in table else None
        for key in ("temperature", "pressure")
    )
    fits = [choose_fit(load_fits(table[key]), t, p) for key in choices.PAIRS if key in table]
    source: Mixture | Ternary | Binary
    if _typed(table):
        if len(names := table.get("components", ())) < 2:
            raise AnalysisError("Name two or three components.")
        compounds = find_compounds(names, table.get("compounds"))
        constants = choices.checked_numbers(table.get("constants", {}))
        model = make_model(
            table.get("model", "unifac"), compounds, constants, log10=bool(table.get("log10"))
        )
        source = Mixture(compounds, model, table.get("vapor", "ideal"))
    elif table.get("source") == "pairs":
        source = fits[0] if len(fits) == 1 else Ternary(fits)
    elif fit is None:
        raise AnalysisError("There is no fit to predict from. Choose another source.")
    else:
        source, fits = fit, [fit]
    if t is None and p is None and len({(each.temperature, each.pressure) for each in fits}) == 1:
        t, p = fits[0].temperature, fits[0].pressure
    size = len((source if isinstance(source, Mixture) else source.mixture).compounds)
    typed = [parse_composition(line, size) for line in table.get("fractions", ())]
    fractions = np.array(typed) if typed else even_compositions(size)
    given = table.get("given", "x")
    return _Outcome(predict(source, fractions, given=given, temperature=t, pressure=p), t, p)


class PredictPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._fit: Fit | None = None
        self._outcome: _Outcome | None = None
        self.form = Form(_ENTRIES, {}, 110)
        self.form.changed.connect(self._forget)
        self.calculate = button("Calculate", self._start, "primary")
        self.work = WorkBar()
        self.table, self.notes = Table("Predicted points"), paragraph()
        self.diagram = PhaseDiagram("Say what to predict, and press Calculate.")
        asking = card((scrolling(self.form), 1), self.work, row(STRETCH, self.calculate))
        asking.setFixedWidth(400)
        notes = scrolling(card(self.notes, STRETCH, margin=8))
        answer = column(row((card(self.diagram, margin=6), 1), (self.table, 1)), notes)
        answer.setStretch(0, 4)
        answer.setStretch(1, 1)
        self.setLayout(row(asking, (answer, 1), spacing=10))
        preferences().units_changed.connect(self._show)

    def present(self, shown: Shown | None) -> None:
        fit, before = shown.fit if shown else None, self._fit
        self._fit = fit
        if fit is not before and self.form.table.get("source", "fit") == "fit":
            self._forget()

    def _forget(self) -> None:
        self.work.cancel()
        self._take(None)

    def _start(self) -> None:
        self._forget()
        table, fit = dict(self.form.table), self._fit
        self.work.start("Calculating", lambda job: _calculate(table, fit), self._take, self._fail)

    def _fail(self, error: Exception) -> None:
        write(self.notes, f"⚠ {explain(error)}")

    def _take(self, outcome: _Outcome | None) -> None:
        self._outcome = outcome
        self._show()

    def _show(self) -> None:
        if (outcome := self._outcome) is None:
            self.table.show_rows((), ())
            self.diagram.show_chart(lambda: None)
            write(self.notes)
            return
        found, unit = outcome.prediction, preferences().unit
        table = found.table(unit("temperature"), unit("pressure"))
        self.table.show_rows(table.header, table.rows)
        names = [compound.name for compound in found.mixture.compounds]
        liquids = found.points.x[np.isfinite(found.points.x).all(axis=1)]
        self.diagram.show_system(
            names,
            model=found.mixture,
            temperature=outcome.temperature,
            pressure=None if outcome.temperature else outcome.pressure,
            marks=liquids.tolist(),
            marks_label="Liquid",
        )
        write(
            self.notes,
            *(f"⚠ {for_window(warning)}" for warning in found.warnings),
            "± is the worst of the pairs' own errors there." * bool(found.binary_errors),
            *map(describe_azeotrope, found.azeotropes),
            *(
                f"γ∞ of {names[i]} in {names[j]} at {amount(t, 'temperature')}: {g:.4g}"
                for i, j, t, g in found.gamma_infinite
            ),
            *found.mixture.describe(),
        )
