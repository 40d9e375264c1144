"""Whatever happens to the window, the still ends up safe or the user is told that it is not."""

import os
import signal
import subprocess
import sys
import threading
import time

import pytest
from PyQt6.QtCore import Qt

from still_control import Run
from still_control.records.runfile import RunWriter
from tests.ui.desktop.window_user import write_typed_setup
from ui import launch
from ui.desktop import guard, session
from ui.desktop.common.messages import LOG_NAME
from ui.desktop.common.preferences import home

READINGS = {"temperature": ["70.25"], "pressure": ["760"]}


@pytest.fixture
def heating(user):
    return user.practise_until_heating()


def test_closing_asks_first_and_turns_the_heat_off(user, heating):
    with user.answering(enter=[""]):  # Enter alone cancels
        user.window.close()
    assert user.window.isVisible() and user.session.live and heating.mode != "off"
    with user.answering(click="Stop and close"):
        user.window.close()
    user.wait(user.window.isHidden)
    assert heating.mode == "off" or heating.power == 0
    assert Run.open(user.session.path).state == "stopped"


def test_notes_pause_and_override_reach_the_run_and_a_bad_set_point_is_refused(user, heating):
    controls = user.window.run.controls
    controls.note.setFocus()
    user.enter("<i>bumping</i>")
    user.click("Pause")
    user.click("Go on")
    with user.answering(enter=["150"]):
        user.click("Set by hand")
    user.wait(lambda: "0 to 100 %" in user.window.messages.text())
    with user.answering(enter=["", "12,5"]):
        user.click("Set by hand")
    user.wait(lambda: heating.power == pytest.approx(0.125, abs=0.005))
    user.click("Give back")
    user.wait(lambda: heating.power == pytest.approx(0.3))
    assert "Note: <i>bumping</i>" in user.window.run.findings.log.toPlainText()
    with user.answering(click="Skip it"):
        user.click("Skip")
    user.wait(lambda: "Charge 2" in user.session.view.activity)


@pytest.mark.qt_no_exception_capture
def test_a_fault_in_a_slot_is_shown_and_logged_and_the_run_goes_on(user, heating):
    user.session.simulation.speed = 600.0
    user.session.changed.connect(lambda: 1 / 0)
    with guard.logged(), guard.surviving(user.window.messages.fail):
        user.wait(lambda: "ZeroDivisionError" in user.window.messages.text())
        then = user.session.view.time
        user.wait(lambda: user.session.view.time > then)
        user.session.changed.disconnect()
    assert "1 / 0" in (home() / LOG_NAME).read_text(encoding="utf-8")
    assert user.session.live


def test_a_run_that_hangs_raises_an_alarm_and_its_readings_are_withdrawn(
    user, heating, monkeypatch
):
    release, simulation = threading.Event(), user.session.simulation
    checkpoint = simulation.checkpoint
    simulation.checkpoint, simulation.speed = lambda: release.wait() and checkpoint(), 600.0
    clock = iter(range(round(time.monotonic()), 10**9, 10))
    monkeypatch.setattr(session, "monotonic", lambda: next(clock))
    try:
        user.wait(lambda: "stopped reporting" in user.window.banner.text.text())
        assert user.window.run.readouts.cards[0].value.text() == "–"
    finally:
        release.set()
    user.wait(user.window.banner.isHidden)


def test_a_heater_worked_by_hand_keeps_the_window_open_until_it_is_switched_off(user, tmp_path):
    write_typed_setup(tmp_path)
    user.start_typed_run(tmp_path)
    assert not user.window.top.badge.isVisible()
    assert "no watchdog" in user.window.messages.text()
    assert "roles." not in user.window.messages.text()  # the file's keys mean nothing here
    user.work_by_keyboard(READINGS, until=lambda prompt: "power" in prompt.text)
    user.press(Qt.Key.Key_Return)
    with user.answering(click="Stop and close"):
        user.window.close()
    user.wait(lambda: not user.session.live)

    assert user.window.isVisible()
    assert "Switch the heater off" in user.window.banner.text.text()
    assert user.window.banner.sounding.isActive() and not user.find("Silence")
    user.go_to("Start")
    assert "Check that its heater is off" in user.window.start.unfinished.text()
    user.click("Try a simulated still")
    assert "First make the still safe" in user.window.messages.text()
    user.click("I have done that")
    assert user.window.banner.isHidden()
    assert user.window.start.unfinished.text() == "The run typed.still is not finished."
    user.wait(lambda: "Made safe by hand" in Run.open(tmp_path / "typed.still").records[-1].text)


def test_a_connection_that_hangs_can_be_cancelled_and_leaves_no_run_going(
    user, tmp_path, monkeypatch
):
    answers, start_run = threading.Event(), launch.start_run
    monkeypatch.setattr(launch, "start_run", lambda *given: answers.wait() and start_run(*given))
    write_typed_setup(tmp_path)
    try:
        user.start_typed_run(tmp_path, wait=False)
        user.click("Cancel", user.window.work)
    finally:
        answers.set()
    path = tmp_path / "typed.still"
    user.wait(lambda: path.exists() and Run.open(path).state == "stopped")
    assert user.session.experiment is None


def test_an_existing_run_is_not_overwritten(user, tmp_path):
    write_typed_setup(tmp_path)
    (tmp_path / "typed.still").write_bytes(b"a week of work")
    user.start_typed_run(tmp_path, wait=False)
    user.wait(lambda: "never overwritten" in user.window.messages.text())
    assert (tmp_path / "typed.still").read_bytes() == b"a week of work"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to catch")
def test_the_demo_starts_by_itself_and_a_termination_ends_it_safely(qtbot, tmp_path):
    command = [sys.executable, "-c", "from ui.cli import main; main()", "demo", "--out", tmp_path]
    path = tmp_path / "run.still"
    with subprocess.Popen(command, env=os.environ | {"QT_QPA_PLATFORM": "offscreen"}) as demo:
        try:
            while not (path.exists() and any(r.kind == "target" for r in Run.open(path).records)):
                assert demo.poll() is None
                qtbot.wait(500)
        finally:
            demo.send_signal(signal.SIGTERM)
    assert demo.returncode == 0
    assert [record.kind for record in Run.open(path).records[-2:]] == ["safe", "ended"]


def test_a_note_that_cannot_be_saved_stays_in_its_field(user, heating):
    user.press(Qt.Key.Key_F12)
    user.wait(lambda: not user.session.live)
    note = user.window.run.controls.note
    with RunWriter(user.session.path):
        note.setFocus()
        user.enter("cloudy condensate")
        user.wait(lambda: "being written by another" in user.window.messages.text())
    assert note.text() == "cloudy condensate"
    note.setFocus()
    user.press(Qt.Key.Key_Return)
    user.wait(lambda: not note.text())
    assert Run.open(user.session.path).records[-1].text == "cloudy condensate"


def test_a_stop_is_confirmed_on_a_screen_that_does_not_show_the_run(user, heating):
    user.go_to("Start")
    user.click("Stop and make safe")
    user.wait(lambda: user.window.messages.text() == "The run is stopped, and the heat is off.")
    assert heating.mode == "off" or heating.power == 0
    assert user.find("Try a simulated still")


def test_the_stop_key_works_while_a_dialog_is_open(user, heating):
    with user.answering(press=Qt.Key.Key_F12, click="Cancel"):
        user.click("Set by hand")
    assert user.session.stopping or not user.session.live
    user.wait(lambda: not user.session.live)
    assert heating.mode == "off" or heating.power == 0
