"""Fits as JSON, and back again as models that are ready to predict."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from analysis.compounds.file import CompoundFile
from analysis.compounds.lookup import find_compounds
from analysis.dataset import Array
from analysis.equilibrium.measured import with_end_points
from analysis.equilibrium.mixture import Equilibrium, Mixture
from analysis.errors import AnalysisError
from analysis.models.registry import make_model
from analysis.regression.result import Fit, Residuals
from analysis.stored import check_version

FORMAT_VERSION = 1


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def fit_as_json(fit: Fit) -> dict[str, Any]:
    points, residuals, calculated = fit._points, fit.residuals, fit.calculated
    limits = [
        {
            "solute": fit.components[limit.solute],
            "solvent": fit.components[limit.solvent],
            "temperature_K": limit.temperature,
            "value": limit.value,
            "interval_95": (limit.low, limit.high),
        }
        for limit in fit.gamma_infinite
    ]
    rows = [
        {
            "label": residuals.labels[k],
            "temperature_K": points.temperature[k],
            "pressure_Pa": points.pressure[k],
            "x": points.x[k],
            "y": points.y[k] if points.has_y[k] else None,
            "calculated_y": calculated.y[k],
            "residual_temperature_K": residuals.temperature[k],
            "residual_pressure_Pa": residuals.pressure[k],
            "residual_y": residuals.y[k] if points.has_y[k] else None,
            "suspect": k in fit.suspects,
        }
        for k in range(fit.n_points)
    ]
    return _plain(
        {
            "components": fit.components,
            "model": fit.model,
            "temperature_K": fit.temperature,
            "pressure_Pa": fit.pressure,
            "n_points": fit.n_points,
            "parameters": fit.parameters,
            "standard_errors": fit.standard_errors,
            "aad_pressure_percent": fit.aad_pressure_percent,
            "aad_temperature_K": fit.aad_temperature,
            "aad_y": fit.aad_y,
            "warnings": fit.warnings,
            "fixed_parameters": fit.fixed,
            "intervals_95": fit.intervals,
            "correlation": fit.correlation,
            "gamma_infinite": limits,
            "vapor": fit.mixture.vapor,
            "objective": fit.objective,
            "aicc": fit.aicc,
            "basis": fit.mixture.describe(),
            "measured_vapor_pressures": [
                [
                    {"temperature_K": t, "pressure_Pa": c.vapor_pressure(t)}
                    for t in c.curve.measured_at
                ]
                for c in fit.mixture.compounds
            ],
            "compound_file": fit.compound_text,
            "points": rows,
        }
    )


def check_replaceable(path: str | Path) -> None:
    """Only an earlier saved fit may be overwritten: a slip must not cost a file of data."""
    if not Path(path).exists():
        return
    try:
        load_fits(path)
    except AnalysisError:
        raise AnalysisError(f"{path} exists and is not a saved fit. Choose another name.") from None


def save_fits(fits: Sequence[Fit], path: str | Path) -> None:
    """Write what `fit --json` prints."""
    check_replaceable(path)
    document = {"format": FORMAT_VERSION, "fits": [fit.as_json() for fit in fits]}
    Path(path).write_text(json.dumps(document, indent=2) + "\n", encoding="utf-8")


@dataclass(frozen=True, eq=False)
class SavedFit:
    """As much of a `Fit` as predictions need, under the same names."""

    mixture: Mixture
    temperature: float | None
    pressure: float | None
    calculated: Equilibrium
    residuals: Residuals
    warnings: tuple[str, ...]
    compound_text: str | None


def _restore(record: Mapping[str, Any]) -> SavedFit:
    size, text = len(record["components"]), record["compound_file"]

    def column(key: str, missing: Any = np.nan) -> Array:
        cells = [point[key] for point in record["points"]]
        return np.array([missing if cell is None else cell for cell in cells], dtype=float)

    compounds = find_compounds(record["components"], CompoundFile.from_text(text) if text else None)
    t, p, x = column("temperature_K"), column("pressure_Pa"), column("x").reshape(-1, size)
    ends = [
        (end["temperature_K"], end["pressure_Pa"], *np.eye(size)[i])
        for i, measured in enumerate(record["measured_vapor_pressures"])
        for end in measured
    ]
    if ends:
        table = np.array(ends, dtype=float)
        compounds, _ = with_end_points(compounds, table[:, 0], table[:, 1], table[:, 2:])
    model = make_model(
        record["model"], compounds, record["parameters"] | record["fixed_parameters"]
    )
    residuals = Residuals(
        tuple(point["label"] for point in record["points"]),
        column("residual_temperature_K"),
        column("residual_pressure_Pa"),
        column("residual_y", [np.nan] * size),
    )
    t, p = t - np.nan_to_num(residuals.temperature), p - np.nan_to_num(residuals.pressure)
    return SavedFit(
        Mixture(compounds, model, record["vapor"]),
        record["temperature_K"] and float(record["temperature_K"]),
        record["pressure_Pa"] and float(record["pressure_Pa"]),
        Equilibrium(t, p, x, column("calculated_y")),
        residuals,
        tuple(map(str, record["warnings"])),
        text,
    )


def load_fits(path: str | Path) -> list[SavedFit]:
    """Read a file made by `save_fits`, `fit --save` or `fit --json`."""
    try:
        document = json.loads(Path(path).read_bytes())
        check_version(str(path), "format", document["format"], FORMAT_VERSION)
        if not document["fits"]:
            raise AnalysisError(f"{path} holds no fits.")
        return [_restore(record) for record in document["fits"]]
    except AnalysisError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise AnalysisError(
            f"{path} is not a saved fit ({cause}). Make one with: still-control fit --save FILE"
        ) from None
