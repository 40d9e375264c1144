from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import OBJECTIVES, AnalysisError, compare_models, find_compound, fit
from benchmarks.interval_coverage import coverage
from tests.analysis.synthetic import TRIO, binary, measure, mixture

NOISE = {"T": 0.05, "P": 50, "x": 0.002, "y": 0.003}
MARGULES = ("margules", {"A12": 1.6, "A21": 0.85})
ISOBAR, ISOTHERM = {"pressure": 101325}, {"temperature": 333.15}


def noisy(**options):
    return measure(mixture(*MARGULES), noise=NOISE, **(ISOBAR | options))


def warned(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("model", "constants", "bench"),
    [
        ("symmetric", {"A": -0.7}, ISOBAR),
        ("van-laar", {"A12": -1.2, "A21": -0.4}, ISOTHERM),
        ("van-laar-t", {"A": 1.9, "B": 640}, ISOBAR | {"with_y": False}),
        ("redlich-kister", {"A": 1.2, "B": -0.3, "C": 0.1}, ISOTHERM | {"with_y": False}),
        ("wilson", {"Lambda12": 0.05, "Lambda21": 0.4}, ISOTHERM),
        ("wilson", {"dlambda12": 1700, "dlambda21": 4000}, ISOBAR),
        ("nrtl", {"tau12": 2.5, "tau21": -1.6}, ISOTHERM),
        ("uniquac", {"b12": -160, "b21": -50}, ISOBAR),
        ("uniquac-kikic", {"tau12": 2.2, "tau21": 0.3}, ISOTHERM),
    ],
)
@pytest.mark.parametrize("vapor", ["ideal", "virial"])
def test_exact_data_give_back_their_constants(model, constants, bench, vapor):
    result = fit(measure(mixture(model, constants, vapor=vapor), **bench), model, vapor=vapor)
    assert result.parameters == approx(constants, rel=1e-5)
    assert not result.suspects


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_answer_depends_on_neither_the_order_of_components_nor_of_points(objective):
    data = noisy(stated=True)
    backwards = data.select(slice(None, None, -1))
    swapped = replace(
        backwards, components=data.components[::-1], x=backwards.x[:, ::-1], y=backwards.y[:, ::-1]
    )
    first, second = (fit(each, "margules", objective=objective) for each in (data, swapped))
    assert first.parameters["A12"] == approx(second.parameters["A21"], abs=1e-4)
    assert first.standard_errors["A12"] == approx(second.standard_errors["A21"], rel=0.01)
    assert fit(data, "margules", objective=objective).as_json() == first.as_json()


def test_the_default_weighs_1_kelvin_as_a_hundredth_in_y():
    from scipy.optimize import least_squares

    data = noisy()

    def residuals(values):
        model = mixture("margules", {"A12": values[0], "A21": values[1]})
        point = model.bubble_temperature(data.x, data.pressure)
        return np.r_[point.temperature - data.temperature, (point.y - data.y)[:, 0] / 0.01]

    expected = least_squares(residuals, [1, 1]).x
    assert [*fit(data, "margules").parameters.values()] == approx(expected, abs=1e-6)


def test_maximum_likelihood_is_the_full_problem_with_every_true_state_unknown():
    from scipy.optimize import least_squares

    data = noisy(stated=True)
    data.y[4] = np.nan
    count = len(data)

    def residuals(values):
        t, x = values[2 : 2 + count], values[2 + count :]
        point = mixture("margules", {"A12": values[0], "A21": values[1]}).bubble_pressure(
            binary(x), t
        )
        gaps = (
            t - data.temperature,
            point.pressure - data.pressure,
            x - data.x[:, 0],
            (point.y - data.y)[:, 0],
        )
        return np.nan_to_num(
            np.concatenate([gap / u for gap, u in zip(gaps, NOISE.values(), strict=True)])
        )

    full = least_squares(residuals, np.r_[1, 1, data.temperature, data.x[:, 0]], x_scale="jac")
    covariance = 2 * full.cost / (2 * count - 1 - 2) * np.linalg.inv(full.jac.T @ full.jac)[:2, :2]
    result = fit(data, "margules")
    assert result.objective == "maximum-likelihood"
    assert [*result.parameters.values()] == approx(full.x[:2], abs=1e-6)
    assert result.cost == approx(2 * full.cost, rel=1e-5)
    assert result.covariance == approx(covariance, rel=1e-3)


def test_intervals_cover_the_truth():
    """A short run; benchmarks/interval_coverage.py has the full one."""
    shares = coverage("P-x, noisy end points", 100)
    assert all(0.9 <= shares[key] <= 0.98 for key in ("constants", "γ∞", "curves")), shares


