"""Instruments on serial ports, sockets and VISA. Every value is in SI.

with Ports() as ports:
    bath = ports.open("huber", "COM3")
    bath.set_temperature(353.15)
    print(bath.read()[0].value)
"""

from drivers.clock import SystemClock, VirtualClock
from drivers.driver import Driver
from drivers.errors import FaultError, InstrumentError, LinkError, RefusedError, SettingsError
from drivers.instrument import Instrument
from drivers.links.adapters import list_ports
from drivers.links.transport import SerialSettings
from drivers.ports import Ports
from drivers.protocols.text import TextDriver
from drivers.reading import Quality, Reading
from drivers.registry import ModelInfo, models
from drivers.settings import Setting

__all__ = [
    "Driver",
    "FaultError",
    "Instrument",
    "InstrumentError",
    "LinkError",
    "ModelInfo",
    "Ports",
    "Quality",
    "Reading",
    "RefusedError",
    "SerialSettings",
    "Setting",
    "SettingsError",
    "SystemClock",
    "TextDriver",
    "VirtualClock",
    "list_ports",
    "models",
]
