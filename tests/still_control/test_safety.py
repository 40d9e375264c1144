import http.server
import json
import os
import re
import signal
import sqlite3
import threading
from unittest.mock import Mock

import pytest

from simulators import start_demo
from still_control import Answer, Override, Pause, Run, StillError
from still_control.records.entries import Record
from still_control.running.host import on_termination
from still_control.running.webhook import Webhook
from tests import runs

# The demo's rig, with everything that safety can watch.
WATCHED = {
    "instruments": {
        "flow": {
            "model": "generic-modbus",
            "port": "COM8",
            "settings": {"quantity": "flow", "unit": "L/min", "register": 8, "type": "float32"},
        },
        "relay": {
            "model": "generic-modbus",
            "port": "COM9",
            "settings": {"quantity": "switch", "register": 0, "table": "coil", "writable": True},
        },
    },
    "roles": {
        "coolant": {"instrument": "flow", "min": "0.5 L/min"},
        "cooling_valve": {"instrument": "relay"},
    },
}
PHASES = {
    "charging": lambda view: any(prompt.kind == "charge" for prompt in view.prompts),
    "heating": runs.heating,
    "boiling": lambda view: "turn over (2." in view.waiting_for,
    "sampling": lambda view: view.steady,
    "cooling": lambda view: "to cool" in view.waiting_for and view.points_done,
}
FAULTS = {
    "unplug": "Temperature has given no good reading",
    "unplug heater": "Heater has",
    "broken thermocouple": "Temperature has given no good reading",
    "no cooling": "oolant",
    "stuck relay": "above its limit|faster than|may be dry|The heater is off, but",
    "blocked vent": "Pressure is .* above its limit",
    "boiling dry": "may be dry|above its limit|faster than",
}


@pytest.mark.parametrize("phase", PHASES)
@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_in_each_phase_ends_safe_or_loud(path, fault, phase):
    runner = runs.short_demo(path, rig=runs.rig(**WATCHED), charges=[0.4, 0.6])
    inject = runs.once(PHASES[phase], lambda view: runner.simulation.set_fault(fault))
    ending, records = runs.drive(runner, inject)
    laboratory, alarms = runner.simulation.laboratory, runs.texts(records, "alarm")

    assert inject.done and ending.state == "stopped"
    assert re.search(FAULTS[fault], " ".join(alarms)), alarms
    if fault == "unplug heater":
        assert any(alarm.startswith("NOT SAFE") for alarm in alarms)
        assert "Switch the heater off" in ending.unconfirmed[0]
    elif fault == "stuck relay" and phase in ("charging", "cooling"):
        assert "Cut the heater's power" in ending.unconfirmed[0]
    else:
        assert laboratory.still.heater.mode == "off"
        assert laboratory.switches["cooling_valve"].on
        assert laboratory.still.manostat.mode == "off"  # shut, and so not vented to the air
        assert runs.texts(records, "safe") and not ending.unconfirmed


def test_a_stuck_relay_that_goes_on_heating_after_a_trip_is_loud(path):
    runner = runs.short_demo(path)
    simulation = runner.simulation
    simulation.stops_at_alarm, simulation.speed_while_asking = False, None
    stick = runs.once(PHASES["boiling"], lambda view: simulation.set_fault("stuck relay"))
    ending, records = runs.drive(
        runner, lambda view: runner.stop() if view.alarms and view.alarms[0].loud else stick(view)
    )
    assert "Cut its power by hand" in runs.texts(records, "alarm")[1] and ending.unconfirmed


def test_a_frozen_thermometer_is_never_steady_and_raises_an_alarm(path):
    runner = runs.short_demo(path)
    freeze = runs.once(PHASES["boiling"], lambda view: runner.simulation.set_fault("frozen sensor"))
    _, records = runs.drive(runner, freeze)
    assert not runs.texts(records, "point")
    assert "stopped changing" in runs.texts(records, "alarm")[0]


def test_a_cold_still_is_not_taken_for_a_steady_one(path):
    runner = runs.short_demo(path, control={"power": "1 %"}, steady={"give_up_after": "40 min"})
    _, records = runs.drive(runner, lambda view: None)
    assert not runs.texts(records, "steady")
    assert "waiting for the still to boil" in runs.texts(records, "alarm")[0]


def test_a_short_unplug_is_a_marked_gap_and_the_run_goes_on(path):
    runner = runs.short_demo(path)
    simulation = runner.simulation
    unplug = runs.once(PHASES["boiling"], lambda view: simulation.set_fault("unplug"))

    def script(view):
        unplug(view)
        if unplug.done and view.time > unplug.done[0] + 20:
            simulation.set_fault("unplug", False)

    ending, records = runs.drive(runner, script)
    assert ending.state == "finished" and not runs.texts(records, "alarm")
    assert [r.kind for r in records if r.kind.startswith("gap")] == ["gap", "gap end"]
    failed = [r for r in Run.open(path).readings() if r.quality != "good"]
    assert failed and all(r.value is None and r.channel == "thermometer" for r in failed)


