"""`still-control demo` in the window: a campaign that starts, and reports, by itself."""

from __future__ import annotations

from pathlib import Path

from analysis.report import write_report
from still_control import Runner, read_study
from ui.desktop.common.qt import open_outside
from ui.desktop.common.work import Job
from ui.desktop.window import MainWindow


class Demo:
    def __init__(self, runner: Runner, report: Path) -> None:
        self._runner, self._report = runner, report

    def show_in(self, window: MainWindow) -> None:
        self._window = window
        window.session.ended.connect(self._write_report)
        window.session.drive(self._runner)

    def _write_report(self) -> None:
        window, path = self._window, self._runner.path
        if window.session.path != path or window.session.state != "finished":
            return

        vapor = self._runner.experiment.plan.table.vapor

        def write(job: Job) -> None:
            def progress(share: float, text: str) -> None:
                job.progress(text, share)

            write_report(read_study(path), self._report, vapor=vapor, progress=progress)

        window.work.start("Writing the report", write, self._written, window.messages.fail)

    def _written(self, _: None) -> None:
        self._window.messages.say(f"The report is {self._report}.", "good")
        self._window.messages.offer("Open it", lambda: open_outside(self._report))
