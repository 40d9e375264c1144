import random
import shutil
import sqlite3
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

import pytest

import still_control as still
from analysis.composition import Standard, calibrate
from simulators import resume_demo
from still_control import Run, StillError, amend_run
from still_control.records import runfile
from tests import kills, runs

SAMPLES = Path(__file__).parent.parent / "samples"
SAMPLE_POINT = (341.812, 0.2521, 0.5653)  # as the release that wrote it gave them


def test_a_closed_run_is_one_marked_file(tmp_path):
    runner = runs.short_demo(tmp_path / "run.still")
    runs.drive(runner, lambda view: view.time > 60 and runner.stop())
    Run.open(runner.path)
    assert [file.name for file in tmp_path.iterdir()] == ["run.still"]
    header = runner.path.read_bytes()[:100]
    assert header[68:72] == b"STIL" and int.from_bytes(header[60:64]) == 1


def test_whatever_is_shown_can_already_be_read_by_another(path):
    runner, shown = runs.short_demo(path), []

    def observe(update):
        shown.extend(update.readings)
        if len(shown) > 20 and update.view.state == "running":
            run = Run.open(path)
            assert run.state == "running" and list(run.readings()) == shown
            with pytest.raises(StillError, match="being written"):
                amend_run(path, still.Note("a second writer"))
            runner.stop()

    assert runner.run(observe).state == "stopped"


