import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from drivers import Ports, RefusedError, SettingsError, models
from drivers.units import UNITS, last_digit
from simulators.contract.bench import SETUPS, Bench
from simulators.emulators import BUILT_IN as EMULATED
from simulators.emulators.units import from_si

MODELS = models()
REFERENCE = Path(__file__).parents[2] / "docs" / "reference"


def problems_of(model, port, settings):
    try:
        Ports().open(model, port, settings)  # nothing is sent yet
    except SettingsError as error:
        return str(error).splitlines()
    return []


def test_every_problem_is_reported_at_once():
    given = {"adress": 2, "baud": "fast", "decimals": 5, "timeout": 0, "remote_setpoint": "maybe"}
    problems = problems_of("eurotherm-modbus", "socket://no-number", given)
    causes = ["port number", "mean 'address'", "whole number", "0, 1, 2", "from 0.01", "true or"]
    assert [cause in text for cause, text in zip(causes, problems, strict=True)] == [True] * 6


@pytest.mark.parametrize(
    ("model", "port", "settings", "cause"),
    [
        ("hubber", "COM1", {}, "Did you mean 'huber'?"),
        ("34401A", "COM1", {}, "Did you mean 'keysight-34401a'?"),
        ("huber", "", {}, "is not a port"),
        ("huber", "bath:8101", {}, "as socket://bath:8101"),
        ("huber", "tcp://bath:8101", {}, "not a known kind of port"),
        ("druck-pace", "COM1", {}, "reference (absolute or gauge)"),
        ("metrohm-titrino", "COM1", {"method": "A)\r\n$G"}, "only plain characters"),
        ("generic-line", "COM1", {"quantity": "pressure"}, "not a known unit of pressure"),
        ("generic-line", "COM1", {"quantity": "switch", "pattern": "("}, "regular expression"),
        ("generic-line", "COM1", {"quantity": "switch", "pattern": "x"}, "one group"),
        ("generic-line", "COM1", {"quantity": "switch", "write": "ON"}, "{value}"),
        ("generic-line", "COM1", {"quantity": "switch", "trigger": "Ω?"}, "one byte"),
        ("generic-modbus", "COM1", {"quantity": "power", "register": 1, "table": "coil"}, "a bit"),
    ],
)
def test_a_problem_names_its_cause(model, port, settings, cause):
    (problem,) = problems_of(model, port, settings)
    assert cause in problem
    with pytest.raises(SettingsError):
        Ports().open(model, port, settings)


def test_text_from_a_command_line_and_values_from_a_rig_mean_the_same():
    ports = Ports()
    typed = {"address": "0x10", "unit": "°f", "remote_setpoint": "Yes", "timeout": "2"}
    filed = {"address": 16, "unit": "F", "remote_setpoint": True, "timeout": 2}
    assert ports.open("eurotherm-modbus", "p", typed) is ports.open("eurotherm-modbus", "p", filed)


TEXT = st.text("0x1-.e(){}[\\°Ω ,C%", max_size=8)
VALUES = TEXT | st.integers() | st.floats() | st.booleans() | st.lists(TEXT)


@pytest.mark.parametrize("model", ["eurotherm-modbus", "generic-scpi", "generic-modbus"])
@given(data=st.data())
def test_any_settings_give_problems_or_an_instrument(model, data):
    names = st.sampled_from([setting.name for setting in MODELS[model].settings])
    settings = SETUPS[model][0] | data.draw(st.dictionaries(names, VALUES, max_size=2))
    assert problems_of(model, "p", settings) or Ports().open(model, "p", settings).quantities


def test_an_ability_that_it_lacks_is_refused():
    with pytest.raises(RefusedError, match="lacks the ability set_temperature or set_power"):
        Bench("mks-902b").instrument.heat_off()


def test_every_model_has_an_emulator():
    assert set(EMULATED) <= set(MODELS) and len(EMULATED) == len(MODELS)


def test_the_manual_gives_each_model_its_serial_settings_and_its_exposure():
    page = REFERENCE / "instruments.md"
    rows = [line.split(" | ") for line in page.read_text(encoding="utf-8").splitlines()]
    for name in EMULATED:
        (row,) = (row for row in rows if len(row) == 6 and f"`{name}`" in row[0])
        assert str(MODELS[name].serial or "") in row[3]
        assert (row[4] != "no") == MODELS[name].checksum


def test_the_manuals_generic_settings_work():
    page = (REFERENCE / "generic-drivers.md").read_text(encoding="utf-8")
    examples = [tomllib.loads(text) for text in re.findall(r"```toml\n(.*?)```", page, re.DOTALL)]
    assert len(examples) == 4
    for settings in examples:
        bench = Bench(settings.pop("model"), settings)
        if "set_power" in bench.instrument.abilities:
            bench.instrument.set_power(1.0)
            assert bench.wiring.heater.power == pytest.approx(1.0)
        assert bench.is_true(bench.instrument.measure()[0])


def test_drivers_and_emulators_agree_on_units():
    for units in UNITS.values():
        for symbol, unit in units.items():
            assert from_si(unit.to_si(12.5), symbol) == pytest.approx(12.5, rel=1e-9), symbol


@pytest.mark.parametrize(("text", "step"), [("78.30", 0.01), ("-5", 1), ("2.0000E-2", 1e-6)])
def test_last_digit(text, step):
    assert last_digit(text) == pytest.approx(step)


def test_importing_loads_no_protocol_library():
    libraries = {"serial", "pyvisa", "pymodbus"}
    code = f"import sys, drivers; drivers.models(); print({libraries} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
