import datetime
from pathlib import Path

import pytest

from analysis.composition import Calibration
from analysis.composition.tables.conditions import load_sensors
from analysis.errors import AnalysisError

SAMPLE = Path(__file__).parents[2] / "samples" / "calibration-v1.toml"
READINGS = {"refractive_index": 1.40355, "titrant_volume": 13.50e-6, "sample_mass": 1.0123e-3}


def test_version_1_still_opens():
    calibration = Calibration.load(SAMPLE)
    assert calibration.date == datetime.date(2026, 12, 21)
    # The readings were made up for this composition.
    assert calibration.compose(READINGS).x == pytest.approx((0.21, 0.54, 0.25), abs=0.003)


def test_version_1_of_the_sensors_file_still_opens():
    sensors = load_sensors(SAMPLE.with_name("sensors-v1.toml"))
    assert sensors["temperature"].convert(4.279e-3) == pytest.approx(373.15 - 0.4, abs=0.015)
    assert round(sensors["pressure"].convert(0.760, ambient=293.15)) == 100945


def test_an_empty_sensors_file_is_refused_rather_than_correcting_nothing(tmp_path):
    (tmp_path / "sensors.toml").write_text("format = 1\n")
    with pytest.raises(AnalysisError, match=r"no \[temperature\]"):
        load_sensors(tmp_path / "sensors.toml")


def test_a_version_in_quotes_and_old_line_endings_are_read():
    text = SAMPLE.read_text("utf-8").replace("version = 1", 'version = "1"').replace("\n", "\r")
    assert Calibration.from_text(text).date == datetime.date(2026, 12, 21)


def test_a_saved_calibration_gives_the_same_numbers(butanediol, tmp_path):
    butanediol.save(tmp_path / "saved.toml")
    again = Calibration.load(tmp_path / "saved.toml")
    reading = {"refractive_index": 1.41}
    assert again.compose(reading, temperature=301) == butanediol.compose(reading, temperature=301)
    assert again.to_text() == butanediol.to_text()
    with pytest.raises(AnalysisError, match="exists already"):
        again.save(tmp_path / "saved.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_on_windows(butanediol, tmp_path, encoding):
    (tmp_path / "saved.toml").write_text(butanediol.to_text(), encoding, newline="\r\n")
    assert Calibration.load(tmp_path / "saved.toml").to_text() == butanediol.to_text()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("version = 1", "version = 2", "version 2"),
        ('"still-control calibration"', '"rig"', "not a calibration"),
        ("basis =", "bassis =", "Did you mean basis"),
        ("[[standard]]", "[[standard", "not a calibration"),
        ("refractive_index = [", "refractive_index = [13614, ", "13614"),
    ],
)
def test_a_damaged_file_names_the_cause(old, new, cause):
    with pytest.raises(AnalysisError, match=cause):
        Calibration.from_text(SAMPLE.read_text("utf-8").replace(old, new, 1))
