"""How often a composition's 95 % interval holds the truth, with the standards redrawn each time.

    python benchmarks/composition_coverage.py [CALIBRATIONS] [METHOD]...

The true properties come from the Lorentz-Lorenz rule with an excess volume, or from a spline
through a published table, so no calibration formula fits them exactly.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from analysis.composition import Purity, Standard, Standardisation, Titration, calibrate

Generator = np.random.Generator
ND, DENSITY, TITRANT = "refractive_index", "density", "titrant_volume"
# g/mol, g/cm³ and nD
LIQUIDS = {
    "acetone": (58.079, 0.7845, 1.3560),
    "2-propanol": (60.095, 0.7812, 1.3752),
    "1-propanol": (60.095, 0.7996, 1.38391),
    "water": (18.0153, 0.99705, 1.33252),
    "ethanol": (46.0684, 0.7851, 1.3594),
    "ethanolamine": (61.083, 1.0120, 1.45268),
    "1,4-butanediol": (90.121, 1.0126, 1.4443),
}
AMINE_SYSTEM = ("1-propanol", "water", "ethanolamine")


def molar_masses(names: tuple[str, ...]) -> np.ndarray:
    return np.array([LIQUIDS[name][0] for name in names]) / 1e3


def density(names: tuple[str, ...], x: np.ndarray, contraction: float = 1.0) -> float:
    """With a `contraction` of 1, mixing shrinks by about 1.8 % with water and 0.3 % without."""
    volumes = x * molar_masses(names) / [LIQUIDS[name][1] * 1e3 for name in names]
    phi = volumes / volumes.sum()
    shrinkage = sum(
        (0.09 if "water" in (names[i], names[j]) else 0.015) * phi[i] * phi[j] * np.exp(-phi[i] / 2)
        for i, j in combinations(range(len(names)), 2)
    )
    return float(x @ molar_masses(names) / volumes.sum() / (1 - contraction * shrinkage))


def refractive_index(names: tuple[str, ...], x: np.ndarray, contraction: float = 1.0) -> float:
    if names == ("ethanol", "water"):
        masses = x * molar_masses(names)
        return float(_ethanol_water()(masses[0] / masses.sum()))
    mass, rho, n = np.array([LIQUIDS[name] for name in names]).T
    molar_refraction = x @ ((n**2 - 1) / (n**2 + 2) * mass / rho)
    refraction = molar_refraction * density(names, x, contraction) / 1e3 / (x @ mass)
    return float(np.sqrt((1 + 2 * refraction) / (1 - refraction)))


@cache
def _ethanol_water() -> CubicSpline:
    table = Path(__file__).parents[1] / "tests/data/published/ethanol_water.standards.csv"
    return CubicSpline(*np.loadtxt(table, delimiter=",", skiprows=1).T)


@dataclass(frozen=True)
class Method:
    """A bench: what is read, how well, and on which standards (mass fractions)."""

    names: tuple[str, ...]
    standards: list[tuple[float, ...]]
    noise: dict[str, tuple[float, float]]  # signal -> scatter and last digit
    replicates: int = 1
    purity: float = 1.0
    u_purity: float = 0.0
    u_mass: float = 1e-7
    titrated: str = ""  # by "mass" or "volume", with a standardised titrant
    edges: bool = False
    contraction: float = 1.0
    unknown_volume: bool = False  # the liquids' volumes are redrawn with each calibration
    expansion: float = 0.0
    handling: float = 0.0  # in nD: an error common to a liquid's replicates, as by evaporation
    options: dict[str, Any] = field(default_factory=dict)


def _binary(count: int) -> list[tuple[float, ...]]:
    return [(w, 1 - w) for w in np.linspace(0, 1, count)]


_LINES = [
    ((1 - amine) * ratio, (1 - amine) * (1 - ratio), amine)
    for amine in (0, 0.2, 0.4, 0.6, 0.8)
    for ratio in (0, 0.25, 0.5, 0.75, 1)
] + [(0, 0, 1)]
_ABBE, _BURETTE = {ND: (1e-4, 1e-4)}, {TITRANT: (3e-8, 1e-8)}
_THESIS = {ND: (2e-5, 1e-5), TITRANT: (1e-8, 1e-8)}  # nD to five places, at 25.00 ± 0.05 °C
_KETONE, _DIOL = ("acetone", "2-propanol"), ("1,4-butanediol", "water")
METHODS = {
    "refractive-index": Method(_KETONE, _binary(11), _ABBE),
    "six-standards": Method(_KETONE, _binary(6), _ABBE),
    "triplicates": Method(_KETONE, _binary(7), {ND: (1.5e-4, 1e-4)}, replicates=3),
    "handling-errors": Method(_KETONE, _binary(9), _ABBE, replicates=3, handling=1.5e-4),
    "rounding-only": Method(_KETONE, _binary(11), {ND: (1e-5, 1e-4)}),
    "stated-noise": Method(_KETONE, _binary(9), _ABBE, options={"u_reading": {ND: 1e-4}}),
    "rough-balance": Method(_KETONE, _binary(11), _ABBE, replicates=2, u_mass=5e-5),
    "impure-diol": Method(_DIOL, _binary(11), _ABBE, purity=0.99, u_purity=0.002),
    "maximum": Method(("ethanol", "water"), _binary(13), _ABBE),
    "density": Method(("ethanol", "water"), _binary(11), {DENSITY: (0.1, 0.1)}),
    "titrant-curve": Method(_KETONE, _binary(9), {TITRANT: (8e-8, 1e-7)}),
    "titration-by-mass": Method(AMINE_SYSTEM[1:], [], _BURETTE, titrated="mass"),
    "titration-by-aliquot": Method(
        _KETONE[::-1], [], _BURETTE, titrated="volume", unknown_volume=True
    ),
    "ternary-titration": Method(AMINE_SYSTEM, _LINES, _ABBE | _BURETTE, titrated="mass"),
    "ternary-thesis": Method(AMINE_SYSTEM, _LINES, _THESIS, titrated="mass"),
    "ternary-additive": Method(AMINE_SYSTEM, _LINES, _THESIS, titrated="mass", contraction=0),
    "ternary-edges": Method(AMINE_SYSTEM, _LINES, _ABBE | _BURETTE, titrated="mass", edges=True),
    "ternary-density": Method(AMINE_SYSTEM, _LINES, _ABBE | {DENSITY: (0.1, 0.1)}),
}
_STRENGTH, _BLANK, _CARBONATE, _U_PIPETTE = 500.0, 5e-8, 0.105988, 3e-9


def _observe(rng: Generator, true: float, noise: tuple[float, float], count: int) -> list[float]:
    return [max(round(rng.normal(true, noise[0]) / noise[1]), 0) * noise[1] for _ in range(count)]


def read(method: Method, rng: Generator, x: np.ndarray, sample: bool) -> dict[str, list[float]]:
    names, count = method.names, method.replicates
    truths: dict[str, Callable[[], float]] = {
        ND: lambda: rng.normal(refractive_index(names, x, method.contraction), method.handling),
        DENSITY: lambda: density(names, x),
        TITRANT: lambda: 1e-7 + 0.7e-6 * density(names, x) * x[0] / (x @ molar_masses(names)) / 190,
    }
    readings = {
        signal: _observe(rng, truths[signal](), noise, count)
        for signal, noise in method.noise.items()
        if not (signal == TITRANT and method.titrated)
    }
    if method.titrated and sample:
        by_mass = method.titrated == "mass"
        sizes = (
            rng.uniform(0.9e-3, 1.1e-3, count) if by_mass else rng.normal(1e-6, _U_PIPETTE, count)
        )
        rho = density(names, x, method.contraction) / (1 + method.expansion)
        masses = sizes if by_mass else sizes * rho
        volumes = _BLANK + masses * x[-1] / (x @ molar_masses(names)) / _STRENGTH
        readings[TITRANT] = [_observe(rng, v, method.noise[TITRANT], 1)[0] for v in volumes]
        noted = rng.normal(sizes, 1e-7).round(7) if by_mass else [1e-6] * count
        readings[f"sample_{method.titrated}"] = list(noted)
    return readings


def _titration(method: Method, rng: Generator) -> Titration | None:
    if not method.titrated:
        return None
    noise, portions = method.noise[TITRANT], rng.uniform(0.6e-3, 0.9e-3, 4)
    volumes = [_observe(rng, 2 * m / _CARBONATE / _STRENGTH, noise, 1)[0] for m in portions]
    return Titration(
        method.names[-1],
        standardisation=Standardisation(tuple(portions), tuple(volumes), _CARBONATE, 2),
        blank=tuple(_observe(rng, _BLANK, noise, 3)),
        sample=method.titrated,
        sample_temperature=298.15,
        u_sample=1e-7 if method.titrated == "mass" else _U_PIPETTE,
    )


def _true_sample(method: Method, rng: Generator) -> np.ndarray:
    x = rng.dirichlet(np.ones(len(method.names)))
    if method.edges:  # on an edge, or a vapour with a trace of amine
        which = rng.integers(4)
        x[min(which, 2)] = 0 if which < 3 else rng.uniform(0, 0.003)
    return x / x.sum()


def trial(method: Method, rng: Generator, samples: int) -> tuple[list[Any], list[Any], int]:
    """One calibration: its samples' errors and uncertainties, and how many standards it flagged."""
    if method.unknown_volume:
        method = replace(method, contraction=rng.normal(0, 1.7), expansion=rng.normal(0, 0.003))
    names, standards = method.names, []
    purities = np.ones(len(names))
    purities[0] = rng.normal(method.purity, method.u_purity)
    for fractions in method.standards:
        masses = 0.01 * np.array(fractions) * rng.uniform(0.95, 1.05, len(names))
        moles = masses * purities / molar_masses(names)
        weighed = np.abs(masses + (masses > 0) * rng.normal(0, method.u_mass, len(names)))
        standards.append(Standard(weighed, readings=read(method, rng, moles / moles.sum(), False)))
    first = Purity(method.purity, uncertainty=method.u_purity)
    calibration = calibrate(
        names,
        standards,
        purities=[first, *[1.0] * (len(names) - 1)],
        u_mass=method.u_mass,
        titration=_titration(method, rng),
        **method.options,
    )
    errors, uncertainties = [], []
    for _ in range(samples):
        x = _true_sample(method, rng)
        charge = x if method.edges else None
        found = calibration.compose(read(method, rng, x, True), near=x[0], charge=charge)
        errors.append(np.array(found.x) - x if found.x else np.full(len(x), np.nan))
        uncertainties.append(found.u_x or np.ones(len(x)))
    return errors, uncertainties, sum(bool(point.flag) for point in calibration.points)


