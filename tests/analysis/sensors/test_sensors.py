import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.errors import AnalysisError
from analysis.sensors import sensor_from_table

ICE = 273.15
# NIST ITS-90 tables, mV with the junction at 0 °C.
CELSIUS = (-50, 25, 50, 80, 100, 150, 200, 300)
MILLIVOLTS = {
    "T": (-1.819, 0.992, 2.036, 3.358, 4.279, 6.704, 9.288, 14.862),
    "K": (-1.889, 1.000, 2.023, 3.267, 4.096, 6.138, 8.138, 12.209),
    "J": (-2.431, 1.277, 2.585, 4.187, 5.269, 8.010, 10.779, 16.327),
}


def couple(letter="T", junction="0 °C", **keys):
    table = {"kind": "thermocouple", "type": letter, "reference_junction": junction}
    return sensor_from_table(table | keys)


def mercury(**keys):
    return sensor_from_table({"kind": "mercury", "temperature": "20 °C", "latitude": 40} | keys)


@pytest.mark.parametrize("letter", MILLIVOLTS)
def test_thermocouples_match_the_nist_tables(letter):
    for celsius, millivolts in zip(CELSIUS, MILLIVOLTS[letter], strict=True):
        assert round(couple(letter).invert(celsius + ICE) * 1e3, 3) == millivolts
        # Half a printed digit, 0.5 µV, is 0.015 K at the least slope here.
        assert couple(letter).convert(millivolts / 1e3) - ICE == pytest.approx(celsius, abs=0.015)


def test_a_warm_junction_adds_voltage_not_temperature():
    assert round(couple("K", "25 °C").convert(4.096e-3) - ICE, 1) == 124.3
    measured = couple("K", "ambient")
    assert round(measured.convert(4.096e-3, ambient=25 + ICE) - ICE, 1) == 124.3
    with pytest.raises(AnalysisError, match="no ambient temperature"):
        measured.convert(4.096e-3)


@pytest.mark.parametrize(
    ("celsius", "ohms"),
    [
        (-50, 80.3063),
        (25, 109.7347),
        (50, 119.3971),
        (100, 138.5055),
        (150, 157.3251),
        (200, 175.856),
    ],
)
def test_pt100_matches_iec_60751(celsius, ohms):
    sensor = sensor_from_table({"kind": "pt100"})
    assert round(sensor.invert(celsius + ICE), 4) == ohms
    assert sensor.convert(ohms) - ICE == pytest.approx(celsius, abs=2e-4)


def test_pt1000_with_leads():
    sensor = sensor_from_table({"kind": "pt100", "r0": "1000 ohm", "leads": "2 ohm"})
    assert sensor.convert(1387.055) - ICE == pytest.approx(100, abs=1e-4)


def test_barometer_example():
    assert round(mercury().convert(0.760)) == 100945


@pytest.mark.parametrize(("celsius", "millimetres"), [(20, 2.47), (22, 2.72), (23, 2.84)])
def test_tabulated_temperature_corrections_of_a_brass_barometer(celsius, millimetres):
    sensor = sensor_from_table({"kind": "mercury", "temperature": "ambient", "gravity": 9.80665})
    height = sensor.convert(0.760, ambient=celsius + ICE) / 133.3224
    assert round(760 - height, 2) == millimetres


def test_well_adds_the_fall_of_its_own_level():
    well = mercury(style="well", tube_diameter="5 mm", well_diameter="50 mm")
    assert well.convert(0.5) == pytest.approx(mercury().convert(0.505))


def test_open_manometers_and_gauges_become_absolute():
    column = mercury().convert(0.2)
    assert mercury(against="below atmosphere", atmosphere="100 kPa").convert(0.2) == pytest.approx(
        1e5 - column
    )
    both = mercury(against="above atmosphere", temperature="ambient")
    assert both.needs == ("temperature", "pressure")
    room = {"temperature": 20 + ICE, "pressure": 99e3}
    assert both.convert(0.2, ambient=room) == pytest.approx(99e3 + column)
    assert sensor_from_table({"kind": "gauge"}).convert(1.5e5, ambient=99e3) == 249e3


