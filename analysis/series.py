"""Trends across several fits: with temperature, and along a series of compounds."""

from __future__ import annotations

import math
from collections.abc import Sequence

from analysis.errors import AnalysisError
from analysis.lines import Line, fit_line
from analysis.regression.result import Fit

__all__ = ["constant_against_temperature", "gamma_infinite_series"]


def constant_against_temperature(fits: Sequence[Fit], name: str) -> Line:
    """One constant of several isotherms against 1/T. Intercept and slope are a and b of a + b/T.

    Wilson's Λ and UNIQUAC's τ are plotted as their logarithms.
    """
    if len({(fit.components, fit.model) for fit in fits}) != 1:
        raise AnalysisError("Give fits of one model to one system, at several temperatures.")
    temperatures = [fit.temperature for fit in fits if fit.temperature is not None]
    if len(temperatures) < len(fits):
        raise AnalysisError("Each fit must be to one isotherm. For isobars, fit them jointly.")
    constants = fits[0].mixture.model.constants
    if name not in constants:
        raise AnalysisError(f"{fits[0].model} has no {name!r}. It has: {', '.join(constants)}.")
    values = [fit.mixture.model.value(name, t) for fit, t in zip(fits, temperatures, strict=True)]
    if constants[name].logarithmic:
        name, values = f"ln {name}", [math.log(value) for value in values]
    labels = [f"{t:.1f} K" for t in temperatures]
    return fit_line([1 / t for t in temperatures], values, "K/T", name, labels)


def gamma_infinite_series(fits: Sequence[Fit], solvent: str, *, by: str = "molar_mass") -> Line:
    """ln γ∞ of each binary's other component in `solvent`, against "molar_mass" or "boiling_point".

    A label says where γ∞ is weakly determined, and so should not be read as a trend.
    """
    titles = {"molar_mass": "molar mass/(kg/mol)", "boiling_point": "normal boiling point/K"}
    if by not in titles:
        raise AnalysisError(f"A series runs by {' or '.join(titles)}, not {by!r}.")
    sizes, limits, labels = [], [], []
    for fit in fits:
        if len(fit.components) != 2 or solvent not in fit.components:
            raise AnalysisError(f"{' + '.join(fit.components)} is not a binary with {solvent}.")
        limit = fit.gamma_infinite[1 - fit.components.index(solvent)]
        solute = fit.mixture.compounds[limit.solute]
        size = solute.molar_mass if by == "molar_mass" else solute.boiling_temperature()
        if size is None:
            raise solute.lacks("molar mass", "molar_mass")
        sizes.append(size)
        limits.append(math.log(limit.value))
        labels.append(f"{solute.name}, {limit.temperature:.0f} K{' (weak)' * limit.is_weak}")
    return fit_line(sizes, limits, titles[by], f"ln γ∞ in {solvent}", labels)
