from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from analysis import (
    AnalysisError,
    CompoundFile,
    find_compound,
    fit_vapor_pressure,
    search_compounds,
)
from analysis.compounds import names
from analysis.equilibrium.vapor import second_virial

SAMPLE = Path(__file__).parent.parent / "samples" / "compounds-v1.toml"
COMMON = [
    "water", "methanol", "2-propanol", "acetone", "hexane", "butane", "ethylamine", "chloroform",
    "ethanolamine", "ethyl acetate", "toluene", "1,4-butanediol", "cyclohexyl formate",
]  # fmt: skip


def with_vapor_pressure(**keys):
    table = {"logarithm": "ln", "pressure_unit": "Pa", "temperature_unit": "K"} | keys
    lines = [f"{key} = {value!r}" for key, value in table.items()]
    return CompoundFile.from_text("\n".join(["[compounds.mine.vapor_pressure]", *lines]))


@pytest.mark.parametrize("name", COMMON)
def test_the_database_is_read_as_thermo_reads_it(name):
    import thermo

    ours, theirs = find_compound(name), thermo.Chemical(name)
    t = float(ours.boiling_temperature())
    assert ours.cas == theirs.CAS
    assert ours.molar_mass == approx(theirs.MW / 1e3)
    assert ours.unifac_groups == theirs.UNIFAC_groups
    assert ours.critical_temperature == approx(theirs.Tc)
    for near in (t, t + 15):
        assert ours.vapor_pressure(near) == approx(theirs.VaporPressure(near), rel=2e-5)
    assert ours.liquid_volume(270.0) == approx(
        theirs.VolumeLiquid.T_dependent_property(270), rel=0.1
    )
    if ours.enthalpy:  # otherwise both libraries only estimate it
        expected = theirs.EnthalpyVaporization(t)
        assert ours.enthalpy_of_vaporization(t) == approx(expected, rel=0.03)
        if name != "methanol":  # its vapour associates, which the estimate ignores
            estimate = replace(ours, enthalpy=None).enthalpy_of_vaporization(t)
            assert estimate == approx(expected, rel=0.03)


@pytest.mark.parametrize(
    ("name", "kind"),
    [("hexane", "normal"), ("acetone", "ketone"), ("ethanol", "alkanol"), ("water", "water"),
     ("methanol", "methyl alcohol")],
)  # fmt: skip
def test_virial_coefficients_match_chemicals(name, kind):
    from chemicals.virial import BVirial_Tsonopoulos_extended

    c = find_compound(name)
    constants = c.critical_temperature, c.critical_pressure, c.acentric_factor
    theirs = BVirial_Tsonopoulos_extended(
        340, *constants, species_type=kind, dipole=c.dipole_moment
    )
    assert second_virial(c)(340.0) == approx(theirs, rel=1e-8)


@pytest.mark.parametrize(
    ("name", "cas"),
    [("MEA", "141-43-5"), ("IPA", "67-63-0"), ("EG", "107-21-1"), (" Ethanol ", "64-17-5"),
     ("64-17-5", "64-17-5"), ("propan‑2‑ol", "67-63-0"), ("n-hexane", "110-54-3")],
)  # fmt: skip
def test_names(name, cas):
    assert find_compound(name).cas == cas


@pytest.mark.parametrize(
    ("name", "advice"),
    [("TEA", "triethylamine or triethanolamine"), ("ethanool", "Did you mean ethanol"),
     ("CHOL", "compound file"), ("", "Unknown compound"), ("propylamine-d2", "compound file")],
)  # fmt: skip
def test_a_doubtful_name_is_refused_with_advice(name, advice):
    with pytest.raises(AnalysisError, match=advice):
        find_compound(name)


def test_every_abbreviation_and_suggestion_can_be_found():
    offered = [name for meanings in names.AMBIGUOUS.values() for name in meanings]
    for name in [*names._ABBREVIATIONS, *offered, *search_compounds("glycol")]:
        assert find_compound(name).cas


def test_the_known_traps_of_the_database():
    assert find_compound("water").refractive_index == (1.3330, 293.15)
    assert find_compound("ethanol").boiling_temperature() == approx(351.39, abs=0.06)
    assert find_compound("nitromethane").unifac_groups == {54: 1}
    butanediol = " ".join(find_compound("1,4-butanediol").warnings(371.15))
    assert "extrapolated 30.9 K below" in butanediol
    assert "5% off at its handbook boiling point" in butanediol
    assert "lower" in find_compound("ethanolamine").warnings(368.15)[0]
    assert "only an estimate" in find_compound("cyclohexyl formate").warnings(370)[0]
    assert "critical temperature" in find_compound("carbon dioxide").warnings(320)[0]
    assert "1-propanol" in find_compound("propanol").warnings(350)[0]
    assert find_compound("acetone").warnings([300, 360]) == []


def test_a_polynomial_is_continued_smoothly_outside_its_range():
    water, t = find_compound("water"), np.linspace(200, 900, 701)
    assert (np.diff(np.log(water.vapor_pressure(t))) > 0).all()
    assert water.boiling_temperature(water.vapor_pressure(t)) == approx(t)


