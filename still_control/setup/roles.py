"""The jobs at a still that an instrument, or a person reading a dial, can fill."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from analysis.units import parse_quantity
from still_control.errors import StillError
from still_control.setup.tables import suggest

TYPED = "typed"  # stands for the instrument's name where a person fills the role

AMBIENT_ROLES = {"pressure": "barometer", "temperature": "room"}  # what a sensor may need


@dataclass(frozen=True)
class RoleKind:
    """A "sensor" is polled, an "actuator" is set, and a "bench" instrument measures samples."""

    title: str
    use: Literal["sensor", "actuator", "bench"]
    quantities: tuple[str, ...]  # what it may measure; the first is the usual one
    help: str
    abilities: tuple[str, ...] = ()  # its driver needs one of these
    signal: str = ""  # a calibration's name for what a bench instrument gives


ROLES = {
    "thermometer": RoleKind(
        "Temperature", "sensor", ("temperature",), "Measures the equilibrium temperature."
    ),
    "pressure": RoleKind("Pressure", "sensor", ("pressure",), "Measures the still's pressure."),
    "heater": RoleKind(
        "Heater",
        "actuator",
        ("temperature",),
        "Heats the boiler: a controller, a bath or a variable transformer.",
        ("set_temperature", "set_power"),
    ),
    "manostat": RoleKind(
        "Manostat", "actuator", ("pressure",), "Sets the still's pressure.", ("set_pressure",)
    ),
    "barometer": RoleKind(
        "Barometer", "sensor", ("pressure",), "Turns a gauge pressure into an absolute one."
    ),
    "room": RoleKind(
        "Room", "sensor", ("temperature",), "Gives a reference junction's or mercury's temperature."
    ),
    "boilup": RoleKind("Boil-up", "sensor", ("rate",), "Counts drops of condensate."),
    "coolant": RoleKind(
        "Coolant",
        "sensor",
        ("flow", "temperature", "switch"),
        "Shows that the condenser is cooled.",
    ),
    "cooling_valve": RoleKind(
        "Cooling valve", "actuator", ("switch",), "Turns the coolant on.", ("switch",)
    ),
    "sample_valve": RoleKind(
        "Sample valve", "actuator", ("switch",), "Isolates the samples when on.", ("switch",)
    ),
    "refractometer": RoleKind(
        "Refractometer",
        "bench",
        ("refractive_index",),
        "Reads the refractive index of samples.",
        signal="refractive_index",
    ),
    "density_meter": RoleKind(
        "Density meter", "bench", ("density",), "Reads the density of samples.", signal="density"
    ),
    "titrator": RoleKind(
        "Titrator", "bench", ("volume",), "Gives the volume of titrant.", signal="titrant_volume"
    ),
    "balance": RoleKind(
        "Balance",
        "bench",
        ("mass",),
        "Weighs charges, standards and portions.",
        signal="sample_mass",
    ),
}


def role_of_signal(signal: str) -> str:
    """The bench role that gives a signal. Every other signal is a weighing."""
    return next((name for name, kind in ROLES.items() if kind.signal == signal), "balance")


def quantity_of(signal: str) -> str:
    return ROLES[role_of_signal(signal)].quantities[0]


def parse_reading(signal: str, text: str) -> float:
    """A typed value in SI. Raises StillError for a signal that nothing gives."""
    signals = [kind.signal for kind in ROLES.values() if kind.signal] + ["mass1", "mass2", "mass3"]
    if signal not in signals:
        raise StillError(f"{signal!r} is not a signal. {suggest(signal, signals)}")
    return parse_quantity(text, quantity_of(signal))
