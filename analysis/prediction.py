"""Equilibria from a model, with everything that should be shown beside them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.dataset import Array
from analysis.equilibrium.mixture import Equilibrium, Mixture
from analysis.errors import AnalysisError
from analysis.models.base import ordered_pairs
from analysis.models.uniquac import Uniquac
from analysis.regression.summary import TextTable, number
from analysis.regression.ternary import Binary, BinaryError, Ternary, extrapolation_warnings
from analysis.units import Unit, parse_number

_HYDROXYL = 14  # UNIFAC's subgroup OH


def parse_composition(text: str, size: int) -> list[float]:
    """ "0.3" for a binary, or "0.2 0.5" for a ternary. The last fraction may be given too."""
    words = text.replace(";", " ").replace(", ", " ").split()
    if len(words) == 1 and ("." in text or size > 2):
        words = text.split(",")
    parts = [parse_number(word) for word in words]
    if len(parts) == size - 1:
        parts.append(round(1 - sum(parts), 12))
    if len(parts) != size or min(parts) < 0 or abs(sum(parts) - 1) > 2e-3:
        example = "0.3" if size == 2 else '"0.2 0.5"'
        raise AnalysisError(
            f"{text!r} is not a composition of {size} components. Give mole fractions between 0 "
            f"and 1, with the last left out, as in {example}."
        )
    return parts


def even_compositions(size: int) -> Array:
    if size == 2:
        return np.array([(n, 20 - n) for n in range(21)]) / 20
    return np.array([(a, b, 5 - a - b) for a in range(6) for b in range(6 - a)]) / 5


def choose_fit(fits: Sequence[Binary], temperature: float | None, pressure: float | None) -> Binary:
    """The saved fit nearest the conditions. Of one set's models, the first is the best."""
    if len({tuple(c.name for c in fit.mixture.compounds) for fit in fits}) == 1:
        if len({(fit.temperature, fit.pressure) for fit in fits}) == 1:
            return fits[0]
        if temperature and all(fit.temperature for fit in fits):
            return min(fits, key=lambda fit: abs((fit.temperature or 0) - temperature))
        if pressure and all(fit.pressure for fit in fits):
            return min(fits, key=lambda fit: abs(np.log((fit.pressure or 1) / pressure)))
    listed = "; ".join(f"{n}: {describe_fit(fit)}" for n, fit in enumerate(fits, 1))
    raise AnalysisError(f"The file holds several fits. Choose one with --set N ({listed}).")


def describe_fit(fit: Binary) -> str:
    where = f" at {fit.temperature:.2f} K" if fit.temperature else ""
    where += f" at {fit.pressure / 1e3:.5g} kPa" if fit.pressure else ""
    names = " + ".join(compound.name for compound in fit.mixture.compounds)
    return f"{fit.mixture.model.title} for {names}{where}"


def _equilibria(
    mixture: Mixture, given: str, fractions: Array, t: float | None, p: float | None
) -> Equilibrium:
    if given == "charge":
        if t is None or p is None:
            raise AnalysisError("A charge needs both a temperature and a pressure.")
        return mixture.flash(fractions, t, p, both_phases=True)
    if given == "x":
        return mixture.bubble_point(fractions, temperature=t, pressure=p)
    if t is not None and p is None:
        return mixture.dew_pressure(fractions, t)
    if p is not None and t is None:
        return mixture.dew_temperature(fractions, p)
    raise AnalysisError("Give either a temperature or a pressure.")


def _charge_warnings(charges: Array, shares: Array, tied: Any) -> list[str]:
    return [
        f"A charge of {', '.join(f'{z:g}' for z in charge[:-1])} would be all "
        f"{'liquid' if share <= 0 else 'vapour'} at this T and P."
        + " Its x and y are those that T and P demand, which no mole balance allows."
        * bool(both)
        for charge, share, both in zip(charges, shares, tied, strict=True)
        if not (both and 0 <= share <= 1)
    ]


