"""The diagram, beside what the fit says in words and what to measure next."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PyQt6.QtWidgets import QWidget

from analysis.charts import Chart
from analysis.regression import summary
from analysis.regression.azeotropes import describe_azeotropes
from analysis.report import diagrams
from still_control.records.amendments import AddCharge
from ui.desktop.common.qt import signal
from ui.desktop.common.theme import set_role
from ui.desktop.common.widgets import STRETCH, button, card, column, label, row, scrolling
from ui.desktop.common.wording import for_window
from ui.desktop.diagrams import PhaseDiagram
from ui.desktop.forms.fields import Menu
from ui.desktop.results.charges import ask_charge
from ui.desktop.results.run import condition
from ui.desktop.results.shown import Shown, paragraph, write

_MOST_ABOUT_THE_TABLE = 2  # more warnings would bury the fit's own
_PHASES = "phases"
_FIGURES = {
    _PHASES: "Phase diagram",
    "xy": "Vapour against liquid (x-y)",
    "bubble-surface": "Bubble-point contours",
    "ln-gamma": "Activity coefficients",
    "excess-gibbs": "Excess Gibbs energy",
    "residuals": "Residuals in T or P",
    "residuals-y": "Residuals in y",
}


def _report_charts(shown: Shown) -> dict[str, Chart]:
    dataset, gamma = shown.dataset, shown.reduction.gamma if shown.reduction else None
    if not len(dataset):
        return {}
    fit = shown.fit
    if len(dataset.components) == 2:
        charts = diagrams.binary_diagrams(dataset, fit)
        charts |= diagrams.activity_diagrams(dataset, fit, gamma)
    else:
        charts = diagrams.ternary_diagrams(dataset, fit)
        charts |= diagrams.ternary_activities(dataset, fit, gamma)
    return charts | (diagrams.residual_diagrams(dataset, fit) if fit else {})


class DiagramPage(QWidget):
    amendment = signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._shown: Shown | None = None
        self._charts: dict[str, Chart] = {}
        self._wanted = _PHASES
        self.diagram = PhaseDiagram()
        self.figure = Menu("Figure", _FIGURES)
        self.figure.currentIndexChanged.connect(self._figure_chosen)
        self._caption = label(role="muted")
        self.model, self.findings = label(role="heading", wrap=True), paragraph()
        self.constants, self.warnings = paragraph("muted"), paragraph("warning")
        self.verdict, self.advice = paragraph(), paragraph()
        self.accept = button("Measure it", self._accept_advice)
        other = button("Add another…", self._add_charge)
        self._next = card(self.advice, row(self.accept, other, STRETCH), title="Next charge")
        said = card(self.model, self.findings, self.constants, self.verdict, self.warnings, STRETCH)
        side = QWidget()
        side.setFixedWidth(360)
        side.setLayout(column((scrolling(said), 1), self._next))
        picture = card(row(self.figure, self._caption, STRETCH), (self.diagram, 1))
        self.setLayout(row((picture, 1), side, spacing=10))

    def present(self, shown: Shown) -> None:
        self._shown, self._charts = shown, _report_charts(shown)
        self.figure.offer({k: v for k, v in _FIGURES.items() if k == _PHASES or k in self._charts})
        self.figure.choose(self._wanted if self._wanted in self._charts else _PHASES)
        self._draw()
        self._describe(shown)
        advice = shown.run.results.advice if shown.run else None
        self._next.setVisible(shown.run is not None)
        write(self.advice, advice.text if advice else "There is advice after the first point.")
        self.accept.setEnabled(advice is not None)

    def _describe(self, shown: Shown) -> None:
        fit, reduction = shown.fit, shown.reduction
        doubts = list(shown.study.warnings)
        if shown.run is None and len(doubts) > _MOST_ABOUT_THE_TABLE:
            doubts = [f"{len(doubts)} warnings about the data. See the Table and Points tabs."]
        if fit:
            is_best = shown.choices.model is None and reduction and len(reduction.fits) > 1
            self.model.setText(fit.mixture.model.title + " fits best" * bool(is_best))
            errors = f"Mean errors: {summary.mean_errors(fit)}."
            write(self.findings, f"{summary.method(fit)}.", errors, *describe_azeotropes(fit))
            table = summary.constants_table(fit, log10=shown.choices.log10)
            lines = [
                f"{name} = {value}" + (" (held)" if error == "held" else f" ± {error}")
                for name, value, error, _ in table.rows
            ]
            scale = "For log₁₀ γ." * ("log10" in table.header[0])
            write(self.constants, *lines, scale or fit.mixture.model.describe())
            doubts += fit.warnings
        else:
            is_waiting = reduction is None and len(shown.dataset)
            self.model.setText("Fitting…" if is_waiting else "No fit")
            reasons = reduction.omissions if reduction else ()
            write(
                self.findings,
                *map(for_window, reasons),
                "No points yet." * (not len(shown.dataset)),
            )
            write(self.constants)
        tests = reduction and reduction.consistency
        judged = shown.run.results.qualification if shown.run else None
        write(self.verdict, judged.text if judged else "", tests.summary if tests else "")
        set_role(self.verdict, "strong" if judged else "")
        write(self.warnings, "\n\n".join(f"⚠ {for_window(text)}" for text in dict.fromkeys(doubts)))

    def _figure_chosen(self) -> None:
        self._wanted = self.figure.chosen
        self._draw()

    def _draw(self) -> None:
        if (shown := self._shown) is None:
            return
        if chart := self._charts.get(self.figure.chosen):
            self._caption.setText(chart.title)
            self.diagram.show_chart(partial(replace, chart))
            return
        self._caption.clear()
        dataset, run = shown.dataset, shown.run
        held = condition(run.experiment, dataset) if run and not len(dataset) else {}
        self.diagram.show_system(
            dataset.components,
            dataset,
            shown.fit or (run.experiment.estimate if run and held else None),
            temperature=held.get("temperature"),
            pressure=held.get("pressure"),
            marks=run.next_liquids(dataset) if run else (),
        )

    def _accept_advice(self) -> None:
        if self._shown and self._shown.run and (advice := self._shown.run.results.advice):
            self.accept.setEnabled(False)  # a second click would add it twice
            self.amendment.emit(AddCharge(advice.x, advice.target))

    def _add_charge(self) -> None:
        if (
            self._shown
            and self._shown.run
            and (added := ask_charge(self, self._shown.run.experiment))
        ):
            self.amendment.emit(added)
