import numpy as np
import pytest

from analysis.composition import Standard, Titration, calibrate
from analysis.errors import AnalysisError
from benchmarks.composition_coverage import (
    AMINE_SYSTEM,
    DENSITY,
    ND,
    density,
    measure,
    molar_masses,
    refractive_index,
)

MESH = [np.array([i, j, 5 - i - j]) / 5 for i in range(6) for j in range(6 - i)]
ACID = Titration("ethanolamine", concentration=500.0, u_concentration=0.3, u_volume=1e-8)


def readings(x, signals=(ND, "titrant_volume", "sample_mass")):
    x = np.array(x)
    every = {
        ND: round(refractive_index(AMINE_SYSTEM, x), 5),
        DENSITY: round(density(AMINE_SYSTEM, x), 2),
        "titrant_volume": 1e-3 * x[2] / (x @ molar_masses(AMINE_SYSTEM)) / 500,
        "sample_mass": 1e-3,
    }
    return {signal: every[signal] for signal in signals}


def standards(mesh, signals):
    return [Standard(x=x, readings=readings(x, signals)) for x in mesh]


@pytest.fixture(scope="module")
def surface():
    return calibrate(AMINE_SYSTEM, standards(MESH, [ND]), titration=ACID)


def test_recovery_at_the_precision_of_the_thesis():
    assert measure("ternary-additive", 6, samples=15)["worst_error"] < 0.01


def test_a_surface_that_hardly_tells_propanol_from_water_says_so(surface):
    wet, dry = (surface.compose(readings(x)) for x in ((0.2, 0.6, 0.2), (0.1, 0.1, 0.8)))
    assert wet.x == pytest.approx((0.2, 0.6, 0.2), abs=0.002)
    assert dry.u_x[1] > 0.01 > 3 * wet.u_x[1]


@pytest.mark.parametrize("x", [(0.4, 0.6, 0), (0, 0.7, 0.3), (0.6, 0, 0.4), (0, 1, 0)])
def test_a_binary_charge_keeps_its_samples_on_the_edge(surface, x):
    found = surface.compose(readings(x), charge=x)
    assert found.x == pytest.approx(x, abs=0.002)
    assert [value == 0 for value in found.x] == [value == 0 for value in x]
    assert surface.compose(readings(x)).x == pytest.approx(x, abs=0.01)


def test_no_titration_is_needed_where_no_amine_was_charged(surface):
    alone = readings((0.4, 0.6, 0), [ND])
    assert surface.compose(alone, charge=(0.5, 0.5, 0)).x[0] == pytest.approx(0.4, abs=0.003)
    with pytest.raises(AnalysisError, match="no titrant volume and no sample mass"):
        surface.compose(alone)


def test_a_trace_of_amine_is_kept_and_an_uncharged_one_reported(surface):
    vapour = (0.4, 0.599, 0.001)
    assert surface.compose(readings(vapour)).x[2] == pytest.approx(0.001, abs=2e-5)
    found = surface.compose(readings((0.4, 0.55, 0.05)), charge=(0.4, 0.6, 0))
    assert found.x[2] == pytest.approx(0.05, abs=1e-3)
    assert "The charge has no ethanolamine" in found.warnings[0]


def test_readings_that_no_mixture_has(surface):
    found = surface.compose(readings((0.1, 0.1, 0.8)) | {ND: 1.35})
    assert found.status == "out of range"
    assert "No mixture has" in found.message


def test_a_sample_outside_the_standards_gets_no_composition():
    wet = [x * 0.5 + [0, 0.5, 0] for x in MESH]
    calibration = calibrate(AMINE_SYSTEM, standards(wet, [ND, DENSITY]))
    inside = calibration.compose(readings((0.15, 0.7, 0.15), [ND, DENSITY]))
    assert inside.x == pytest.approx((0.15, 0.7, 0.15), abs=1e-3)
    assert calibration.compose(readings((0.4, 0.2, 0.4), [ND, DENSITY])).status == "out of range"


def test_a_folded_surface_gives_both_answers():
    made = [
        Standard(
            x=x,
            readings={
                ND: round(1.36 + 0.05 * x[0] * x[1] + 0.09 * x[2], 4),
                DENSITY: round(900 + 100 * x[2], 1),
            },
        )
        for x in MESH
    ]
    found = calibrate(None, made).compose({ND: 1.36 + 0.05 * 0.12 + 0.018, DENSITY: 920})
    assert found.status == "ambiguous"
    assert [x[0] for x in found.candidates] == pytest.approx([0.2, 0.6], abs=0.01)


def test_a_slip_among_ternary_standards_is_flagged():
    made = standards(MESH, [ND])
    made[8] = Standard(x=made[8].x, readings={ND: made[8].readings[ND] + 0.003})
    points = calibrate(AMINE_SYSTEM, made, titration=ACID).points
    assert [point.label for point in points if point.flag] == ["standard 9"]


def test_bad_ternary_standards():
    with pytest.raises(AnalysisError, match="two kinds of reading"):
        calibrate(AMINE_SYSTEM, standards(MESH, [ND]))
    edge = [np.array([x, 1 - x, 0]) for x in np.linspace(0, 1, 9)]
    with pytest.raises(AnalysisError, match="do not spread"):
        calibrate(AMINE_SYSTEM, standards(edge, [ND]), titration=ACID)
