import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.composition import Purity, Standard, calibrate, convert_basis
from analysis.errors import AnalysisError

ND = "refractive_index"
GRID = np.linspace(0, 1, 11)


def standards(x1, values, signal=ND, **fields):
    pairs = zip(x1, values, strict=True)
    return [Standard(x=(x, 1 - x), readings={signal: value}, **fields) for x, value in pairs]


def noisy_line(seed=0, count=11, noise=1e-4):
    x1 = np.linspace(0, 1, count)
    return x1, (1.33 + 0.05 * x1 + np.random.default_rng(seed).normal(0, noise, count)).round(4)


def test_a_set_degree_is_the_ordinary_least_squares_polynomial(published):
    x1, nd = np.loadtxt(published / "butanediol_water.standards.csv", delimiter=",", skiprows=1).T
    calibration = calibrate(None, standards(x1, nd), degree=6)
    coefficients = calibration.as_json()["methods"][0]["coefficients"]
    assert coefficients == pytest.approx(np.polyfit(x1, nd, 6)[::-1], abs=1e-7)
    assert "turns over at x1 = 0.98" in calibration.warnings[0]


def test_the_chosen_curve_does_not_wiggle(butanediol, ethanol_water):
    x1 = np.linspace(0.004, 1, 500)
    assert np.all(np.diff(butanediol.curve(x1)[0]) > 0)
    rising = np.diff(ethanol_water.curve(x1)[0]) > 0
    assert np.count_nonzero(np.diff(rising)) == 1


def test_published_coefficients_reproduce_the_curve(butanediol):
    method = butanediol.as_json()["methods"][0]
    phi = method["k"] * GRID / (method["k"] * GRID + 1 - GRID)
    by_hand = np.polyval(method["coefficients"][::-1], phi)
    assert by_hand == pytest.approx(butanediol.curve(GRID)[0], abs=1e-10)


def test_a_line_has_the_textbook_uncertainty():
    x1, nd = noisy_line(count=31, noise=3e-4)
    calibration = calibrate(None, standards(x1, nd))
    slope, intercept = np.polyfit(x1, nd, 1)
    scatter = np.std(nd - intercept - slope * x1, ddof=2)
    found = calibration.compose({ND: 1.355})
    assert "degree 1" in calibration.describe()
    assert found.x[0] == pytest.approx((1.355 - intercept) / slope, abs=1e-7)
    assert found.u_x[0] == pytest.approx(scatter / slope * np.sqrt(1 + 1 / 31), rel=0.1)
    assert np.hypot.reduce(list(found.budget.values())) == pytest.approx(found.u_x[0])
    assert found.dominant == "reading"


def test_uncertainty_is_never_below_the_resolution():
    calibration = calibrate(None, standards(GRID, 1.33 + 0.05 * GRID), resolution={ND: 1e-4})
    found = calibration.compose({ND: [1.355] * 10})
    assert 1 <= found.u_x[0] / (1e-4 / np.sqrt(12) / 0.05) < 1.5


def test_a_degree_that_is_too_low_shows_as_lack_of_fit():
    calibration = calibrate(None, standards(GRID, 1.33 + 0.07 * GRID - 0.02 * GRID**2), degree=1)
    found = calibration.compose({ND: 1.33 + 0.035 - 0.005})
    assert found.dominant == "lack of fit"
    assert 0.5 < abs(found.x[0] - 0.5) / found.u_x[0] < 1.5
    assert "Degree 1 misses" in calibration.warnings[0]


def test_two_slips_do_not_hide_each_other():
    x1, nd = noisy_line(count=13)
    nd[[3, 8]] += 0.005
    calibration = calibrate(None, standards(x1, nd))
    assert [p.label for p in calibration.points if p.flag] == ["standard 4", "standard 9"]
    assert calibration.curve(x1)[0] == pytest.approx(1.33 + 0.05 * x1, abs=1.5e-4)


def test_a_slip_in_one_replicate_is_flagged():
    x1, nd = noisy_line()
    replicates = np.column_stack([nd, noisy_line(1)[1], noisy_line(2)[1]])
    replicates[4, 1] += 0.003
    calibration = calibrate(None, standards(x1, replicates))
    assert "(standard 5) has replicates that disagree" in calibration.warnings[0]
    assert "differ by more" in calibration.compose({ND: [1.350, 1.352]}).warnings[0]


def test_pure_ends_and_readings_outside(butanediol):
    for reading, end in ((1.3304, 0), (1.3301, 0), (1.4407, 1)):
        assert butanediol.compose({ND: reading}).x == (end, 1 - end)
    outside = butanediol.compose({ND: 1.45})
    assert (outside.status, outside.x, outside.candidates) == ("out of range", None, ())
    assert "1.45 is outside" in outside.message


