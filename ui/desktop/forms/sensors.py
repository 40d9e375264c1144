"""The form of a `sensor` table: conversion, uncertainty and correction."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PyQt6.QtWidgets import QWidget

from analysis.sensors import sensor_from_table
from ui.desktop.forms.dialog import FormDialog, SubTable
from ui.desktop.forms.fields import Choice, Number, Quantity, Text
from ui.desktop.forms.form import Entry, Item, Section, Table, inside
from ui.desktop.forms.rows import Rows

RAW_QUANTITIES = {"thermocouple": "voltage", "pt100": "resistance", "mercury": "length"}
_KINDS = {
    "temperature": {
        None: "A temperature",
        "thermocouple": "A thermocouple's voltage",
        "pt100": "A platinum resistance",
    },
    "pressure": {
        None: "An absolute pressure",
        "gauge": "A gauge pressure",
        "mercury": "The height of a mercury column",
    },
}
_AGAINST = {
    "vacuum": "Vacuum (a closed limb)",
    "above atmosphere": "The air, with the still above it",
    "below atmosphere": "The air, with the still below it",
}
_STYLES = {"u-tube": "U-tube, or a scale that allows for the well", "well": "Well"}
_ROOM, _BAROMETER = {"ambient": "the room's"}, {"ambient": "the barometer's"}


def _of(kind: str) -> Callable[[Table], bool]:
    return lambda sensor: sensor.get("kind") == kind


def _is_open(sensor: Table) -> bool:
    is_open_column = sensor.get("kind") == "mercury" and sensor.get("against", "vacuum") != "vacuum"
    return is_open_column or sensor.get("kind") == "gauge"


def _has_well(sensor: Table) -> bool:
    return sensor.get("kind") == "mercury" and sensor.get("style") == "well"


_couple, _platinum, _mercury = _of("thermocouple"), _of("pt100"), _of("mercury")
_length = partial(Quantity, "length", "mm")
_kelvins = partial(Quantity, "temperature", "K")
_room = partial(Quantity, "temperature", words=_ROOM)

_CONVERSIONS = {
    "temperature": [
        Entry("type", "Thermocouple type", partial(Choice, tuple("TKJENRSB")), when=_couple),
        Entry("reference_junction", "Reference junction", _room, "0 °C in an ice bath.", _couple),
        Entry("r0", "Resistance at 0 °C", partial(Quantity, "resistance", "100 Ω"), when=_platinum),
        Entry("leads", "Leads", partial(Quantity, "resistance", "0 Ω"), "If two-wire.", _platinum),
    ],
    "pressure": [
        Entry("against", "Measured against", partial(Choice, _AGAINST, "vacuum"), when=_mercury),
        Entry(
            "atmosphere",
            "Air pressure",
            partial(Quantity, "pressure", words=_BAROMETER),
            "Left empty, it is the barometer's.",
            _is_open,
        ),
        Entry("style", "Manometer", partial(Choice, _STYLES, "u-tube"), when=_mercury),
        Entry("tube_diameter", "Tube's bore", _length, when=_has_well),
        Entry("well_diameter", "Well's bore", _length, when=_has_well),
        Entry("temperature", "Mercury's temperature", _room, when=_mercury),
        Entry("latitude", "Latitude / °", Number, "For local gravity.", _mercury),
        Entry("altitude", "Altitude", partial(Quantity, "length", "0 m"), when=_mercury),
    ],
}
_FINE_POINTS = {
    "temperature": [
        Entry("u_reference_junction", "Junction's uncertainty", _kelvins, when=_couple),
        *(Entry(key, f"Certificate's {key}", Number, when=_platinum) for key in "ABC"),
    ],
    "pressure": [
        Entry(
            "u_atmosphere",
            "Air pressure's uncertainty",
            partial(Quantity, "pressure"),
            "",
            _is_open,
        ),
        Entry("u_temperature", "Temperature's uncertainty", _kelvins, when=_mercury),
        Entry("gravity", "Gravity / m s⁻²", Number, "In place of the latitude.", _mercury),
        Entry("capillary", "Capillary correction", _length, when=_mercury),
        Entry("scale_expansion", "Scale's expansion / K⁻¹", Number, "Brass, if empty.", _mercury),
    ],
}


def sensor_items(quantity: str) -> list[Item]:
    """For a thermometer ("temperature") or a gauge ("pressure")."""
    is_thermometer = quantity == "temperature"
    raw = (quantity, "voltage", "resistance") if is_thermometer else (quantity, "length")
    step = "K" if is_thermometer else ""
    reading = Entry("reading", "It read", partial(Quantity, raw))
    comparison = [reading, Entry("true", "true", partial(Quantity, quantity))]
    boiled = [reading, Entry("pressure", "at", partial(Quantity, "pressure"))]
    boiling = [
        Entry("liquid", "Or: a pure liquid", partial(Text, "such as water")),
        Entry("points", "Its boiling points", partial(Rows, "boiling point", boiled)),
    ]
    return [
        Entry("kind", "The reading is", partial(Choice, _KINDS[quantity])),
        *_CONVERSIONS[quantity],
        Entry(
            "uncertainty",
            "Standard uncertainty",
            partial(Quantity, raw, step),
            "From its certificate or data sheet. It goes into every point.",
        ),
        Section("Calibration", folded=True, help="Use one of these ways, or none."),
        Entry("offset", "Add to each value", partial(Quantity, quantity, step)),
        Entry("curve", "Or: against a reference", partial(Rows, "comparison", comparison)),
        *(inside(("boiling",), boiling) if is_thermometer else ()),
        Entry("degree", "Degree of the curve", partial(Number, "automatic")),
        Entry("u_correction", "Reference's uncertainty", partial(Quantity, quantity, step)),
        Section("Fine points of the sensor", folded=True),
        *_FINE_POINTS[quantity],
    ]


def sensor_field(quantity: str) -> SubTable:
    def describe(table: Table) -> str:
        return sensor_from_table(table, quantity=quantity).describe()

    return SubTable(sensor_items(quantity), describe, "Read directly")


def ask_sensor(parent: QWidget, quantity: str, table: Table) -> Table | None:
    """Another sensor table for a run's thermometer or gauge. None if cancelled."""
    return FormDialog(
        parent,
        f"The {quantity} sensor",
        sensor_items(quantity),
        table,
        partial(sensor_from_table, quantity=quantity),
        note="Every point is worked out again from its raw readings, which are kept.",
    ).answer()
