"""Whether a model's liquid is one phase, and its limits at infinite dilution."""

from __future__ import annotations

from typing import Any

import numpy as np

from analysis.models.base import ActivityModel, ordered_pairs, pairs

# Beyond these, no pair of liquids that mix in all proportions has been measured.
PLAUSIBLE_GAMMA = (1e-4, 1e4)
_GRID = np.linspace(0.001, 0.999, 999)


def edge(size: int, i: int, j: int, fraction: Any) -> list[Any]:
    """Compositions with `fraction` of component i, and the rest j."""
    return [fraction if k == i else 1 - fraction if k == j else 0 * fraction for k in range(size)]


def ln_gamma_infinite(model: ActivityModel, temperature: Any) -> dict[tuple[int, int], Any]:
    """ln γ of i alone in j, by (i, j)."""
    with np.errstate(all="ignore"):
        return {
            (i, j): model.evaluate(edge(model.size, i, j, np.float64(0)), temperature)[i]
            for i, j in ordered_pairs(model.size)
        }


def unstable_ranges(
    model: ActivityModel, temperature: float
) -> dict[tuple[int, int], tuple[float, float]]:
    """For each pair that splits, the range of xi over which its activity falls as xi rises."""
    found, middles = {}, (_GRID[1:] + _GRID[:-1]) / 2
    for i, j in pairs(model.size):
        with np.errstate(all="ignore"):
            activity = np.log(_GRID) + model.evaluate(edge(model.size, i, j, _GRID), temperature)[i]
            falling = middles[np.diff(activity) < 0]
        if falling.size:
            found[i, j] = float(falling[0]), float(falling[-1])
    return found


def _splits_inside(model: ActivityModel, temperature: float) -> bool:
    """Whether the Gibbs energy of a ternary curves downwards anywhere within the triangle."""
    steps = np.arange(1, 40) / 40
    first, second = (part.ravel() for part in np.meshgrid(steps, steps))
    inside = first + second < 0.99

    def potentials(d1: float, d2: float) -> Any:
        x = [first[inside] + d1, second[inside] + d2, 1 - (first + second)[inside] - d1 - d2]
        mu = np.log(x) + np.array(model.evaluate(x, temperature))
        return mu[:2] - mu[2]

    with np.errstate(all="ignore"):
        (a, b), (c, d) = (potentials(*d) - potentials(0, 0) for d in ((1e-6, 0), (0, 1e-6)))
        return bool(((a < 0) | (a * d < b * c)).any())


def liquid_warnings(model: ActivityModel, temperature: float) -> list[str]:
    found = model.warnings(temperature)
    if model.has_pole(temperature):
        return found
    names = [compound.name for compound in model.compounds]
    splits = unstable_ranges(model, temperature)
    advice = (
        "If the liquids really mix, the model is wrong there; if not, so are its bubble points "
        "and any azeotrope there."
    )
    found += [
        f"The model predicts a split into two liquids: {names[i]} + {names[j]} is unstable for "
        f"x{i + 1} from {low:.2f} to {high:.2f} at {temperature:.1f} K. {advice}"
        for (i, j), (low, high) in splits.items()
    ]
    if model.size == 3 and not splits and _splits_inside(model, temperature):
        found.append(f"The model predicts a split into two liquids in the ternary. {advice}")
    low, high = np.log(PLAUSIBLE_GAMMA)
    found += [
        f"γ∞ of {names[i]} in {names[j]} is {np.exp(min(limit, 700)):.3g}, which is absurd for "
        "liquids that mix. Do not use these constants outside the measured compositions."
        for (i, j), limit in ln_gamma_infinite(model, temperature).items()
        if not low <= limit <= high
    ]
    return found
