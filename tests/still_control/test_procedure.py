import numpy as np
import pytest

from simulators import EXAMPLES, start_demo
from still_control import AddCharge, Answer, Note, Repeat, Run, Skip
from still_control.decisions.control import Loop
from tests import runs

TYPED = {
    "instruments": None,
    "roles": {
        "thermometer": {"instrument": "typed", "unit": "mV", "resolution": 0.001, "every": "1 min"},
        "pressure": {
            "instrument": "typed",
            "unit": "mm",
            "resolution": 0.1,
            "every": "1 min",
            "sensor": {"kind": "mercury", "temperature": "22 °C", "latitude": 40},
        },
        "heater": {"instrument": "typed"},
        "manostat": {"instrument": "typed", "unit": "mmHg"},
        "refractometer": {"instrument": "typed", "resolution": 0.0001},
    },
}
OTHER_MODELS = {
    "instruments": {
        "controller": {"model": "eurotherm-bisynch"},
        "meter": {"model": "keithley-2000", "settings": {"function": "resistance"}},
        "pace": {"model": "vacuubrand-cvc3000", "port": "COM5", "settings": None},
        "gauge": {"model": "mks-902b", "port": "COM7"},
        "atago": {"model": "vaisala-pr23", "port": "udp://127.0.0.1:50023"},
        "scales": {"model": "sartorius-sbi", "port": "COM8"},
    },
    "roles": {
        "thermometer": {"sensor": {"kind": "pt100", "type": None, "reference_junction": None}},
        "pressure": {"instrument": "gauge"},
        "balance": {"instrument": "scales", "unit": None, "resolution": None},
    },
}


def assert_true_to_the_simulator(runner):
    results = Run.open(runner.path).results()
    assert results.points and {point.status for point in results.points} == {"ok"}
    assert max(map(abs, runs.scaled_errors(runner, results))) < 4
    for point in results.points:
        truth = runner.simulation.truth(point.number)
        temperature, pressure = point.as_measured or (point.temperature, point.pressure)
        assert temperature == pytest.approx(truth["temperature"], abs=4 * point.u_temperature)
        assert pressure == pytest.approx(truth["pressure"], abs=max(4 * point.u_pressure, 80))
    return results


@pytest.mark.parametrize("changes", [TYPED, OTHER_MODELS], ids=["typed", "other models"])
def test_the_demo_runs_on_another_rig_file_alone(path, changes):
    runner = runs.short_demo(path, rig=runs.rig(**changes))
    assert runner.run().state == "finished"
    assert_true_to_the_simulator(runner)


@pytest.mark.parametrize("example", [name for name in EXAMPLES if name != runs.DEMO])
def test_each_example_measures_a_true_point(path, example):
    whole = runs.plan(example).table
    index = len(whole.charges) * 2 // 3
    plan = runs.plan(example, charges=[{"x": list(whole.charges[index].x), "target": 1}])
    runner = start_demo(example, path, plan=plan)
    ending, records = runs.drive(runner, lambda view: None)
    assert ending.state == "finished" and not runs.texts(records, "alarm")
    assert all("passed" in text for text in runs.texts(records, "check"))
    (point,) = assert_true_to_the_simulator(runner).points
    held = point.temperature if whole.control.quantity == "temperature" else point.pressure
    assert held == pytest.approx(whole.control.targets[0], rel=0.003)
    times = [r.time for r in Run.open(path).readings() if r.channel == "thermometer"]
    assert np.diff(times).max() <= 10


def test_nothing_is_opened_hot_or_under_pressure(path):
    plan = runs.plan("othmer", charges=[{"x": 0.5, "target": 2}] * 2, procedure={"start": []})
    runner = start_demo("othmer", path, plan=plan)
    still, charged = runner.simulation.laboratory.still, []

    def script(view):
        kinds = {prompt.kind for prompt in view.prompts}
        if kinds & {"vent", "charge"}:
            assert still.state.liquid < 318.3 and still.heater.output == 0
        if "charge" in kinds:
            assert still.state.pressure == pytest.approx(still.air, abs=100)
            charged.append(view.points_done)
        if "draw" in kinds:
            assert still.heater.mode == "off"
        if 1 in charged:
            runner.stop()

    _, records = runs.drive(runner, script)
    assert set(charged) == {0, 1}
    asked = [text.split()[-1] for text in runs.texts(records, "answer") if "Standard" not in text]
    assert asked.index("heat?") < asked.index("now.") < asked.index("titrate.")


def test_a_sample_drawn_too_early_is_wrong(path):
    runner = runs.short_demo(path, charges=[0.15], steady={"fixed_wait": "16 min"})
    runner.run()
    (point,) = Run.open(path).results().points
    assert point.y[0] - runner.simulation.truth(1)["y"][0] > 0.02


def test_the_call_to_sample_is_withdrawn_if_steadiness_ends(path):
    runner = runs.short_demo(path)
    simulation = runner.simulation
    simulation.speed_while_asking = None

    def upset(view):
        simulation.automatic = False
        simulation.laboratory.still.state.boiler[0] *= 1.2

    first = runs.once(lambda view: view.steady, upset)

    def script(view):
        first(view)
        simulation.automatic |= not view.steady

    _, records = runs.drive(runner, script)
    order = [r.kind for r in records if r.kind in ("ready", "unsteady", "point")]
    assert order == ["ready", "unsteady", "ready", "point"]
    assert_true_to_the_simulator(runner)


