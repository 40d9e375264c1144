from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analysis import MODELS, AnalysisError, Mixture, make_model
from analysis.equilibrium.stability import liquid_warnings
from tests.analysis.synthetic import TRIO

TERNARY = [name for name in MODELS if name != "van-laar-t"]
SYSTEMS = [(name, 2) for name in MODELS] + [(name, 3) for name in TERNARY]
seeds = st.integers(0, 2**32 - 1)


def model_of(name, seed, order):
    """Random constants for TRIO, written out for the components picked by `order`."""
    random = np.random.default_rng(seed)
    m, extra = random.uniform(-0.6, 0.9, (3, 3)), random.uniform(-0.3, 0.3, (3, 3))
    even, odd, sizes, c = m + m.T, extra - extra.T, random.uniform(0.5, 2, 3), extra[0, 0]
    laar = sizes[:, None] * np.abs(even) / 2
    ternary, found = len(order) == 3, {}
    for (i, a), (j, b) in permutations(enumerate(order, 1), 2):
        ij, pair = f"{i}{j}", f"{i}{j}" * ternary
        energies = {f"a{ij}": extra[a, b], f"b{ij}": 200 * m[a, b]}
        found |= {
            "margules": {f"A{ij}": m[a, b]},
            "van-laar": {f"A{ij}": laar[a, b]},
            "wilson": {f"dlambda{ij}": 3000 * m[a, b]},
            "nrtl": energies,
            "uniquac": energies,
            "uniquac-kikic": energies,
        }.get(name, {})
        if i < j:
            found |= {
                "symmetric": {f"A{pair}": even[a, b]},
                "nrtl": {f"alpha{pair}": 0.3 + even[a, b] / 10},
                "van-laar-t": {"A": sizes[a] / sizes[b], "B": 330 * laar[a, b]},
                "redlich-kister": {
                    f"A{pair}": even[a, b],
                    f"B{pair}": odd[a, b],
                    f"C{pair}": even[a, b] / 9,
                    f"D{pair}": odd[a, b] / 2,
                },
            }.get(name, {})
    if ternary:  # Wohl's C is defined from the order of the components
        first, second, third = order
        cycle = m[second, first] + m[first, third] + m[third, second]
        constants = {"symmetric": c, "margules": cycle - c, "van-laar": c * sizes[first]}
        found |= {"C": constants[name]} if name in constants else {}
    return make_model(name, [TRIO[k] for k in order], found)


def liquids(seed, size):
    return 0.97 * np.random.default_rng(seed).dirichlet(np.ones(size), 6) + 0.03 / size


@pytest.mark.parametrize(("name", "size"), SYSTEMS)
@settings(max_examples=8)
@given(seeds)
def test_laws_of_every_model(name, size, seed):
    model, x = model_of(name, seed, range(size)), liquids(seed, size)
    for step in 1e-6 * (np.eye(size)[1:] - np.eye(size)[0]):
        slopes = (model.ln_gamma(x + step, 330) - model.ln_gamma(x - step, 330)) / 2e-6
        assert (x * slopes).sum(axis=1) == approx(0, abs=1e-7), "Gibbs-Duhem"
    assert np.diag(model.ln_gamma(np.eye(size), 330)) == approx(0, abs=1e-12), "pure liquid"
    assert model.ln_gamma(x[0], 330) == approx(model.ln_gamma(x, np.full(6, 330))[0]), "one row"
    for order in map(list, permutations(range(size))):
        swapped = model_of(name, seed, order).ln_gamma(x[:, order], 330)
        assert swapped == approx(model.ln_gamma(x, 330)[:, order], abs=1e-12), "swapping"


@pytest.mark.parametrize("name", TERNARY)
@settings(max_examples=8)
@given(seeds)
def test_a_ternary_reduces_to_its_binaries(name, seed):
    for pair in map(list, combinations(range(3), 2)):
        x = np.zeros((6, 3))
        x[:, pair] = liquids(seed, 2)
        whole = model_of(name, seed, range(3)).ln_gamma(x, 330)[:, pair]
        assert whole == approx(model_of(name, seed, pair).ln_gamma(x[:, pair], 330), abs=1e-12)


@pytest.mark.parametrize(("name", "size"), SYSTEMS)
@settings(max_examples=3)
@given(seeds, st.sampled_from(["ideal", "virial"]))
def test_dew_inverts_bubble(name, size, seed, vapor):
    model = model_of(name, seed, range(size))
    if any("split" in warning for t in (310, 350) for warning in liquid_warnings(model, t)):
        return
    mixture, x = (
        Mixture(model.compounds, model, vapor),
        np.vstack([liquids(seed, size), np.eye(size)]),
    )
    bubble = mixture.bubble_pressure(x, 330)
    assert mixture.bubble_temperature(x, bubble.pressure).temperature == approx(330, abs=1e-7)
    dew = mixture.dew_pressure(bubble.y, 330)
    assert (dew.x, dew.pressure) == (approx(x, abs=1e-8), approx(bubble.pressure))
    if vapor == "ideal" or name == "wilson":
        assert mixture.dew_temperature(bubble.y, bubble.pressure).x == approx(x, abs=1e-7)


