"""How much a signal must prove, and what is said when it does not."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Standard:
    limit: float
    """The largest drift, excursion or cycle, in tolerances."""
    proof: float
    """Standard uncertainties by which a drift must lie inside the limit."""
    cycle_proof: float
    """The same for a cycle. One that goes on for hours has more chances to look small."""
    disproof: float
    """Standard uncertainties by which a shorter span must lie outside it, to overrule a longer."""
    trusted_for: float = 0.0
    """Seconds back from now that were already found steady, and stay so unless disproved."""


# Between the two, the verdict stays as it is, so that noise does not make it flicker.
TO_BECOME_STEADY = Standard(limit=1.0, proof=1.6, cycle_proof=2.3, disproof=2.5)
TO_STAY_STEADY = Standard(limit=1.4, proof=0.0, cycle_proof=0.0, disproof=4.0)


@dataclass(frozen=True)
class Objection:
    reason: str
    eta: float | None


def multiple(size: float) -> str:
    return f"{size:.{1 if size < 10 else 0}f} times the tolerance"
