import socket

import pytest

from simulators import EXAMPLES
from still_control import Experiment, Plan, Rig, SetupError, StillError, start_run
from still_control.setup.system import System
from tests import runs


def problems_of(load):
    with pytest.raises(SetupError) as caught:
        load()
    return "\n".join(caught.value.problems)


def test_every_problem_of_a_rig_is_reported_at_once():
    found = problems_of(
        lambda: runs.rig(
            pol="5 s",
            still={"charge_volum": "1 L"},
            instruments={
                "controller": {"model": "eurotherm-modbos"},
                "meter": {"settings": {"x": 1}},
            },
            roles={
                "thermometer": {"max": None},
                "pressure": {"max": "115"},
                "refractometer": {"instrument": "pace"},
                "balanse": {"instrument": "typed"},
            },
        )
    )
    for expected in (
        "pol: unknown key. Did you mean 'poll'?",
        "still.charge_volum: unknown key. Did you mean 'charge_volume'?",
        "eurotherm-modbus",
        "instruments.meter",
        "roles.thermometer.max: is missing",
        "roles.pressure.max: '115' needs a number and a unit of pressure",
        "druck-pace gives pressure, and this role needs refractive_index",
        "Did you mean 'balance'?",
    ):
        assert expected in found


def test_a_voltmeter_is_no_thermometer_without_a_sensor():
    assert "needs temperature" in problems_of(
        lambda: runs.rig(roles={"thermometer": {"sensor": None}})
    )


def test_a_gauge_pressure_needs_a_barometer():
    changes = {"pressure": {"sensor": {"kind": "gauge"}}}
    assert "'barometer'" in problems_of(lambda: runs.rig(roles=changes))


def test_the_safe_state_must_turn_the_heat_off():
    assert "heat off" in problems_of(lambda: runs.rig(safe_state=["cooling on"]))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"steady": {"windw": "5 min"}}, "Did you mean 'window'?"),
        ({"charges": [0.2, 40]}, "charges #2.x: mole fractions lie from 0 to 1"),
        ({"charges": [[0.2, 0.3, 0.5]]}, "give 2 numbers"),
        ({"control": {"targets": ["95 °C"]}}, "not a unit of pressure"),
        ({"control": {"power": 30}}, "control.power"),
        ({"control": {"power": None}}, "give either power"),
        ({"procedure": {"point": ["heat off", "draw"]}}, "taken at equilibrium"),
        ({"procedure": {"point": ["mesure"]}}, "Did you mean 'measure'?"),
        ({"procedure": {"charge": ["seal", "charge"]}}, "comes after"),
        ({"samples": {"standards": None, "calibration": "nope.toml"}}, "there is no file"),
        ({"format": 2}, "Upgrade"),
    ],
)
def test_a_bad_plan_names_the_cause(changes, expected):
    assert expected in problems_of(lambda: runs.plan(**changes))


