"""The run's calibration: its curve and residuals, to look at, to save or to replace."""

from __future__ import annotations

from PyQt6.QtWidgets import QComboBox, QFrame

from analysis.charts import Chart
from analysis.composition import Calibration
from analysis.composition.tables.opening import (
    OpenedCalibration,
    StandardsOptions,
    open_calibration,
)
from still_control import Recalibrate
from ui.desktop.common import dialogs
from ui.desktop.common.files import write_text
from ui.desktop.common.messages import MessageBar
from ui.desktop.common.theme import set_role
from ui.desktop.common.widgets import STRETCH, button, column, label, row
from ui.desktop.common.work import WorkBar
from ui.desktop.diagrams import ChartView
from ui.desktop.session import Session

_FILES = "Calibrations and tables of standards (*.toml *.csv *.tsv *.txt *.xlsx);;All files (*)"


class CalibrationCard(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: Calibration | None = None
        self._charts: list[Chart] = []
        self.about, self._warnings = label(role="muted", wrap=True), label("", "warning", wrap=True)
        self.messages, self.work = MessageBar(), WorkBar()
        self._signal = QComboBox()
        self._signal.setAccessibleName("Curve shown")
        self._signal.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._signal.currentIndexChanged.connect(self._draw)
        self.curve, self.residuals = ChartView("Calibration curve"), ChartView("Residuals")
        self.replace = button("Use &another…", self._replace, "quiet")
        self.save = button("&Save…", self._save, "quiet")
        title = label("Calibration", "heading")
        top = row(title, STRETCH, self._signal, self.replace, self.save, spacing=2)
        charts = row((self.curve, 1), (self.residuals, 1))
        parts = top, self.messages, self.work, self.about, self._warnings, (charts, 1)
        self.setLayout(column(*parts, margin=12, spacing=6))
        set_role(self, "card")

    def refresh(self) -> None:
        results, experiment = self._session.results, self._session.experiment
        calibration = results.calibration if results else None
        sampled = experiment is not None and bool(experiment.plan.table.samples.phases)
        self.replace.setVisible(sampled)
        self.save.setVisible(calibration is not None)
        if calibration is not None:
            about, warnings = calibration.describe().replace("\n", " "), calibration.warnings
        elif sampled:
            about = "The curve appears once every standard is read."
            warnings = results.warnings if results else ()
        else:
            about, warnings = "None is needed: the charges are weighed, and nothing is sampled.", ()
        self.about.setText(about)
        self._warnings.setText("\n".join(f"⚠ {warning}" for warning in warnings))
        self._warnings.setVisible(bool(warnings))
        if calibration is not self._shown:
            self._shown, self._charts = calibration, calibration.charts() if calibration else []
            self._signal.clear()
            self._signal.addItems(chart.title for chart in self._charts[::2])
        self._signal.setVisible(self._signal.count() > 1)

    def _draw(self, index: int) -> None:
        curve, residuals = self._charts[2 * index : 2 * index + 2] if index >= 0 else (None, None)
        self.curve.show_chart(lambda: curve)
        self.residuals.show_chart(lambda: residuals)

    def _replace(self) -> None:
        experiment = self._session.experiment
        path = dialogs.open_path(self, "Open a calibration, or standards", _FILES)
        if path is None or experiment is None:
            return
        options = StandardsOptions(
            components=experiment.plan.table.components, compound_file=experiment.compound_file
        )
        self.messages.clear()
        self.work.start(
            "Fitting the curve",
            lambda job: open_calibration(path, options),
            self._offer,
            self.messages.fail,
        )

    def _offer(self, other: OpenedCalibration) -> None:
        lines = [*other.understood, other.calibration.describe(), *other.warnings]
        text = "\n".join(
            [*lines, "", "The readings, and the earlier calibration, stay in the run."]
        )
        if dialogs.confirm(self, "Work out every point with this calibration?", text, "Use it"):
            self._session.send(Recalibrate(other.calibration.to_text()))

    def _save(self) -> None:
        if (calibration := self._shown) is None:
            return
        name, text = f"calibration {calibration.date}.toml", calibration.to_text()
        if self._session.simulated:
            name, text = f"simulated {name}", f"# SIMULATED: these are not measurements.\n{text}"
        if path := dialogs.save_path(self, "Save the calibration", name, "Calibrations (*.toml)"):
            with self.messages.catching():
                write_text(path, text)
                self.messages.say(f"Saved {path.name}. A plan can use it again.", "good")