def test_the_charge_tells_a_pure_liquid_from_a_nearly_pure_one(butanediol):
    assert butanediol.compose({ND: 1.4403}, charge=(0.97, 0.03)).x[0] < 1
    assert butanediol.compose({ND: 1.4399}, charge=(1, 0)).x == (1, 0)
    assert "no water" in butanediol.compose({ND: 1.42}, charge=(1, 0)).warnings[0]


def test_a_reading_at_another_temperature(butanediol):
    same, warm = (butanediol.compose({ND: 1.41}, temperature=t) for t in (299.75, 303.15))
    assert warm.x == pytest.approx(same.x)
    assert (warm.dominant, same.warnings) == ("temperature", ())
    assert "30.00 °C" in warm.warnings[0]
    made = standards(GRID, 1.33 + 0.05 * GRID, temperature=293.15)
    corrected = calibrate(None, made, temperature_coefficient={ND: -4e-4})
    assert corrected.compose({ND: 1.353}, temperature=298.15).x[0] == pytest.approx(0.5)


@pytest.mark.parametrize(("impurity", "last"), [("inert", 0.899), ("water", 0.860)])
def test_purity_of_the_last_butanediol_standard(impurity, last):
    weighed = [(0, 1e-2), (5e-3, 5e-3), (9.1002e-3, 0.2031e-3)]
    made = [
        Standard(m, readings={ND: n}) for m, n in zip(weighed, (1.33, 1.385, 1.439), strict=True)
    ]
    calibration = calibrate(["1,4-butanediol", "water"], made, purities=[Purity(0.99, impurity), 1])
    assert round(calibration.points[-1].x[0], 3) == last


def test_an_uncertain_purity_shifts_every_sample():
    made = [Standard((w / 100, (1 - w) / 100), readings={ND: 1.36 + 0.02 * w}) for w in GRID]
    purities = [Purity(0.99, uncertainty=0.005), 1]
    found = calibrate(["acetone", "2-propanol"], made, purities=purities).compose({ND: 1.37})
    assert found.budget["purity"] == pytest.approx(0.25 * 0.005 / 0.99, rel=0.01)


def test_bases_of_ethanol_and_water():
    names = ("ethanol", "water")
    # The azeotrope is 95.6 % by mass and 89.5 % by moles; 40 % by volume is 34.5 % before mixing.
    assert convert_basis([0.956, 0.044], names, "mass")[0] == pytest.approx(0.895, abs=5e-4)
    by_mass = 0.4 * 789.3 / (0.4 * 789.3 + 0.6 * 998.2)
    assert convert_basis([0.4, 0.6], names, "volume", "mass")[0] == pytest.approx(by_mass, abs=5e-4)


@given(st.floats(0.01, 0.95))
def test_compose_inverts_the_curve(butanediol, x1):
    found = butanediol.compose({ND: butanediol.curve([x1])[0]})
    assert found.x[0] == pytest.approx(x1, abs=1e-5)


@pytest.mark.parametrize(
    ("made", "options", "cause"),
    [
        (standards([0, 1], [1.33, 1.36]), {}, "Too few standards.* 2 different"),
        (standards(GRID[:4], GRID[:4] / 10 + 1.33), {"degree": 5}, "degree 5 needs 6"),
        (standards(GRID, [1.36] * 11), {}, "flat"),
        (standards(GRID, 1.36 + 1e-4 * (np.arange(11) % 3)), {}, "flat"),
        (standards([0, 0.5, 1], [1.333, 13614, 1.36]), {}, r"standard 2: .*13614.*mean 1\.3614"),
        (standards([0, 1.2, 1], [1.333, 1.35, 1.36]), {}, r"standard 2: .*1\.2"),
        (standards(GRID, GRID / 10 + 1.33), {"purities": [99, 1]}, "99 % is 0.99"),
        (standards(GRID, GRID / 10 + 1.33), {"purities": [0.99, 1]}, "applies to weighed"),
        (standards(GRID, GRID / 10 + 1.33, temperature=25), {}, "25 K is not a likely"),
        (standards(GRID, GRID / 10 + 0.8, "density"), {}, "Check the unit"),
    ],
)
def test_bad_standards_name_their_cause(made, options, cause):
    with pytest.raises(AnalysisError, match=cause):
        calibrate(None, made, **options)


def test_a_vague_curve_does_not_make_a_mixture_pure():
    calibration = calibrate(None, standards([0, 0.5, 1], [1.4969, 1.4334, 1.3876]))
    found = calibration.compose({ND: 1.4823})
    assert found.u_x[0] > found.x[0] > 0.05
    assert calibration.compose({ND: 1.4968}).x == (0, 1)


def test_a_slip_that_cannot_be_singled_out_is_warned_of():
    x1 = np.linspace(0, 1, 6)
    nd = (1.4969 - 0.1093 * x1 / (0.72 + 0.28 * x1)).round(4)
    assert not calibrate(None, standards(x1, nd)).warnings
    nd[2] += 0.009
    assert "of their range" in calibrate(None, standards(x1, nd)).warnings[0]