def test_a_leak_fails_the_leak_test(path):
    test = {"do": "leak test", "pressure": "20 kPa", "time": "5 min"}
    runner = runs.short_demo(path, procedure={"start": [test]})
    runner.simulation.set_fault("leak")
    _, records = runs.drive(runner, lambda view: "Charge" in view.activity and runner.stop())
    (check,) = (record for record in records if record.kind == "check")
    assert not check.data["passed"]
    assert check.data["value"] == pytest.approx(80e3 / 5e3, rel=0.15)


def test_the_boiling_check_finds_a_thermometer_s_error(path):
    runner = runs.short_demo(path, procedure={"start": [{"do": "boiling check"}]})
    runner.simulation.laboratory._temperature_bias = 0.6
    _, records = runs.drive(runner, lambda view: "Charge" in view.activity and runner.stop())
    (check,) = (record for record in records if record.kind == "check")
    assert not check.data["passed"] and check.data["value"] == pytest.approx(0.6, abs=0.03)


def test_skip_repeat_note_and_an_added_charge(path):
    runner = runs.short_demo(path, charges=[0.2, 0.5])
    scripts = [
        runs.once(lambda view: "Charge 1" in view.activity, lambda view: runner.request(Skip())),
        runs.once(
            lambda view: view.points_done == 1,
            lambda view: [
                runner.request(r) for r in (Repeat(1), Note("<b>", 1), AddCharge((0.8,)))
            ],
        ),
    ]
    ending, records = runs.drive(runner, lambda view: [script(view) for script in scripts])
    points = assert_true_to_the_simulator(runner).points
    assert ending.state == "finished" and [point.charge for point in points] == [2, 2, 3]
    assert len(runs.texts(records, "charged")) == 2 and runs.texts(records, "note") == ["<b>"]


def test_an_advised_charge_lands_where_the_data_are_thin(path):
    runner = runs.short_demo(path, charges=[0.6, 0.75, 0.9], advised_charges=1)
    _, records = runs.drive(runner, lambda view: None)
    *_, last = Run.open(path).results().points
    (advice,) = runs.texts(records, "charge added")
    aimed = float(advice.split("x1 = ")[1].split(",")[0])
    assert last.number == 4 and aimed < 0.4 and last.x[0] == pytest.approx(aimed, abs=0.02)
    assert "mL of 2-propanol" in advice


def test_a_spoilt_sample_is_flagged_in_time_to_repeat_it(path):
    runner = runs.short_demo(path, charges=[0.15, 0.3, 0.45, 0.6, 0.75, 0.9, 0.5])
    vials = runner.simulation.laboratory.bench.vials
    spoil = runs.once(lambda view: "V7" in vials, lambda view: vials.update(V7=[0.66, 0.34]))

    def script(view):
        spoil(view)
        for prompt in (p for p in view.prompts if p.kind == "suspect" and "Point 7" in p.text):
            runner.request(Answer(prompt.id, "repeat it"))

    _, records = runs.drive(runner, script)
    assert [point.charge for point in Run.open(path).results().points][-2:] == [7, 7]
    assert "Point 7" in runs.texts(records, "flagged")[0]


def test_samples_can_wait_until_the_last_charge_is_done(path):
    runner = runs.short_demo(path, charges=[0.3, 0.6])
    simulation, statuses = runner.simulation, set()
    simulation.speed_while_asking = None

    def script(view):
        simulation.takes = lambda prompt: prompt.priority != "bench" or view.points_done == 2
        statuses.update(point.status for point in view.results.points) if view.results else None

    assert runs.drive(runner, script)[0].state == "finished"
    assert "waiting" in statuses
    assert_true_to_the_simulator(runner)


def test_a_typed_reading_takes_a_comma_and_queries_a_slip(path):
    runner = runs.short_demo(path, rig=runs.rig(**TYPED))
    runner.simulation.automatic, runner.simulation.speed_while_asking = False, None
    typing, asked = ["abc", "19.2", "type it again", "0,872"], []

    def script(view):
        for prompt in view.prompts:
            if prompt.kind == "set":
                runner.request(Answer(prompt.id))
            elif prompt.subject.get("role") == "thermometer" and typing:
                asked.append(prompt.problem or prompt.text)
                runner.request(Answer(prompt.id, typing.pop(0)))
        if "thermometer" in view.readings:
            runner.stop()

    runs.drive(runner, script)
    assert "not a number" in asked[1] and "Is that what you read?" in asked[2]
    (reading,) = (r for r in Run.open(path).readings() if r.channel == "thermometer")
    assert reading.raw == pytest.approx(0.872e-3)
    assert reading.value == pytest.approx(295.2, abs=0.1)  # NIST's type T table: 0.870 mV at 22 °C


@pytest.mark.parametrize("fault", [None, "frozen sensor"])
def test_a_warm_up_ends_before_boiling_even_if_the_thermometer_sees_nothing(tmp_path, fault):
    runner = runs.short_demo(tmp_path / "run.still", control={"power": "10 %", "warm_up": "25 %"})
    still, boosted = runner.simulation.laboratory.still, []

    def script(view):
        if still.heater.mode == "power" and still.heater.power == 0.25:
            boosted.append((view.time, still.state.boilup))
            if fault and len(boosted) == 1:
                runner.simulation.set_fault(fault)
        elif boosted:
            runner.stop()

    runs.drive(runner, script)
    times, boilups = zip(*boosted, strict=True)
    assert 60 < times[-1] - times[0] < 620
    assert not any(boilups)


def test_a_saturated_loop_does_not_wind_up():
    loop = Loop(gain=2.0, integral_time=60.0, integral=0.0, time=0.0, high=0.8)
    for time in range(10, 36000, 10):
        loop.follow(loop.output(5.0), time)
    assert loop.output(5.0) == 0.8
    assert loop.output(-0.05) == pytest.approx(0.7)  # it lets go as soon as the error turns
