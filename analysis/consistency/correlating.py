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
from analysis.regression.minimize import descend, linearise

_NRTL_STARTS = np.array(
    [(0.3, 0.3, 0.3), (2, 1.5, 0.4), (-1, 3, 0.3), (3, -1, 0.3), (-1, -1, 0.3), (1, 0, 0.6)]
)
# τ12, τ21, α, and the two extra values: least, greatest and usual size.
_NRTL_RANGES = np.array([(-6, 10, 5), (-6, 10, 5), (0.1, 0.7, 0.5), (-20, 20, 5), (-20, 20, 5)])


@dataclass(frozen=True, eq=False)
class Correlated:
    pressure_error: Array  # calculated / measured − 1
    y1: Array  # calculated
    values: Array
    standard_errors: Array


Predict = Callable[[Array], tuple[Array, Array]]  # values (p, trials, 1) -> P, y1 (trials, points)


def _minimise(predict: Predict, points: Dataset, starts: Array, ranges: Array) -> Correlated:
    """Least squares in relative pressure, and in y too if `points` has it."""

    def residuals(trials: Array) -> Array:
        pressure, y1 = predict(trials.T[..., None])
        errors = np.log(pressure / points.pressure)
        return errors if points.y is None else np.hstack([errors, y1 - points.y[:, 0]])

    low, high, width = ranges[: starts.shape[1]].T
    values, costs = descend(residuals, starts, (low, high), width, tolerance=1e-7, iterations=80)
    best = values[costs.argmin()]
    with np.errstate(all="ignore"):
        pressure, y1 = predict(best[:, None, None])
    if not np.isfinite(pressure + y1).all():
        raise NotApplicable("Its model finds no bubble point for some of these data.")
    errors, slopes = linearise(residuals, best[None], width)
    standard_errors = width * _jackknife(errors[0], slopes[0].T)
    return Correlated(pressure[0] / points.pressure - 1, y1[0], best, standard_errors)


def _jackknife(errors: Array, jacobian: Array) -> Array:
    """Standard errors by leaving each point out, since the dilute ones scatter far the most."""
    influence = np.linalg.pinv(jacobian)
    leverage = np.einsum("ij,ji->i", jacobian, influence)
    return np.sqrt(np.sum((influence * errors / np.maximum(1 - leverage, 1e-6)) ** 2, axis=1))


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

    starts = np.array([[first] + [0.0] * order for first in (0.0, 1.5, -1.5)])
    return _minimise(predict, points, starts, np.array([(-50.0, 50.0, 5.0)] * len(names)))


def fit_nrtl(
    points: Dataset, compounds: Sequence[Compound], vapor: str, extra: str = ""
) -> Correlated:
    """τ12, τ21 and α. `extra` frees two more values: "slopes" of τ in T, or "vapour pressures"."""
    model = make_model("nrtl", compounds, {"tau12": 0.0, "tau21": 0.0})
    phases, x, temperature = Phases(compounds, model, vapor), list(points.x.T), points.temperature
    ln_saturation = np.array(phases.ln_saturation(temperature))[:, None]
    coolness = np.mean(temperature) / temperature

    def predict(values: Array) -> tuple[Array, Array]:
        taus, saturation = values[:2] * coolness, ln_saturation
        if extra == "slopes":
            taus = taus + values[3:] * (coolness - 1)
        elif extra:
            saturation = saturation + values[3:]
        parameters = {"tau12": taus[0], "tau21": taus[1], "alpha": values[2]}
        trial = phases.changed(model=model.with_parameters(parameters))
        pressure, y = trial.bubble(x, temperature, list(saturation), points.pressure)
        return pressure, y[0]

    starts = np.pad(_NRTL_STARTS, ((0, 0), (0, 2 if extra else 0)))
    return _minimise(predict, points, starts, _NRTL_RANGES)