@dataclass(frozen=True, eq=False)
class Prediction:
    mixture: Mixture
    points: Equilibrium
    gamma: Array  # NaN where there is no liquid
    volatility: Array  # of component 1 relative to 2
    azeotropes: list[Equilibrium]
    gamma_infinite: list[tuple[int, int, float, float]]  # solute, solvent, T, γ∞
    binary_errors: list[list[BinaryError]]  # for each point, if binaries made the model
    warnings: list[str]

    def as_json(self) -> dict[str, Any]:
        names, points = [compound.name for compound in self.mixture.compounds], self.points

        def state(point: Equilibrium, k: Any = ()) -> dict[str, Any]:
            x, y = (None if np.isnan(p[k]).any() else p[k].tolist() for p in (point.x, point.y))
            t, p = (float(np.asarray(value)[k]) for value in (point.temperature, point.pressure))
            return {"temperature_K": t, "pressure_Pa": p, "x": x, "y": y}

        rows = [
            state(points, k) | {"gamma": self.gamma[k], "relative_volatility": self.volatility[k]}
            for k in range(len(points.x))
        ]
        for row, share in zip(rows, self._shares, strict=False):
            row["vapor_fraction"] = share
        for row, errors in zip(rows, self.binary_errors, strict=False):
            row["binary_errors"] = [
                {
                    "components": error.components,
                    "aad_temperature_K": error.temperature,
                    "aad_pressure_percent": error.pressure_percent,
                    "aad_y": error.y,
                }
                for error in errors
            ]
        return {
            "components": names,
            "model": self.mixture.model.name,
            "parameters": self.mixture.model.parameters,
            "vapor": self.mixture.vapor,
            "basis": self.mixture.describe(),
            "points": rows,
            "azeotropes": [state(point) for point in self.azeotropes],
            "gamma_infinite": [
                {"solute": names[i], "solvent": names[j], "temperature_K": t, "value": value}
                for i, j, t, value in self.gamma_infinite
            ],
            "warnings": self.warnings,
        }

    @property
    def _shares(self) -> list[float]:
        return [] if self.points.vapor_fraction is None else self.points.vapor_fraction.tolist()

    def table(self, degree: Unit, bar: Unit) -> TextTable:
        points, size = self.points, len(self.mixture.compounds)
        shown = range(1 if size == 2 else 3)
        columns: list[tuple[str, Any, str]] = [
            (f"T/{degree.symbol}", degree.from_si(points.temperature), ".2f"),
            (f"P/{bar.symbol}", bar.from_si(points.pressure), "#.5g"),
            *((f"x{i + 1}", points.x[:, i], ".4f") for i in shown),
            *((f"y{i + 1}", points.y[:, i], ".4f") for i in shown),
            *((f"γ{i + 1}", self.gamma[:, i], "#.4g") for i in range(size)),
            ("α12", self.volatility, "#.4g"),
            ("vaporised", self._shares, ".4f"),
        ]
        for title, name, pattern in (
            ("±T/K", "temperature", ".2f"),
            ("±P/%", "pressure_percent", ".2f"),
            ("±y", "y", ".4f"),
        ):
            each = ([getattr(error, name) for error in errors] for errors in self.binary_errors)
            worst = [max((v for v in values if v is not None), default=np.nan) for values in each]
            columns.append((title, worst, pattern))
        columns = [column for column in columns if np.isfinite(column[1]).any()]
        rows = [
            [number(values[k], pattern).rstrip(".") for _, values, pattern in columns]
            for k in range(len(points.x))
        ]
        return TextTable([title for title, _, _ in columns], rows)


def _size_warnings(mixture: Mixture) -> list[str]:
    """Constants from elsewhere hold only with the r and q that they were fitted with."""
    if not isinstance(mixture.model, Uniquac):
        return []
    return [
        f"UNIQUAC's r and q for {compound.name} are sums over UNIFAC groups, and published "
        "constants for alcohols often go with other sizes. Give their own in a compound file."
        for compound in mixture.compounds
        if compound.r is None and _HYDROXYL in compound.unifac_groups
    ]


def predict(
    source: Mixture | Binary | Ternary,
    fractions: Array,
    *,
    given: str = "x",
    temperature: float | None = None,
    pressure: float | None = None,
) -> Prediction:
    """Bubble points if the (n, c) fractions are of "x", dew points if "y", flashes if "charge"."""
    mixture = source if isinstance(source, Mixture) else source.mixture
    points = _equilibria(mixture, given, fractions, temperature, pressure)
    liquid: Any = ~np.isnan(points.x).any(axis=1)
    both = liquid & ~np.isnan(points.y).any(axis=1)
    gamma, volatility = np.full_like(points.x, np.nan), np.full(len(liquid), np.nan)
    gamma[liquid] = np.exp(mixture.model.ln_gamma(points.x[liquid], points.temperature[liquid]))
    if both.any():
        parts = (points.temperature, points.pressure, points.x, points.y)
        volatility[both] = mixture.relative_volatility(Equilibrium(*(p[both] for p in parts)))

    warnings = mixture.warnings(points.temperature, points.pressure)
    if given == "charge":
        warnings += _charge_warnings(fractions, points.vapor_fraction, both)
    if isinstance(source, Mixture):
        warnings += _size_warnings(source)
    fits = source.binaries if isinstance(source, Ternary) else (source,)
    for fit in (fit for fit in fits if not isinstance(fit, Mixture)):
        warnings += extrapolation_warnings(fit, points.temperature)
        warnings += [
            f"From the fit of {describe_fit(fit)}: {w}" for w in fit.warnings if w not in warnings
        ]
    try:
        azeotropes = mixture.azeotropes(
            temperature=temperature, pressure=None if temperature else pressure
        )
        limits = []
        for i, j in ordered_pairs(len(mixture.compounds)):
            t = temperature or float(mixture.compounds[j].boiling_temperature(pressure or 0))
            limits.append((i, j, t, float(mixture.gamma_infinite(t, i, j))))
    except AnalysisError as error:
        azeotropes, limits = [], []
        warnings.append(f"Azeotropes and γ∞ could not be looked for. {error}")
    errors = []
    if isinstance(source, Ternary):
        warnings.append(
            "The binary fits' errors are the least to expect of a ternary prediction, which can be "
            "ten times worse. Check it against a few ternary points."
        )
        errors = [
            source.binary_errors(x) if ok else [] for x, ok in zip(points.x, liquid, strict=True)
        ]
    return Prediction(mixture, points, gamma, volatility, azeotropes, limits, errors, warnings)
