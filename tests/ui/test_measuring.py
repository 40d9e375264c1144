"""The commands demo, simulate, run, resume and points."""

import json
import signal
import subprocess
import sys

import numpy as np
import pytest

from still_control import Enter, Run, StillError
from tests import runs
from tests.still_control.test_procedure import TYPED
from ui import display
from ui.cli.typed_commands import requests_in

COMMAND = [sys.executable, "-P", "-c", "from ui.cli import main; main()"]


@pytest.fixture(scope="module")
def demo(tmp_path_factory, invoke_json):
    out = tmp_path_factory.mktemp("demo")
    return out, invoke_json("demo", "--headless", "--out", out)


def test_the_demo_agrees_with_the_thesis(demo, published):
    out, result = demo
    table = np.loadtxt(published / "acetone_2-propanol.csv", delimiter=",", skiprows=1)
    _, fahrenheit, x, y = table[table[:, 0] == 1][::-1, :4].T
    points = [point for point in result["points"] if x[0] <= point["x"][0] <= x[-1]]
    ours = np.array([(p["x"][0], p["temperature_K"], p["y"][0]) for p in points])
    assert len(result["points"]) >= 9 and sum(0.1 < each < 0.8 for each in ours[:, 0]) >= 5
    assert np.abs(ours[:, 1] - np.interp(ours[:, 0], x, (fahrenheit + 459.67) / 1.8)).mean() < 1
    assert np.abs(ours[:, 2] - np.interp(ours[:, 0], x, y)).mean() < 0.025
    assert all(abs(p["x"][0] - p["true_x"][0]) < 4 * p["u_x"][0] for p in result["points"])
    assert result["fits"][0]["n_points"] == 10 and result["simulated_s"] > 3600
    assert "imulated" in (out / "report.html").read_text(encoding="utf-8")


def test_fit_takes_a_run(demo, invoke_json):
    (fit,) = invoke_json("fit", demo[0] / "run.still", "--model", "van-laar")["fits"]
    assert fit["pressure_Pa"] == pytest.approx(101325, abs=50) and fit["aad_y"] < 0.006


def test_the_demo_never_overwrites_a_run(demo, invoke):
    result = invoke("demo", "--headless", "--out", demo[0])
    assert result.exit_code == 1 and "never overwritten" in result.stderr


def test_a_seed_fixes_the_points(tmp_path):
    def points(name, seed):
        runner = runs.short_demo(tmp_path / name, seed=seed)
        runner.run()
        return [point.as_json() for point in Run.open(runner.path).results().points]

    assert points("a", 1) == points("b", 1) != points("c", 2)


