"""Starting, resuming and opening runs, none of which may hold up the window."""

from __future__ import annotations

import datetime
import itertools
from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import QObject

from still_control import Plan, Rig, Runner, SetupError, StillError
from ui import launch
from ui.desktop.common.preferences import home, preferences
from ui.desktop.common.qt import signal
from ui.desktop.common.work import Job, WorkBar
from ui.desktop.session import Past, Session

PRACTICE_SPEED = 600.0  # times real time: a point every few seconds

Launched = tuple[Runner, Past | None]


def unused_name(folder: Path, stem: str) -> Path:
    stem = f"{stem} {datetime.date.today()}"
    names = (f"{stem}{f' ({count})' * (count > 1)}.still" for count in itertools.count(1))
    return next(folder / name for name in names if not (folder / name).exists())


class Launcher(QObject):
    rig_refused = signal(Path)  # this run could not be resumed with the instruments as they are

    def __init__(self, session: Session, work: WorkBar) -> None:
        super().__init__()
        self._session, self._work = session, work
        session.replaced.connect(self._remember)
        session.ended.connect(self._remember)
        session.made_safe.connect(self._remember)

    def simulate(self, example: str, by_user: bool) -> None:
        path = unused_name(home() / "practice", example)

        def work(job: Job) -> Launched:
            return _paced(launch.start_demo(example, path), by_user), None

        preferences().set_text("operator", "user" * by_user)
        self._launch("Setting up the simulated still", work)

    def start(self, plan: Plan, rig: Rig, path: Path) -> None:
        self._launch(
            "Connecting to the instruments", lambda job: (launch.start_run(plan, rig, path), None)
        )

    def resume(self, path: Path, rig: Rig | None = None) -> None:
        def work(job: Job) -> Launched:
            past = Past.read(path, job)
            job.progress("Connecting to the instruments")
            return _paced(launch.resume_run(path, rig=rig), by_user), past

        def fail(error: Exception) -> None:
            self._session.failed.emit(error)
            if isinstance(error, SetupError):
                self.rig_refused.emit(path)

        by_user = bool(preferences().text("operator"))
        self._launch(f"Reading {path.name}", work, fail)

    def open(self, path: Path) -> None:
        if self.is_free():
            self._work.start(
                f"Reading {path.name}",
                lambda job: Past.read(path, job),
                self._session.show,
                self._session.failed.emit,
            )

    def is_free(self) -> bool:
        """Says why, if another run cannot be shown now."""
        if self._session.live:
            problem = "A run is going. Stop it first, or open the other in a second window."
        elif self._session.unconfirmed:
            problem = "First make the still safe by hand, and say so in the red bar."
        else:
            return True
        self._session.failed.emit(StillError(problem))
        return False

    def _launch(
        self,
        text: str,
        work: Callable[[Job], Launched],
        fail: Callable[[Exception], None] | None = None,
    ) -> None:
        if self.is_free():
            session = self._session
            fail = fail or session.failed.emit
            self._work.start(text, work, lambda made: session.drive(*made), fail, _undo)

    def _remember(self) -> None:
        """Noted as a run begins, so that the next start can tell that it never ended."""
        session, kept = self._session, preferences()
        path = str(session.path.resolve())
        is_known = kept.text("unfinished") == path
        # Practice must not displace a warning about a real heater.
        if is_known or (session.live and not (session.simulated and kept.text("unfinished_heats"))):
            unsafe = session.live or session.state == "interrupted" or bool(session.unconfirmed)
            kept.set_text("unfinished", "" if session.state == "finished" else path)
            kept.set_text("unfinished_heats", "yes" * (unsafe and not session.simulated))
        kept.remember(session.path)


def _paced(runner: Runner, by_user: bool) -> Runner:
    if simulation := runner.simulation:
        simulation.speed = PRACTICE_SPEED
        simulation.automatic, simulation.stops_at_alarm = not by_user, False
    return runner


def _undo(launched: Launched) -> None:
    """A runner that is stopped before it runs heats nothing, and gives back its ports and file."""
    launched[0].stop()
    launched[0].run()
