"""A specimen in the user's units."""

from __future__ import annotations

from collections.abc import Sequence

from analysis.composition import Composition
from still_control import Results
from still_control.records.notebook import Specimen
from still_control.setup.roles import quantity_of
from ui.desktop.common import amounts

HEADER = ("Name", "State", "x₁ or y₁", "Readings")


def weighed_component(signal: str) -> int | None:
    return int(signal[4:]) - 1 if signal.startswith("mass") else None


def title_of(signal: str, components: Sequence[str]) -> str:
    if (index := weighed_component(signal)) is not None:
        return f"Mass of {components[index]}"
    return signal.replace("_", " ").capitalize()


def composition_of(specimen: Specimen, results: Results | None) -> Composition | None:
    points = results.points if results else ()
    point = next((point for point in points if point.number == specimen.point), None)
    return point.samples.get(specimen.phase) if point and not specimen.discarded else None


def flag_of(specimen: Specimen, results: Results | None) -> str:
    """Why the calibration left a standard out."""
    points = results.calibration.points if results and results.calibration else ()
    return next((p.flag for p in points if p.label == specimen.name and p.flag), "")


def cells(specimen: Specimen, results: Results | None, excluded: bool) -> tuple[str, ...]:
    readings = ", ".join(
        amounts.amount(reading.value, quantity_of(signal)) + "*" * (reading.original is not None)
        for signal, taken in specimen.readings.items()
        if weighed_component(signal) is None or specimen.kind == "charge"
        for reading in taken
    )
    composition, x, state = composition_of(specimen, results), "", "Read"
    if composition and composition.x and composition.u_x:
        x = amounts.with_uncertainty(composition.x[0], composition.u_x[0])
    elif composition:
        state = f"⚠ {composition.status.capitalize()}"
    elif specimen.kind == "standard" and results and results.calibration:
        known = (p for p in results.calibration.points if p.label == specimen.name)
        x = next((amounts.with_uncertainty(p.x[0]) for p in known), "")
    if specimen.discarded:
        state = "Discarded"
    elif specimen.next_signal:
        state = "To weigh" if weighed_component(specimen.next_signal) is not None else "To read"
    elif excluded:
        state = "Point left out"
    elif flag_of(specimen, results):
        state = "⚠ Off the curve"
    return specimen.name, state, x, readings
