"""Measured values as a journal prints them: rounded to match their uncertainty."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from analysis.dataset import Array, Dataset

ABSENT = "–"
_MOST_PLACES = 8


@dataclass(frozen=True)
class Printed:
    """One variable of a data set."""

    symbol: str  # "T", "p", "x" or "y"
    index: str  # the component's number, or ""
    unit: str
    cells: list[str]  # with the uncertainty in brackets where it varies: 0.4312(15)
    uncertainty: str  # "0.05", "0.0012 to 0.0031", or "" if unknown
    constant: str = ""  # the value, if it is the same throughout and so belongs in the title

    @property
    def varies_in_uncertainty(self) -> bool:
        return " to " in self.uncertainty


def places_for(u: float) -> int:
    """One figure of the uncertainty, or two if it begins with 1 or 2."""
    mantissa, exponent = f"{u:.1e}".split("e")
    return min(max(-int(exponent) + (float(mantissa) < 3), 0), _MOST_PLACES)


def _places_needed(values: Array, most: int) -> int:
    """No more decimals than the values were given with."""
    known = values[np.isfinite(values)]
    exact = (n for n in range(most) if np.allclose(known, known.round(n), rtol=0, atol=1e-9))
    return next(exact, most)


def fixed(value: float, places: int) -> str:
    return f"{value:z.{places}f}" if math.isfinite(value) else ABSENT


def concise(value: float, u: float) -> str:
    """1.234(12), or three decimals if there is no uncertainty."""
    if not (math.isfinite(value) and 0 < u < math.inf):
        return fixed(value, 3)
    places = places_for(u)
    return f"{fixed(value, places)}({max(1, round(u * 10**places))})"


def _printed(
    symbol: str, index: str, unit: str, values: Array, u: Array | None, most: int
) -> Printed:
    u = np.full(len(values), np.nan) if u is None else np.where(np.isfinite(values), u, np.nan)
    known = u[u > 0]
    if not known.size:
        places = _places_needed(values, most)
        return Printed(symbol, index, unit, [fixed(value, places) for value in values], "")
    places = places_for(float(known.min()))
    shared = max(places_for(float(np.median(known))), math.ceil(-math.log10(known.min())))
    shared = min(shared, _MOST_PLACES)
    if np.ptp(known) < 0.1 * known.min() or len({fixed(own, shared) for own in known}) == 1:
        # Trailing zeros would claim digits that neither the values nor u were given with.
        u_places = _places_needed(known, places)
        places = max(_places_needed(values, places), u_places)
        cells = [fixed(value, places) for value in values]
        return Printed(symbol, index, unit, cells, fixed(float(known.max()), u_places))

    def places_of(own: float) -> int:
        """The column's decimals, but never a third figure of the uncertainty."""
        return max(0, min(shared, 1 - int(f"{own:.1e}".partition("e")[2]))) if own > 0 else shared

    cells = [
        fixed(value, n := places_of(own)) + (f"({max(1, round(own * 10**n))})" if own > 0 else "")
        for value, own in zip(values, u, strict=True)
    ]
    span = " to ".join(fixed(end, places_of(end)) for end in (known.min(), known.max()))
    return Printed(symbol, index, unit, cells, span)


def _held(values: Array, u: Array | None, nominal: float | None) -> Array:
    """A fixed variable that wanders by much less than its uncertainty is printed as one value."""
    if nominal is None or u is None or not (np.abs(values - nominal) < u / 4).all():
        return values
    return np.full_like(values, nominal)


def printed_variables(dataset: Dataset) -> list[Printed]:
    """T in K, p in kPa, then x and y of every component but the last."""
    temperature = _held(dataset.temperature, dataset.u_temperature, dataset.fixed_temperature)
    pressure = _held(dataset.pressure, dataset.u_pressure, dataset.fixed_pressure) / 1e3
    u_pressure = None if dataset.u_pressure is None else dataset.u_pressure / 1e3
    pressure_places = max(0, 4 - math.floor(math.log10(np.median(pressure))))
    found = [
        _printed("T", "", "K", temperature, dataset.u_temperature, 2),
        _printed("p", "", "kPa", pressure, u_pressure, pressure_places),
    ]
    for place, variable in enumerate(found):
        if (
            len(set(variable.cells)) == 1
            and len(dataset) > 1
            and not variable.varies_in_uncertainty
        ):
            found[place] = replace(variable, constant=variable.cells[0])
    for symbol, values, u in (("x", dataset.x, dataset.u_x), ("y", dataset.y, dataset.u_y)):
        if values is None:
            continue
        for i in range(len(dataset.components) - 1):
            own = None if u is None else u[:, i]
            dilute = values[:, i][values[:, i] > 0].min(initial=1)
            most = min(max(4, 2 - math.floor(math.log10(dilute))), _MOST_PLACES)
            found.append(_printed(symbol, str(i + 1), "", values[:, i], own, most))
    return found