@pytest.mark.parametrize(
    ("rig", "plan", "expected"),
    [
        ({}, {"components": ["acetome", "2-propanol"]}, "acetone"),
        ({}, {"components": ["acetone", "67-64-1"]}, "twice"),
        ({}, {"model": "wilsen"}, "'wilson'"),
        ({}, {"control": {"targets": ["2 atm"]}}, "roles.pressure.max is 115.00 kPa"),
        ({}, {"control": {"power": None, "jacket": "160 °C"}}, "roles.heater.max"),
        ({"roles": {"manostat": None}}, {}, "no manostat"),
        ({"roles": {"refractometer": None}}, {}, "no refractometer"),
        ({"still": {"receiver_volume": None}}, {}, "receiver_volume"),
    ],
)
def test_a_plan_must_suit_its_rig(rig, plan, expected):
    assert expected in problems_of(lambda: Experiment(runs.rig(**rig), runs.plan(**plan)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_rig_opens_however_notepad_saved_it(tmp_path, encoding):
    file = tmp_path / "rig.toml"
    file.write_bytes(EXAMPLES[runs.DEMO].rig_text.replace("\n", "\r\n").encode(encoding))
    assert Rig.load(file).roles["thermometer"].maximum == pytest.approx(368.15)


def test_text_that_is_not_toml_gives_its_line():
    assert "line 2" in problems_of(lambda: Plan.from_text('title = "x"\nwindow = 5 min'))


def test_missing_and_silent_instruments_are_all_named_and_no_run_is_made(tmp_path, path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        port = f"socket://127.0.0.1:{silent.getsockname()[1]}"
        typed = {"instrument": "typed", "unit": "kPa"}
        rig = runs.rig(
            instruments={
                "controller": {"port": port, "settings": {"timeout": 0.05, "quiet_time": 0.05}},
                "atago": {"port": str(tmp_path / "no-such-port")},
            },
            roles={
                "thermometer": {"instrument": "typed", "unit": "mV", "every": "1 min"},
                "pressure": typed | {"every": "1 min"},
                "manostat": typed,
            },
        )
        found = problems_of(lambda: start_run(runs.plan(), rig, path))
    assert "instruments.controller" in found
    assert "no-such-port" in found
    assert not path.exists()


def test_an_existing_file_is_never_overwritten(path):
    path.write_text("a thesis")
    with pytest.raises(StillError, match="never overwritten"):
        runs.short_demo(path)
    assert path.read_text() == "a thesis"


def test_amounts_to_weigh_follow_handbook_densities():
    system = System(runs.plan())
    assert system.masses((1, 0), 100e-6)[0] == pytest.approx(0.0788, abs=0.0004)
    acetone, propanol = system.masses((0.5, 0.5), 100e-6)
    assert acetone / propanol == pytest.approx(58.08 / 60.10, abs=1e-3)


def test_draining_half_of_a_pure_liquid_makes_an_even_mixture():
    # The two molar volumes differ by 4 %, so 50 mol % of acetone is 49 % by volume.
    text = System(runs.plan()).drain_and_add((0, 1), (0.5, 0.5), 100e-6)
    assert text.startswith("drain 49.") and text.endswith("mL of acetone")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"poll": "5 min"}, "poll: must be 60 s or less"),
        ({"roles": {"barometer": {"instrument": "pace"}}}, "repeat the reading of roles.pressure"),
    ],
)
def test_a_rig_that_would_blind_safety_is_refused(changes, expected):
    assert expected in problems_of(lambda: runs.rig(**changes))


def test_a_slow_poll_needs_no_other_change():
    assert runs.rig(poll="1 min").roles["thermometer"].stale_after == 180


def test_a_checklist_that_would_never_be_shown_is_refused():
    steps = {"charge": [{"do": "charge", "checklist": ["Goggles"]}]}
    assert "takes no checklist" in problems_of(lambda: runs.plan(procedure=steps))


@pytest.mark.parametrize("written", [r'"C:\Users\me\nd.toml"', r'"lab\nd.toml"'])
def test_backslashes_in_double_quotes_are_explained(written):
    text = f"compounds = {written}\n{runs.plan_text()}"
    assert "single quotes" in problems_of(lambda: Plan.from_text(text))


def test_a_windows_path_in_a_plan_works_anywhere(tmp_path):
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab" / "new.toml").write_text("# none")
    plan = Plan.from_text("compounds = 'lab\\new.toml'\n" + runs.plan_text(), tmp_path)
    assert plan.attachments == {"compounds": "# none"}


def test_a_rig_is_read_in_this_computer_s_code_page(tmp_path, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1251")
    (tmp_path / "rig.toml").write_bytes(runs.rig_text(name="Куб").encode("cp1251"))
    assert Rig.load(tmp_path / "rig.toml").name == "Куб"


def test_a_rig_copied_from_a_web_page_opens():
    text = runs.rig_text().replace(" = ", "\N{NO-BREAK SPACE}= ").replace("\n", "\r")
    assert Rig.from_text(text).poll == 8


def test_the_webhook_s_address_stays_out_of_what_is_published():
    rig = runs.rig(webhook="http://127.0.0.1:9/secret")
    assert "secret" not in rig.public_text
    assert Rig.from_text(rig.public_text).roles.keys() == rig.roles.keys()
