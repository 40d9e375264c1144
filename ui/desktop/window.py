"""The main window: its screens, and the way from one to the next."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path

from PyQt6.QtCore import QByteArray
from PyQt6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QShortcut
from PyQt6.QtWidgets import QMainWindow

from analysis.files.writing import is_run_file
from still_control import Experiment, Results
from still_control.records.entries import Record
from ui.desktop.banner import AlarmBanner
from ui.desktop.common import dialogs
from ui.desktop.common.messages import USER_ERRORS, MessageBar
from ui.desktop.common.preferences import preferences
from ui.desktop.common.theme import apply_theme
from ui.desktop.common.widgets import PAGE_MARGIN, column, panel, row
from ui.desktop.common.wording import for_window
from ui.desktop.common.work import WorkBar
from ui.desktop.launcher import Launcher, unused_name
from ui.desktop.menus import RESUME_WITH_RIG, fill_menus
from ui.desktop.navigation import Screens
from ui.desktop.results import ResultsScreen
from ui.desktop.run.screen import RunScreen
from ui.desktop.samples.screen import SamplesScreen
from ui.desktop.session import Session
from ui.desktop.setup import Setup
from ui.desktop.simulator import SimulatorScreen
from ui.desktop.start import StartScreen
from ui.desktop.topbar import TopBar

_RUNS = "Runs (*.still)"
_NO_RESULTS = Results()
_SIZE = (1340, 690)  # what a 1366 × 768 screen leaves beside its task bar


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.messages, self.work, self._review = MessageBar(), WorkBar(), WorkBar()
        self._review.cancel_button.hide()  # results must never be left behind their file
        session = self.session = Session(self._review)
        self.launcher = Launcher(session, self.work)
        self.top, self.banner = TopBar(session), AlarmBanner(session)
        self.setup = Setup(session)
        self.start, self.run = StartScreen(session, self.setup), RunScreen(session)
        self.samples, self.simulator = SamplesScreen(session), SimulatorScreen(session)
        self._closing = False
        self._lay_out()
        self._connect()
        fill_menus(self)
        self.restoreGeometry(QByteArray.fromHex(preferences().text("geometry").encode()))
        self.screens.turn_to("Start")

    @cached_property
    def results(self) -> ResultsScreen:
        screen = ResultsScreen()
        screen.amendment.connect(self.session.send)
        screen.run_chosen.connect(self.launcher.open)
        return screen

    def _lay_out(self) -> None:
        self.screens = Screens(
            {
                "Start": lambda: self.start,
                "Rig": lambda: self.setup.rig,
                "Plan": lambda: self.setup.plan,
                "Run": lambda: self.run,
                "Samples": lambda: self.samples,
                "Results": lambda: self.results,
                "Simulator": lambda: self.simulator,
            }
        )
        notices = column(self.messages, self.work, self._review, spacing=4)
        notices.setContentsMargins(PAGE_MARGIN, 4, PAGE_MARGIN, 0)
        right = column(self.top, self.banner, notices, (self.screens, 1), spacing=0)
        self.setCentralWidget(panel(row(self.screens.rail, (right, 1), spacing=0)))
        self.setAcceptDrops(True)
        self.resize(*_SIZE)

    def _connect(self) -> None:
        session, start = self.session, self.start
        start.simulation_wanted.connect(self.launcher.simulate)
        start.run_wanted.connect(self.start_run)
        start.page_wanted.connect(self.screens.turn_to)
        start.choice_wanted.connect(self.choose_file)
        start.file_wanted.connect(self.open_file)
        start.resume_wanted.connect(self.launcher.resume)
        start.paste_wanted.connect(self._paste)
        self.launcher.rig_refused.connect(self._offer_other_rig)
        self.screens.shown.connect(self._turned_to)
        self.top.attention_wanted.connect(self._attend)
        QShortcut("F2", self, self._attend)
        self.run.now.resume_wanted.connect(self._resume)
        self.run.now.report_wanted.connect(self._report)
        self.setup.run_wanted.connect(self.start_run)
        session.replaced.connect(self._show_run)
        session.changed.connect(self._follow)
        session.failed.connect(self.messages.fail)
        session.ended.connect(self._ended)
        preferences().theme_changed.connect(self._restyle)

    def _restyle(self) -> None:
        apply_theme()

    def _turned_to(self, name: str) -> None:
        if name == "Plan":
            self.setup.plan.set_rig(self.setup.complete_rig())
        elif name == "Run":
            self.run.now.still.take_focus()
        self._follow(())

    def start_run(self) -> None:
        if not self.launcher.is_free():
            return
        page = "Rig"
        try:
            rig, page = self.setup.rig.rig(), "Plan"
            plan = self.setup.plan.plan()
            Experiment(rig, plan)
        except USER_ERRORS:
            self._show_unready(page)
            return
        stem = "".join(c for c in " + ".join(plan.table.components) if c not in '<>:"/\\|?*')
        name = unused_name(preferences().folder, stem).name
        if path := dialogs.save_path(self, "Name the new run", name, _RUNS, replacing=False):
            self.messages.clear()
            self.launcher.start(plan, rig, path)

    def resume_with_rig(self, path: Path) -> None:
        try:
            self.launcher.resume(path, self.setup.rig.rig())
        except USER_ERRORS:
            self._show_unready("Rig")
            self._offer_other_rig(path)

    def _offer_other_rig(self, path: Path) -> None:
        """Ports often change their names when a computer starts again."""
        self.messages.offer(RESUME_WITH_RIG, partial(self.resume_with_rig, path))

    def _show_unready(self, page: str) -> None:
        self.screens.turn_to(page)
        text = f"The {page.lower()} is not ready. This screen lists what it still needs."
        self.messages.say(text, "warning")

    def choose_file(self, kind: str) -> None:
        if kind == "data":
            self.screens.turn_to("Results")
            self.results.choose_file()
        elif self.launcher.is_free() and (path := dialogs.open_path(self, "Open a run", _RUNS)):
            self.launcher.open(path)

    def open_file(self, path: Path) -> None:
        self.messages.clear()
        if not path.is_file():
            self.messages.say(f"There is no file {path}. It was moved or deleted.", "error")
        elif not is_run_file(path):
            self.screens.turn_to("Results")
            self.results.open_file(path)
        elif self.session.live and path.resolve() == self.session.path.resolve():
            self.screens.turn_to("Run")
        else:
            self.launcher.open(path)

    def _paste(self) -> None:
        self.screens.turn_to("Results")
        self.results.paste_clipboard()

    def _attend(self) -> None:
        if self.banner.panel.prompt is not None:
            self.banner.panel.take_focus()
        elif self.screens.name == "Run":
            self.run.now.take_focus()
        elif self.session.experiment is not None:
            self.screens.turn_to("Run")

    def _report(self) -> None:
        self.screens.turn_to("Results")
        self.results.show_run()
        self.results.ask_report()

    def _show_run(self) -> None:
        self.messages.clear()
        self.screens.turn_to("Run")

    def _follow(self, records: Sequence[Record]) -> None:
        session = self.session
        self._tell(records)
        self.top.refresh(self.screens.name)
        for name in ("Run", "Samples"):
            self.screens.tabs[name].setEnabled(session.experiment is not None)
        self.screens.tabs["Simulator"].setEnabled(session.simulation is not None)
        if session.experiment and self.screens.name == "Results":
            results = session.results or _NO_RESULTS  # never those of the run before
            self.results.show_results(results, session.experiment, session.path, session.simulated)
        run = [] if self.top.isHidden() else [*["Simulated"] * session.simulated, session.path.name]
        self.setWindowTitle(" – ".join([*["ALARM"] * self.banner.active, *run, "still-control"]))

    def _tell(self, records: Sequence[Record]) -> None:
        def texts(*kinds: str) -> list[str]:
            return [for_window(record.text) for record in records if record.kind in kinds][:6]

        # A rig's opening cautions are about hardware, so for practice the log is enough.
        practice = self.session.simulation and texts("started", "resumed")
        if refusals := texts("refused"):
            self.messages.say("\n".join(refusals), "error")
        elif (warnings := texts("warning")) and not practice:
            self.messages.say("\n".join(warnings), "warning")
        elif texts("decision"):  # the warning that asked for it is now out of date
            self.messages.clear()
        elif (added := texts("charge added", "repeat")) and self.screens.name == "Results":
            self.messages.say("\n".join(added), "good")
            if not self.session.live:
                self.messages.offer("Resume the run", self._resume)

    def _resume(self) -> None:
        self.launcher.resume(self.session.path)

    def _ended(self) -> None:
        self._closing &= not self.session.unconfirmed
        if self._closing:
            self.close()
        elif self.screens.name == "Simulator":
            self.screens.turn_to("Run")
        elif self.top.isHidden() and not self.banner.active and self.session.state != "interrupted":
            self.messages.say(f"The run is {self.session.state}, and the heat is off.", "good")

    def closeEvent(self, event: QCloseEvent | None) -> None:
        assert event is not None
        event.setAccepted(self._may_close())
        if event.isAccepted():
            self.work.cancel()
            preferences().set_text("geometry", self.saveGeometry().toHex().data().decode())

    def _may_close(self) -> bool:
        session = self.session
        if self._closing:
            return not session.live
        if not self.setup.confirm_discard():
            return False
        if session.live:
            text = "The heat goes off first. Everything is saved, and the run can be resumed."
            if not dialogs.confirm(
                self, "Stop the run and close?", text, "Stop and close", grave=True
            ):
                return False
        if session.live:  # it may have ended while the question was open
            self._closing = True
            session.stop()
            return False
        text = "\n".join(session.unconfirmed)
        return not text or dialogs.confirm(
            self, "The still may not be safe", text, "Close anyway", grave=True
        )

    def dragEnterEvent(self, event: QDragEnterEvent | None) -> None:
        if event and _dropped(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent | None) -> None:
        if event and (path := _dropped(event)):
            self.open_file(path)


def _dropped(event: QDropEvent) -> Path | None:
    data = event.mimeData()
    urls = data.urls() if data else []
    return Path(urls[0].toLocalFile()) if urls and urls[0].isLocalFile() else None
