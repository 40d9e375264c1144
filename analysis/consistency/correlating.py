"""The small fits that the tests prescribe. Their objectives are fixed by the tests' authors."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.compounds.compound import Compound
from analysis.consistency.outcome import NotApplicable
from analysis.dataset import Array, Dataset
from analysis.equilibrium.bubble import Phases
from analysis.models import make_model

_NRTL_STARTS = ((0.3, 0.3, 0.3), (2.0, 1.5, 0.4), (-1.0, 3.0, 0.3), (3.0, -1.0, 0.3), (-1, -1, 0.3))
_NRTL_BOUNDS = ((-6.0, -6.0, 0.1), (10.0, 10.0, 0.7))
_FAILED = 10.0  # the residual of a point that has no bubble pressure


@dataclass(frozen=True, eq=False)
class Correlated:
    pressure_error: Array  # calculated / measured − 1
    y1: Array  # calculated
    values: Array


Predict = Callable[[Array], tuple[Array, Array]]  # values -> P, y1


def _minimise(
    predict: Predict,
    points: Dataset,
    starts: Sequence[Sequence[float]],
    bounds: tuple[Sequence[float], Sequence[float]] | tuple[float, float] = (-np.inf, np.inf),
) -> Correlated:
    """Least squares in relative pressure, and in y too if `points` has it."""
    from scipy.optimize import least_squares

    def residuals(values: Array) -> Array:
        pressure, y1 = predict(values)
        errors = np.log(pressure / points.pressure)
        if points.y is not None:
            errors = np.append(errors, y1 - points.y[:, 0])
        return np.nan_to_num(errors, nan=_FAILED, posinf=_FAILED, neginf=-_FAILED)

    with np.errstate(all="ignore"):
        trials = [least_squares(residuals, start, bounds=bounds, max_nfev=60) for start in starts]
        best = min(trials, key=lambda trial: trial.cost).x
        pressure, y1 = predict(best)
    if not np.isfinite(pressure + y1).all():
        raise NotApplicable("Its model finds no bubble point for some of these data.")
    return Correlated(pressure / points.pressure - 1, y1, best)


def fit_series(
    points: Dataset, compounds: Sequence[Compound], vapor: str, order: int
) -> Correlated:
    """A Redlich-Kister series, which spans the same curves as a Legendre series of its order."""
    names = "ABCDEF"[: order + 1]
    model = make_model("redlich-kister", compounds, dict.fromkeys(names, 0.0))
    phases, x = Phases(compounds, model, vapor), list(points.x.T)
    ln_saturation = phases.ln_saturation(points.temperature)

    def predict(values: Array) -> tuple[Array, Array]:
        trial = phases.changed(model=model.with_parameters(dict(zip(names, values, strict=True))))
        pressure, y = trial.bubble(x, points.temperature, ln_saturation, points.pressure)
        return pressure, y[0]

    return _minimise(predict, points, [[first] + [0.0] * order for first in (0.0, 1.5)])


def fit_nrtl(
    points: Dataset, compounds: Sequence[Compound], vapor: str, extra: str = ""
) -> Correlated:
    """τ12, τ21 and α. `extra` frees two more values: "slopes" of τ in T, or "vapour pressures"."""
    model = make_model("nrtl", compounds, {"tau12": 0.0, "tau21": 0.0})
    phases, x, temperature = Phases(compounds, model, vapor), list(points.x.T), points.temperature
    ln_saturation = np.array(phases.ln_saturation(temperature))
    coolness = np.mean(temperature) / temperature

    def predict(values: Array) -> tuple[Array, Array]:
        taus, saturation = values[:2, None] * coolness, ln_saturation
        if len(values) > 3 and extra == "slopes":
            taus = taus + values[3:, None] * (coolness - 1)
        elif len(values) > 3:
            saturation = saturation + values[3:, None]
        parameters = {"tau12": taus[0], "tau21": taus[1], "alpha": values[2]}
        trial = phases.changed(model=model.with_parameters(parameters))
        pressure, y = trial.bubble(x, temperature, list(saturation), points.pressure)
        return pressure, y[0]

    if extra == "vapour pressures":
        starts = [(*start, 0.0, 0.0) for start in _NRTL_STARTS]
    else:
        found = _minimise(predict, points, _NRTL_STARTS, _NRTL_BOUNDS)
        if not extra:
            return found
        starts = [(*found.values, 0.0, 0.0)]
    low, high = _NRTL_BOUNDS
    return _minimise(predict, points, starts, ((*low, -20, -20), (*high, 20, 20)))
