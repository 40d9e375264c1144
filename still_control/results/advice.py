"""Which charge to measure next: where the model is least certain, and how to make it up."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from analysis import Dataset, Fit
from analysis.dataset import Array
from still_control.results.points import Point
from still_control.setup.experiment import Experiment
from still_control.wording import amount, mixture

APART = 0.05  # in mole fraction; a liquid nearer than this to a measured one teaches less


@dataclass(frozen=True)
class Advice:
    """`x` is the charge to make up, which differs from the `liquid` that it will give."""

    x: tuple[float, ...]
    target: float
    text: str
    liquid: tuple[float, ...]


def _candidates(count: int) -> Array:
    steps = np.arange(1, 20) / 20
    if count == 2:
        return np.column_stack([steps, 1 - steps])
    return np.array([(a, b, 1 - a - b) for a in steps for b in steps if a + b < 0.96])


def _doubt(fit: Fit | None, dataset: Dataset, liquids: Array) -> tuple[Array, bool]:
    """A score for each liquid, and whether a model gave it (or else only the gaps did)."""
    gaps = np.abs(liquids[:, None] - dataset.x).max(axis=2).min(axis=1)
    if fit is not None:
        band = fit.band(liquids)
        # As in the default fit, 1 K or 3 % in P weighs as 0.01 in y.
        free = np.hypot(band.u_temperature, band.u_pressure / band.point.pressure / 0.03)
        score = np.hypot(free, band.u_y.max(axis=1) / 0.01) * np.minimum(gaps / APART, 1)
        if np.isfinite(score).all() and score.any():
            return score, True
    return gaps, False


def advise(
    experiment: Experiment,
    sets: Mapping[float, tuple[Dataset, Fit | None]],
    charged: Sequence[tuple[Point, Sequence[float]]],
    present: Sequence[float] | None,
) -> Advice | None:
    """`sets` is by target. `charged` pairs each good point with its charge."""
    if not sets:
        return None
    liquids = _candidates(len(experiment.compounds))
    scores = {target: _doubt(fit, dataset, liquids) for target, (dataset, fit) in sets.items()}
    # A set with too few points for a model needs one more than any set that has a model.
    target = max(scores, key=lambda target: (not scores[target][1], scores[target][0].max()))
    (score, modelled), fit = scores[target], sets[target][1]
    x = liquids[score.argmax()]

    quantity = experiment.plan.table.control.quantity
    model = fit.mixture if fit else experiment.estimate
    y = model.bubble_point(x, **{quantity: target}).y
    charge = np.round(x + _condensed_share(charged) * (y - x), 3)
    whole = tuple((charge / charge.sum()).tolist())
    why = "The model is least certain" if modelled else "The widest gap is"
    text = f"{why} at {mixture(x)}, {amount(target, quantity)}. Charge {mixture(whole)}"
    if present is not None:
        volume = experiment.rig.still.charge_volume
        text += f": {experiment.drain_and_add(present, whole, volume)}"
    return Advice(whole, target, f"{text}.", tuple(x.tolist()))


def _condensed_share(charged: Sequence[tuple[Point, Sequence[float]]]) -> float:
    """The part of a charge that sits in the receiver, by the lever rule over the points so far."""
    sampled = [(point, z) for point, z in charged if point.y is not None]
    if not sampled:
        return 0.0
    x, y, z = np.array([(point.x, point.y, z) for point, z in sampled]).swapaxes(0, 1)
    spread = float(np.sum((y - x) ** 2))
    return float(np.clip(np.sum((z - x) * (y - x)) / spread, 0, 0.5)) if spread > 1e-4 else 0.0
