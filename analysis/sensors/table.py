"""A sensor from its TOML table."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from analysis.errors import AnalysisError
from analysis.sensors import conversions
from analysis.sensors.correction import Correction, fit_correction
from analysis.sensors.keys import Keys, as_quantity
from analysis.sensors.sensor import PLAUSIBLE, Condition, Sensor
from analysis.units import ICE_POINT, UNITS

_AGAINST = ("vacuum", "above atmosphere", "below atmosphere")
_QUANTITIES = tuple(dict.fromkeys(unit.quantity for unit in UNITS))
# A correction larger than this is a slip in a unit or a liquid's name, not a sensor's error.
_LARGEST_BOILING_CORRECTION = 10.0  # K


def sensor_from_table(
    table: Mapping[str, Any], *, quantity: str | None = None, compound_file: Any = None
) -> Sensor:
    """Read a sensor's table. `quantity` is what its role measures, where that is known."""
    keys = Keys(table)
    kind = keys.choice("kind", tuple(_KINDS), "direct")
    if keys.problems:
        raise AnalysisError("\n".join(keys.problems))
    sensor = _KINDS[kind](keys)
    if quantity and sensor.quantity not in (None, quantity):
        keys.complain("kind", f"a {kind} sensor gives {sensor.quantity}, not {quantity}.")
    sensor = replace(sensor, quantity=sensor.quantity or quantity or _quantity_of(table))
    if sensor.raw_quantity and _is_in(table.get("uncertainty"), sensor.raw_quantity):
        raw = _uncertainty(keys, "uncertainty", sensor.raw_quantity)
        same = sensor.raw_quantity == sensor.quantity
        sensor = replace(sensor, uncertainty=raw) if same else replace(sensor, raw_uncertainty=raw)
    else:
        u = _uncertainty(keys, "uncertainty", sensor.quantity or "temperature")
        sensor = replace(sensor, uncertainty=u)
    correction = _correction(keys, sensor, compound_file)
    keys.finish()
    return replace(sensor, correction=correction)


def _is_in(value: Any, quantity: str) -> bool:
    try:
        as_quantity(value, quantity)
    except AnalysisError:
        return False
    return True


def _quantity_of(table: Mapping[str, Any]) -> str | None:
    """A direct sensor measures whatever its own values are written in."""
    if "boiling" in table:
        return "temperature"
    written = [table.get("offset"), table.get("uncertainty")]
    if isinstance(table.get("curve"), list):
        written += [point.get("true") for point in table["curve"] if isinstance(point, Mapping)]
    found = (name for value in written for name in _QUANTITIES if _is_in(value, name))
    return next(found, None)


def _uncertainty(keys: Keys, key: str, quantity: str) -> float:
    return float(keys.quantity(key, quantity, 0.0, difference=True, negative=False))


def _condition(keys: Keys, key: str, quantity: str, name: str, default: float | None) -> Condition:
    def convert(written: Any) -> float | None:
        if written == "ambient":
            return None
        value = as_quantity(written, quantity)
        low, high = PLAUSIBLE[quantity]
        if not low <= value <= high:
            raise AnalysisError(f"{written!r} is not a likely {name}. Check the unit.")
        return value

    return Condition(
        name, keys.get(key, convert, default), _uncertainty(keys, f"u_{key}", quantity)
    )


def _atmosphere(keys: Keys) -> Condition:
    return _condition(keys, "atmosphere", "pressure", "barometric pressure", None)


def _thermocouple(keys: Keys) -> Sensor:
    keys.require("type", 'Give the letter, such as "T" or "K".')
    keys.require("reference_junction", 'Give its temperature, such as "0 °C", or "ambient".')
    letter = keys.choice("type", tuple("BEJKNRST"), "T")
    junction = _condition(
        keys, "reference_junction", "temperature", "reference junction", ICE_POINT
    )
    couple = conversions.Thermocouple(letter)
    return Sensor("voltage", "temperature", couple, {"temperature": junction})


def _platinum(keys: Keys) -> Sensor:
    standard = conversions.PlatinumResistance()
    thermometer = conversions.PlatinumResistance(
        r0=keys.quantity("r0", "resistance", standard.r0, positive=True),
        leads=keys.quantity("leads", "resistance", 0.0, negative=False),
        a=keys.number("A", standard.a, 3.5e-3, 4.2e-3),
        b=keys.number("B", standard.b, -1e-6, 0),
        c=keys.number("C", standard.c, -2e-11, 2e-11),
    )
    return Sensor("resistance", "temperature", thermometer)


def _gauge(keys: Keys) -> Sensor:
    return Sensor("pressure", "pressure", conversions.Gauge(), {"pressure": _atmosphere(keys)})


