"""The vapour's departure from an ideal gas: second virial coefficients and the Poynting term."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from analysis.compounds.compound import Compound
from analysis.errors import AnalysisError
from analysis.models.base import Columns, pairs
from analysis.units import ATMOSPHERE, GAS_CONSTANT

VAPORS = ("ideal", "virial")

# UNIFAC subgroups tell Tsonopoulos's classes of polar compound apart.
_ALKYL, _HYDROXYL, _METHANOL, _WATER = {1, 2, 3, 4}, 14, 15, 16
_KETONE_LIKE = {*range(18, 28), 40, 41}  # also aldehydes, esters, ethers and nitriles


def check_vapor(vapor: str) -> None:
    if vapor not in VAPORS:
        raise AnalysisError(f"Unknown vapour {vapor!r}. Use {' or '.join(VAPORS)}.")


def _critical(compound: Compound) -> tuple[float, float, float, float] | None:
    tc, pc = compound.critical_temperature, compound.critical_pressure
    vc, omega = compound.critical_volume, compound.acentric_factor
    return (tc, pc, vc, omega) if tc and pc and vc and omega is not None else None


def _polar_terms(compound: Compound) -> tuple[float, float]:
    """Tsonopoulos's a and b, as in Fluid Phase Equilib. 57 (1990) 261. Other classes get none."""
    groups, critical = set(compound.unifac_groups), _critical(compound)
    if groups == {_WATER}:
        return -0.0109, 0.0
    if groups == {_METHANOL}:
        return 0.0878, 0.0525
    if not (critical and compound.dipole_moment):
        return 0.0, 0.0
    reduced = 1e5 * compound.dipole_moment**2 * critical[1] / ATMOSPHERE / critical[0] ** 2
    if groups - _ALKYL == {_HYDROXYL}:
        return 0.0878, 0.00908 + 0.0006957 * reduced
    if groups & _KETONE_LIKE:
        return -2.14e-4 * reduced - 4.308e-21 * reduced**8, 0.0
    return 0.0, 0.0


def _tsonopoulos(tc: float, pc: float, omega: float, a: float, b: float) -> Callable[[Any], Any]:
    def coefficient(temperature: Any) -> Any:
        u = tc / temperature
        u2 = u * u
        u3 = u2 * u
        u6 = u3 * u3
        simple = 0.1445 - 0.33 * u - 0.1385 * u2 - 0.0121 * u3 - 0.000607 * u6 * u2
        acentric = 0.0637 + 0.331 * u2 - 0.423 * u3 - 0.008 * u6 * u2
        return (simple + omega * acentric + (a - b * u2) * u6) * (GAS_CONSTANT * tc / pc)

    return coefficient


def second_virial(compound: Compound) -> Callable[[Any], Any]:
    """B(T) in m³/mol: the user's, or else Tsonopoulos's."""
    if compound.virial is not None:
        return compound.virial.function
    critical = _critical(compound)
    if critical is None:
        raise compound.lacks(
            "second virial coefficient",
            "virial, or critical_temperature, critical_pressure and acentric_factor,",
        )
    tc, pc, _, omega = critical
    return _tsonopoulos(tc, pc, omega, *_polar_terms(compound))


def _cross_virial(first: Compound, second: Compound) -> Callable[[Any], Any] | None:
    one, other = _critical(first), _critical(second)
    if one is None or other is None:
        return None
    (t1, p1, v1, w1), (t2, p2, v2, w2) = one, other
    tc = math.sqrt(t1 * t2)
    pc = 4 * tc * (p1 * v1 / t1 + p2 * v2 / t2) / (v1 ** (1 / 3) + v2 ** (1 / 3)) ** 3
    (a1, b1), (a2, b2) = _polar_terms(first), _polar_terms(second)
    a, b = ((a1 + a2) / 2, (b1 + b2) / 2) if a1 and a2 else (0.0, 0.0)
    return _tsonopoulos(tc, pc, (w1 + w2) / 2, a, b)


class VirialVapor:
    """Φi in yi Φi P = xi γi Pi°."""

    def __init__(self, compounds: Sequence[Compound]) -> None:
        self._compounds = compounds
        self._pure = [second_virial(compound) for compound in compounds]
        cross = {
            (i, j): _cross_virial(compounds[i], compounds[j]) for i, j in pairs(len(compounds))
        }
        self._cross = {pair: function for pair, function in cross.items() if function}
        self._volumes = []
        for compound in compounds:
            if compound.volume is None:
                raise compound.lacks("liquid volume", "liquid_volume")
            self._volumes.append(compound.volume.function)

    def at(self, temperature: Any, saturation: Columns) -> Callable[[Any, Columns], list[Any]]:
        """ln Φ as a function of P and y, with the work that depends on T done once."""
        rt = GAS_CONSTANT * temperature
        pure = [function(temperature) / rt for function in self._pure]
        own = [b - volume(temperature) / rt for b, volume in zip(pure, self._volumes, strict=True)]
        deltas = {
            (i, j): 2 * function(temperature) / rt - pure[i] - pure[j]
            for (i, j), function in self._cross.items()
        }

        def ln_phi(pressure: Any, y: Columns) -> list[Any]:
            mixing = [-sum(d * y[i] * y[j] for (i, j), d in deltas.items())] * len(own)
            for (i, j), delta in deltas.items():
                mixing[i], mixing[j] = mixing[i] + delta * y[j], mixing[j] + delta * y[i]
            terms = zip(own, saturation, mixing, strict=True)
            return [b * (pressure - sat) + pressure * mixed for b, sat, mixed in terms]

        return ln_phi

    def describe(self) -> str:
        own = [compound.name for compound in self._compounds if compound.virial]
        source = "Tsonopoulos"
        if own:
            source = f"B(T) of {' and '.join(own)} from the compound file, otherwise Tsonopoulos"
        if len(self._cross) < len(pairs(len(self._compounds))):
            source += "; the mean B for a pair without critical constants"
        return f"virial ({source}), with the Poynting term"


def vapor_warnings(compounds: Sequence[Compound], vapor: str, pressure: float) -> list[str]:
    """Where neither an ideal nor a virial vapour holds, up to the given pressure."""
    found = [
        f"{compound.name} is a carboxylic acid, which pairs up in the vapour even at low pressure. "
        "Neither an ideal nor a virial vapour allows for that, so γ and y will be wrong."
        for compound in compounds
        if compound.is_carboxylic_acid
    ]
    if pressure > 1.5e6:
        found.append(
            f"{pressure / 1e6:.3g} MPa is too high a pressure for an activity model with an ideal "
            "or a virial vapour (the limit is about 1.5 MPa). Use an equation of state."
        )
    elif pressure > 3e5 and vapor == "ideal":
        found.append(
            f"At {pressure / 1e3:.0f} kPa the vapour is far from ideal. Use --vapor virial."
        )
    return found


def ln_phi_of(
    compounds: Sequence[Compound], vapor: str, temperature: Any, pressure: Any, y: Columns
) -> list[Any]:
    check_vapor(vapor)
    if vapor == "ideal":
        return [0.0 * part for part in y]
    saturation = [np.exp(compound.curve.ln(temperature)) for compound in compounds]
    return VirialVapor(compounds).at(temperature, saturation)(pressure, y)