def test_a_change_of_the_wall_clock_changes_nothing(tmp_path, monkeypatch):
    def points(name):
        runner = runs.short_demo(tmp_path / name)
        runner.run()
        return [point.as_json() for point in Run.open(runner.path).results().points]

    class Jumping(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.fromtimestamp(jumps.uniform(1e9, 2e9), UTC)

    steady, jumps = points("steady.still"), random.Random(1)
    monkeypatch.setattr(runfile, "datetime", Jumping)
    monkeypatch.setattr("time.time", lambda: jumps.uniform(1e9, 2e9))
    assert points("jumping.still") == steady


@pytest.mark.parametrize("agree", [False, True])
def test_resume_turns_the_heat_off_asks_and_waits_afresh(path, agree):
    runner = runs.short_demo(path)
    runs.drive(runner, lambda view: view.steady and runner.stop())
    ending, records = runs.drive(resume_demo(path, agree=agree), lambda view: None)
    settings = [record.data["action"] for record in records if record.kind == "set"]
    assert ending.state == "finished" and settings[0] == "heat_off"
    assert ("Ready to heat?" in runs.texts(records, "answer")) is not agree
    times = {record.kind: record.time for record in records}
    assert times["point"] - times["heating"] > 600 and not runs.texts(records, "charged")


def test_killed_runs_lose_nothing_and_finish(tmp_path):
    tally = kills.kill_and_resume(tmp_path, kills=3, seed=1)
    assert tally.kills == 3 and tally.shown > 0
    assert (tally.missing, tally.unfinished) == (0, 0)


def test_a_new_calibration_recomputes_the_points_and_both_are_kept(finished):
    before = Run.open(finished).results()
    shifted = [
        Standard(
            s.masses, readings={"refractive_index": [s.readings["refractive_index"][0] + 4e-4]}
        )
        for s in before.calibration.standards
    ]
    amend_run(finished, still.Recalibrate(calibrate(["acetone", "isopropanol"], shifted).to_text()))
    run = Run.open(finished)
    for old, new in zip(before.points, run.results().points, strict=True):
        assert new.x[0] - old.x[0] == pytest.approx(4e-4 / (1.3776 - 1.3588), rel=0.1)
    assert len(runs.texts(run.records, "calibration")) == 2


def test_a_calibration_of_other_compounds_is_refused(finished):
    standards = Run.open(finished).results().calibration.standards
    with pytest.raises(StillError, match="in that order"):
        amend_run(
            finished, still.Recalibrate(calibrate(["2-propanol", "acetone"], standards).to_text())
        )


def test_a_run_can_use_an_earlier_run_s_calibration(finished, tmp_path):
    Run.open(finished).results().calibration.save(tmp_path / "nd.toml")
    samples = {"standards": None, "calibration": str(tmp_path / "nd.toml")}
    runner = runs.short_demo(tmp_path / "second.still", samples=samples, seed=2)
    runner.run()
    (tmp_path / "nd.toml").unlink()
    results = Run.open(runner.path).results()
    assert set(results.specimens) == {"L1", "V1"}
    assert max(map(abs, runs.scaled_errors(runner, results))) < 4


def test_a_new_sensor_offset_moves_every_temperature(finished):
    before = Run.open(finished).results().points
    table = {"kind": "thermocouple", "type": "T", "reference_junction": "0 °C", "offset": "-0.4 K"}
    amend_run(finished, still.ReplaceSensor("thermometer", table))
    after = Run.open(finished).results().points
    assert [p.temperature for p in after] == pytest.approx([p.temperature - 0.4 for p in before])


def test_a_correction_keeps_the_slip_and_an_exclusion_can_be_undone(finished):
    first = Run.open(finished).results().specimens["L1"].readings["refractive_index"][0].value
    amend_run(finished, still.Enter("l1", "refractive_index", 1.39, replicate=1))
    amend_run(finished, still.Exclude(2, "flashed"))
    results = Run.open(finished).results()
    assert [point.status for point in results.points] == ["out of range", "excluded", "ok"]
    assert results.specimens["L1"].readings["refractive_index"][0].original == first
    amend_run(finished, still.Exclude(2, ""))
    amend_run(finished, still.Discard("V3", "spilt"))
    (dataset,) = Run.open(finished).results().datasets
    assert dataset.labels == ("point 2", "point 3") and dataset.y[1, 0] != dataset.y[1, 0]


@pytest.mark.parametrize(
    ("amendment", "message"),
    [
        (still.Exclude(9, "x"), "no point 9"),
        (still.Decide("L9", 0.3), "no sample or standard 'L9'"),
        (still.Enter("L1", "density", 800.0), "refractive_index"),
        (still.Enter("L1", "refractive_index", 1.36, replicate=2), "has 1 readings"),
        (still.AddCharge((1.5,)), "from 0 to 1"),
        (still.ReplaceSensor("thermometer", {"kind": "pt100"}), "read voltage"),
        (still.ReplaceSensor("pressure", {"kind": "gauge"}), "never read the ambient pressure"),
        (still.Enter("Standard 2", "mass1", 0.002), "weighed already"),
    ],
)
def test_an_amendment_that_does_not_fit_is_refused(finished, amendment, message):
    with pytest.raises(StillError, match=message):
        amend_run(finished, amendment)


def test_amendments_are_added_all_or_none(finished):
    with pytest.raises(StillError, match="no point 9"):
        amend_run(finished, still.AddCharge((0.3,)), still.Exclude(9, "x"))
    assert Run.open(finished).complete


def test_a_note_that_is_not_unicode_is_kept(finished):
    amend_run(finished, still.Note("caf\udce9"))  # as a shell in another code page passes it
    assert runs.texts(Run.open(finished).records, "note") == ["caf?"]


def test_other_files_are_not_taken_for_runs(tmp_path, finished):
    (tmp_path / "text.still").write_text("T,x\n" * 100)
    sqlite3.connect(tmp_path / "other.db").execute("CREATE TABLE t (x)")
    sqlite3.connect(finished).execute("PRAGMA user_version = 99")
    for name, message in [
        ("text.still", "not a still-control run"),
        ("other.db", "not a still-control run"),
        ("absent.still", "no run file"),
        (finished.name, "Upgrade"),
    ]:
        with pytest.raises(StillError, match=message):
            Run.open(tmp_path / name)


def test_format_1_opens_whole_and_resumes(path):
    shutil.copyfile(SAMPLES / "run-v1.still", path)
    (point,) = Run.open(path).results().points
    assert (point.temperature, point.x[0], point.y[0]) == pytest.approx(SAMPLE_POINT, abs=2e-3)
    assert resume_demo(path, agree=True).run().state == "finished"
    assert len(still.read_study(path).datasets[0]) == 2


def test_format_1_rigs_and_plans_open():
    rig, plan = still.Rig.load(SAMPLES / "rig-v1.toml"), still.Plan.load(SAMPLES / "plan-v1.toml")
    experiment = still.Experiment(rig, plan)
    assert rig.roles["thermometer"].sensor.convert(4.279e-3) == pytest.approx(372.75, abs=0.02)
    assert experiment.sample_needs == ["refractive_index", "sample_mass", "titrant_volume"]
    assert plan.table.control.targets == pytest.approx((368.15,))


def test_a_script_that_hides_one_of_our_packages_is_named(tmp_path):
    (tmp_path / "analysis.py").write_text("")
    result = subprocess.run(
        [sys.executable, "-c", "import still_control"], cwd=tmp_path, capture_output=True, text=True
    )
    assert f"{tmp_path / 'analysis.py'} hides" in result.stderr
