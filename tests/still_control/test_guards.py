"""No order of steps, pauses, skips and mishaps opens a hot still or spoils a point."""

import pytest

from drivers.errors import RefusedError
from drivers.instruments.huber import Huber
from drivers.optional import noting_status
from simulators import resume_demo, start_demo
from simulators.simulation import Simulation
from still_control import Answer, Pause, Repeat, Run, SetupError, Skip, StillError
from still_control.running.start import take_up
from tests import runs
from tests.still_control.test_procedure import TYPED
from tests.still_control.test_safety import WATCHED

SEALED = {
    "procedure": {"charge": ["charge", "seal"]},
    "control": {"by": "heater", "power": "30 %"},
}


def hasty(path, rig=None, **changes):
    """A run whose points come after a fixed few minutes, right or not."""
    hurry = {"steady": {"fixed_wait": "6 min"}, "samples": {"standards": [0, 0.5, 1]}}
    runner = runs.short_demo(path, rig=rig, **runs.merged(hurry, changes))
    runner.simulation.speed_while_asking = None
    return runner


def until(runner, condition, *scripts, within=3 * 3600):
    """Drive until the condition holds. Gives the records, and the view at which it did."""
    seen = []

    def script(view):
        for each in scripts:
            each(view)
        if condition(view):
            seen.append(view)
        if seen or view.time > within:
            runner.stop()

    _, records = runs.drive(runner, script)
    assert seen, "\n".join(f"{r.time:.0f} {r.text}" for r in records[-12:])
    return records, seen[0]


def asks(kind):
    return lambda view: any(prompt.kind == kind for prompt in view.prompts)


def leave(runner, *, kind=None, priority=None):
    """The simulated operator no longer answers these prompts."""
    takes = runner.simulation.takes
    runner.simulation.takes = lambda p: takes(p) and p.kind != kind and p.priority != priority


def test_the_heat_goes_off_when_nobody_analyses_the_samples(path):
    runner = hasty(path, procedure={"point": ["measure", "analyse"], "attend_within": "5 min"})
    leave(runner, priority="bench")
    _, view = until(runner, lambda view: view.alarms, within=2000)
    assert "analysed" in view.alarms[0].text


def test_a_point_is_of_the_moment_of_sampling_even_in_a_pause(path):
    runner = hasty(path)
    pause = runs.once(asks("sample"), lambda view: runner.request(Pause()))
    go_on = runs.once(
        lambda view: pause.done and view.time > pause.done[0] + 300,
        lambda view: runner.request(Pause(False)),
    )
    records, _ = until(runner, lambda view: go_on.done and view.points_done, pause, go_on)
    (drawn,) = (r.time for r in records if r.kind == "answer" and "Draw" in r.text)
    assert [r.time for r in records if r.kind == "point"] == [drawn]
    assert not [r for r in records if drawn < r.time < go_on.done[0] and r.kind == "set"]


def test_a_pause_does_not_keep_the_call_to_sample_open(path):
    runner = hasty(path)
    leave(runner, kind="sample")

    def upset(view):
        runner.request(Pause())
        runner.simulation.set_fault("unplug")

    pause = runs.once(asks("sample"), upset)
    _, view = until(runner, lambda view: pause.done and not view.steady, pause)
    assert not asks("sample")(view) and view.state == "paused"


def test_cooling_cannot_be_skipped_while_the_still_is_hot(path):
    runner = hasty(path, procedure={"point": ["isolate", "vent", "draw"]})
    skip = runs.once(
        lambda view: view.points_done and "to cool" in view.waiting_for,
        lambda view: runner.request(Skip()),
    )
    records, view = until(runner, asks("draw"), skip)
    assert view.readings["thermometer"].value < 318.15
    assert "45.00 °C" in runs.texts(records, "refused")[0]


def test_a_repeat_cools_the_still_again_before_it_is_drained(path):
    runner = hasty(path, procedure={"finish": ["cool", {"text": "Drain the still."}]})
    repeat = runs.once(asks("ask"), lambda view: runner.request(Repeat(1)))
    _, view = until(runner, lambda view: view.points_done == 2 and asks("ask")(view), repeat)
    assert view.readings["thermometer"].value < 318.15


def test_a_cool_thermometer_does_not_open_a_hot_boiler(path):
    """It sits in the vapour's path, and cools first once the boiling has stopped."""
    runner = hasty(path)
    laboratory = runner.simulation.laboratory
    laboratory._temperature_bias = -40.0
    state = laboratory.still.state
    state.jacket = state.liquid = state.sensed = 335.0
    until(runner, asks("charge"))
    assert state.jacket < 318.3


