from datetime import datetime, timedelta

import numpy as np
import pytest

from still_control.errors import StillError
from still_control.steady import Detector
from still_control.steady.timestamps import elapsed_seconds
from tests.still_control.steady.traces import first_steady

OPTIONS = ("--tolerance", 0.1, "--window", 600)
TIMES = np.arange(0, 4800, 30.0)
VALUES = np.round(78 - 5 * np.exp(-TIMES / 300) + np.random.default_rng(1).normal(0, 0.02, 160), 3)
START = datetime(2025, 3, 30, 23, 30)


@pytest.fixture(scope="module")
def live():
    called = first_steady(Detector(0.1, 600), zip(TIMES, VALUES, strict=True))
    assert called > 300 * np.log(50) + 600
    return called


@pytest.fixture
def write(tmp_path):
    def write(header, row):
        path = tmp_path / "log.csv"
        lines = [header, *(row(time, value) for time, value in zip(TIMES, VALUES, strict=True))]
        path.write_text("\n".join(lines), encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%d %H:%M:%S.%f+02:00",
        "%d.%m.%Y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%d-%b-%Y %H:%M:%S",
        "%H:%M:%S",
        "%Y-%m-%d,%H:%M:%S",
    ],
)
def test_timestamps_count_from_the_first(form, write, invoke_json, live):
    header = "Date,Time,T" if "," in form else "Time,T"
    path = write(header, lambda t, v: f"{(START + timedelta(seconds=t)).strftime(form)},{v}")
    assert invoke_json("steady", path, *OPTIONS)["channels"]["T"]["steady_at_s"] == live


@pytest.mark.parametrize(("header", "scale"), [("t", 1), ("t (min)", 60), ("Minutes", 60)])
def test_numbers_keep_their_origin_and_take_their_unit(header, scale, write, invoke_json, live):
    path = write(f"{header},T", lambda t, v: f"{(t + 6000) / scale},{v}")
    result = invoke_json("steady", path, "--tolerance", "0,1", "--window", "10 min")
    assert result["channels"]["T"]["steady_at_s"] == live + 6000


def test_columns_are_judged_alone_and_repeated_names_kept_apart(write, invoke_json, live):
    path = write("t,T,T,P", lambda t, v: f"{t},{v},{v + t / 1000},{v + (t > 4500)}")
    channels = invoke_json("steady", path, *OPTIONS)["channels"]
    assert {name: c["steady_at_s"] for name, c in channels.items()} == {
        "T": live,
        "T (2)": None,
        "P": live,
    }
    assert channels["P"]["spells"] == [{"from_s": live, "to_s": pytest.approx(4560, abs=30)}]
    for wanted, names in (("T", ["T", "T (2)"]), ("T (2)", ["T (2)"]), ("4", ["P"])):
        assert list(invoke_json("steady", path, *OPTIONS, "--column", wanted)["channels"]) == names


def test_text_among_the_readings_is_reported(write, invoke):
    path = write("t,T,Note", lambda t, v: f"{t},{'OVER' if t == 90 else v},ok")
    result = invoke("steady", path, *OPTIONS)
    assert result.exit_code == 0
    assert "'OVER' on line 5" in result.stderr
    assert "'Note' does not hold numbers" in result.stderr
    assert result.stdout.splitlines()[-1].endswith("steady")


@pytest.mark.parametrize(
    ("header", "row", "extra", "message"),
    [
        ("t,T", lambda t, v: f"{t % 3000},{v}", (), "Line 102: time runs backwards"),
        ("t,T", lambda t, v: f"{t},{v}", ("--column", "P"), "There is no column 'P'"),
        ("t,T", lambda t, v: f"{t},{v}", ("--column", "t"), "holds the time"),
        ("T (°C),P", lambda t, v: f"{v},{t}", (), "is not a unit of time"),
        ("t", lambda t, v: f"{t}", (), "no column of numbers"),
    ],
)
def test_bad_tables_are_refused_by_name(header, row, extra, message, write, invoke):
    result = invoke("steady", write(header, row), *OPTIONS, *extra)
    assert result.exit_code == 1
    assert "log.csv" in result.stderr
    assert message in result.stderr


@pytest.mark.parametrize("tolerance", ["0", "-1", "nan", "wide"])
def test_a_bad_tolerance_is_bad_usage(tolerance, invoke):
    assert invoke("steady", "log.csv", "--tolerance", tolerance, "--window", 600).exit_code == 2


def test_the_order_of_day_and_month_is_asked_for_only_when_it_matters():
    assert elapsed_seconds(["01/02/2025 10:00", "01/02/2025 10:05"], [2, 3]) == [0, 300]
    overnight = ["01/02/2025 23:59", "02/02/2025 00:01"]
    with pytest.raises(StillError, match=r"Line 3: .* day or its month first"):
        elapsed_seconds(overnight, [2, 3])
    assert elapsed_seconds(overnight, [2, 3], "%d/%m/%Y %H:%M") == [0, 120]


def test_a_change_of_time_zone_is_no_gap():
    stamps = ["2025-03-30T01:59:50+01:00", "2025-03-30T03:00:00+02:00"]
    assert elapsed_seconds(stamps, [2, 3]) == [0, 10]


@pytest.mark.parametrize("window", [300, 600])
def test_a_real_pot_is_steady_only_after_it_arrives(window, outside, invoke_json):
    path = outside / "traces" / "pot_pi_90C.csv"
    channels = invoke_json("steady", path, "--tolerance", 0.3, "--window", window)["channels"]
    assert len(channels) == 7
    assert channels["T3_cal A"]["steady_at_s"] > 4300


def test_a_real_heater_read_in_coarse_steps_is_never_steady(outside, invoke_json):
    path = outside / "traces" / "tclab_step.csv"
    heater = invoke_json("steady", path, "--tolerance", 0.3, "--window", 300)["channels"]["T1"]
    assert heater["steady_at_s"] is None
    assert heater["reason"].startswith("still rising")
