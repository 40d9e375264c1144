import numpy as np
import pytest

from analysis.composition import Standard, calibrate
from benchmarks import composition_decisions

ND = "refractive_index"


def arch(x1):
    return 1.36 - 0.05 * (x1 - 0.6) ** 2


def arched(x1, **more):
    return [
        Standard(
            x=(x, 1 - x), readings={ND: round(arch(x), 4), **{k: f(x) for k, f in more.items()}}
        )
        for x in x1
    ]


def test_both_are_given_and_neither_picked(ethanol_water):
    found = ethanol_water.compose({ND: 1.3642})
    assert (found.status, found.x, found.u_x) == ("ambiguous", None, None)
    assert [x[0] for x in found.candidates] == pytest.approx([0.40, 0.86], abs=0.03)
    middle = sum(x[0] for x in found.candidates) / 2
    assert ethanol_water.compose({ND: 1.3642}, near=middle).status == "ambiguous"


def test_pure_ethanol_reads_like_a_mixture(ethanol_water):
    assert ethanol_water.compose({ND: 1.3614}).status == "ambiguous"
    assert ethanol_water.compose({ND: 1.3614}, charge=(1, 0)).x == (1, 0)


def test_uncertainty_at_the_maximum_is_wide_and_finite():
    calibration = calibrate(None, arched(np.linspace(0, 1, 21)), u_reading={ND: 1e-4})
    top = calibration.compose({ND: 1.3601})
    assert top.x[0] == pytest.approx(0.6, abs=0.005)
    assert 1.96 * top.u_x[0] == pytest.approx(np.sqrt(1.96e-4 / 0.05), rel=0.1)
    below = calibration.compose({ND: 1.3599})
    assert len(below.candidates) == 2
    assert all(abs(x[0] - below.x[0]) < 1.96 * below.u_x[0] for x in below.candidates)


def test_a_second_property_decides():
    made = arched(np.linspace(0, 1, 11), density=lambda x: round(998 - 209 * x, 1))
    calibration = calibrate(None, made)
    assert calibration.compose({ND: arch(0.9)}).status == "ambiguous"
    found = calibration.compose({ND: arch(0.9), "density": 998 - 209 * 0.9})
    assert (found.x[0], found.decided_by) == (pytest.approx(0.9, abs=1e-3), "the density")
    assert "No mixture has" in calibration.compose({ND: arch(0.9), "density": 900}).message


def test_an_answer_beyond_the_standards_still_makes_it_ambiguous():
    calibration = calibrate(None, arched(np.linspace(0, 0.8, 9)))
    assert "beyond the standards" in calibration.compose({ND: arch(0.25)}).message
    assert calibration.compose({ND: arch(0.25)}, near=0.95).status == "out of range"
    assert calibration.compose({ND: arch(0.25)}, near=0.2).x[0] == pytest.approx(0.25, abs=0.005)


def test_the_boiling_temperature_decides_only_when_it_can(ethanol_water):
    # nD 1.3620 is x1 = 0.29 or 0.98, which boil near 81.5 and 78.3 °C.
    hot = ethanol_water.compose({ND: 1.3620}, boiling=(354.7, 101325))
    assert (hot.x[0] < 0.35, hot.decided_by) == (True, "the boiling temperature")
    # x1 = 0.53 and 0.72 boil 1 K apart, which UNIFAC cannot be trusted to tell.
    assert ethanol_water.compose({ND: 1.3655}, boiling=(352.2, 101325)).status == "ambiguous"


def test_clues_that_fit_neither_answer_decide_nothing(ethanol_water):
    assert ethanol_water.compose({ND: 1.3642}, boiling=(300.0, 101325)).status == "ambiguous"
    assert ethanol_water.compose({ND: 1.3642}, charge=(0.05, 0.95)).status == "ambiguous"


def test_a_vapour_is_not_taken_to_be_like_its_charge(ethanol_water):
    # Over x1 = 0.5 the vapour is 0.66; the other answer, 0.55, is the one nearer the charge.
    found = ethanol_water.compose({ND: 1.3655}, charge=(0.6, 0.4), phase="vapor")
    assert found.x[0] > 0.65
    unnamed = calibrate(None, arched(np.linspace(0, 1, 11)))
    assert unnamed.compose({ND: arch(0.3)}, charge=(0.33,)).x[0] == pytest.approx(0.3, abs=0.01)
    assert unnamed.compose({ND: arch(0.3)}, charge=(0.33,), phase="vapor").status == "ambiguous"


def test_a_still_of_ethanol_and_water_is_never_decided_wrongly():
    counts = composition_decisions.measure(2)
    assert not [key for key in counts if key[2] == "wrong"]
    for phase in ("liquid", "vapor"):
        both = composition_decisions.CLUES[0]
        assert counts[both, phase, "right"] > 9 * counts[both, phase, "undecided"]