def test_a_replug_between_two_polls_is_marked_and_the_settings_are_sent_again(path):
    runner = runs.short_demo(path)
    line = runner.simulation.lines["ASRL5::INSTR"]

    def cut_power(view):
        line.unplug()
        line.power_cycle()
        line.replug()

    _, records = runs.drive(runner, runs.once(PHASES["boiling"], cut_power))
    assert "Pressure" in runs.texts(records, "gap")[0] and runs.texts(records, "gap end")
    assert runs.texts(records, "set").count("Set the pressure to 101.33 kPa.") == 2


def test_an_alarm_latches_until_its_cause_is_gone_and_it_is_acknowledged(path):
    runner = runs.short_demo(path)
    simulation, refusals = runner.simulation, []
    simulation.stops_at_alarm = False
    breaking = runs.once(
        PHASES["boiling"], lambda view: simulation.set_fault("broken thermocouple")
    )

    def script(view):
        breaking(view)
        for prompt in (prompt for prompt in view.prompts if prompt.kind == "alarm"):
            assert simulation.laboratory.still.heater.mode == "off" or not refusals
            if "no good reading" in prompt.problem:
                refusals.append(prompt.problem)
                simulation.set_fault("broken thermocouple", False)
            runner.request(Answer(prompt.id, "continue"))

    simulation.speed_while_asking = None
    ending, records = runs.drive(runner, script)
    assert refusals and ending.state == "finished"
    kinds = [r.text if r.kind == "answer" else r.kind for r in records]
    after = kinds[kinds.index("acknowledged") :]
    assert after.index("Ready to heat?") < after.index("heating") < after.index("point")


def test_the_heat_goes_off_when_nobody_comes_to_sample(path):
    runner = runs.short_demo(path, procedure={"attend_within": "10 min"})
    runner.simulation.speed_while_asking = None

    def script(view):
        runner.simulation.automatic &= not view.steady
        if view.alarms:
            runner.stop()

    _, records = runs.drive(runner, script)
    assert "Nobody has answered for 10 min" in runs.texts(records, "alarm")[0]


def test_a_pause_has_a_deadline_while_heating(path):
    runner = runs.short_demo(path, procedure={"attend_within": "10 min"})
    _, records = runs.drive(runner, runs.once(runs.heating, lambda view: runner.request(Pause())))
    assert "paused" in runs.texts(records, "alarm")[0]


def test_an_override_beyond_a_limit_is_refused_and_not_clipped(path):
    runner = runs.short_demo(path)
    seen = []

    def script(view):
        if runs.heating(view) and not seen:
            runner.request(Override("temperature", 500.0))
            runner.request(Override("power", 0.1))
        if runs.heating(view):
            seen.append(runner.simulation.laboratory.still.heater.power)
        if len(seen) == 5:
            runner.request(Override("power", None))
        if len(seen) == 10:
            runner.stop()

    _, records = runs.drive(runner, script)
    assert "roles.heater.max is 150.00 °C" in runs.texts(records, "refused")[0]
    assert seen[3] == pytest.approx(0.1) and seen[-1] == pytest.approx(0.3)


def test_no_override_heats_before_the_charge_is_confirmed(path):
    runner = runs.short_demo(path)
    runner.request(Override("power", 0.5))
    _, records = runs.drive(runner, lambda view: view.time > 30 and runner.stop())
    assert "confirmed" in runs.texts(records, "refused")[0]
    assert all(r.data["action"] != "set_power" for r in records if r.kind == "set")


def raise_error(runner):
    raise ZeroDivisionError


def fill_disk(runner):
    (pages,) = runner._file._db.execute("PRAGMA page_count").fetchone()
    runner._file._db.execute(f"PRAGMA max_page_count = {pages}")


@pytest.mark.parametrize(
    ("mishap", "error", "message"),
    [(raise_error, ZeroDivisionError, None), (fill_disk, StillError, "disk is full")],
)
def test_an_exception_or_a_full_disk_turns_the_heat_off(path, mishap, error, message):
    runner = runs.short_demo(path)
    with pytest.raises(error, match=message):
        runs.drive(runner, runs.once(runs.heating, lambda view: mishap(runner)))
    assert runner.simulation.laboratory.still.heater.mode == "off" and not runner.unconfirmed
    assert Run.open(path).state == "interrupted"
    assert sqlite3.connect(path).execute("PRAGMA integrity_check").fetchone() == ("ok",)


