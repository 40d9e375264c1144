"""The models that are built in or plugged in, and the settings that each takes."""

from __future__ import annotations

import importlib
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

from drivers.driver import Driver
from drivers.errors import SettingsError
from drivers.links.transport import FRAMINGS, HANDSHAKES, SerialSettings
from drivers.settings import Setting, did_you_mean

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

ENTRY_POINTS = "still_control.drivers"

BUILT_IN = {
    "eurotherm-modbus": "eurotherm_modbus:EurothermModbus",
    "eurotherm-bisynch": "eurotherm_bisynch:EurothermBisynch",
    "huber": "huber:Huber",
    "julabo": "julabo:Julabo",
    "lauda": "lauda:Lauda",
    "delta-dtb": "delta_dtb:DeltaDtb",
    "omega-cn7500": "delta_dtb:OmegaCn7500",
    "keysight-34401a": "multimeters:Keysight34401A",
    "keithley-2000": "multimeters:Keithley2000",
    "keithley-2182a": "multimeters:Keithley2182A",
    "fluke-1502a": "fluke_1502a:Fluke1502A",
    "fluke-1504": "fluke_1502a:Fluke1504",
    "lakeshore-336": "lakeshore_336:LakeShore336",
    "druck-pace": "druck_pace:DruckPace",
    "vacuubrand-cvc3000": "vacuubrand_cvc3000:VacuubrandCvc3000",
    "pfeiffer-tpg": "pfeiffer_tpg:PfeifferTpg",
    "mks-902b": "mks_902b:Mks902B",
    "atago-prm": "atago_prm:AtagoPrm",
    "vaisala-pr23": "vaisala_pr:VaisalaPr23",
    "vaisala-pr33": "vaisala_pr:VaisalaPr33",
    "anton-paar-dma": "anton_paar_dma:AntonPaarDma",
    "metrohm-titrino": "metrohm:MetrohmTitrino",
    "metrohm-dosimat": "metrohm:MetrohmDosimat",
    "si-analytics": "si_analytics:SiAnalytics",
    "mettler-sics": "mettler_sics:MettlerSics",
    "sartorius-sbi": "sartorius_sbi:SartoriusSbi",
    "generic-line": "generic_text:GenericLine",
    "generic-scpi": "generic_text:GenericScpi",
    "generic-modbus": "generic_modbus:GenericModbus",
}


@dataclass(frozen=True)
class ModelInfo:
    name: str
    title: str
    quantities: tuple[str, ...]  # all that it can give; the settings may choose among them
    abilities: tuple[str, ...]
    settings: tuple[Setting, ...]
    serial: SerialSettings | None
    checksum: bool


def _plug_ins() -> dict[str, EntryPoint]:
    from importlib.metadata import entry_points

    found = entry_points(group=ENTRY_POINTS)
    return {entry.name: entry for entry in found if entry.name not in BUILT_IN}


def find_driver(model: str) -> type[Driver]:
    if model in BUILT_IN:
        module, _, name = BUILT_IN[model].partition(":")
        return getattr(importlib.import_module(f"drivers.instruments.{module}"), name)
    plug_ins = _plug_ins()
    if model not in plug_ins:
        hint = did_you_mean(model, [*BUILT_IN, *plug_ins])
        raise SettingsError(
            f"There is no instrument model {model!r}.{hint} `still-control models` lists them."
        )
    where = f"The plug-in {model} ({plug_ins[model].value})"
    try:
        driver = plug_ins[model].load()
    except Exception as error:
        raise SettingsError(f"{where} does not load: {error!r}.") from error
    is_driver = isinstance(driver, type) and issubclass(driver, Driver)
    if not (is_driver and hasattr(driver, "title") and hasattr(driver, "quantities")):
        raise SettingsError(f"{where} must be a drivers.Driver with a title and quantities.")
    return driver


def settings_of(driver: type[Driver]) -> tuple[Setting, ...]:
    """The driver's own settings, and then those that every link has."""
    settings = list(driver.options)
    if "measure" in driver.abilities:
        help_ = "Seconds to wait for a sample's result."
        settings.append(
            Setting("measure_timeout", driver.measure_timeout, help_, limits=(1, 86400))
        )
    if serial := driver.serial:
        settings += [
            Setting("baud", serial.baud, "Baud rate.", limits=(50, 4_000_000)),
            Setting("framing", serial.framing, "Data bits, parity, stop bits.", choices=FRAMINGS),
            Setting("handshake", serial.handshake, "Flow control.", choices=HANDSHAKES),
        ]
    return (
        *settings,
        Setting("timeout", driver.timeout, "Seconds to wait for a reply.", float, (), (0.01, 600)),
        Setting(
            "quiet_time",
            driver.quiet_time,
            "Seconds of silence to wait for after a failure.",
            float,
            limits=(0, 600),
        ),
    )


def models() -> dict[str, ModelInfo]:
    """Every model by name. A broken plug-in is left out, with a warning."""
    found = {}
    for name in (*BUILT_IN, *_plug_ins()):
        try:
            driver = find_driver(name)
        except SettingsError as error:
            warnings.warn(str(error), stacklevel=2)
            continue
        found[name] = ModelInfo(
            name,
            driver.title,
            driver.quantities,
            driver.abilities,
            settings_of(driver),
            driver.serial,
            driver.checksum,
        )
    return found