def test_a_failed_gauge_does_not_pass_for_room_pressure(path):
    gauge = {"instruments": {"gauge": {"model": "pfeiffer-tpg", "port": "COM7"}}}
    rig = runs.rig(**gauge, roles={"pressure": {"instrument": "gauge", "max": "5 atm"}})
    test = {"do": "leak test", "pressure": "4 atm", "time": "1 min"}
    runner = hasty(path, rig, procedure={"start": [test]})
    laboratory = runner.simulation.laboratory
    raw = laboratory.raw

    def break_gauge(view):
        laboratory.raw = lambda role: None if role == "pressure" else raw(role)

    breaking = runs.once(lambda view: "Charge 1" in view.activity, break_gauge)
    _, view = until(runner, lambda view: view.alarms or asks("charge")(view), breaking)
    assert "room pressure" in view.alarms[0].text


def test_a_sealed_still_is_not_heated_with_its_vent_open(path):
    runner = hasty(path, **SEALED)
    modes = []
    note = runs.once(
        asks("seal"), lambda view: modes.append(runner.simulation.laboratory.still.manostat.mode)
    )
    until(runner, lambda view: "heater_power" in view.targets, note)
    assert modes == ["off"]


@pytest.mark.parametrize("upset", ["alarm", "stop"])
def test_a_sealed_still_that_the_safe_state_vented_is_sealed_again(path, upset):
    rig = runs.rig(safe_state=["heat off", "vent"], roles={"pressure": {"max": "5 atm"}})
    runner = hasty(path, rig, **SEALED)
    simulation = runner.simulation
    simulation.stops_at_alarm = False

    def heating(view):
        return "heater_power" in view.targets

    def mend(view):
        for prompt in (prompt for prompt in view.prompts if prompt.kind == "alarm"):
            simulation.set_fault("unplug", False)
            runner.request(Answer(prompt.id, "continue"))

    def goes_on(view):
        venting = "room pressure" in view.waiting_for
        return not view.alarms and (venting or heating(view) or asks("heat")(view))

    if upset == "stop":
        until(runner, heating)
        _, view = until(resume_demo(path, agree=True), goes_on)
    else:
        unplug = runs.once(heating, lambda view: simulation.set_fault("unplug"))
        alarm = runs.once(lambda view: view.alarms, lambda view: None)
        _, view = until(runner, lambda view: alarm.done and goes_on(view), unplug, alarm, mend)
    assert "room pressure" in view.waiting_for  # the first step of charging and sealing


def test_each_boiling_check_has_its_own_liquid(path):
    checks = [{"do": "boiling check", "component": n, "tolerance": "80 K"} for n in (1, 2)]
    runner = hasty(path, procedure={"start": checks})
    records, _ = until(runner, lambda view: "Charge 1" in view.activity)
    assert [r.data["x"] for r in records if r.kind == "charged"] == [[1, 0], [0, 1]]


def test_a_skipped_charge_is_not_weighed(path):
    plan = runs.plan("static-cell", charges=[0.3, 0.6], procedure={"start": []})
    runner = start_demo("static-cell", path, plan=plan)
    skip = runs.once(asks("bench"), lambda view: runner.request(Skip()))
    records, _ = until(runner, asks("charge"), skip)
    assert {r.data["specimen"] for r in records if r.kind == "measurement"} == {"Charge 2"}


def test_a_cooling_valve_that_has_dropped_out_is_switched_on_again(path):
    valve_only = {"cooling_valve": WATCHED["roles"]["cooling_valve"]}
    rig = runs.rig(instruments=WATCHED["instruments"], roles=valve_only)
    runner = hasty(path, rig)
    valve = runner.simulation.laboratory.switches["cooling_valve"]
    drop = runs.once(runs.heating, lambda view: setattr(valve, "on", False))
    records, view = until(runner, lambda view: drop.done and valve.on, drop)
    assert view.time - drop.done[0] < 90 and runs.heating(view)
    assert runs.texts(records, "set").count("Turn the cooling valve on.") == 1


def test_a_lost_link_to_the_cooling_valve_is_an_alarm(path):
    runner = hasty(path, runs.rig(**WATCHED))
    unplug = runs.once(runs.heating, lambda view: runner.simulation.lines["COM9"].unplug())
    _, view = until(runner, lambda view: view.alarms, unplug, within=700)
    assert "Cooling valve" in view.alarms[0].text


def test_a_watchdog_that_cannot_be_set_is_announced(path, monkeypatch):
    def unlicensed(driver, seconds):
        raise RefusedError("This unit has no watchdog, or no licence for it.")

    monkeypatch.setattr(Huber, "feed_watchdog", unlicensed)
    runner = start_demo("glycol", path, plan=runs.plan("glycol", procedure={"start": []}))
    heat = runs.once(lambda view: "heater" in view.targets, lambda view: None)
    records, _ = until(runner, lambda view: heat.done and view.time > heat.done[0] + 100, heat)
    (warning,) = (text for text in runs.texts(records, "warning") if "watchdog" in text)
    assert "goes on heating" in warning


