import numpy as np
import pytest

from analysis.composition import (
    NotebookOptions,
    StandardsOptions,
    compose_table,
    open_calibration,
)
from analysis.composition.tables.typed import parse_purity, parse_readings
from analysis.errors import AnalysisError
from analysis.sensors import sensor_from_table

NAMES = ("ethanol", "water")
X1 = np.linspace(0, 1, 6)
W1 = X1 * 46.06844 / (X1 * 46.06844 + (1 - X1) * 18.01528)
ND = 1.33 + 0.05 * X1


def table(header, *columns):
    return "\n".join(
        [header, *(",".join(f"{v:.7g}" for v in row) for row in zip(*columns, strict=True))]
    )


@pytest.fixture(scope="module")
def line():
    return open_calibration(table("x1,nD", X1, ND), StandardsOptions(components=NAMES)).calibration


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        (table("nD20,x2", ND, 1 - X1), "1.355"),
        (table("x_water,Refractive index", 1 - X1, ND), "1.355"),
        (table("ethanol (wt%),RI", 100 * W1, ND), "1.355"),
        (table("Mass_fraction,Refractive_index_n", W1, ND), "1.355"),
        (table("mol% ethanol,n", 100 * X1, ND), "1.355"),
        (table("water (mg),ethanol (mg),nD 1,nD 2", 1e4 * (1 - W1), 1e4 * W1, ND, ND), "1,355"),
        (table("x1,density", X1, 1 - 0.2 * X1), "900"),
        (table("x1,rho/(kg/m3)", X1, 1000 - 200 * X1), "0.9 g/mL"),
        (table("x1,V_NaOH/mL", X1, 50 * X1), "25"),
        (table("x1,conductivity", X1, 7 - 4 * X1), "5"),
        (table("x1,nD", X1.repeat(2), ND.repeat(2)), "nD=1.354, 1.356"),
    ],
)
def test_headings_as_people_write_them(text, reading):
    opened = open_calibration(text, StandardsOptions(components=NAMES))
    found = opened.calibration.compose(parse_readings(reading, opened.calibration, opened.units))
    assert found.x[0] == pytest.approx(0.5, abs=1e-4)
    assert len(opened.calibration.standards) == 6


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table("w1,nD", W1, ND), "not in mole fractions.*--components"),
        (table("x1,nD20,nD25", X1, ND, ND - 0.002), "different temperatures"),
        (table("fraction,nD", W1, ND), "no composition"),
        (table("x1,nD", 100 * X1, ND), "line 3, 20 .*--unit x=%"),
        (table("x1,nD", X1, ND).replace("1.35", "1.35o"), "Line 4"),
    ],
)
def test_a_doubtful_table_is_not_guessed_at(text, cause):
    with pytest.raises(AnalysisError, match=cause):
        open_calibration(text)


def test_the_temperature_of_the_standards_is_recorded():
    for text in (table("x1,nD (25 °C)", X1, ND), table("x1,nD,t/°C", X1, ND, X1 * 0 + 25)):
        assert open_calibration(text).calibration.temperature == pytest.approx(298.15)


def test_trailing_zeros_give_the_resolution():
    text = "x1,nD\n0,1.3300\n0.25,1.3400\n0.5,1.3500\n1,1.3700\n"
    assert open_calibration(text).calibration.as_json()["methods"][0]["resolution"] == 1e-4


def test_typed_purities():
    assert vars(parse_purity("96 ± 0.2 % water")) == {
        "fraction": 0.96,
        "impurity": "water",
        "uncertainty": 0.002,
    }
    assert parse_purity("0,99") == parse_purity("99%")


def test_millivolts_and_the_two_legs_of_a_manometer(line):
    sensors = {
        "temperature": {"kind": "thermocouple", "type": "K", "reference_junction": "ambient"},
        "pressure": {"kind": "mercury", "temperature": "20 °C", "latitude": 40},
    }
    options = NotebookOptions(sensors={k: sensor_from_table(v) for k, v in sensors.items()})
    text = "emf/mV,upper/mm,lower/mm,room/°C,nD\n4.096,880.1,120.1,25,1.34\n"
    (row,) = compose_table(text, line, options).rows
    assert round(row.temperature.value - 273.15, 1) == 124.3
    assert round(row.pressure.value) == 100945
    assert row.pressure.u == pytest.approx(0.1 * 132.8 / 6**0.5, rel=0.01)
    with pytest.raises(AnalysisError, match=r"raw reading, in mV.*--sensors"):
        compose_table(text, line)


def test_a_gauge_needs_the_barometer(line):
    text = "t/°F,P/psig,barometer/mmHg,nD\n212,22.0,740,1.34\n"
    (row,) = compose_table(text, line).rows
    assert row.pressure.value == pytest.approx(22 * 6894.757 + 740 * 133.3224)
    with pytest.raises(AnalysisError, match="ambient pressure"):
        compose_table("t/°F,P/psig,nD\n212,22.0,1.34\n", line)


def test_bad_rows_are_left_out_and_the_rest_reach_the_fit_with_their_uncertainty(line):
    rows = [
        "85,1.335,1.352",
        "82,13450,1.358",
        "81,=1+1,1.36",
        ",1.35,1.36",
        "80,1.355,",
        "79,1.365,1.368",
    ]
    options = NotebookOptions(pressure=1e5, uncertainties={"T": "0.1 K", "P": "1 mbar"})
    composed = compose_table("\n".join(["T/°C,nD_liquid,nD_vapor", *rows]), line, options)
    assert [bool(row.left_out) for row in composed.rows] == [0, 1, 1, 1, 0, 0]
    assert "13450" in composed.to_text()
    assert ",=" not in composed.to_text()
    (points,) = composed.study().datasets
    assert points.labels == ("line 2", "line 6", "line 7")
    assert points.x[:, 0] == pytest.approx([0.1, 0.5, 0.7], abs=1e-6)
    assert points.u_x[:, 0] == pytest.approx([r.liquid.u_x[0] for r in composed.kept], rel=0.005)
    assert points.u_pressure == pytest.approx(100)
    assert np.isnan(points.y[1, 0])


def test_the_charge_column_settles_both_phases(ethanol_water):
    text = "T/°C,z1,nD_liquid,nD_vapour\n78.6,0.74,1.3655,1.3651\n"
    (row,) = compose_table(text, ethanol_water, NotebookOptions(pressure=101325.0)).rows
    assert (row.liquid.x[0], row.vapor.x[0]) == pytest.approx((0.72, 0.77), abs=0.02)
    assert row.vapor.decided_by == "the liquid and the boiling temperature"
