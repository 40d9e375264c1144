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
    "eurotherm-bisynch": "eurotherm:EurothermBisynch",
    "huber": "baths:Huber",
    "julabo": "baths:Julabo",
    "lauda": "baths:Lauda",
    "delta-dtb": "delta_dtb:DeltaDtb",
    "omega-cn7500": "delta_dtb:DeltaDtb",
    "keysight-34401a": "multimeters:Keysight34401A",
    "keithley-2000": "multimeters:Keithley2000",
    "keithley-2182a": "multimeters:Keithley2182A",
    "fluke-1502a": "thermometers:Fluke1502A",
    "fluke-1504": "thermometers:Fluke1504",
    "lakeshore-336": "thermometers:LakeShore336",
    "druck-pace": "druck_pace:DruckPace",
    "vacuubrand-cvc3000": "vacuum:VacuubrandCvc3000",
    "pfeiffer-tpg": "vacuum:PfeifferTpg",
    "mks-902b": "vacuum:Mks902B",
    "atago-prm": "refractometers:AtagoPrm",
    "vaisala-pr23": "refractometers:VaisalaPr",
    "vaisala-pr33": "refractometers:VaisalaPr",
    "anton-paar-dma": "anton_paar_dma:AntonPaarDma",
    "metrohm-titrino": "titrators:MetrohmTitrino",
    "metrohm-dosimat": "titrators:MetrohmDosimat",
    "si-analytics": "titrators:SiAnalytics",
    "mettler-sics": "balances:MettlerSics",
    "sartorius-sbi": "balances:SartoriusSbi",
    "generic-line": "generic:GenericLine",
    "generic-scpi": "generic:GenericScpi",
    "generic-modbus": "generic:GenericModbus",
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
