"""Composition columns, on any basis, to mole fractions of every component."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from analysis.dataset import Array
from analysis.errors import AnalysisError

_SUM_TOLERANCE = 0.011  # two or three values, each rounded to 0.01


def complete_fractions(
    given: Mapping[int, Array], count: int, labels: list[str], symbol: str
) -> Array:
    """Shape (n, count), from all the components' columns or all but one. NaN where unknown."""
    absent = [index for index in range(count) if index not in given]
    if len(absent) > 1:
        raise AnalysisError(
            f"{count} components need {count - 1} columns of {symbol}, but there is only "
            f"{symbol}{min(given) + 1}. Check --components, or name the other with --column."
        )
    fractions = np.full((len(labels), count), np.nan)
    for index, values in given.items():
        fractions[:, index] = values
    gaps = np.isnan(fractions)
    known = np.nansum(fractions, axis=1)
    gap_count = gaps.sum(axis=1)
    wrong = (known > 1 + _SUM_TOLERANCE) | ((gap_count == 0) & (known < 1 - _SUM_TOLERANCE))
    if wrong.any():
        row = int(np.argmax(wrong))
        hint = " Is there a third component? Name it in --components." if count == 2 else ""
        raise AnalysisError(
            f"On {labels[row]}, the fractions {symbol} add up to {known[row]:.4g}, not 1.{hint}"
        )
    fractions = np.where(gaps, np.clip(1 - known, 0, None)[:, None], fractions)
    fractions[gap_count > 1] = np.nan
    total = fractions.sum(axis=1, keepdims=True)
    return np.where(np.abs(total - 1) > 1e-12, fractions / total, fractions)


def complete_uncertainties(given: Mapping[int, Array], count: int) -> Array:
    """A fraction found by difference is as uncertain as the others together."""
    by_difference = np.sqrt(sum(values**2 for values in given.values()))
    return np.column_stack([given.get(index, by_difference) for index in range(count)])


def mass_to_mole(w: Array, u_w: Array | None, molar_masses: Array) -> tuple[Array, Array | None]:
    total = (w / molar_masses).sum(axis=1, keepdims=True)
    x = w / molar_masses / total
    if u_w is None:
        return x, None
    # dx_i/dw_j, with the last fraction making up the difference.
    slopes = (np.eye(len(molar_masses)) - x[:, :, None]) / molar_masses / total[:, :, None]
    slopes = slopes[:, :, :-1] - slopes[:, :, -1:]
    return x, np.sqrt(((slopes * u_w[:, None, :-1]) ** 2).sum(axis=2))
