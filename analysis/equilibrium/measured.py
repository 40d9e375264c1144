"""What measured points say by themselves, with no model of the liquid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from analysis.compounds.compound import Compound
from analysis.compounds.lookup import CompoundSource, find_compounds
from analysis.compounds.vapor_pressure import trouton
from analysis.dataset import Array, Dataset
from analysis.equilibrium.vapor import ln_phi_of
from analysis.errors import AnalysisError
from analysis.models.base import stack

PURE = 1 - 1e-9  # a mole fraction above this marks an end point
_TRACE = 0.005  # in the vapour of a pure liquid, no more than an analysis errs by
_SAME_TEMPERATURE = 2.0  # K: end points closer than this are repeats, and are averaged


def false_end_points(x: Array, y: Array | None) -> Any:
    """Rows whose liquid was rounded to pure, though their vapour shows that it was not."""
    foreign = np.zeros(len(x)) if y is None else np.nan_to_num(np.abs(y - x).max(axis=1))
    return (x.max(axis=1) > PURE) & (foreign > _TRACE)


def with_end_points(
    compounds: Sequence[Compound],
    temperature: Array,
    pressure: Array,
    x: Array,
    y: Array | None = None,
) -> tuple[tuple[Compound, ...], list[str]]:
    """Scale each vapour pressure onto the measured pure liquid, and warn where that is far."""
    scaled, warnings = [], []
    for i, compound in enumerate(compounds):
        rows = np.flatnonzero((x[:, i] > PURE) & ~false_end_points(x, y))
        if not rows.size:
            scaled.append(compound)
            continue
        rows = rows[np.argsort(temperature[rows], kind="stable")]
        t, p = temperature[rows], pressure[rows]
        curve = compound.saturation or trouton(float(t[0]), float(p[0]))
        shifts = np.log(p) - curve.ln(t)
        repeats = np.split(np.arange(len(t)), np.flatnonzero(np.diff(t) > _SAME_TEMPERATURE) + 1)
        knots = np.array([t[group].mean() for group in repeats])
        pressures = np.exp(curve.ln(knots) + [shifts[group].mean() for group in repeats])
        scaled.append(
            replace(compound, saturation=curve.through(knots.tolist(), pressures.tolist()))
        )
        worst = int(np.abs(shifts).argmax())
        if abs(shifts[worst]) > 0.03 and not curve.estimated:
            warnings.append(
                f"Pure {compound.name} was measured at {p[worst] / 1e3:.4g} kPa and "
                f"{t[worst]:.2f} K, {np.expm1(shifts[worst]):+.0%} from its correlation. The "
                "measurement is used. Check the purity, the units and the order of the components."
            )
    return tuple(scaled), warnings


def compounds_of(
    dataset: Dataset, *, compound_file: CompoundSource = None, end_points: bool = True
) -> tuple[Compound, ...]:
    """The data set's compounds, with its pure end points as their vapour pressures."""
    compounds = find_compounds(dataset.components, compound_file)
    if not end_points:
        return compounds
    return with_end_points(compounds, dataset.temperature, dataset.pressure, dataset.x, dataset.y)[
        0
    ]


def activity_coefficients(
    dataset: Dataset,
    *,
    vapor: str = "ideal",
    compound_file: CompoundSource = None,
    end_points: bool = True,
) -> Array:
    """γi = yi Φi P / (xi Pi°), with shape (n, c). NaN where xi or yi is zero, or y is missing."""
    if dataset.y is None:
        raise AnalysisError(
            "Activity coefficients need the vapour's composition. Without it, fit a model."
        )
    compounds = compounds_of(dataset, compound_file=compound_file, end_points=end_points)
    t, p = dataset.temperature, dataset.pressure
    phi = np.exp(stack(ln_phi_of(compounds, vapor, t, p, list(dataset.y.T))))
    saturation = stack([compound.vapor_pressure(t) for compound in compounds])
    liquid = np.where((dataset.x > 0) & (dataset.y > 0), dataset.x, np.nan)
    return dataset.y * phi * p[:, None] / (liquid * saturation)