@pytest.mark.parametrize("size", [2, 3])
@settings(max_examples=8)
@given(seeds)
def test_gamma_agrees_with_thermo(size, seed):
    import thermo
    from thermo.redlich_kister import redlich_kister_excess_inner
    from thermo.unifac import UNIFAC

    x, t = liquids(seed, size)[0].tolist(), 341.0

    def matrix(entry, diagonal):
        span = range(1, size + 1)
        return [[diagonal if i == j else float(entry(i, j)) for j in span] for i in span]

    def both(name, constant, diagonal):
        model = model_of(name, seed, range(size))
        return model, matrix(lambda i, j: model.value(f"{constant}{i}{j}", t), diagonal)

    wilson, lambdas = both("wilson", "Lambda", 1.0)
    assert np.exp(wilson.ln_gamma(x, t)) == approx(thermo.Wilson_gammas(x, lambdas))
    nrtl, taus = both("nrtl", "tau", 0.0)
    alphas = matrix(lambda *ij: nrtl.parameters["alpha" + f"{min(ij)}{max(ij)}" * (size > 2)], 0.0)
    assert np.exp(nrtl.ln_gamma(x, t)) == approx(thermo.NRTL_gammas(x, taus, alphas))
    uniquac, taus = both("uniquac", "tau", 1.0)
    assert np.exp(uniquac.ln_gamma(x, t)) == approx(
        thermo.UNIQUAC_gammas(x, uniquac.r, uniquac.q, taus)
    )
    unifac = model_of("unifac", seed, range(size))
    groups = [dict(compound.unifac_groups) for compound in unifac.compounds]
    assert np.exp(unifac.ln_gamma(x, t)) == approx(UNIFAC.from_subgroups(t, x, groups).gammas())
    series = model_of("redlich-kister", seed, range(size))
    terms = np.zeros((size, size, 4))
    for i, j in combinations(range(size), 2):
        terms[i, j] = [series.parameters[k + f"{i + 1}{j + 1}" * (size > 2)] for k in "ABCD"]
        terms[j, i] = terms[i, j] * [1, -1, 1, -1]
    assert series.excess_gibbs(x, t) == approx(redlich_kister_excess_inner(size, 4, terms, x))


def test_kikics_term_changes_only_the_flory_huggins_part():
    x, r = np.array([0.3, 0.7]), np.array([2.5735, 1.4311])
    plain, kikic = (model_of(name, 1, range(2)) for name in ("uniquac", "uniquac-kikic"))
    old, new = (np.log(v / (x @ v)) + 1 - v / (x @ v) for v in (r, r ** (2 / 3)))
    assert kikic.ln_gamma(x, 330) - plain.ln_gamma(x, 330) == approx(new - old)


def test_two_suffix_van_laar_is_wohls_formula():
    model, (x1, x2, x3) = model_of("van-laar", 3, range(3)), (0.2, 0.3, 0.5)
    a = model.parameters | {"C": 0.0}
    q2, q3 = a["A21"] / a["A12"], a["A31"] / a["A13"]
    cross = x2 * x3 * q2 * q3 * (a["A12"] + a["A13"] - a["A32"] / q3)
    wohl = (x2**2 * a["A12"] * q2**2 + x3**2 * a["A13"] * q3**2 + cross) / (
        x1 + x2 * q2 + x3 * q3
    ) ** 2
    assert make_model("van-laar", TRIO, a).ln_gamma([x1, x2, x3], 330)[0] == approx(wohl)


def test_the_traps_of_the_colburn_study_are_warned_of():
    names = ("1-propanol", "water", "ethanolamine")
    laar = {
        "A12": 1.1233,
        "A21": 0.5702,
        "A23": -0.2245,
        "A32": -0.2773,
        "A13": 0.0218,
        "A31": -0.0321,
    }
    pole, broken = liquid_warnings(make_model("van-laar", names, laar, log10=True), 368.15)
    assert "pole at x3 = 0.40" in pole
    assert "A32/A23" in broken
    margules = make_model("margules", names[:2], {"A12": 1.0856, "A21": 0.5702}, log10=True)
    a, b = margules.parameters.values()
    x = np.polynomial.Polynomial([0, 1])
    low, high, _ = (1 + x * (1 - x) * (x * (1 - x) * (a * (1 - x) + b * x)).deriv(2)).roots()
    assert f"from {low:.2f} to {high:.2f}" in liquid_warnings(margules, 368.15)[0]
    absurd = make_model("wilson", names[:2], {"Lambda12": 1e-6, "Lambda21": 1})
    assert "absurd" in liquid_warnings(absurd, 368.15)[0]
    island = make_model("symmetric", names, {"A12": 0, "A13": 0, "A23": 0, "C": -30})
    assert "in the ternary" in liquid_warnings(island, 368.15)[0]


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [
        ("wilsen", {}, "Did you mean wilson"),
        ("margules", {"A12": 1}, "A21 is missing"),
        ("nrtl", {"tau12": 1, "b12": 3, "tau21": 1}, "set the same constant"),
        ("wilson", {"Lambda12": -0.1, "Lambda21": 1}, "above zero"),
        ("symmetric", {"A": 1, "a": 2}, "'a' is not one of"),
        ("symmetric", {"A": np.nan}, "not a number"),
    ],
)
def test_bad_constants_are_refused(name, parameters, cause):
    with pytest.raises(AnalysisError, match=cause):
        make_model(name, TRIO[:2], parameters)


def test_unifac_never_takes_a_missing_constant_as_zero():
    with pytest.raises(AnalysisError, match="no constants for the groups"):
        make_model("unifac", ["nitromethane", "triethylamine"])
