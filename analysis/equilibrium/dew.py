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


def _balance(charge: Array, ln_k: Array) -> tuple[Array, Array, Array]:
    """Rachford and Rice's mole balance, by bisection between its poles."""
    excess = np.expm1(ln_k)
    present = np.where(charge > 0, excess, 0.0)
    low = -1 / np.maximum(present.max(axis=-1, keepdims=True), 1e-6)
    high = -1 / np.minimum(present.min(axis=-1, keepdims=True), -1e-6)
    for _ in range(70):
        share = (low + high) / 2
        too_low = (charge * excess / (1 + share * present)).sum(axis=-1, keepdims=True) > 0
        low, high = np.where(too_low, share, low), np.where(too_low, high, share)
    liquid = charge / (1 + share * present)
    return liquid, liquid * (1 + excess), share[..., 0]


def flash(
    phases: Phases, charge: Array, temperature: Array, pressure: Array, both_phases: bool
) -> tuple[Array, Array, Array]:
    """x, y and the vapour's share of the moles, for n charges. A phase that is absent is NaN.

    With `both_phases`, a charge outside the two-phase region gets the tie line that points at it,
    if there is one, and a share outside 0 to 1.
    """
    bubble, first_vapor = phases.bubble(_split(charge), temperature)
    dew, last_liquid = dew_pressure(phases, charge, temperature)

    def ln_k_at(liquid: Array, vapor: Array) -> Array:
        x, y = _split(_normalised(liquid)), _split(_normalised(vapor))
        return stack(phases.ln_k(x, y, temperature, pressure))

    def imbalance(ln_k: Array) -> Array:
        return ln_k - ln_k_at(*_balance(charge, ln_k)[:2])

    with np.errstate(all="ignore"):
        along = np.clip(np.nan_to_num((bubble - pressure) / (bubble - dew)), 0, 1)[:, None]
        ln_k = ln_k_at(
            charge + along * (last_liquid - charge),
            charge + (1 - along) * (stack(first_vapor) - charge),
        )
        for _ in range(10):
            ln_k = ln_k - 0.3 * imbalance(ln_k)
        x, y, share = _balance(charge, solve_system(imbalance, ln_k, max_step=0.3))
        tied = np.abs(x.sum(axis=-1) - 1) + np.abs(y.sum(axis=-1) - 1) < 1e-8
    x[~tied], y[~tied], share[~tied] = np.nan, np.nan, np.nan
    single = ~tied if both_phases else np.full(len(charge), True)
    liquid, vapor = single & (pressure >= bubble), single & (pressure < bubble) & (pressure <= dew)
    x[liquid], y[liquid], share[liquid] = charge[liquid], np.nan, 0.0
    x[vapor], y[vapor], share[vapor] = np.nan, charge[vapor], 1.0
    return x, y, share
