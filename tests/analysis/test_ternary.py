import numpy as np
import pytest
from pytest import approx

from analysis import AnalysisError, Ternary, fit, load_fits, save_fits
from tests.analysis.synthetic import TRIO, measure, mixture

PAIRS = [(0, 1), (2, 0), (2, 1)]  # two of them backwards
MARGULES = {"A12": 0.6, "A21": 0.55, "A13": 1.9, "A31": 1.5, "A23": 0.8, "A32": 0.5}
INSIDE = np.random.default_rng(0).dirichlet([2, 2, 2], 8)


def binaries(model, noises=(None, None, None)):
    fits = []
    for (i, j), noise in zip(PAIRS, noises, strict=True):
        constants = {"A12": MARGULES[f"A{i + 1}{j + 1}"], "A21": MARGULES[f"A{j + 1}{i + 1}"]}
        truth = mixture("margules", constants, (TRIO[i], TRIO[j]))
        fits.append(fit(measure(truth, pressure=1e5, noise=noise), model))
    return fits


@pytest.mark.parametrize("model", ["symmetric", "redlich-kister", "wilson", "nrtl", "uniquac"])
def test_the_edges_are_the_binaries(model):
    fits = binaries(model)
    ternary = Ternary(fits, TRIO).mixture
    for pair, binary in zip(PAIRS, fits, strict=True):
        x = np.zeros(3)
        x[list(pair)] = 0.3, 0.7
        expected = binary.mixture.bubble_temperature([0.3, 0.7], 1e5).temperature
        assert ternary.bubble_temperature(x, 1e5).temperature == approx(expected)


def test_the_ternary_constant_is_fitted_from_saved_binaries(tmp_path):
    save_fits(binaries("margules"), tmp_path / "pairs.json")
    data = measure(mixture("margules", MARGULES | {"C": 0.7}, TRIO), INSIDE, pressure=1e5)
    result = fit(data, "margules", binaries=load_fits(tmp_path / "pairs.json"))
    assert result.parameters == approx({"C": 0.7})
    assert result.fixed == approx(MARGULES)
    assert any("held as exact" in warning for warning in result.warnings)


def test_each_binarys_error_stands_beside_a_prediction():
    ternary = Ternary(binaries("margules", (None, {"y": 0.02}, None)), TRIO)
    errors = ternary.binary_errors([0.2, 0.3, 0.5])
    assert [error.y > 0.003 for error in errors] == [False, True, False]
    assert errors[1].components == ("acetone", "water")
    assert len(ternary.binary_errors([0.5, 0.5, 0])) == 1


def test_binaries_that_do_not_make_a_ternary():
    fits = binaries("margules")
    with pytest.raises(AnalysisError, match="each of its three pairs"):
        Ternary([*fits[:2], fits[0]])
    with pytest.raises(AnalysisError, match="same model"):
        Ternary([*fits[:2], binaries("symmetric")[2]])
    with pytest.raises(AnalysisError, match="none of the binaries"):
        Ternary(fits, ("acetone", "methanol", "hexane"))
