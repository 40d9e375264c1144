"""A volatile solute in a solvent that is not: floats or arrays, in SI, with an ideal vapour."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.compounds.compound import Compound
from analysis.errors import AnalysisError
from analysis.numerics import positive
from analysis.units import GAS_CONSTANT

__all__ = ["absorption_gamma", "henry_constant", "ostwald_coefficient"]


def henry_constant(partial_pressure: ArrayLike, x: ArrayLike) -> Any:
    """p/x, in Pa. It is a true constant only where the solution is dilute."""
    fraction = positive(x, "mole fraction")
    if np.any(fraction > 1):
        raise AnalysisError("A mole fraction cannot exceed 1. Is it a percentage?")
    return positive(partial_pressure, "pressure") / fraction


def absorption_gamma(
    solute: Compound, partial_pressure: ArrayLike, x: ArrayLike, temperature: ArrayLike
) -> Any:
    """γ = p / (x P°). `solute.warnings(temperature)` says whether P° can be trusted."""
    return henry_constant(partial_pressure, x) / solute.vapor_pressure(temperature)


def ostwald_coefficient(
    concentration: ArrayLike, partial_pressure: ArrayLike, temperature: ArrayLike
) -> Any:
    """c R T / p: the concentration in the liquid (mol/m³) over that in the gas."""
    in_gas = positive(partial_pressure, "pressure") / positive(temperature, "temperature")
    return positive(concentration, "concentration") * GAS_CONSTANT / in_gas