def test_end_points_take_precedence_over_the_database():
    data = measure(mixture(*MARGULES), binary(np.linspace(0, 1, 9)), with_y=False, **ISOTHERM)
    high = replace(data, pressure=1.05 * data.pressure)
    result = fit(high, "margules")
    assert result.parameters == approx(MARGULES[1])
    assert warned(result, "+5% from its correlation")
    assert "scaled to the measured pure liquid" in result.mixture.describe()[0]
    assert fit(high, "margules", end_points=False).aad_pressure_percent > 0.3
    assert not find_compound("ethanol").curve.measured_at


def test_a_liquid_rounded_to_pure_is_no_end_point():
    data = measure(mixture(*MARGULES), binary([0.002, *np.linspace(0.1, 0.9, 7)]), **ISOBAR)
    data.x[0] = 0, 1
    result = fit(data, "margules")
    assert result.parameters == approx(MARGULES[1])
    assert warned(result, "Not used, point 1")


@pytest.mark.parametrize(
    ("model", "constants"),
    [
        ("nrtl", {"a12": -0.8, "b12": 250, "a21": 3.4, "b21": -580}),
        ("margules", {"A12_a": 2, "A12_b": -150, "A21_a": 0.5, "A21_b": 120}),
    ],
)
def test_a_joint_fit_of_isotherms_and_an_isobar(model, constants):
    truth, x = mixture(model, constants), binary(np.linspace(0, 1, 9))
    sets = [measure(truth, x, temperature=t, with_y=False) for t in (310, 340)]
    result = fit([*sets, measure(truth, x, **ISOBAR)], model)
    assert result.parameters == approx(constants, rel=1e-4)
    assert (result.temperature, result.pressure, result.n_points) == (None, None, 27)


def test_holding_and_freeing_constants():
    constants = {"tau12": 0.4, "tau21": 1.5, "alpha": 0.47}
    data = measure(mixture("nrtl", constants), **ISOTHERM)
    assert fit(data, "nrtl").fixed == {"alpha": 0.3}
    assert fit(data, "nrtl", also_fit=["alpha"]).parameters == approx(constants, rel=1e-5)
    held = fit(data, "nrtl", fixed={"alpha": 0.47, "a12": 1.0})
    assert held.parameters == approx({"b12": -0.6 * 333.15, "tau21": 1.5})
    assert list(fit(data, "redlich-kister", terms=5).parameters) == list("ABCDE")


@pytest.mark.parametrize(
    ("model", "constants"),
    [
        ("nrtl", {"b12": 90, "b21": 110, "b13": 320, "b31": 420, "b23": -90, "b32": 400}),
        (
            "margules",
            {"A12": 0.6, "A21": 0.55, "A13": 2.0, "A31": 1.5, "A23": 0.8, "A32": 0.5, "C": 1.1},
        ),
        ("van-laar", {"A12": 0.6, "A21": 0.55, "A13": 2.0, "A31": 1.5, "A32": 0.5, "C": 0.2}),
    ],
)
def test_a_ternary_is_fitted_directly(model, constants):
    truth, x = mixture(model, constants, TRIO), np.random.default_rng(0).dirichlet([2, 2, 2], 25)
    assert fit(measure(truth, x, **ISOBAR), model).parameters == approx(constants, rel=1e-4)
    result = fit(measure(truth, x, noise=NOISE, stated=True, **ISOBAR), model)
    assert 0.6 < result.cost / result.degrees_of_freedom < 1.5
    assert all(
        abs(v - constants[k]) < 3.5 * result.standard_errors[k]
        for k, v in result.parameters.items()
    )


@pytest.mark.parametrize("stated", [False, True])
def test_suspect_points_are_flagged_and_kept(stated):
    data = measure(
        mixture(*MARGULES),
        binary(np.linspace(0.04, 0.96, 20)),
        noise=NOISE,
        stated=stated,
        **ISOBAR,
    )
    assert not fit(data, "margules").suspects
    data.y[6] += [0.06, -0.06]
    data.temperature[14] += 1.5
    result = fit(data, "margules")
    assert list(result.suspects) == [6, 14]
    assert warned(result, "point 7: y1 is +0.0")
    assert warned(result, "point 15: T is +1.")
    assert result.n_points == 20


@pytest.mark.parametrize("row", [0, 3, 7])
@pytest.mark.parametrize(("column", "slip"), [("temperature", 10), ("y", [0.05, -0.05])])
def test_a_slip_that_pulls_the_fit_is_still_found(row, column, slip):
    truth = mixture("wilson", {"dlambda12": 350, "dlambda21": 2100}, ("methanol", "water"))
    data = measure(truth, binary(np.linspace(0.04, 0.86, 8)), noise=NOISE, **ISOBAR)
    getattr(data, column)[row] += slip
    assert list(fit(data, "wilson").suspects) == [row]


def test_an_end_point_is_suspect_only_if_the_mixtures_disagree_with_it():
    data = noisy(x=binary(np.linspace(0, 1, 15)))
    assert not warned(fit(data, "margules"), "Suspect end point")
    # With every pressure 2 % low, the ends leave their correlations but agree with the mixtures.
    assert not warned(fit(replace(data, pressure=0.98 * data.pressure), "margules"), "Suspect end")
    data.temperature[0] -= 0.7
    assert warned(fit(data, "margules"), "Suspect end point, point 1: pure water is +2.")


