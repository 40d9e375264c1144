"""Whole runs in the main window, by clicks and keys."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from PyQt6.QtCore import QLocale, Qt

from simulators import ServedStill
from still_control import Rig, Run
from tests.ui.desktop.window_user import (
    BY_EYE,
    make_example_typed,
    shorten_example,
    write_typed_setup,
)
from ui.desktop.common.preferences import preferences


def kinds(session):
    return [record.kind for record in session.records]


def test_a_simulated_campaign_goes_from_the_first_screen_to_its_report(user, monkeypatch, tmp_path):
    shorten_example(monkeypatch, [0.15, 0.4, 0.75])
    window, session = user.window, user.session
    simulation = user.practise()
    for screen in window.screens.tabs:
        user.go_to(screen)
        assert window.top.badge.isVisible()
        assert user.find("Stop and make safe")
    user.click("Flat out")
    user.go_to("Run")
    user.wait(lambda: not session.live)

    assert window.isVisible()
    assert window.run.now.heading.text() == "The run is finished"
    assert window.run.readouts.cards[0].value.text() == "–"  # not the last value, as if fresh
    rows = window.run.findings.points.rows
    assert len(rows) == 3
    for number, temperature, _, x1, y1, _ in rows:
        truth = simulation.truth(int(number))
        assert float(temperature) + 273.15 == pytest.approx(truth["temperature"], abs=0.15)
        assert [float(x1), float(y1)] == pytest.approx([truth["x"][0], truth["y"][0]], abs=0.015)
    drawn = {series.label: series for series in window.run.findings.diagram.chart.series}
    assert drawn["Liquid"].x == pytest.approx([float(row[3]) for row in rows], abs=1e-4)
    stored = sum(reading.channel == "pressure" for reading in Run.open(session.path).readings())
    assert len(session.history.traces["pressure"]) == stored

    with user.answering(enter=["report"]):
        user.click("Write the report")
    user.wait((tmp_path / "report.html").exists)
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "simulated" in report.lower()
    assert "Wilson" in report
    user.wait(lambda: not window.results.writing.busy)


@pytest.mark.parametrize("locale", ["de_DE", "en_US"])
def test_a_run_with_typed_entry_only_keeps_what_was_typed(
    open_window, monkeypatch, tmp_path, locale, request
):
    request.addfinalizer(lambda before=QLocale(): QLocale.setDefault(before))  # noqa: B008
    QLocale.setDefault(QLocale(locale))
    make_example_typed(monkeypatch, tmp_path)
    user = open_window()
    user.practise_as_operator()
    user.work_by_keyboard(
        {
            "temperature": ["7o.25", "70,25"],
            "pressure": ["760.0"],
            "L1": ["13726", "1.3726"],  # the slip is queried, and typed again
            "V1": ["1,3680"],
        }
    )

    run = Run.open(user.session.path)
    assert run.state == "finished"
    typed = {(reading.channel, round(reading.value, 2)) for reading in run.readings()}
    assert typed == {("thermometer", 343.40), ("pressure", 101325.01)}
    assert user.window.run.findings.points.rows == [
        ("1", "70.25", "101.33", "0.2500", "0.5000", "")
    ]
    assert not user.window.banner.isVisible()


def test_an_unplugged_thermometer_raises_an_alarm_and_the_run_recovers(user, monkeypatch):
    shorten_example(monkeypatch, [0.4])
    window, session = user.window, user.session
    user.practise_until_heating()
    session.simulation.speed_while_asking = 200.0
    user.go_to("Simulator")
    user.click("Unplug")
    user.click("× 600")
    user.wait(window.banner.isVisible)

    assert "Temperature has given no good reading" in window.banner.text.text()
    assert window.windowTitle().startswith("ALARM")
    assert window.banner.sounding.isActive()
    user.click("Silence")
    assert not window.banner.sounding.isActive()
    user.go_to("Run")
    thermometer, _, power = window.run.readouts.cards
    user.wait(lambda: power.value.text() == "0.0")
    assert (thermometer.value.text(), thermometer.remark.text()) == ("–", "NO READING")
    user.click("Continue")
    user.wait(window.banner.panel.problem.isVisible)  # the cause is not mended yet

    user.go_to("Simulator")
    user.click("Mend: unplug")
    user.wait(lambda: "gap end" in kinds(session))
    user.click("Flat out")
    user.click("Continue")
    user.wait(lambda: not session.live)
    assert not window.banner.isVisible()
    assert [point.status for point in session.results.points] == ["ok"]
    ((start, end),) = session.history.spans("thermometer")
    assert start < session.history.marks["alarm"][0] < end


def test_a_killed_run_is_offered_at_the_next_start_and_asks_before_heating(
    open_window, monkeypatch, tmp_path
):
    shorten_example(monkeypatch, [0.3, 0.6])
    user = open_window()
    simulation = user.practise()
    observe = simulation.observe

    def hand_over_at_the_second_charge(records):
        observe(records)
        if any(record.kind == "charged" and record.data["charge"] == 2 for record in records):
            simulation.automatic = False

    simulation.observe, simulation.speed = hand_over_at_the_second_charge, None
    user.wait(lambda: (user.session.notebook.contents or {}).get("charge") == 2)
    preferences().set_text("operator", "user")
    # What a kill leaves behind: the file and the preferences as they stand, with no ending.
    path, unfinished = user.session.path, preferences().text("unfinished")
    with (
        closing(sqlite3.connect(path)) as live,
        closing(sqlite3.connect(tmp_path / "kept")) as kept,
    ):
        live.backup(kept)
    user.session.stop_and_wait()
    user.wait(lambda: not user.session.live)
    user.window.close()
    shutil.move(tmp_path / "kept", path)
    preferences().set_text("unfinished", unfinished)
    before = Run.open(path)
    assert before.state == "interrupted"

    user = open_window()
    assert path.name in user.window.start.unfinished.text()
    user.click("Resume it")
    user.wait(lambda: user.session.view)
    panel = user.work_by_keyboard({}, until=lambda prompt: True)
    assert panel.prompt.kind == "heat"
    assert not user.find("Heat", panel)  # until every box is ticked
    assert not user.session.view.targets.get("heater_power")
    for _ in panel.boxes:
        user.press(Qt.Key.Key_Space)
    user.click("Heat", panel)
    user.wait(lambda: user.session.view.targets.get("heater_power"))
    user.go_to("Simulator")
    user.click("Real time")
    user.click("A simulated operator")
    user.click("Flat out")
    user.wait(lambda: not user.session.live)

    assert user.session.records[: len(before.records)] == list(before.records)
    assert [row[0] for row in user.window.run.findings.points.rows] == ["1", "2"]
    assert len(user.session.history.spans("resumed")) == 1
    user.go_to("Start")
    assert not user.window.start.unfinished.isVisible()


def test_a_run_whose_port_has_changed_is_resumed_with_the_new_one(open_window, tmp_path):
    def set_up(served):
        ports = {i.model: i.port for i in Rig.from_text(served.rig_text).instruments.values()}
        heater = f"[instruments.e]\nmodel = '{model}'\nport = '{ports[model]}'\n"
        rig = BY_EYE.replace('heater = { instrument = "typed" }', 'heater = { instrument = "e" }')
        (tmp_path / "rig.toml").write_text(rig + heater, encoding="utf-8")

    write_typed_setup(tmp_path)
    user, model = open_window(), "eurotherm-modbus"
    with ServedStill("acetone-propanol") as served:
        set_up(served)
        user.start_typed_run(tmp_path)
        user.session.stop_and_wait()
    user.window.close()

    user = open_window()
    user.click("Resume it")
    user.wait(lambda: user.find("Resume with the Rig"))
    assert "still-control ports" not in user.window.messages.text()
    with ServedStill("acetone-propanol") as served:
        set_up(served)
        user.window.setup.rig.load(tmp_path / "rig.toml")
        user.click("Resume with the Rig")
        user.wait(lambda: "resumed" in kinds(user.session))
        user.session.stop_and_wait()
    assert not user.session.unconfirmed  # the heater answered on its new port