def test_with_no_display_the_demo_says_so_and_runs_headless(tmp_path, invoke, monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    (tmp_path / "plan.toml").write_text(runs.plan_text(**runs.SHORT), encoding="utf-8")
    result = invoke("demo", "--plan", tmp_path / "plan.toml", "--out", tmp_path)
    assert result.exit_code == 0 and "no display" in result.stderr
    assert "[1/1] Point 1" in result.stderr and (tmp_path / "report.html").exists()


def test_a_platform_that_the_user_chose_counts_as_a_display(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    assert display.window_problem() == ""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks these libraries")
def test_missing_qt_libraries_are_named_as_packages(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "no-such-platform")
    missing = ["libxcb-icccm.so.4", "libxcb-keysyms.so.1", "libxkbcommon-x11.so.0", "libEGL.so.1"]
    monkeypatch.setattr(display, "missing_libraries", lambda needs_x11: missing)
    expected = "install libxcb-icccm4 libxcb-keysyms1 libxkbcommon-x11-0 libegl1"
    assert expected in display.window_problem()


def test_points_amends_a_run_and_resume_measures_what_was_added(
    demo, invoke, invoke_json, tmp_path
):
    run = tmp_path / "run.still"
    run.write_bytes((demo[0] / "run.still").read_bytes())
    assert "finished already" in invoke("resume", run, "--yes").stderr
    amendments = ["--exclude", 2, "flashed", "--correct", "L3", "refractive_index", 1, "1,3740"]
    shown = invoke("points", run, *amendments, "--add-charge", "0.2", "--samples").stdout
    assert "excluded" in shown and "1.37400 (was 1.37" in shown
    assert "Give --yes" in invoke("resume", run).stderr
    result = invoke_json("resume", run, "--yes")
    assert result["state"] == "finished" and len(result["points"]) == 11


def test_run_reports_the_plan_s_and_the_rig_s_problems_together(tmp_path, invoke):
    (tmp_path / "plan.toml").write_text(runs.plan_text(charge=[0.2]), encoding="utf-8")
    result = invoke(
        "run", tmp_path / "plan.toml", "--rig", tmp_path / "no.toml", "--out", tmp_path / "r"
    )
    assert result.exit_code == 1
    assert "Did you mean 'charges'?" in result.stderr and "no.toml" in result.stderr


def test_an_unknown_compound_is_reported_with_the_rig_s_problems(tmp_path, invoke):
    (tmp_path / "plan.toml").write_text(runs.plan_text(components=["acetome", "water"]), "utf-8")
    (tmp_path / "rig.toml").write_bytes(b"SQLite format 3\0")
    files = [tmp_path / "plan.toml", "--rig", tmp_path / "rig.toml", "--out", tmp_path / "r"]
    said = invoke("run", *files).stderr
    assert 'compounds = "FILE"' in said and "rig.toml is not a text file" in said


def test_answers_and_notes_are_typed_in_the_terminal(tmp_path, invoke):
    files = {"plan": runs.plan_text(), "rig": runs.rig_text(**TYPED)}
    for name, text in files.items():
        (tmp_path / f"{name}.toml").write_text(text, encoding="utf-8")
    arguments = [
        tmp_path / "plan.toml",
        "--rig",
        tmp_path / "rig.toml",
        "--out",
        tmp_path / "r.still",
    ]
    result = invoke("run", *arguments, stdin="note new batch\n\n0,872\n")
    assert result.exit_code == 1 and "Nobody is at the keyboard" in result.stderr
    run = Run.open(tmp_path / "r.still")
    assert runs.texts(run.records, "note") == ["new batch"] and run.state == "stopped"
    assert [reading.raw for reading in run.readings()] == pytest.approx([0.872e-3])


def test_enter_alone_does_not_agree_to_heat(tmp_path, invoke):
    rig = runs.merged({"poll": "0.1 s"}, TYPED)
    plan = {"control": {"hold": "nothing"}, "samples": {"standards": [0, 1]}}
    for name, text in {"plan": runs.plan_text(**plan), "rig": runs.rig_text(**rig)}.items():
        (tmp_path / f"{name}.toml").write_text(text, encoding="utf-8")
    typed = ["", "0.872", "discard standard 1 spilt", "discard standard 2 spilt", "760", "", ""]
    files = [tmp_path / "plan.toml", "--rig", tmp_path / "rig.toml", "--out", tmp_path / "r.still"]
    result = invoke("run", *files, stdin="\n".join(typed) + "\n")
    records = Run.open(tmp_path / "r.still").records
    assert "Ready to heat?" in runs.texts(records, "answer"), result.stderr
    assert "Answer 'heat'" in result.stderr and len(runs.texts(records, "discarded")) == 2


def test_a_slip_is_corrected_from_the_terminal():
    (entry,) = requests_in("correct Standard 2 mass1 1 4,98 g")
    assert entry == Enter("Standard 2", "mass1", pytest.approx(4.98e-3), 1)
    with pytest.raises(StillError, match="Did you mean 'refractive_index'"):
        requests_in("correct L1 refractive 1 1.37")


def test_simulate_and_run_are_two_processes(tmp_path):
    (tmp_path / "plan.toml").write_text(runs.plan_text(**runs.SHORT), encoding="utf-8")
    serve = [*COMMAND, "simulate", runs.DEMO, "--speed", "100", "--out", ".", "--json"]
    with subprocess.Popen(serve, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as simulator:
        try:
            served = json.loads("".join(iter(simulator.stdout.readline, "}\n")) + "}")
            run = subprocess.run(
                [
                    *COMMAND,
                    "run",
                    "plan.toml",
                    "--rig",
                    served["rig"],
                    "--out",
                    "run.still",
                    "--json",
                ],
                cwd=tmp_path,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
            )
        finally:
            simulator.send_signal(signal.SIGTERM)
    assert run.returncode == 0, run.stderr
    result = json.loads(run.stdout)
    (point,) = result["points"]
    assert result["simulated"] and "::" in served["instruments"]["meter"]["port"]
    # The thesis has x = 0.301, y = 0.620 at 340.4 K, and x = 0.430, y = 0.719 at 337.6 K.
    assert 0.301 < point["x"][0] < 0.43 and 0.62 < point["y"][0] < 0.719
    assert 337.6 < point["temperature_K"] < 340.4