def test_a_joint_fit_is_judged_by_all_its_sets():
    x, truth = binary(np.linspace(0.05, 0.95, 9)), mixture(*MARGULES)
    sets = [measure(truth, x, temperature=t, noise=NOISE, seed=t) for t in (323, 338, 353)]
    sound = fit(sets, "margules")
    assert not warned(sound, "Too few points")
    assert not warned(sound, "follow a pattern")
    assert warned(fit(sets, "symmetric"), "follow a pattern")
    assert warned(fit([data.select([1, 4, 7]) for data in sets], "margules"), "Too few points")


def test_warnings_name_constants_as_they_are_printed():
    narrow = fit(noisy(x=binary(np.linspace(0.3, 0.32, 8)), with_y=False), "wilson")
    assert warned(narrow, "do not determine dlambda12")


def test_the_band_is_widest_where_points_are_missing():
    probes = binary([0, 0.05, 0.7])
    half = fit(noisy(x=binary(np.linspace(0.5, 0.95, 10)), stated=True), "margules").band(probes)
    whole = fit(noisy(x=binary(np.linspace(0.05, 0.95, 10)), stated=True), "margules").band(probes)
    assert half.u_temperature[0] == approx(0, abs=1e-6)
    assert half.u_temperature[1] > half.u_temperature[2] > 0
    assert half.u_y[1, 0] > whole.u_y[1, 0]


def test_ranking_charges_for_constants_and_says_what_it_skipped():
    data = measure(mixture("symmetric", {"A": 0.9}), noise=NOISE, **ISOBAR)
    ranking = compare_models(data, ["redlich-kister", "ideal", "symmetric"], terms=5)
    assert [result.model for result in ranking] == ["symmetric", "redlich-kister", "ideal"]
    assert ranking[1].cost < ranking[0].cost
    assert (
        "Too few points"
        in compare_models(data.select([3]), ["ideal", "redlich-kister"]).skipped["redlich-kister"]
    )


def test_warnings_say_what_the_data_cannot_support():
    assert warned(fit(noisy(x=binary([0.2, 0.5, 0.8])), "margules"), "Too few points")
    exact = fit(noisy(x=binary([0.3])), "margules")
    assert warned(exact, "no standard errors")
    assert exact.as_json()["standard_errors"] == {"A12": None, "A21": None}
    narrow = fit(noisy(x=binary(np.linspace(0.6, 0.7, 8)), with_y=False), "redlich-kister")
    assert warned(narrow, "do not determine")
    assert warned(narrow, "γ∞ of ethanol in water is weakly determined")
    assert warned(fit(noisy(), "nrtl", temperature_dependent=True), "collinear")
    assert warned(fit(replace(noisy(), components=("water", "ethanol")), "wilson"), "order of")
    assert warned(fit(noisy(), "symmetric"), "follow a pattern")
    assert warned(fit(replace(noisy(), u_y=np.full((15, 2), 1e-4)), "margules"), "assumes u(T)")


def test_the_vapor_is_warned_of_exactly_when_it_matters():
    matters = []
    for pressure in (2e3, 2.5e5):
        data = measure(mixture(*MARGULES, vapor="virial"), noise=NOISE, pressure=pressure)
        ideal, virial = (fit(data, "margules", vapor=vapor) for vapor in ("ideal", "virial"))
        moved = {k: abs(virial.parameters[k] - v) for k, v in ideal.parameters.items()}
        matters.append(any(moved[k] > error for k, error in ideal.standard_errors.items()))
        assert warned(ideal, "virial vapour would move") == matters[-1]
    assert matters == [False, True]


def test_van_laar_is_kept_clear_of_its_pole():
    data = measure(mixture("margules", {"A12": -0.5, "A21": 0.5}), noise=NOISE, **ISOTHERM)
    result = fit(data, "van-laar")
    assert result.parameters["A12"] * result.parameters["A21"] >= 0 or warned(result, "pole")
    assert result.warnings


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        ({"pressure": -np.ones(15)}, {}, "In point 1, the pressure"),
        ({"x": 100 * binary(np.full(15, 0.5))}, {}, "add up to 1"),
        ({"x": binary(np.ones(15))}, {}, "Every point is a pure liquid"),
        ({"components": ("water", "H2O")}, {}, "one compound twice"),
        ({}, {"objective": "best"}, "Unknown objective"),
        ({}, {"vapor": "real"}, "Unknown vapour"),
        ({}, {"fixed": {"A": 1}}, "'A' is not one of"),
        ({}, {"terms": 4}, "Only redlich-kister"),
    ],
)
def test_bad_input_is_refused(change, options, cause):
    with pytest.raises(AnalysisError, match=cause):
        fit(replace(noisy(), **change), "margules", **options)
