"""The run that the window shows: a live one on its own thread, or one read from its file."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from time import monotonic
from typing import Any

from PyQt6.QtCore import QObject, QTimer

from still_control import Experiment, Results, Run, Runner, amend_run
from still_control.errors import StillError
from still_control.messages import Ending, Prompt, Update, View
from still_control.records.amendments import Amendment, Enter, Note
from still_control.records.entries import Logged, Record
from still_control.records.notebook import Notebook
from ui.desktop.charts.history import History
from ui.desktop.common.messages import USER_ERRORS
from ui.desktop.common.qt import signal
from ui.desktop.common.work import Job, WorkBar

FRAME_MS = 100
SILENCE = 45.0  # s beyond the poll interval, after which a run that says nothing has hung


@dataclass(frozen=True)
class Past:
    """What a run's file holds so far."""

    run: Run
    history: History
    results: Results

    @classmethod
    def read(cls, path: Path, job: Job) -> Past:
        run, history = Run.open(path), History()
        length = max(run.records[-1].time, 1.0) if run.records else 1.0

        def readings() -> Iterator[Logged]:
            for count, reading in enumerate(run.readings()):
                if count % 5000 == 0:
                    job.progress(fraction=min(reading.time / length, 1.0))
                yield reading

        history.add_readings(readings())
        history.add_records(run.records)
        return cls(run, history, run.results())


class Session(QObject):
    """The runner only ever appends to a queue here, so a busy window never holds up a still."""

    replaced = signal()  # another run is shown, or the same one has been resumed
    changed = signal(tuple)  # with the new records
    ended = signal()
    made_safe = signal()
    failed = signal(object)  # with the exception

    def __init__(self, work: WorkBar) -> None:
        QObject.__init__(self, work)
        self._work = work
        self._arrivals: deque[Update | Ending | BaseException] = deque()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._collect)
        self._scribe = ThreadPoolExecutor(1)  # keeps amendments in order, and outlasts the window
        self._thread: threading.Thread | None = None
        self.runner: Runner | None = None  # while it is live
        self.experiment: Experiment | None = None
        self.path = Path()
        self.simulated = False
        self._reset(None)

    def _reset(self, past: Past | None) -> None:
        self._work.cancel()
        self.history = past.history if past else History()
        self.records: list[Record] = list(past.run.records) if past else []
        self.results = past.results if past else None
        self.state = past.run.state if past else ""
        self.notebook = Notebook.of(self.records)
        self.view: View | None = None  # only while it is live, so that nothing old looks fresh
        self.unconfirmed: tuple[str, ...] = ()
        self._writes: list[Future[None]] = []
        self.stopping = False
        self.silent = False
        self._heard_at = monotonic()

    @property
    def live(self) -> bool:
        return self.runner is not None

    @property
    def simulation(self) -> Any:
        return self.runner.simulation if self.runner else None

    @property
    def prompts(self) -> tuple[Prompt, ...]:
        return self.view.prompts if self.view else ()

    @property
    def user_operates(self) -> bool:
        return self.live and not (self.simulation and self.simulation.automatic)

    def show(self, past: Past) -> None:
        self._reset(past)
        self._take_up(past.run)

    def drive(self, runner: Runner, past: Past | None = None) -> None:
        self._reset(past)
        self.runner, self.state = runner, "running"
        # Not a daemon: the process must not end before the still is safe.
        self._thread = threading.Thread(target=_run, args=(runner, self._arrivals), name="run")
        self._thread.start()
        self._timer.start(FRAME_MS)
        self._take_up(runner)

    def _take_up(self, source: Run | Runner) -> None:
        self.experiment, self.path = source.experiment, Path(source.path)
        self.simulated = source.simulated
        self.replaced.emit()
        self.changed.emit(())

    def send(self, request: Any) -> bool:
        """To the runner, or to the file of a run that has ended. False if refused at once."""
        try:
            if self.runner is not None:
                self.runner.request(request)
            elif isinstance(request, Amendment):
                self._amend(request)
            else:
                raise StillError("The run has ended, so that was not done.")
        except USER_ERRORS as error:
            self.failed.emit(error)
            return False
        return True

    def _amend(self, amendment: Amendment) -> None:
        if self._writes and isinstance(amendment, Enter):  # it may be the same reading again
            raise StillError("The last change is still being saved. Try again in a moment.")
        self._writes.append(self._scribe.submit(amend_run, self.path, amendment))
        self._read_again()

    def stop(self) -> None:
        if self.runner is not None:
            self.runner.stop()
            self.stopping = True
            self.changed.emit(())

    def confirm_made_safe(self) -> None:
        done, self.unconfirmed = self.unconfirmed, ()
        self.changed.emit(())
        self.made_safe.emit()
        self.send(Note(f"Made safe by hand: {' '.join(done)}"))

    def stop_and_wait(self) -> None:
        """For when the program ends, and there is no event loop to wait in."""
        if self.runner is not None and self._thread is not None:
            self.runner.stop()
            self._thread.join()
            self._collect()

    def _collect(self) -> None:
        arrivals = [self._arrivals.popleft() for _ in range(len(self._arrivals))]
        updates = [arrival for arrival in arrivals if isinstance(arrival, Update)]
        was_silent = self.silent
        if arrivals:
            self._heard_at = monotonic()
        poll = self.experiment.rig.poll if self.experiment else 0.0
        self.silent = monotonic() - self._heard_at > poll + SILENCE
        try:
            if self.silent and not was_silent:
                self.changed.emit(())
            elif updates:
                self.view = view = updates[-1].view
                self.state, self.results = view.state, view.results or self.results
                records = [record for update in updates for record in update.records]
                self.history.add_readings(each for update in updates for each in update.readings)
                self.history.now = max(self.history.now, view.time)
                self._add(records)
        finally:  # a fault in showing a run must not hide its end
            if arrivals and not isinstance(arrivals[-1], Update):
                self._end(arrivals[-1])

    def _add(self, records: list[Record]) -> None:
        self.records += records
        self.history.add_records(records)
        for record in records:
            self.notebook.apply(record)
        self.changed.emit(tuple(records))

    def _end(self, ending: Ending | BaseException) -> None:
        self._timer.stop()
        self.unconfirmed = self.runner.unconfirmed if self.runner else ()
        self.runner, self.view, self.stopping = None, None, False
        self.state = ending.state if isinstance(ending, Ending) else "interrupted"
        self.changed.emit(())
        if isinstance(ending, BaseException):
            self.failed.emit(ending)
        if self.state != "finished":  # its last review may have been cut short
            self._read_again()
        self.ended.emit()

    def _read_again(self) -> None:
        path, writes = self.path, list(self._writes)

        def read(job: Job) -> tuple[Run, Results]:
            wait(writes)
            run = Run.open(path)
            return run, run.results()

        def take(found: tuple[Run, Results]) -> None:
            run, self.results = found
            self.experiment, self._writes = run.experiment, []
            self._add(list(run.records[len(self.records) :]))
            for error in filter(None, (write.exception() for write in writes)):
                self.failed.emit(error)

        def fail(error: Exception) -> None:
            self.results, self._writes = None, []  # the old ones no longer match the file
            self.changed.emit(())
            self.failed.emit(error)

        self._work.start("Working out the results", read, take, fail)


def _run(runner: Runner, arrivals: deque[Update | Ending | BaseException]) -> None:
    try:
        arrivals.append(runner.run(arrivals.append))
    except BaseException as error:
        arrivals.append(error)
