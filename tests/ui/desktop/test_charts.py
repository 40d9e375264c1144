import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PyQt6.QtCore import Qt

from still_control.records.entries import Logged, Record
from ui.desktop.channels import Channel
from ui.desktop.charts.history import History
from ui.desktop.charts.stack import ChartStack
from ui.desktop.charts.trace import Trace
from ui.desktop.common.preferences import preferences


@given(st.integers(0, 10**6), st.integers(300, 5000), st.integers(3, 60))
def test_each_column_has_exactly_the_extremes_of_its_readings(seed, count, columns):
    random = np.random.default_rng(seed)
    times = np.cumsum(random.exponential(size=count) ** 3 + 0.01)
    values = random.normal(size=count).astype(np.float32)
    values[random.random(count) < 0.2] = np.nan
    trace, given_so_far = Trace(), 0
    for upto in [*np.sort(random.integers(1, count, 5)), count - 1, count]:
        trace.extend(times[given_so_far:upto], values[given_so_far:upto])
        given_so_far = upto
        x, y = trace.outline(0, times[-1], columns)
        assert len(x) <= 2 * columns + 4
        if upto <= 2 * columns:
            np.testing.assert_array_equal(y, values[:upto])
            continue
        parts = np.split(values[:upto], np.searchsorted(times, x[2::2]))
        expected = [(np.fmin.reduce(part), np.fmax.reduce(part)) for part in parts]
        np.testing.assert_array_equal(np.sort(y.reshape(-1, 2)), expected)


@pytest.mark.parametrize("where", [0, 1, 499_999, 777_777, 999_999])
def test_a_spike_of_one_reading_survives_in_its_place(where):
    values, trace = np.zeros(10**6), Trace()
    values[where] = 1
    trace.extend(np.arange(10**6), values)
    x, y = trace.outline(0, 10**6, 500)
    assert y.max() == 1
    assert 0 <= where - x[y.argmax()] < 1.2 * 10**6 / 500


def test_a_zoomed_line_reaches_both_edges_and_breaks_at_a_failed_reading():
    history = History()
    history.add_readings(Logged(t, "p", None, None if t == 30 else t) for t in range(0, 90, 10))
    x, y = history.traces["p"].outline(15, 45, 100)
    assert x.tolist() == [10, 20, 30, 40, 50]
    np.testing.assert_array_equal(y, [10, 20, np.nan, 40, 50])


def test_records_become_spans_marks_and_set_points():
    history, gauge = History(), {"role": "pressure"}
    history.add_records(
        [
            Record(2, "steady"),
            Record(5, "target", data={"channel": "pressure", "value": 1e5}),
            Record(10, "steady"),
            Record(20, "unsteady"),
            Record(30, "steady"),
            Record(40, "point"),
            Record(50, "gap", data=gauge),
            Record(60, "resumed"),
            Record(70, "gap", data=gauge),
            Record(80, "alarm"),
        ]
    )
    assert history.spans("steady").tolist() == [[2, 5], [10, 20], [30, 40]]
    assert history.spans("pressure").tolist() == [[50, 60], [70, 80]]
    assert history.spans("resumed").tolist() == [[60, 60]]
    assert history.marks == {"point": [40], "alarm": [80], "note": []}
    times, values = history.targets("pressure")
    assert times.tolist() == [5, 60, 60, 80]
    np.testing.assert_array_equal(values, [1e5, 1e5, np.nan, np.nan])


def test_charts_follow_the_present_until_the_user_looks_back(qtbot):
    history, charts = History(), ChartStack()
    qtbot.addWidget(charts)
    names = {"thermometer": "temperature", "pressure": "pressure"}
    charts.show_history(history, [Channel(n, n, n, quantity) for n, quantity in names.items()])
    charts.show()

    def shown_after(until):
        times = range(int(history.now), until + 1, 10)
        history.add_readings(Logged(time, "thermometer", 350.0, 350.0) for time in times)
        charts.refresh()
        assert charts.strips[0].viewRange()[0] == charts.strips[1].viewRange()[0]
        return charts.strips[0].viewRange()[0]

    assert shown_after(8000) == pytest.approx([0, 8000], rel=0.03)
    qtbot.keyClick(charts, Qt.Key.Key_Plus)
    assert shown_after(9000) == pytest.approx([2000, 6000], rel=0.03)
    charts.follow.setCurrentText("Last hour")
    assert shown_after(10000) == pytest.approx([6400, 10000], rel=0.03)
    assert charts.strips[0].curve.yData[-1] == pytest.approx(76.85)
    preferences().set_unit("temperature", "°F")
    assert charts.strips[0].curve.yData[-1] == pytest.approx(170.33)
