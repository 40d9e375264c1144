"""Simulated stills, instruments and an operator, so that everything runs with no hardware."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from simulators.catalog import EXAMPLES
    from simulators.served import ServedStill
    from simulators.simulation import Simulation, resume_demo, start_demo

__all__ = ["EXAMPLES", "ServedStill", "Simulation", "resume_demo", "start_demo"]

_HOMES = {"EXAMPLES": "catalog", "ServedStill": "served"}


def __getattr__(name: str) -> Any:
    """Loaded late, so that using an emulator alone loads no driver."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"simulators.{_HOMES.get(name, 'simulation')}"), name)
