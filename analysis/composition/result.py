"""What a sample's readings came to."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

Status = Literal["ok", "ambiguous", "out of range"]


@dataclass(frozen=True)
class Composition:
    """Mole fractions and their standard uncertainties, by component; None unless `status` is "ok".

    `candidates` lists every composition that fits. `budget` splits the uncertainty of x1 by
    source, in quadrature. `message` explains anything but a plain single answer.
    """

    status: Status
    x: tuple[float, ...] | None = None
    u_x: tuple[float, ...] | None = None
    candidates: tuple[tuple[float, ...], ...] = ()
    decided_by: str = ""
    message: str = ""
    budget: Mapping[str, float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @property
    def dominant(self) -> str:
        """The largest source of uncertainty: what to improve first."""
        return largest_source(self.budget)

    def as_json(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "x1": self.x[0] if self.x else None,
            "u_x1": self.u_x[0] if self.u_x else None,
            "x": self.x,
            "u_x": self.u_x,
            "candidates": [candidate[0] for candidate in self.candidates],
            "decided_by": self.decided_by or None,
            "message": self.message,
            "budget": dict(self.budget),
            "warnings": list(self.warnings),
        }


def largest_source(budget: Mapping[str, float]) -> str:
    return max(budget, key=lambda source: budget[source], default="")