def test_boiling_water_finds_an_offset():
    # Steam tables: water boils at 80, 90 and 100 °C at these pressures.
    steam = {"47.414 kPa": "80.41 °C", "70.182 kPa": "90.38 °C", "101.418 kPa": "100.41 °C"}
    points = [{"pressure": pressure, "reading": reading} for pressure, reading in steam.items()]
    sensor = couple(boiling={"liquid": "water", "points": points})
    assert sensor.convert(couple().invert(95.4 + ICE)) - ICE == pytest.approx(95, abs=0.002)
    # s / √3 = 0.01 K, widened by t(2) / 1.96.
    assert sensor.budget(4e-3)["correction"] == pytest.approx(0.01 * 4.303 / 1.96, rel=0.05)
    assert "from boiling water" in sensor.describe()


def test_a_curve_bends_only_when_the_comparisons_ask():
    def sensor(error):
        curve = [{"reading": f"{t} °C", "true": f"{t + error(t)} °C"} for t in range(0, 126, 25)]
        return sensor_from_table({"curve": curve})

    assert sensor(lambda t: 0.3 - 1e-4 * t * t).convert(60 + ICE) - ICE == pytest.approx(59.94)
    noisy = sensor(lambda t: 0.3 + 0.01 * (-1) ** t)
    assert noisy.convert(200 + ICE) - ICE == pytest.approx(200.3)


def test_budget_follows_the_seebeck_slope():
    sensor = couple(uncertainty="2 µV", u_reference_junction="0.1 K")
    budget = sensor.budget(3.358e-3, 1e-6)
    # NIST: 45.3 µV/K at 80 °C, and 38.7 at 0 °C.
    expected = {"reading": 1 / 45.3, "sensor": 2 / 45.3, "reference junction": 0.1 * 38.7 / 45.3}
    assert budget == pytest.approx(expected, rel=0.003)


@given(st.floats(230, 570), st.sampled_from("TKJ"))
def test_invert_undoes_convert(kelvin, letter):
    curve = [{"reading": "0.2 °C", "true": "0 °C"}, {"reading": "100.9 °C", "true": "100 °C"}]
    for sensor in (couple(letter, "21 °C", curve=curve), sensor_from_table({"kind": "pt100"})):
        assert sensor.convert(sensor.invert(kelvin)) == pytest.approx(kelvin, abs=1e-7)


def test_every_problem_is_reported_at_once():
    with pytest.raises(AnalysisError) as caught:
        sensor_from_table({"kind": "thermocouple", "type": "Q", "ofset": "1 K", "uncertainty": 0.1})
    keys = {line.split(":")[0] for line in str(caught.value).splitlines()}
    assert keys == {"type", "reference_junction", "ofset", "uncertainty"}
    assert "Did you mean offset?" in str(caught.value)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: couple().convert(4.0), "4000 mV is outside"),
        (lambda: couple().convert(math.nan), "outside"),
        (lambda: sensor_from_table({"kind": "pt100"}).convert(1e6), "outside the range"),
        (lambda: couple(junction="ambient").convert(4e-3, ambient=25), "25 K is not a likely"),
        (lambda: couple(junction="25 K"), "not a likely reference junction"),
        (lambda: couple(offset="1 K", curve=[]), "Keep one correction"),
        (lambda: sensor_from_table({"kind": "gauge"}, quantity="temperature"), "gives pressure"),
        (
            lambda: sensor_from_table({"offset": "1 K"}, quantity="pressure"),
            "not a unit of pressure",
        ),
        (
            lambda: couple(
                boiling={
                    "liquid": "ethanol",
                    "points": [{"pressure": "1 atm", "reading": "100 °C"}],
                }
            ),
            "Check the liquid",
        ),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(AnalysisError, match=cause):
        make()