def test_a_heater_that_will_not_go_off_cannot_be_acknowledged(path):
    runner = hasty(path, procedure={"start": [{"do": "wait", "time": "1 h"}]})
    simulation = runner.simulation
    simulation.stops_at_alarm = False
    simulation.set_fault("stuck relay")

    def insist(view):
        for prompt in (prompt for prompt in view.prompts if prompt.kind == "alarm"):
            runner.request(Answer(prompt.id, "continue"))

    tripped = runs.once(lambda view: view.alarms, lambda view: None)
    records, _ = until(
        runner, lambda view: tripped.done and view.time > tripped.done[0] + 90, tripped, insist
    )
    assert "The heater is off, but" in runs.texts(records, "alarm")[0]
    assert not runs.texts(records, "acknowledged")


def test_an_unread_thermometer_is_no_sign_of_a_stuck_heater(path):
    runner = hasty(path, runs.rig(**TYPED), charges=[0.4, 0.6])
    off = runs.once(lambda view: view.points_done and "to cool" in view.waiting_for, lambda v: None)
    lunch = runs.once(
        lambda view: off.done and view.time > off.done[0] + 200,
        lambda view: setattr(runner.simulation, "automatic", False),
    )
    _, view = until(
        runner, lambda view: lunch.done and view.time > lunch.done[0] + 2000, off, lunch
    )
    assert not view.alarms


def test_a_question_left_open_overnight_does_not_stop_the_morning_s_heating(path):
    room = {"room": {"instrument": "typed", "unit": "°C", "every": "1 h"}}
    night = [{"do": "wait", "time": "10 min"}]
    runner = hasty(
        path, runs.rig(roles=room), procedure={"start": ["cool", *night], "attend_within": "5 min"}
    )
    leave(runner, kind="read")
    heat = runs.once(asks("heat"), lambda view: None)
    _, view = until(runner, lambda view: heat.done and view.time > heat.done[0] + 60, heat)
    assert not view.alarms


def test_a_sensor_may_wait_for_a_typed_room_temperature(path):
    roles = {
        "thermometer": {"sensor": {"reference_junction": "ambient"}},
        "room": {"instrument": "typed", "unit": "°C"},
    }
    runner = hasty(path, runs.rig(roles=roles), procedure={"start": [{"text": "Look."}]})
    runner.simulation.automatic = False
    _, view = until(runner, lambda view: view.time > 200)
    assert asks("read")(view) and not view.alarms


def test_agreeing_beforehand_does_not_heat_after_an_alarm(path):
    runner = hasty(path)
    unplug = runs.once(runs.heating, lambda view: runner.simulation.set_fault("unplug"))
    until(runner, lambda view: view.alarms, unplug)
    records, _ = until(resume_demo(path, agree=True), runs.heating)
    assert "Ready to heat?" in runs.texts(records, "answer")
    assert "no good reading" in runs.texts(records, "warning")[0]


def test_a_cold_run_that_is_left_paused_closes_itself(path):
    runner = hasty(path, runs.rig(poll="1 min"))
    runner.request(Pause())
    days = runs.once(lambda view: view.time > 100, lambda view: skip_days())

    def skip_days():
        runner._campaign._paused_at -= 72 * 3600

    ending, _ = runs.drive(runner, lambda view: days(view) or (view.time > 600 and runner.stop()))
    assert ending.state == "stopped" and ending.time < 300


def test_resume_turns_the_heat_off_even_if_another_instrument_is_missing(path, monkeypatch):
    runner, simulations, peer = hasty(path), [], Simulation.peer
    until(runner, runs.heating)

    def without_the_meter(simulation, port, now):
        simulations.append(simulation)
        simulation.laboratory.still.heater.mode = "power"  # as a kill leaves it
        simulation.laboratory.still.heater.power = 0.3
        line = peer(simulation, port, now)
        if port == "ASRL4::INSTR":
            line.unplug()
        return line

    monkeypatch.setattr(Simulation, "peer", without_the_meter)
    with pytest.raises(SetupError, match="meter") as caught:
        resume_demo(path)
    assert simulations[0].laboratory.still.heater.mode == "off"
    assert "The heater is off" in str(caught.value)


def test_a_replaced_rig_cannot_change_the_points_already_measured(path):
    runner = hasty(path)
    until(runner, lambda view: view.points_done)
    before = Run.open(path).results().points[0].temperature

    def resume(rig):
        world = Simulation(runs.DEMO, 1, rig, None)
        resumed = take_up(path, rig=rig, world=world, stand_in=world)
        until(resumed, lambda view: True)

    with pytest.raises(StillError, match="--sensors"):
        resume(runs.rig(roles={"thermometer": {"sensor": {"offset": "0.5 K"}}}))
    resume(runs.rig(instruments={"controller": {"port": "COM11"}}))
    assert Run.open(path).results().points[0].temperature == before


def test_a_bath_that_reports_no_faults_is_warned_of_once(tmp_path, monkeypatch):
    read = Huber.read
    monkeypatch.setattr(Huber, "read", lambda self: [noting_status(r, None) for r in read(self)])
    runner = start_demo("glycol", tmp_path / "run.still")
    _, records = runs.drive(runner, lambda view: view.time > 120 and runner.stop())
    assert sum("gives no status" in text for text in runs.texts(records, "warning")) == 1
