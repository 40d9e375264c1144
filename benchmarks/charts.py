"""What a chart frame costs after an hour and after ten million readings a curve.

A frame adds one reading to each of four curves, and paints all four over the whole run. The same
readings also go to pyqtgraph's own peak downsampling. The cases take turns, frame by frame, and
each figure is the median CPU time.
"""

import os
import statistics
import tempfile
import time
from collections.abc import Callable

import numpy as np

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["STILL_CONTROL_HOME"] = (home := tempfile.TemporaryDirectory()).name

import pyqtgraph as pg
from PyQt6.QtWidgets import QWidget

from ui.desktop.channels import Channel
from ui.desktop.charts.history import History
from ui.desktop.charts.strip import Strip
from ui.desktop.common.widgets import column

CURVES, SIZE, FRAMES, SPIKE = 4, (1000, 640), 30, 30.0
HOUR, LONG = 3600, 10_000_000  # readings a curve, at one a second

Case = tuple[QWidget, Callable[[int], None]]


def readings(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Nine warm-ups with noise, and one reading far above them all."""
    times = np.arange(count, dtype=float)
    values = 350 - 50 * np.exp(-8 * (9 * times / count % 1))
    values += np.random.default_rng(1).normal(0, 0.05, count)
    values[count // 3] = 350 + SPIKE
    return times, values


def shown(plots: list) -> QWidget:
    window = QWidget()
    window.setLayout(column(*plots))
    window.resize(*SIZE)
    window.show()
    pg.mkQApp().processEvents()
    return window


def history_of(count: int) -> History:
    history, (times, values) = History(), readings(count)
    for index in range(CURVES):
        history.traces[str(index)].extend(times, values)
    return history


def ours(history: History, zooming: bool = False) -> Case:
    strips = [Strip(index) for index in range(CURVES)]
    for index, strip in enumerate(strips):
        strip.show_channel(history, Channel(str(index), str(index), "T", "temperature"))

    def advance(frame: int) -> None:
        for strip, trace in zip(strips, history.traces.values(), strict=True):
            trace.extend([len(trace)], [350.0])
            # Another scale in every frame, so that no column of the last can be used again.
            strip.show_span(0, len(trace) * (0.7 if zooming and frame % 2 else 1))

    return shown(strips), advance


def theirs() -> Case:
    (times, values), plots = readings(LONG), [pg.PlotWidget() for _ in range(CURVES)]
    curves = [plot.plot() for plot in plots]
    for plot in plots:
        plot.setDownsampling(auto=True, mode="peak")
        plot.setClipToView(True)
        plot.setRange(xRange=(0, LONG), yRange=(290, 390), padding=0)  # spares it a search

    def advance(frame: int) -> None:
        for curve in curves:
            curve.setData(times[: frame - FRAMES], values[: frame - FRAMES])

    return shown(plots), advance


def frame_costs(cases: list[Case]) -> list[float]:
    costs = np.zeros((FRAMES, len(cases)))
    for frame in range(FRAMES):
        for index, (_, advance) in enumerate(cases):
            began = time.process_time()
            advance(frame)
            pg.mkQApp().processEvents()
            costs[frame, index] = time.process_time() - began
    return [1e3 * statistics.median(each) for each in costs.T]


def spike_is_painted(strip: Strip) -> bool:
    """Look for ink in the picture itself, where nothing but the spike reaches."""
    place = strip.getViewBox().mapViewToScene(pg.Point(LONG // 3, 350 + 0.9 * SPIKE - 273.15))
    image, x, y = strip.grab().toImage(), round(place.x()), round(place.y())
    return any(image.pixel(x + shift, y) != image.pixel(x + 20, y) for shift in range(-3, 4))


if __name__ == "__main__":
    pg.mkQApp()
    cases = [theirs(), ours(history_of(LONG), zooming=True), ours(history_of(HOUR))]
    cases.append(ours(history_of(LONG)))
    stock, zooming, hour, long = frame_costs(cases)
    print(f"after an hour           {hour:7.1f} ms a frame")
    print(f"after ten million       {long:7.1f} ms, {long / hour:.2f} times that")
    print(f"the same, while zooming {zooming:7.1f} ms")
    print(f"pyqtgraph, ten million  {stock:7.1f} ms; ours is {long / stock:.3f} of it")
    painted = spike_is_painted(cases[-1][0].findChild(Strip))
    print(f"a spike of one reading is {'painted' if painted else 'LOST'}")
