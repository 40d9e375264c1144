"""The Results screen: a run or a user's table, its fits and tests, and what is made from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from PyQt6.QtGui import QKeySequence, QShortcut, QShowEvent
from PyQt6.QtWidgets import QMenu, QPushButton, QSizePolicy, QTabWidget, QWidget

from analysis.files.writing import is_run_file
from analysis.study import Study
from still_control import Experiment, Results
from ui.desktop.common import dialogs
from ui.desktop.common.messages import MessageBar
from ui.desktop.common.preferences import preferences
from ui.desktop.common.qt import open_outside, signal
from ui.desktop.common.widgets import PAGE_MARGIN, button, column, label, literal, row
from ui.desktop.common.wording import for_window
from ui.desktop.common.work import Job, WorkBar
from ui.desktop.forms.fields import Menu
from ui.desktop.forms.form import Table
from ui.desktop.results import reading, saving
from ui.desktop.results.analysing import Analyser
from ui.desktop.results.calibration_page import CalibrationPage
from ui.desktop.results.choices import Choices
from ui.desktop.results.consistency_page import ConsistencyPage
from ui.desktop.results.diagram_page import DiagramPage
from ui.desktop.results.models_page import ModelsPage
from ui.desktop.results.options import OptionsBar
from ui.desktop.results.points_page import PointsPage
from ui.desktop.results.predict_page import PredictPage
from ui.desktop.results.run import ShownRun
from ui.desktop.results.shown import Shown, describe
from ui.desktop.results.table_page import RAW, TablePage
from ui.desktop.results.welcome import Welcome


@dataclass
class _Subject:
    """The run and the table each keep their own choices."""

    study: Study | None = None
    choices: Choices = field(default_factory=Choices)
    left_out: dict[int, frozenset[str]] = field(default_factory=dict)  # labels, by set


class ResultsScreen(QWidget):
    amendment = signal(object)  # Exclude, Repeat or AddCharge, for the run
    run_chosen = signal(Path)  # a run file was given where a table was expected

    def __init__(self) -> None:
        super().__init__()
        self.shown: Shown | None = None
        self._run: ShownRun | None = None
        self._of_run, self._of_table = _Subject(), _Subject()
        self._subject = self._of_table
        self._is_behind = False
        self._make_pages()
        self._make_header()
        body = (self._header, self._choosing, self.messages, self.writing, (self.tabs, 1))
        self.setLayout(column(*body, margin=PAGE_MARGIN, spacing=6))
        QShortcut(QKeySequence.StandardKey.Paste, self, self._paste_here)
        preferences().units_changed.connect(self._refresh)
        self._refresh()

    def _make_pages(self) -> None:
        self.welcome = Welcome(self.choose_file, self.paste_clipboard, self._choose_notebook)
        self.calibration = CalibrationPage()
        self.table = TablePage(self.calibration)
        self.diagram, self.points, self.models = DiagramPage(), PointsPage(), ModelsPage()
        self.consistency, self.predict = ConsistencyPage(), PredictPage()
        self._of_results = (self.diagram, self.points, self.models, self.consistency)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Results")
        pages = (self.welcome, self.table, *self._of_results, self.predict, self.calibration)
        titles = (
            "Data",
            "Table",
            "Diagram",
            "Points",
            "Models",
            "Consistency",
            "Predict",
            "Calibration",
        )
        for page, title in zip(pages, titles, strict=True):
            page.setContentsMargins(0, 8, 0, 0)
            self.tabs.addTab(page, title)
        self.tabs.currentChanged.connect(self._present)
        self.table.changed.connect(self._table_read)
        self.table.proceed.connect(lambda: self.tabs.setCurrentWidget(self.diagram))
        self.diagram.amendment.connect(self.amendment)
        self.points.amendment.connect(self.amendment)
        self.points.toggled.connect(self._toggle_point)
        self.models.chosen.connect(self._choose_model)

    def _make_header(self) -> None:
        self._name, self._badge = label(role="heading"), label("SIMULATED", "badge")
        self._name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.switch = button("", self._switch, "quiet")
        self.exports = QMenu(self)
        for output in saving.EXPORTS:
            self.exports.addAction(f"{literal(output.title)}…", partial(self._ask_to_write, output))
        self.export_button = QPushButton("&Export")
        self.export_button.setMenu(self.exports)
        self.report_button = button("&Report…", self.ask_report, "primary")
        opening = button("Open…", self.choose_file), button("Paste", self._paste_here)
        making = self.export_button, self.report_button
        self._header = row((self._name, 1), self._badge, self.switch, *opening, *making)
        self.sets, self.options = Menu("Set of points").shrinkable(22), OptionsBar()
        self.sets.currentIndexChanged.connect(self._refresh)
        self.options.changed.connect(self._choices_changed)
        self.analyser, self.writing, self.messages = Analyser(), WorkBar(), MessageBar()
        self.analyser.ready.connect(self._show)
        self._choosing = QWidget()
        self._choosing.setLayout(row((self.sets, 1), self.options))
        self.tabs.setCornerWidget(self.analyser)

    def show_results(
        self, results: Results, experiment: Experiment, run_path: Path, simulated: bool
    ) -> None:
        """A run that moves on never displaces a table that the user has opened since."""
        before = self._run
        if before and before.results is results and before.path == run_path:
            return
        self._run = ShownRun(results, experiment, Path(run_path), simulated)
        if before is None or before.path != run_path:
            self._of_run = _Subject(self._run.study(), Choices(vapor=experiment.plan.table.vapor))
            self._turn_to(self._of_run, self.diagram)
            return
        self._of_run.study = self._run.study()
        if self._subject is self._of_run:
            self._refresh(by_itself=True)

    def open_file(self, path: Path, corrections: Table | None = None) -> None:
        if is_run_file(Path(path)):
            self.run_chosen.emit(Path(path))
        else:
            self._take(Path(path), corrections)
            preferences().remember(Path(path))

    def paste(self, text: str) -> None:
        self._take(text)

    def choose_file(self) -> None:
        if path := dialogs.open_path(self, "Open a table", dialogs.TABLE_FILES):
            self.open_file(path)

    def ask_report(self) -> None:
        self._ask_to_write(saving.REPORT)

    def write_report(self, path: Path) -> None:
        """In the background, while `writing` is busy."""
        self._write(saving.REPORT, Path(path))

    def show_run(self) -> None:
        if self._run and self._subject is not self._of_run:
            self._turn_to(self._of_run, self.diagram)

    def showEvent(self, event: QShowEvent | None) -> None:
        if self._is_behind:
            self._refresh()

    def _choose_notebook(self) -> None:
        if path := dialogs.open_path(self, "Open the raw readings", dialogs.TABLE_FILES):
            self.open_file(path, RAW)

    def _paste_here(self) -> None:
        self.paste_clipboard(as_standards=self.tabs.currentWidget() is self.calibration)

    def paste_clipboard(self, *, as_standards: bool = False) -> None:
        if not (text := reading.clipboard_text()).strip():
            self.messages.say("There is no text to paste. Copy the table first, with its headings.")
        elif as_standards:
            self.calibration.take(text)
        else:
            self.paste(text)

    def _take(self, source: reading.Source, corrections: Table | None = None) -> None:
        self._of_table = _Subject()
        self.table.take(source, corrections)
        self._turn_to(self._of_table, self.table)

    def _switch(self) -> None:
        if self._subject is self._of_run:
            self._turn_to(self._of_table, self.table)
        else:
            self.show_run()

    def _turn_to(self, subject: _Subject, page: QWidget) -> None:
        self._subject, self.shown = subject, None
        self.analyser.forget()
        self.messages.clear()
        self.sets.offer({})
        self.options.show_choices(subject.choices)
        self._refresh()
        self.tabs.setCurrentWidget(page)

    def _table_read(self) -> None:
        found = self.table.found
        self._of_table.study = found.study if found else None
        self._of_table.left_out = {}  # the sets may have changed
        if self._subject is self._of_table:
            self._refresh()

    def _choices_changed(self) -> None:
        self._subject.choices = self.options.choices
        self._refresh()

    def _choose_model(self, model: str) -> None:
        self.options.model.choose(model)
        self._choices_changed()

    def _toggle_point(self, point: str) -> None:
        left_out, number = self._subject.left_out, self.sets.chosen
        left_out[number] = left_out.get(number, frozenset()) ^ {point}
        self._refresh()

    def _refresh(self, *, by_itself: bool = False) -> None:
        subject, study = self._subject, self._subject.study
        is_run = subject is self._of_run
        self._arrange(study, is_run)
        self._is_behind = is_run and not self.isVisible()  # a run must not pay for a hidden screen
        if study is None:
            self.analyser.forget()
            self.shown = None
            self.predict.present(None)
        elif not self._is_behind:
            run = self._run if is_run else None
            asked = (study, self.sets.chosen, subject.choices, dict(subject.left_out), run)
            self.analyser.analyse(*asked, by_itself=by_itself)

    def _arrange(self, study: Study | None, is_run: bool) -> None:
        has_table = self.table.source is not None
        names = {n: describe(dataset) for n, dataset in enumerate(study.datasets if study else ())}
        if list(names.values()) != [self.sets.itemText(n) for n in range(self.sets.count())]:
            self.sets.offer(names)
        self._name.setText(
            self._run.path.name if is_run and self._run else self.table.name * has_table
        )
        self._badge.setVisible(bool(study and study.simulated))
        self.switch.setText("Back to the table" if is_run else "Back to the run")
        self.switch.setVisible(has_table if is_run else self._run is not None)
        for widget in (self._choosing, self.export_button, self.report_button):
            widget.setEnabled(study is not None)
        self._choosing.setVisible(is_run or has_table)
        for page, visible in (
            (self.table, has_table and not is_run),
            *((page, is_run or has_table) for page in self._of_results),
            (self.welcome, not (is_run or has_table)),
        ):
            self.tabs.setTabVisible(self.tabs.indexOf(page), visible)
        for page in self._of_results:
            self.tabs.setTabEnabled(self.tabs.indexOf(page), study is not None)

    def _show(self, shown: Shown) -> None:
        self.shown = shown
        self.predict.present(shown)
        self._present()

    def _present(self) -> None:
        for page in self._of_results:
            if self.shown is not None and page is self.tabs.currentWidget():
                page.present(self.shown)

    def _ask_to_write(self, output: saving.Output) -> None:
        if (study := self._subject.study) is None:
            self.messages.say("There are no data yet. Open or paste a table, or open a run.")
            return
        is_named = self._subject is self._of_run or isinstance(self.table.source, Path)
        name = (Path(study.source).stem if is_named else "table") + output.ending
        if path := dialogs.save_path(self, output.title, name, output.filters):
            self._write(output, path)

    def _write(self, output: saving.Output, path: Path) -> None:
        subject = self._subject
        source = self._run.path if subject is self._of_run and self._run else subject.study
        if source is None or self.writing.busy:
            self.messages.say(
                "Wait until the last file is written." if source else "There are no data yet."
            )
            return
        page = self.tabs.currentWidget()
        views = {self.diagram: self.diagram.diagram, self.consistency: self.consistency.plot}
        chart = next((view.chart for own, view in views.items() if own is page), None)
        material = saving.Material(source, subject.choices, dict(subject.left_out), chart)
        sources = self.table.source, self.calibration.source

        def work(job: Job) -> Sequence[str]:
            reading.refuse_to_overwrite(path, *sources)
            return output.write(material, path, job)

        self.messages.clear()
        wrote = partial(self._wrote, path)
        self.writing.start(f"Writing {path.name}", work, wrote, self.messages.fail)

    def _wrote(self, path: Path, remarks: Sequence[str]) -> None:
        more = [f"And {len(remarks) - 3} more warnings."] * (len(remarks) > 3)
        self.messages.say(
            " ".join([f"Wrote {path.name}.", *map(for_window, remarks[:3]), *more]), "good"
        )
        self.messages.offer("Open it", partial(open_outside, path))