def measure(name: str, calibrations: int, samples: int = 10, seed: int = 1) -> dict[str, float]:
    """A sample that gets no composition counts as not covered."""
    rng = np.random.default_rng(seed)
    trials = [trial(METHODS[name], rng, samples) for _ in range(calibrations)]
    errors, u = (np.concatenate([item[part] for item in trials]) for part in (0, 1))
    ratios = errors[u > 0] / u[u > 0]
    return {
        "coverage": float(np.mean(np.abs(ratios) <= 1.96)),
        "rms": float(np.sqrt(np.nanmean(ratios**2))),
        "median_u": float(np.median(u[u > 0])),
        "worst_error": float(np.nanmax(np.abs(errors))),
        "within_0.01": float(np.mean(np.abs(errors).max(axis=1) <= 0.01)),
        "unanswered": float(np.mean(np.isnan(ratios))),
        "false_flags": float(np.mean([item[2] > 0 for item in trials])),
    }


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 80
    row = "{:21} {:8.1%} {:12.2f} {:9.5f} {:12.4f} {:12.1%} {:11.1%} {:12.0%}"
    headings = "coverage  rms error/u  median u  worst error  within 0.01  unanswered  false flags"
    print(" " * 21, headings)
    for method_name in sys.argv[2:] or METHODS:
        print(row.format(method_name, *measure(method_name, count).values()), flush=True)
