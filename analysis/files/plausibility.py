"""Whether the points could be these compounds, in this order and in these units."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np

from analysis.compounds import Compound
from analysis.dataset import Array, Dataset
from analysis.errors import AnalysisError
from analysis.files.components import known_compound
from analysis.files.options import ReadOptions
from analysis.files.remarks import Remarks
from analysis.study import describe_set
from analysis.units import Unit, find_unit

_MOST_POINTS = 200  # a sample tells as much as the whole
_NONIDEALITY = np.linspace(-3, 4, 29)[:, None, None]  # A in ln γi = A (1 − xi)²
_IMPOSSIBLE = 1.2  # a misfit in ln P that no liquid's non-ideality accounts for
_PLAUSIBLE = 0.35
_CLEARLY_BETTER = 0.4  # the share of the misfit that another reading may leave
_NOISE = 0.04


def judge_units(
    points: Dataset, units: dict[str, Unit], options: ReadOptions, remarks: Remarks
) -> None:
    """Raise if T is impossible in its stated unit, and right in another. --unit overrules this."""
    compounds = _compounds(points, options)
    if compounds is None or not len(points):
        return
    sample = _sample(points)
    orders = list(permutations(compounds))

    def misfit(temperature: Array) -> float:
        return min(_misfit(sample, order, temperature, with_y=False) for order in orders)

    if misfit(sample.temperature) < _IMPOSSIBLE:
        return
    system = " + ".join(points.components)
    if (stated := units.get("T")) and "T" not in options.units:
        written = stated.from_si(sample.temperature)
        others = [find_unit(symbol, "temperature") for symbol in ("K", "°C", "°F")]
        other = min(others, key=lambda unit: misfit(unit.to_si(written)))
        if misfit(other.to_si(written)) < _PLAUSIBLE:
            raise AnalysisError(
                f"The temperatures cannot be in {stated.symbol}: {system} does not boil there at "
                f"these pressures. They would fit in {other.symbol}. Correct the heading, or give "
                f"--unit T={other.symbol}; to insist, give --unit T={stated.symbol}."
            )
    remarks.warn(
        f"{system} should not boil anywhere near these temperatures and pressures. "
        "Check their units, and the components."
    )


def judge_order(points: Dataset, options: ReadOptions, remarks: Remarks) -> None:
    compounds = _compounds(points, options)
    if compounds is None:
        return
    sample = _sample(points)
    misfits = {
        order: _misfit(sample, order, sample.temperature, with_y=True)
        for order in permutations(compounds)
    }
    best = min(misfits, key=lambda order: misfits[order])
    enough = _CLEARLY_BETTER * misfits[compounds] - _NOISE / 2
    phases_exchanged = np.inf
    if sample.y is not None and np.isfinite(sample.y).all():
        exchanged = replace(sample, x=sample.y, y=sample.x)
        phases_exchanged = _misfit(exchanged, compounds, sample.temperature, with_y=True)
    if phases_exchanged < min(enough, misfits[best]):
        remarks.warn(
            f"The liquid and the vapour of {describe_set(points)} seem to be swapped: the data "
            "fit far better the other way about. If so, name their columns with --column."
        )
    elif misfits[best] < enough:
        names = " ".join(f'"{c.name}"' if " " in c.name else c.name for c in best)
        remarks.warn(
            f"The components of {describe_set(points)} seem to be swapped: the data fit far "
            f"better with {best[0].name} as component 1. If so, give --components {names}."
        )


def _compounds(points: Dataset, options: ReadOptions) -> tuple[Compound, ...] | None:
    """None where there is nothing to judge by."""
    found = (known_compound(name, options) for name in points.components)
    usable = tuple(compound for compound in found if compound and compound.saturation)
    return usable if len(usable) == len(points.components) else None


def _sample(points: Dataset) -> Dataset:
    return points.select(slice(None, None, len(points) // _MOST_POINTS + 1))


def _misfit(
    points: Dataset, compounds: Sequence[Compound], temperature: Array, *, with_y: bool
) -> float:
    """The mean error in ln P, and in y, of the best one-constant model. Infinite if T cannot be."""
    if not ((temperature > 1) & (temperature < 5000)).all():
        return np.inf
    with np.errstate(all="ignore"):
        saturation = np.column_stack([compound.curve.ln(temperature) for compound in compounds])
        # Judging units, a mild liquid is assumed: a strong one could excuse a wrong unit.
        constants = _NONIDEALITY if with_y else _NONIDEALITY[8:-7]
        partial = points.x * np.exp(saturation + constants * (1 - points.x) ** 2)
        total = partial.sum(axis=2)
        errors = np.abs(np.log(total / points.pressure))
        if with_y and points.y is not None:
            errors += np.nansum(np.abs(partial / total[..., None] - points.y), axis=2)
        return float(np.nan_to_num(errors.mean(axis=1), nan=np.inf, posinf=np.inf).min())
