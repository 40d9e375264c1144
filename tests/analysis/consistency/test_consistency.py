from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import AnalysisError, CompoundFile
from analysis.consistency import check
from analysis.files import ReadOptions, read_study
from tests.analysis.synthetic import PAIR, TRIO, binary, measure, mixture

NOISE = {"T": 0.02, "P%": 0.05, "x": 0.0005, "y": 0.001}
NEEDING_Y = ("area", "herington", "point", "van_ness", "direct", "wisniak", "kojima_point")
SYSTEMS = {
    "ethanol + water": ("nrtl", {"b12": -50.0, "b21": 690.0}, PAIR, "ideal"),
    "negative": ("margules", {"A12": -0.8, "A21": -0.6}, ("acetone", "chloroform"), "ideal"),
    "virial": ("wilson", {"Lambda12": 0.6, "Lambda21": 0.55}, ("acetone", "methanol"), "virial"),
}
CONDITIONS = {"isobar": {"pressure": 101325.0}, "isotherm": {"temperature": 340.0}}


def verdicts(result):
    return {name: test.verdict for name, test in result.tests.items()}


@pytest.fixture(scope="module")
def kamihama(published):
    return read_study(published / "ethanol_water.csv", ReadOptions(components=PAIR)).datasets[0]


# The values are from an independent calculation, with other vapour pressures.
@pytest.mark.parametrize(
    ("dy", "dt", "areas", "mean_dy", "index", "expected"),
    [
        (0, 0, (1.65, 1.67), 0.0026, 2, "pass pass pass pass pass"),
        (0.02, 0, (26.5, 29.3), 0.0221, 10, "fail fail fail fail pass"),
        (0, 0.5, (1.77, 1.79), 0.0077, 6, "pass pass pass fail pass"),
    ],
)
def test_kamihamas_isobar_as_measured_and_spoiled(
    kamihama, dy, dt, areas, mean_dy, index, expected
):
    spoiled = replace(
        kamihama, y=kamihama.y + np.array([dy, -dy]), temperature=kamihama.temperature + dt
    )
    tests = check(spoiled).tests
    assert (tests["area"].value, tests["area"].details["D_quintic"]) == approx(areas, abs=0.15)
    assert tests["herington"].details["J"] == approx(9.3, abs=0.05)
    assert tests["point"].value == approx(mean_dy, abs=0.0002)
    assert tests["direct"].value == index
    assert tests["wisniak"].value == approx(0.40, abs=0.02)
    names = ("area", "herington", "point", "direct", "wisniak")
    assert [tests[name].verdict for name in names] == expected.split()


@pytest.mark.parametrize("condition", CONDITIONS)
@pytest.mark.parametrize("system", SYSTEMS)
def test_consistent_data_pass_and_spoiled_vapour_fails(system, condition):
    *definition, vapor = SYSTEMS[system]
    points = measure(mixture(*definition, vapor), noise=NOISE, **CONDITIONS[condition])
    sound = check(points, vapor=vapor)
    assert "fail" not in verdicts(sound).values()
    assert sound.quality.value == approx(1 if condition == "isotherm" else 0.875, abs=0.02)
    spoiled = check(replace(points, y=points.y + np.array([-0.02, 0.02])), vapor=vapor)
    for name in ("area", "point", "direct"):
        assert spoiled.tests[name].verdict == "fail"
        assert spoiled.tests[name].comment
    assert spoiled.quality.value < sound.quality.value - 0.1


def test_a_known_bias_gives_the_statistics_that_algebra_does():
    """Scaling γ1 by exp(k x2) and γ2 by exp(−k x1) adds k to ln(γ1/γ2) and leaves gE alone."""
    a, k = 1.2, 0.08
    points = measure(mixture("symmetric", {"A": a}), temperature=340.0)
    partial = points.y * points.pressure[:, None] * np.exp(k * points.x[:, ::-1] * [1, -1])
    total = partial.sum(axis=1)
    tests = check(replace(points, pressure=total, y=partial / total[:, None])).tests
    assert tests["area"].value == approx(100 * k / ((a**2 + k**2) / (2 * a)), rel=1e-3)
    assert tests["direct"].details["rms"] == approx(k)
    assert tests["kojima_point"].value == approx(100 * k)
    limits = tests["infinite_dilution"].details
    assert (limits["I1"], limits["I2"]) == approx((100 * k / (a + k), 100 * k / (a - k)))


def test_a_nearly_ideal_mixture_is_not_failed_for_its_noise():
    truth = mixture("symmetric", {"A": 0.02}, ("benzene", "toluene"))
    result = check(measure(truth, temperature=360.0, noise=NOISE))
    assert result.tests["area"].value > 2
    assert "fail" not in verdicts(result).values()
    assert result.tests["infinite_dilution"].verdict == "not applicable"


@pytest.mark.parametrize("ends", [(0, 1), (0.03, 0.97)], ids=["measured", "extrapolated"])
def test_a_manometer_three_percent_high_fails_the_end_points(ends):
    truth = mixture(*SYSTEMS["ethanol + water"])
    points = measure(truth, binary(np.linspace(*ends, 12)), temperature=340.0, with_y=False)
    result = check(replace(points, pressure=1.03 * points.pressure))
    assert list(result.tests["end_points"].details.values()) == approx([3, 3], abs=0.01)
    assert result.tests["end_points"].verdict == "fail"
    assert result.quality.value == approx(0.5 / 3, rel=0.01)
    assert {result.tests[name].verdict for name in NEEDING_Y} == {"not applicable"}


def test_the_stand_in_for_unmeasured_ends_does_not_count_as_a_pass(kamihama):
    result = check(replace(kamihama, y=None))
    assert result.tests["end_points"].advisory
    assert result.summary.startswith("Consistency cannot be tested")
    assert "pass" not in result.summary


def test_a_test_that_cannot_run_never_passes(kamihama):
    ternary = measure(mixture("ideal", {}, TRIO), np.full((6, 3), 1 / 3), temperature=330.0)
    repeats = kamihama.select([4] * 9)
    for points in (kamihama.select(slice(3)), repeats, replace(kamihama, kind="general"), ternary):
        result = check(points)
        assert set(verdicts(result).values()) == {"not applicable"}
        assert all(test.value is None and test.comment for test in result.tests.values())
        assert result.quality is None
    half = check(kamihama.select(kamihama.x[:, 0] > 0.4)).tests
    assert [half[name].verdict for name in ("area", "infinite_dilution")] == ["not applicable"] * 2
    with pytest.raises(AnalysisError, match="no points"):
        check(kamihama.select([]))


def test_a_missing_vapour_sample_costs_only_its_own_row(kamihama):
    y = kamihama.y.copy()
    y[5] = np.nan
    assert verdicts(check(replace(kamihama, y=y))) == verdicts(check(kamihama))


def test_the_users_vapour_pressure_is_the_one_tested(kamihama):
    too_high = CompoundFile.from_text(
        '[compounds.water.vapor_pressure]\nequation = "antoine"\nlogarithm = "log10"\n'
        'pressure_unit = "mmHg"\ntemperature_unit = "°C"\nA = 8.12131\nB = 1730.63\nC = 233.426\n'
    )
    assert check(kamihama, compound_file=too_high).tests["area"].verdict == "fail"
