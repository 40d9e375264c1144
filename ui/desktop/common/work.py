"""Slow work, off the window's thread, with progress and a way to give it up."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QProgressBar, QWidget

from ui.desktop.common.qt import signal
from ui.desktop.common.widgets import button, label, row

_POLL_MS = 20
_QUIET_POLLS = 12  # work that ends sooner never shows the bar, which would only flicker


class Cancelled(Exception):
    """Raised inside work that the user has given up."""


class Job:
    """The work's side. It must touch no widget."""

    def __init__(self, undo: Callable[[Any], object] | None = None) -> None:
        self._undo = undo
        self._finished = threading.Event()
        self.cancelled = threading.Event()
        self.status: tuple[str, float | None] = ("", None)
        self.outcome: tuple[Any, Exception | None] | None = None

    def progress(self, text: str = "", fraction: float | None = None) -> None:
        """Tell how far the work is. This is also where cancelled work ends."""
        if self.cancelled.is_set():
            raise Cancelled
        self.status = (text or self.status[0], fraction)

    def perform(self, work: Callable[[Job], Any]) -> None:
        try:
            self.outcome = (work(self), None)
        except Exception as error:
            self.outcome = (None, error)
        self._finished.set()

    def cancel(self) -> None:
        self.cancelled.set()
        if self._undo is not None:
            threading.Thread(target=self._undo_when_finished, args=(self._undo,)).start()

    def _undo_when_finished(self, undo: Callable[[Any], object]) -> None:
        self._finished.wait()
        if self.outcome and self.outcome[1] is None:
            undo(self.outcome[0])


class WorkBar(QWidget):
    """Runs one job at a time, and shows it. A new job cancels the one before.

    The thread is polled rather than sending signals, so it may safely outlive the widget.
    """

    cancelled = signal()

    def __init__(self) -> None:
        super().__init__()
        self._text = label(role="muted")
        self._bar = QProgressBar()
        self._bar.setTextVisible(False)
        self.cancel_button = button("Cancel", self._give_up, "quiet")
        self.setLayout(row(self._text, (self._bar, 1), self.cancel_button))
        self._timer = QTimer(self)
        self._timer.setInterval(_POLL_MS)
        self._timer.timeout.connect(self._poll)
        self._job: Job | None = None
        self._polls = 0
        self.hide()

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(
        self,
        text: str,
        work: Callable[[Job], Any],
        done: Callable[[Any], object],
        failed: Callable[[Exception], object],
        undo: Callable[[Any], object] | None = None,
    ) -> None:
        """`done` or `failed` is called on the window's thread; neither, after a cancel.

        `undo` then gets the unwanted result instead, on another thread, to release what it holds.
        """
        self.cancel()
        self._job, self._done, self._failed, self._polls = Job(undo), done, failed, 0
        self._job.progress(text)
        threading.Thread(target=self._job.perform, args=(work,), name=text, daemon=True).start()
        self._timer.start()

    def cancel(self) -> None:
        if self._job is not None:
            self._job.cancel()
        self._job = None
        self._timer.stop()
        self.hide()

    def _give_up(self) -> None:
        self.cancel()
        self.cancelled.emit()

    def _poll(self) -> None:
        if (job := self._job) is None:
            return
        if job.outcome is None:
            text, fraction = job.status
            self._text.setText(text)
            self._bar.setRange(0, 0 if fraction is None else 1000)
            self._bar.setValue(round(1000 * (fraction or 0)))
            self._polls += 1
            self.setVisible(self._polls > _QUIET_POLLS)
            return
        self._job = None
        self.cancel()
        result, error = job.outcome
        if error is None:
            self._done(result)
        else:
            self._failed(error)
