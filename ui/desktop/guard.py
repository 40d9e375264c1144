"""Keeping the program alive, and so the run, when something in the window goes wrong."""

from __future__ import annotations

import gc
import logging
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PyQt6.QtCore import QTimer

from ui.desktop.common.messages import LOG_NAME, log
from ui.desktop.common.preferences import home


@contextmanager
def logged() -> Iterator[None]:
    """With no console there is nowhere else for a traceback to go."""
    handler = RotatingFileHandler(home() / LOG_NAME, "a", 1_000_000, 1, "utf-8")
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        handler.close()


@contextmanager
def surviving(show: Callable[[BaseException], None]) -> Iterator[None]:
    """PyQt aborts the process on an exception in a slot, unless a hook takes it."""
    before = sys.excepthook

    def hook(_: type[BaseException], error: BaseException, __: TracebackType | None) -> None:
        if threading.current_thread() is threading.main_thread():
            # Later, since the fault may be in a paint, where no widget can be changed.
            QTimer.singleShot(0, lambda: safely(error))
        else:
            log.error("Unexpected error", exc_info=error)

    def safely(error: BaseException) -> None:
        try:
            show(error)
        except Exception:
            log.exception("Cannot show an error")

    sys.excepthook = hook
    try:
        yield
    finally:
        sys.excepthook = before


@contextmanager
def sharing_with_threads() -> Iterator[None]:
    """Two of Python's defaults do not suit a window beside busy threads."""

    def collect() -> None:
        counts, limits = gc.get_count(), gc.get_threshold()
        due = [age for age in range(3) if counts[age] > limits[age]]
        if due:
            gc.collect(due[-1])

    # Garbage collected on another thread would destroy Qt's objects there, and crash. The timer
    # also lets Python see a Ctrl-C while Qt is idle.
    timer = QTimer()
    timer.timeout.connect(collect)
    timer.start(250)
    gc.disable()
    # A frame takes the interpreter's lock back hundreds of times, and waits this long for each.
    # It stays so afterwards, since taking the window apart does the same.
    sys.setswitchinterval(0.0002)
    try:
        yield
    finally:
        timer.stop()
