"""A verdict on a still, from measuring a system that the literature already has."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from analysis import Dataset, fit
from analysis.dataset import Array
from still_control.setup.experiment import Experiment

FEWEST = 5  # points within the reference's range


@dataclass(frozen=True)
class Qualification:
    """`passed` is None until enough points can be compared. The differences are mean magnitudes."""

    passed: bool | None
    text: str
    temperature: float | None = None
    y: float | None = None


def qualify(measured: Dataset, experiment: Experiment) -> Qualification | None:
    """The reference is followed between its points by NRTL, plus NRTL's own residuals there."""
    reference, limits = experiment.reference, experiment.plan.table.qualify
    if reference is None or limits is None:
        return None
    known = reference.x[:, 0]
    inside = measured.select((measured.x[:, 0] >= known.min()) & (measured.x[:, 0] <= known.max()))
    if len(inside) < FEWEST:
        text = f"No verdict yet: {len(inside)} of {FEWEST} points lie within the reference's range."
        return Qualification(None, text)
    model, order = fit(reference, "nrtl", compound_file=experiment.compound_file), known.argsort()
    expected = model.mixture.bubble_temperature(inside.x, inside.pressure)
    theirs = model.mixture.bubble_temperature(reference.x, reference.pressure)

    def mean_difference(ours: Array, residuals: Array) -> float:
        between = np.interp(inside.x[:, 0], known[order], residuals[order])
        return float(np.nanmean(np.abs(ours - between)))

    in_t = mean_difference(
        inside.temperature - expected.temperature, reference.temperature - theirs.temperature
    )
    passed, in_y = in_t <= limits.temperature, None
    figures = f"{in_t:.2f} K ({limits.temperature:g} allowed)"
    if inside.y is not None and reference.y is not None and np.isfinite(inside.y).any():
        in_y = mean_difference((inside.y - expected.y)[:, 0], (reference.y - theirs.y)[:, 0])
        passed &= in_y <= limits.y
        figures += f" and {in_y:.4f} in y ({limits.y:g} allowed)"
    text = (
        f"The still {'qualifies' if passed else 'DOES NOT qualify'}: {len(inside)} points differ "
        f"from {limits.reference} by a mean of {figures}."
    )
    return Qualification(passed, text, in_t, in_y)
