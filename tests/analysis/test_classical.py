import numpy as np
import pytest
from pytest import approx

from analysis import (
    AnalysisError,
    classical,
    find_compound,
    fit,
    make_model,
    plots,
    series,
    solubility,
)
from benchmarks.published_results import COLBURN, LN10, MARGULES, MMHG, glycol_fits, records
from tests.analysis.synthetic import binary, measure, mixture

X1 = np.linspace(0.05, 0.95, 19)


@pytest.mark.parametrize(
    ("model", "constants"),
    [
        ("margules", {"A12": 1.6, "A21": -0.2}),
        ("van-laar", {"A12": -1.1, "A21": -0.6}),
        ("van-laar-t", {"A": 0.95, "B": 228}),
    ],
)
def test_straight_lines_and_single_points_return_their_constants(model, constants):
    t = 355 - 20 * X1
    logs = mixture(model, constants).model.ln_gamma(binary(X1), t)
    assert classical.straight_line(model, X1, logs, t).parameters == approx(constants)
    if model != "van-laar-t":
        assert classical.from_one_point(model, X1[4], logs[4]) == approx(constants)
    logs[3] = np.nan
    assert classical.straight_line(model, X1, logs, t).unused == (3,)


def test_constants_from_an_azeotrope():
    truth = mixture("van-laar", {"A12": 1.75, "A21": 0.95})
    (point,) = truth.azeotropes(pressure=101325)
    found = classical.from_azeotrope(
        "van-laar", truth.compounds, point.x[0], point.temperature, 101325
    )
    assert found == approx(truth.model.parameters, rel=1e-5)


def test_gibbs_duhem_gives_one_curve_from_the_other():
    x1 = np.random.default_rng(0).permutation(X1)
    logs = mixture("van-laar", {"A12": 1.75, "A21": 0.95}).model.ln_gamma(binary(x1), 350)
    assert classical.gibbs_duhem(x1, logs[:, 0]) == approx(logs[:, 1], abs=0.003)
    assert classical.gibbs_duhem(1 - x1, logs[:, 1]) == approx(logs[:, 0], abs=0.003)


def test_the_ternary_constant_from_observed_gamma():
    table = np.array(
        [[*row.values()] for row in records("1-propanol_water_ethanolamine.activities.csv")], float
    )
    x = np.column_stack([table[:, 1:3], 1 - table[:, 1:3].sum(axis=1)])
    model = make_model("margules", COLBURN, MARGULES, log10=True)
    known = make_model("margules", COLBURN, MARGULES | {"C": 0.3}, log10=True).ln_gamma(x, 368.15)
    assert classical.ternary_constant(model, x, known, 368.15) == approx((0.3 * LN10, 0))
    constant, error = classical.ternary_constant(model, x, table[:, 3:] * LN10, 368.15)
    assert error > abs(constant) / 3, "the six observed points barely determine C"


def test_solubility():
    rows = np.array([[*row.values()][1:] for row in records("triethylamine_stripping.csv")], float)
    t, molar, mmhg, printed, x = rows.T
    assert solubility.ostwald_coefficient(1e3 * molar, mmhg * MMHG, t) == approx(printed, rel=0.005)
    assert solubility.henry_constant(mmhg * MMHG, x)[0] == approx(13.7 * 133.322 / 0.0159, rel=1e-5)
    with pytest.raises(AnalysisError, match="percentage"):
        solubility.absorption_gamma(find_compound("propylamine"), 1e4, 46.5, 305.4)


def test_constants_against_temperature(tmp_path):
    truth = mixture("wilson", {"a12": 0.5, "b12": -700, "a21": 0.2, "b21": -150})
    fits = [fit(measure(truth, temperature=t), "wilson") for t in (300, 320, 345)]
    line = series.constant_against_temperature(fits, "Lambda12")
    assert (line.intercept, line.slope) == approx((0.5, -700))
    plots.save_plot(plots.line_plot(line), tmp_path / "line.svg")
    assert "ln Lambda12" in (tmp_path / "line.svg").read_text(encoding="utf-8")
    pressure, _ = plots.parity_plot(fits).axes
    assert pressure.lines[0].get_xdata() == approx(fits[0].datasets[0].pressure / 1e3)


def test_gamma_infinite_along_a_series():
    fits = [uniquac for record, uniquac, _ in glycol_fits() if record["T/degC"] == "98"]
    line = series.gamma_infinite_series(fits, "water")
    assert line.x == approx([0.06207, 0.07609, 0.09012], abs=1e-5)
    assert line.y[2] == approx(np.log(fits[2].mixture.gamma_infinite(371.15, 0)))
    assert line.labels[2] == "1,4-butanediol, 371 K (weak)"
    assert series.gamma_infinite_series(fits, "water", by="boiling_point").x[2] == approx(
        501, abs=1
    )
