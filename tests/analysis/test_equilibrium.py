import numpy as np
import pytest
from pytest import approx

from analysis import AnalysisError, activity_coefficients
from analysis.equilibrium.vapor import _cross_virial, second_virial
from analysis.units import GAS_CONSTANT
from tests.analysis.synthetic import TRIO, binary, measure, mixture

NRTL = ("nrtl", {"b12": -50, "b21": 690})


def test_a_virial_bubble_point_has_equal_fugacities():
    """ln φ is differentiated numerically from the mixture's own B."""
    truth, t, x = mixture("unifac", {}, TRIO, "virial"), 380.0, np.array([0.3, 0.3, 0.4])
    point, rt, compounds = truth.bubble_pressure(x, t), GAS_CONSTANT * t, truth.compounds
    b = np.array(
        [
            [(second_virial(i) if i is j else _cross_virial(i, j))(t) for j in compounds]
            for i in compounds
        ]
    )
    partial = [
        ((n := point.y + step) @ b @ n / n.sum() - point.y @ b @ point.y) / 1e-7
        for step in 1e-7 * np.eye(3)
    ]
    saturation = np.array([c.vapor_pressure(t) for c in compounds])
    volumes = np.array([c.liquid_volume(t) for c in compounds])
    pure = saturation * np.exp(
        (np.diag(b) * saturation + volumes * (point.pressure - saturation)) / rt
    )
    vapor = point.y * point.pressure * np.exp(np.array(partial) * point.pressure / rt)
    assert vapor == approx(x * np.exp(truth.model.ln_gamma(x, t)) * pure)


@pytest.mark.parametrize("vapor", ["ideal", "virial"])
def test_measured_gamma_is_the_models(vapor):
    truth = mixture(*NRTL, vapor=vapor)
    data = measure(truth, binary([0, 0.2, 0.7, 1]), pressure=2e5)
    expected = np.exp(truth.model.ln_gamma(data.x, data.temperature))
    expected[0, 0] = expected[-1, 1] = np.nan
    assert activity_coefficients(data, vapor=vapor) == approx(expected, nan_ok=True)


def test_shapes_broadcast():
    point = mixture(*NRTL).bubble_temperature(binary([[0.1], [0.6]]), [5e4, 1e5, 2e5])
    assert (point.temperature.shape, point.pressure.shape, point.x.shape) == (
        (2, 3),
        (2, 3),
        (2, 3, 2),
    )
    assert isinstance(mixture(*NRTL).dew_temperature([0.5, 0.5], 1e5).temperature, float)


def test_azeotropes():
    (point,) = mixture(*NRTL).azeotropes(pressure=101325)
    assert point.y == approx(point.x, abs=1e-8)
    assert mixture(*NRTL).relative_volatility(point) == approx(1)
    assert mixture("ideal", {}).azeotropes(temperature=330) == []
    # Acetone + chloroform + methanol has three binary azeotropes and a saddle.
    found = mixture("unifac", {}, ("acetone", "chloroform", "methanol")).azeotropes(pressure=101325)
    assert [int((point.x > 0).sum()) for point in found] == [2, 2, 2, 3]
    assert found[3].y == approx(found[3].x, abs=1e-8)


@pytest.mark.parametrize("x", [[0.1, 0.9], [0.97, 0.03], [0.2, 0.3, 0.5], [0.0, 0.3, 0.7]])
@pytest.mark.parametrize("share", [0.02, 0.9])
def test_a_flash_undoes_a_mole_balance(x, share):
    truth = mixture(*NRTL) if len(x) == 2 else mixture("unifac", {}, TRIO, "virial")
    point = truth.bubble_pressure(x, 350)
    found = truth.flash(point.x + share * (point.y - point.x), 350, point.pressure)
    assert (found.x, found.vapor_fraction) == (approx(x, abs=1e-7), approx(share, abs=1e-5))


def test_a_flash_outside_the_two_phase_region():
    truth = mixture(*NRTL)
    point = truth.bubble_pressure([0.1, 0.9], 350)
    liquid = truth.flash([0.08, 0.92], 350, point.pressure)
    assert (liquid.vapor_fraction, np.isnan(liquid.y).all()) == (0, True)
    seen = truth.flash([0.08, 0.92], 350, point.pressure, both_phases=True)
    assert seen.x == approx(point.x)
    assert seen.vapor_fraction < 0
    for pressure, share in ((2e5, 0), (1e4, 1)):
        assert truth.flash([0.5, 0.5], 350, pressure, both_phases=True).vapor_fraction == share


def test_of_several_dew_points_the_first_to_condense_is_found():
    split = mixture("symmetric", {"A": 3.0})
    curve = split.bubble_pressure(binary(np.linspace(0, 1, 20001)), 350)
    for y1 in (0.66, 0.72):
        crossings = np.flatnonzero(np.diff(curve.y[:, 0] > y1))
        assert len(crossings) == 3
        found = split.dew_pressure([y1, 1 - y1], 350).pressure
        assert found == approx(curve.pressure[crossings].min(), rel=1e-3)


def test_warnings_about_the_vapour():
    assert "carboxylic acid" in mixture("ideal", {}, ("acetic acid", "water")).warnings(380, 1e5)[0]
    assert "equation of state" in mixture("ideal", {}, vapor="virial").warnings(480, 3e6)[0]
    assert "--vapor virial" in mixture("ideal", {}).warnings(400, 5e5)[0]


@pytest.mark.parametrize(
    ("x", "pressure", "cause"),
    [([30, 70], 1e5, "add up to 1"), ([0.3], 1e5, "2 mole fractions"),
     ([0.3, 0.7], -1, "above zero"),
     ([np.nan, 0.7], 1e5, "between 0 and 1"), ([0.3, 0.7], 1e14, "No bubble point")],
)  # fmt: skip
def test_bad_conditions_are_refused(x, pressure, cause):
    with pytest.raises(AnalysisError, match=cause):
        mixture(*NRTL).bubble_temperature(x, pressure)
