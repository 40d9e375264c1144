import numpy as np
import pytest

from analysis.composition import Standard, Titration, calibrate
from analysis.errors import AnalysisError

NAMES = ("ethanolamine", "water")
ACID = {"analyte": "ethanolamine", "concentration": "0.5 mol/L", "u_concentration": "0.001 mol/L"}


def titrate(millilitres, grams=1.0, standards=(), **keys):
    titration = Titration.from_table(ACID | {"u_volume": "0.02 mL"} | keys)
    readings = {"titrant_volume": np.array(millilitres) / 1e6, "sample_mass": np.array(grams) / 1e3}
    return calibrate(NAMES, standards, titration=titration).compose(readings)


def mole_fraction(w):
    return w / 61.083 / (w / 61.083 + (1 - w) / 18.0153)


def test_blank_stoichiometry_and_dilution():
    found = titrate(10.10, 5.0, blank="0.10 mL", stoichiometry=2, dilution=10)
    assert found.x[0] == pytest.approx(mole_fraction(0.010 * 0.5 / 2 * 10 * 61.083 / 5), abs=1e-5)


def test_budget_matches_propagation_by_hand():
    found, w = titrate(10.0), 0.010 * 0.5 * 61.083
    slope = (mole_fraction(w + 1e-6) - mole_fraction(w)) / 1e-6
    assert found.budget["end point"] == pytest.approx(slope * w * 0.02 / 10, rel=0.01)
    assert found.budget["titrant strength"] == pytest.approx(slope * w * 0.001 / 0.5, rel=0.01)
    twice = titrate([10.0, 10.0], [1.0, 1.0])
    assert twice.budget["end point"] == pytest.approx(found.budget["end point"] / 2**0.5, rel=0.01)


def test_standardising_against_sodium_carbonate():
    portions = {
        "masses": ["0.5300 g", "0.7950 g"],
        "volumes": ["20.00 mL", "30.00 mL"],
        "molar_mass": "105.988 g/mol",
        "stoichiometry": 2,
        "purity": "99.98 %",
    }
    titration = Titration.from_table({"analyte": "ethanolamine", "standardisation": portions})
    strength = calibrate(NAMES, titration=titration).as_json()["methods"][0]["concentration"]
    assert strength == pytest.approx(2 * 0.5300 * 0.9998 / 105.988 / 20e-6)
    assert Titration.from_table(titration.to_table()) == titration


def test_an_aliquot_of_known_density_is_a_mass():
    keys = {"sample": "volume", "sample_density": "1.02 g/mL", "u_volume": "0.02 mL"}
    calibration = calibrate(NAMES, titration=Titration.from_table(ACID | keys))
    found = calibration.compose({"titrant_volume": 10e-6, "sample_volume": 1e-6})
    assert found.x == pytest.approx(titrate(10.0, 1.02).x, abs=1e-6)
    assert "does not give u_sample" in calibration.warnings[0]


def test_the_ends_of_the_range():
    over = titrate(40.0)
    assert (over.status, over.x) == ("out of range", None)
    assert "122.2 % of ethanolamine by mass, which is more than 100 %" in over.message
    assert titrate(32.77).x == (1, 0)
    assert titrate(0.09, blank="0.10 mL").x == (0, 1)
    assert "less titrant than the blank" in titrate(0.1, blank="0.5 mL").message


def test_replicates_that_disagree_widen_the_result():
    found = titrate([10.0, 10.5])
    assert "10 mL, 10.5 mL differ" in found.warnings[0]
    assert found.u_x[0] > 10 * titrate([10.25, 10.25]).u_x[0]


def titrated_standards(recovery):
    return [
        Standard(
            (w / 100, (1 - w) / 100),
            readings={"titrant_volume": round(recovery * w / 61.083 / 500, 8), "sample_mass": 1e-3},
        )
        for w in np.linspace(0.1, 0.9, 9)
    ]


def test_standards_expose_a_wrong_strength_and_a_slip():
    assert titrate(10.0, standards=titrated_standards(0.97)).dominant == "recovery of the standards"
    made = titrated_standards(1.0)
    made[3] = Standard(made[3].masses, readings={"titrant_volume": 23e-6, "sample_mass": 1e-3})
    calibration = calibrate(NAMES, made, titration=Titration.from_table(ACID))
    assert [point.label for point in calibration.points if point.flag] == ["standard 4"]


def test_an_empirical_curve_allows_for_the_size_of_the_sample():
    calibration = calibrate(NAMES, titrated_standards(0.97))
    found = calibration.compose({"titrant_volume": 0.97 / 61.083 / 500, "sample_mass": 2e-3})
    assert found.x[0] == pytest.approx(mole_fraction(0.5), abs=2e-4)
    with pytest.raises(AnalysisError, match="no sample mass"):
        calibration.compose({"titrant_volume": 1e-5})


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"analyte": "ammonia"}, "not one of the components"),
        ({"concentration": 0.5}, "needs a number and a unit"),
        ({"blanc": "0.1 mL"}, "Did you mean blank"),
        ({"standardisation": {"masses": ["1 g"]}}, "volumes: is missing"),
        ({"grams": [1, 1, 1]}, "2 titrant volumes and 3"),
    ],
)
def test_bad_titrations_name_their_cause(keys, cause):
    with pytest.raises(AnalysisError, match=cause):
        titrate([10.0, 10.0], **keys)