def test_the_sample_file():
    own = find_compound("sx", SAMPLE)
    assert own.vapor_pressure(313.15) == approx(133.322387 * 10 ** (7.11714 - 1210.595 / 269.664))
    assert (own.molar_mass, own.critical_pressure) == approx((0.05808, 4.7e6))
    assert own.unifac_groups == {1: 1, 18: 1}
    assert second_virial(own)(400.0) == approx(-0.9e-3)
    assert "a handbook" in own.describe()
    assert "extrapolated 5.0 K above" in own.warnings(333.15)[0]
    heavy = find_compound("heavy acetone", SAMPLE)
    assert heavy.molar_mass == approx(0.06412)
    assert heavy.vapor_pressure(300) == find_compound("acetone").vapor_pressure(300)
    assert find_compound("7732-18-5", SAMPLE).liquid_volume(300) == approx(18.5e-6)
    assert find_compound("water").liquid_volume(300) == approx(18.07e-6, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"equation": "antoine", "A": 15, "B": -3500, "C": -97, "pressure_unit": "kPa"},
         1e3 * np.exp(15 - 3500 / 253)),
        ({"equation": "antoine", "A": 14, "B": 7000, "C": 380, "pressure_unit": "psi",
          "temperature_unit": "°F"}, 6894.757 * np.exp(14 - 7000 / (170.33 + 380))),
        ({"equation": "clausius-clapeyron", "A": 5.7, "B": -2100, "logarithm": "log10",
          "pressure_unit": "bar"}, 1e5 * 10 ** (5.7 - 6)),
        ({"equation": "kirchhoff", "A": 23, "B": -2900, "C": -4.7, "logarithm": "log10",
          "pressure_unit": "Torr"}, 133.32237 * 10 ** (23 - 2900 / 350 - 4.7 * np.log10(350))),
        ({"equation": "riedel", "A": 73.649, "B": -7258.2, "C": -7.3037, "D": 4.1653e-6, "E": 2},
         np.exp(73.649 - 7258.2 / 350 - 7.3037 * np.log(350) + 4.1653e-6 * 350**2)),
    ],
)  # fmt: skip
def test_each_equation_in_its_own_units(keys, expected):
    assert find_compound("mine", with_vapor_pressure(**keys)).vapor_pressure(350) == approx(
        expected
    )


def test_all_problems_of_a_file_are_reported_at_once():
    text = '[compounds.a]\nmolar_mas = 1\nr = "x"\nliquid_volume = 74\nunifac_groups = {CHO = 1}'
    with pytest.raises(AnalysisError) as caught:
        CompoundFile.from_text(text)
    for part in (
        "Did you mean 'molar_mass'",
        "both r and q",
        "a number and a unit",
        "two subgroups",
    ):
        assert part in str(caught.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("format = 2", "Upgrade"), ("[[", "not valid TOML"), ("compounds = 3", "no compounds"),
     ('[compounds.a.vapor_pressure]\nequation = "antoine"', "logarithm is missing")],
)  # fmt: skip
def test_a_bad_file_names_its_cause(text, cause):
    with pytest.raises(AnalysisError, match=cause):
        CompoundFile.from_text(text)


def test_a_pressure_that_falls_with_temperature_is_refused():
    with pytest.raises(AnalysisError, match="signs"):
        with_vapor_pressure(equation="clausius-clapeyron", A=2, B=4000)


def test_own_constants_in_the_wrong_unit_are_noticed():
    text = (
        SAMPLE.read_text(encoding="utf-8").replace('"mmHg"', '"kPa"').replace("0-00-0", "67-64-1")
    )
    assert (
        "off at its handbook" in find_compound("SX", CompoundFile.from_text(text)).warnings(300)[0]
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows(tmp_path, encoding):
    path = tmp_path / "own.toml"
    path.write_text(SAMPLE.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert find_compound("SX", path).vapor_pressure(300) == find_compound(
        "SX", SAMPLE
    ).vapor_pressure(300)


@pytest.mark.parametrize(
    ("equation", "within"),
    [("antoine", 2e-4), ("kirchhoff", 3e-4), ("riedel", 1e-4), ("clausius-clapeyron", 0.02)],
)
def test_a_fitted_curve_comes_back_through_a_compound_file(equation, within):
    water, t = find_compound("water"), np.linspace(315, 375, 9)
    result = fit_vapor_pressure(t, water.vapor_pressure(t), equation)
    own = find_compound(
        'my "water"', CompoundFile.from_text(result.compound_file_text('my "water"'))
    )
    assert own.vapor_pressure(t[1:] - 3) == approx(water.vapor_pressure(t[1:] - 3), rel=within)


def test_antoine_constants_and_errors_match_scipy():
    from scipy.optimize import curve_fit

    t = np.linspace(300, 380, 12)
    ln_p = 23.2 - 3816 / (t - 46) + np.random.default_rng(0).normal(0, 0.002, 12)
    values, covariance = curve_fit(lambda t, a, b, c: a - b / (t + c), t, ln_p, (23, 3800, -45))
    result = fit_vapor_pressure(t, np.exp(ln_p))
    assert [*result.constants.values()] == approx(values, rel=1e-4)
    assert [*result.standard_errors.values()] == approx(np.sqrt(np.diag(covariance)), rel=1e-3)


def test_boiling_points_that_cannot_support_the_equation():
    t = np.linspace(350, 355, 6)
    pressure = find_compound("water").vapor_pressure(t) * (1 + 0.003 * np.array([1, -1] * 3))
    assert "curvature" in fit_vapor_pressure(t, pressure).warnings[0]
    with pytest.raises(AnalysisError, match="Too few"):
        fit_vapor_pressure(t[:2], pressure[:2])
