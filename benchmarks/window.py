"""The longest that the window goes without answering, while an instrument is dead or a fit runs.

A timer asks to be called every 10 ms, and the gaps between its calls are noted in real time, so
run this on a quiet machine. The instruments are emulators behind real ports.
"""

import os
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["STILL_CONTROL_HOME"] = (home := tempfile.TemporaryDirectory()).name

from PyQt6.QtCore import QEventLoop, QTimer

from simulators import EXAMPLES, ServedStill
from still_control import Plan, Rig
from ui.desktop.program import run_program
from ui.desktop.window import MainWindow

EXAMPLE = EXAMPLES["acetone-propanol"]


def watch(until: Callable[[], object], title: str = "") -> None:
    calls, loop, timer = [time.monotonic()], QEventLoop(), QTimer()
    timer.timeout.connect(lambda: (calls.append(time.monotonic()), until() and loop.quit()))
    timer.start(10)
    loop.exec()
    timer.stop()
    if title:
        gaps, lasted = 1e3 * np.diff(calls), calls[-1] - calls[0]
        usual = np.percentile(gaps, 99)
        print(f"{title:34}{lasted:5.1f} s; 99 % within {usual:4.0f} ms, all {gaps.max():4.0f} ms")


def after(seconds: float) -> Callable[[], bool]:
    end = time.monotonic() + seconds
    return lambda: time.monotonic() > end


def measure(window: MainWindow) -> None:
    session, folder = window.session, Path(home.name)
    with ServedStill(EXAMPLE.name, speed=10) as still:
        plan = Plan.from_text(EXAMPLE.plan_text, EXAMPLE.folder)
        window.launcher.start(plan, Rig.from_text(still.rig_text), folder / "served.still")
        watch(lambda: session.view)
        watch(after(5), "a run")
        still.simulation.set_fault("unplug")
        watch(after(15), "a dead thermometer")
        assert window.banner.active
        for number, name in enumerate(window.screens.tabs):
            QTimer.singleShot(1000 * number, partial(window.screens.turn_to, name))
        watch(after(8), "each screen, for the first time")
        session.stop()
        watch(lambda: not session.live)

    window.launcher.simulate(EXAMPLE.name, by_user=False)
    watch(lambda: session.simulation)
    session.simulation.speed = None
    watch(lambda: not session.live, "a campaign flat out, with its fits")
    QTimer.singleShot(0, partial(window.screens.turn_to, "Results"))
    QTimer.singleShot(0, partial(window.results.write_report, folder / "report.html"))
    watch(lambda: not window.results.writing.busy, "every model fitted, and the report")
    assert (folder / "report.html").is_file()
    window.close()


if __name__ == "__main__":
    run_program(measure)
