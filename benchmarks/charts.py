"""What a chart frame costs after an hour and after ten million readings a curve.

A frame adds one reading to each of four curves, and paints all four over the whole run. The same
readings then go to pyqtgraph's own peak downsampling. Times are CPU time, the median frame.
"""

import os
import statistics
import tempfile
import time

import numpy as np

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["STILL_CONTROL_HOME"] = (home := tempfile.TemporaryDirectory()).name

import pyqtgraph as pg
from PyQt6.QtWidgets import QWidget

from ui.desktop.channels import Channel
from ui.desktop.charts.history import History
from ui.desktop.charts.strip import Strip
from ui.desktop.common.widgets import column

CURVES, SIZE, SPIKE = 4, (1000, 640), 30.0
HOUR, LONG = 3600, 10_000_000  # readings a curve, at one a second


def readings(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Nine warm-ups with noise, and one reading far above them all."""
    times = np.arange(count, dtype=float)
    values = 350 - 50 * np.exp(-8 * (9 * times / count % 1))
    values += np.random.default_rng(1).normal(0, 0.05, count)
    values[count // 3 + 7] = 350 + SPIKE
    return times, values


def shown(plots: list) -> QWidget:
    window = QWidget()
    window.setLayout(column(*plots))
    window.resize(*SIZE)
    window.show()
    pg.mkQApp().processEvents()
    return window


def frame_cost(window: QWidget, advance: object, frames: int) -> float:
    costs = []
    for frame in range(frames):
        began = time.process_time()
        advance(frame)
        pg.mkQApp().processEvents()
        costs.append(time.process_time() - began)
    window.close()
    return 1e3 * statistics.median(costs)


def spike_is_painted(strip: Strip, when: float) -> bool:
    """Look for ink in the picture itself, where nothing but the spike reaches."""
    place = strip.getViewBox().mapViewToScene(pg.Point(when, 350 + 0.9 * SPIKE - 273.15))
    image, x, y = strip.grab().toImage(), round(place.x()), round(place.y())
    blank = image.pixel(x + 20, y)
    return any(image.pixel(x + shift, y) != blank for shift in range(-3, 4))


def ours(count: int, zoom: float = 1.0) -> tuple[float, bool]:
    times, values = readings(count)
    history, strips = History(), [Strip(index) for index in range(CURVES)]
    for index, strip in enumerate(strips):
        history.traces[str(index)].extend(times, values)
        strip.show_channel(history, Channel(str(index), str(index), "T", "temperature"))

    def advance(frame: int) -> None:
        for index, strip in enumerate(strips):
            history.traces[str(index)].extend([count + frame], [values[-1]])
            strip.show_span(0, (count + frame) * zoom**frame)

    cost = frame_cost(window := shown(strips), advance, 40)
    return cost, window is not None and spike_is_painted(strips[0], times[values.argmax()])


def theirs(count: int) -> float:
    (times, values), plots = readings(count), [pg.PlotWidget() for _ in range(CURVES)]
    curves = [plot.plot() for plot in plots]
    for plot in plots:
        plot.setDownsampling(auto=True, mode="peak")
        plot.setClipToView(True)
        plot.setRange(xRange=(0, count), yRange=(290, 390), padding=0)  # spares it a search

    def advance(frame: int) -> None:
        for curve in curves:
            curve.setData(times[: count - 9 + frame], values[: count - 9 + frame])

    return frame_cost(shown(plots), advance, 9)


if __name__ == "__main__":
    pg.mkQApp()
    (hour, _), (long, spike), stock = ours(HOUR), ours(LONG), theirs(LONG)
    print(f"after an hour           {hour:7.1f} ms a frame")
    print(f"after ten million       {long:7.1f} ms, {long / hour:.2f} times that")
    print(f"pyqtgraph, ten million  {stock:7.1f} ms; ours is {long / stock:.3f} of it")
    print(f"zooming, ten million    {ours(LONG, zoom=1.01)[0]:7.1f} ms")
    print(f"a one-reading spike is {'painted' if spike else 'LOST'}")