def _area_ratio(keys: Keys) -> float:
    if keys.choice("style", ("u-tube", "well"), "u-tube") == "u-tube":
        return 0.0
    for key in ("tube_diameter", "well_diameter"):
        keys.require(key, 'Give the bore. If the scale allows for the well, use style = "u-tube".')
    tube = keys.quantity("tube_diameter", "length", 0.0, positive=True)
    well = keys.quantity("well_diameter", "length", 1.0, positive=True)
    if tube > well:
        keys.complain("tube_diameter", "is larger than well_diameter.")
    return float(tube / well) ** 2


def _gravity(keys: Keys) -> float:
    if "gravity" in keys:
        return float(keys.number("gravity", conversions.STANDARD_GRAVITY, 9.7, 9.9))
    keys.require("latitude", "Give it in degrees, or give gravity in m/s².")
    latitude = keys.number("latitude", 45.0, -90, 90)
    return conversions.local_gravity(latitude, keys.quantity("altitude", "length", 0.0))


def _mercury(keys: Keys) -> Sensor:
    keys.require("temperature", 'Give the mercury\'s, such as "22 °C", or "ambient".')
    conditions = {
        "temperature": _condition(keys, "temperature", "temperature", "mercury temperature", 293.15)
    }
    column = conversions.MercuryColumn(
        area_ratio=_area_ratio(keys),
        gravity=_gravity(keys),
        scale_expansion=keys.number("scale_expansion", conversions.BRASS_EXPANSION, 0, 2e-4),
        capillary=keys.quantity("capillary", "length", 0.0),
        against=keys.choice("against", _AGAINST, "vacuum"),
    )
    if column.against != "vacuum":
        conditions["pressure"] = _atmosphere(keys)
    return Sensor("length", "pressure", column, conditions)


_KINDS: dict[str, Callable[[Keys], Sensor]] = {
    "direct": lambda keys: Sensor(),
    "thermocouple": _thermocouple,
    "pt100": _platinum,
    "mercury": _mercury,
    "gauge": _gauge,
}


def _correction(keys: Keys, sensor: Sensor, compound_file: Any) -> Correction:
    quantity = sensor.quantity or "temperature"
    given = [key for key in ("offset", "curve", "boiling") if key in keys]
    if len(given) > 1:
        keys.complain(given[1], f"cannot be used with {given[0]}. Keep one correction.")
    u_reference = _uncertainty(keys, "u_correction", quantity)
    if given[:1] in ([], ["offset"]):
        offset = keys.quantity("offset", quantity, 0.0, difference=True)
        return Correction((offset,), u_reference=u_reference)
    if given[0] == "curve":
        points = keys.tables("curve")
        for point in points:
            point.require("true", "Give what the reference showed.")
        true = [point.quantity("true", quantity) for point in points]
        origin = f"from {len(points)} comparisons"
    else:
        points, true, origin = _boiling_points(keys.table("boiling"), compound_file)
        if quantity != "temperature":
            keys.complain("boiling", "corrects a thermometer only.")
    indicated = [_indicated(point, sensor, quantity) for point in points]
    degree = keys.number("degree", None, 0, 4)
    if not points:
        keys.complain(given[0], "has no points.")
    if keys.problems:
        return Correction()
    worst = max(abs(a - b) for a, b in zip(indicated, true, strict=True))
    if given[0] == "boiling" and worst > _LARGEST_BOILING_CORRECTION:
        keys.complain("boiling", f"implies an error of {worst:.1f} K. Check the liquid and units.")
    try:
        order = None if degree is None else int(degree)
        return fit_correction(indicated, true, degree=order, u_reference=u_reference, origin=origin)
    except AnalysisError as error:
        keys.complain("degree", str(error))
        return Correction()


def _indicated(point: Keys, sensor: Sensor, quantity: str) -> Any:
    """A comparison's reading may be written raw ("4.28 mV") or converted ("100.4 °C")."""

    def convert(written: Any) -> float:
        if sensor.raw_quantity not in (None, quantity) and _is_in(written, sensor.raw_quantity):
            return sensor.convert(as_quantity(written, sensor.raw_quantity))
        if sensor.raw_quantity == quantity:
            return sensor.convert(as_quantity(written, quantity))
        return as_quantity(written, quantity)

    point.require("reading", "Give what this sensor showed.")
    return point.get("reading", convert)


def _boiling_points(keys: Keys, compound_file: Any) -> tuple[list[Keys], list[Any], str]:
    from analysis.compounds import find_compound

    keys.require("liquid", 'Name the pure liquid, such as "water".')
    liquid = keys.get("liquid", lambda name: find_compound(str(name), compound_file))
    points = keys.tables("points")

    def boiling_temperature(written: Any) -> float | None:
        pressure = as_quantity(written, "pressure", positive=True)
        return float(liquid.boiling_temperature(pressure)) if liquid else None

    for point in points:
        point.require("pressure", "Give the absolute pressure at which it boiled.")
    true = [point.get("pressure", boiling_temperature) for point in points]
    return points, true, f"from boiling {liquid.name}" if liquid else ""
