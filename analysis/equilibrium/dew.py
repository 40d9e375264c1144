"""Dew points and flashes, where the liquid is unknown. A failure comes back as NaN."""

from __future__ import annotations

from typing import Any

import numpy as np

from analysis.dataset import Array
from analysis.equilibrium.bubble import Phases
from analysis.models.base import stack
from analysis.numerics import solve_system, solve_temperature


def _split(array: Array) -> list[Any]:
    return list(np.moveaxis(array, -1, 0))


def _normalised(amounts: Array) -> Array:
    return amounts / amounts.sum(axis=-1, keepdims=True)


def dew_pressure(phases: Phases, y: Array, temperature: Array) -> tuple[Array, Array]:
    """P and x. The unknowns are ln(xi / (yi P)), which stay finite where yi = 0."""

    def state(unknowns: Array) -> tuple[Array, Array]:
        amounts = y * np.exp(unknowns)
        return 1 / amounts.sum(axis=-1), _normalised(amounts)

    def imbalance(unknowns: Array) -> Array:
        pressure, x = state(unknowns)
        ln_k = stack(phases.ln_k(_split(x), _split(y), temperature, pressure))
        return unknowns + ln_k + np.log(pressure)[..., None]

    # Where the model splits the liquid, several liquids satisfy the equations. The one that
    # condenses first has the lowest pressure, so start from each pure liquid and keep that one.
    raoult = -stack(phases.ln_saturation(temperature))
    pure = np.eye(y.shape[-1])
    with np.errstate(all="ignore"):
        unknowns = np.array(
            [raoult - stack(phases.model.evaluate(list(corner), temperature)) for corner in pure]
        )
        for _ in range(25):
            unknowns = unknowns - np.clip(0.5 * imbalance(unknowns), -1, 1)
        pressure, x = state(solve_system(imbalance, unknowns))
    first = np.argmin(np.nan_to_num(pressure, nan=np.inf), axis=0)[None]
    return np.take_along_axis(pressure, first, 0)[0], np.take_along_axis(x, first[..., None], 0)[0]


def dew_temperature(phases: Phases, y: Array, pressure: Array) -> tuple[Array, Array]:
    liquids = [y]

    def excess(temperature: Array) -> Array:
        found, liquids[0] = dew_pressure(phases, y, temperature)
        return np.log(found / pressure)

    return solve_temperature(excess, *phases.boiling_guess(_split(y), pressure)), liquids[0]


def flash(
    phases: Phases, charge: Array, temperature: Array, pressure: Array
) -> tuple[Array, Array, Array]:
    """x, y and the vapour's share of the moles, for n charges. A phase that is absent is NaN."""
    bubble, first_vapor = phases.bubble(_split(charge), temperature)
    dew, last_liquid = dew_pressure(phases, charge, temperature)
    x, y = np.full_like(charge, np.nan), np.full_like(charge, np.nan)
    share = np.where(pressure >= bubble, 0.0, np.where(pressure <= dew, 1.0, np.nan))
    x[share == 0], y[share == 1] = charge[share == 0], charge[share == 1]
    both = np.isnan(share)
    if not both.any():
        return x, y, share
    z, t, p = charge[both], temperature[both], pressure[both]

    def balance(ln_k: Array) -> tuple[Array, Array, Array]:
        """Rachford and Rice's mole balance, by bisection."""
        excess = np.expm1(ln_k)
        vapor = np.full((*ln_k.shape[:-1], 1), 0.5)
        for halving in range(2, 50):
            gap = (z * excess / (1 + vapor * excess)).sum(axis=-1, keepdims=True)
            vapor = vapor + np.sign(gap) * 0.5**halving
        liquid = z / (1 + vapor * excess)
        return _normalised(liquid), _normalised(liquid * (1 + excess)), vapor[..., 0]

    def imbalance(ln_k: Array) -> Array:
        liquid, vapor, _ = balance(ln_k)
        return ln_k - stack(phases.ln_k(_split(liquid), _split(vapor), t, p))

    along = ((bubble[both] - p) / (bubble - dew)[both])[:, None]
    liquid = z + along * (last_liquid[both] - z)
    vapor = z + (1 - along) * (stack(first_vapor)[both] - z)
    ln_k = stack(phases.ln_k(_split(liquid), _split(vapor), t, p))
    for _ in range(20):
        ln_k = ln_k - 0.5 * imbalance(ln_k)
    x[both], y[both], share[both] = balance(solve_system(imbalance, ln_k, max_step=0.3))
    return x, y, share
