"""Byte-level stand-ins for instruments, written from the protocols and not from the drivers."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Mapping
from typing import Any

from simulators.emulators.emulator import Emulator
from simulators.emulators.line import Bus
from simulators.emulators.wiring import Wiring

__all__ = ["Bus", "Emulator", "Wiring", "make_emulator"]

ENTRY_POINTS = "still_control.emulators"

BUILT_IN = {
    "eurotherm-modbus": "eurotherm:EurothermModbus",
    "keysight-34401a": "multimeters:Keysight34401A",
    "druck-pace": "druck_pace:DruckPace",
    "atago-prm": "refractometers:AtagoPrm",
}


def make_emulator(
    model: str, wiring: Wiring, now: Callable[[], float], settings: Mapping[str, Any] | None = None
) -> Emulator:
    """The emulator of a driver's model, set up to match the rig file's `settings`."""
    if model in BUILT_IN:
        module, _, name = BUILT_IN[model].partition(":")
        kind = getattr(importlib.import_module(f"{__name__}.{module}"), name)
        return kind(wiring, now, settings)
    from importlib.metadata import entry_points

    for entry in entry_points(group=ENTRY_POINTS, name=model):
        return entry.load()(wiring, now, settings)
    raise LookupError(f"There is no emulator of {model!r}.")