@pytest.mark.skipif(os.name == "nt", reason="Windows kills a process that signals itself")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_turns_the_heat_off(path, name):
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("signals reach only the main thread")
    runner, number = runs.short_demo(path), getattr(signal, name)
    before = signal.signal(number, signal.default_int_handler)
    try:
        script = runs.once(runs.heating, lambda view: signal.raise_signal(number))
        ending, _ = runs.drive(runner, script)
        assert signal.getsignal(number) is signal.default_int_handler
    finally:
        signal.signal(number, before)
    assert ending.state == "stopped" and runner.simulation.laboratory.still.heater.mode == "off"


def test_a_closing_windows_console_is_held_until_the_heat_is_off(path, monkeypatch):
    runner, handlers, at_exit = runs.short_demo(path), [], []
    heater = runner.simulation.laboratory.still.heater

    def register(handler, add):
        (handlers.append if add else handlers.remove)(handler)

    def close_console():  # Windows does this on a thread of its own, and then ends the process
        at_exit.append((handlers[-1](2), heater.mode))

    def script(view):
        assert not handlers[-1](0)  # Ctrl-C is left to the signal handler
        closing.start()

    closing, kernel32 = threading.Thread(target=close_console), Mock(SetConsoleCtrlHandler=register)
    monkeypatch.setattr("ctypes.windll", Mock(kernel32=kernel32), raising=False)
    ending, _ = runs.drive(runner, runs.once(runs.heating, script))
    closing.join()
    assert (ending.state, at_exit, handlers) == ("stopped", [(True, "off")], [])


@pytest.mark.skipif(os.name == "nt", reason="Windows has no job control")
def test_ctrl_z_cannot_freeze_a_run():
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("signals reach only the main thread")
    before = signal.getsignal(signal.SIGTSTP)
    with on_termination(lambda: None):
        assert signal.getsignal(signal.SIGTSTP) is signal.SIG_IGN
    assert signal.getsignal(signal.SIGTSTP) is before


def test_readings_that_arrive_with_a_lane_s_exception_are_kept(path):
    runner = runs.short_demo(path)
    runner._stations.inbox.put(ZeroDivisionError())
    with pytest.raises(ZeroDivisionError):
        runner.run()
    run = Run.open(path)
    assert "thermometer" in {reading.channel for reading in run.readings()}
    assert runs.texts(run.records, "ended") == ["The run was interrupted: ZeroDivisionError"]


def test_a_watchdog_stops_a_bath_that_we_can_no_longer_reach(path):
    runner = start_demo("glycol", path, plan=runs.plan("glycol", procedure={"start": []}))
    simulation, modes = runner.simulation, []
    simulation.stops_at_alarm, simulation.speed_while_asking = False, None
    hot = runs.once(
        lambda v: "heater" in v.targets and v.time > 1200,
        lambda v: simulation.set_fault("unplug heater"),
    )

    def script(view):
        hot(view)
        if hot.done:
            modes.append(simulation.laboratory.still.heater.mode)
            if view.time > hot.done[0] + 150:
                runner.stop()

    _, records = runs.drive(runner, script)
    assert (modes[0], modes[-1]) == ("temperature", "off")
    assert not any("watchdog" in text for text in runs.texts(records, "warning"))


def test_a_heater_with_no_watchdog_is_announced_at_the_start(finished):
    first = next(record for record in Run.open(finished).records if record.kind == "warning")
    assert "no watchdog" in first.text and first.time < 60


@pytest.fixture
def hook():
    """A server that keeps what is posted to it, and redirects whatever goes to /moved."""

    class Hook(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            server.received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.do_GET()

        def do_GET(self):
            self.send_response(302 if self.path == "/moved" else 204)
            self.send_header("Location", "/still")
            self.end_headers()

        def log_message(self, *arguments):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Hook) as server:
        server.received, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_alarms_and_readiness_reach_the_webhook(path, hook):
    runner = runs.short_demo(path, rig=runs.rig(webhook=f"{hook.url}/still"), charges=[0.4, 0.6])
    runs.drive(
        runner, runs.once(PHASES["cooling"], lambda v: runner.simulation.set_fault("unplug"))
    )
    assert sorted(message["event"] for message in hook.received) == ["alarm", "ended", "ready"]
    assert any("ready to sample" in message["text"] for message in hook.received)


def test_a_redirected_message_is_not_taken_for_a_delivered_one(hook):
    failures = []
    webhook = Webhook(f"{hook.url}/moved", "run.still", failures.append)
    webhook.send(Record(0.0, "alarm", "Too hot."))
    webhook.close()
    assert len(hook.received) == 3 and "302" in failures[0]
