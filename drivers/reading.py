"""What an instrument reports."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

SI_UNITS = {
    "temperature": "K",
    "pressure": "Pa",
    "voltage": "V",
    "resistance": "ohm",
    "length": "m",  # a mercury column
    "refractive_index": "1",
    "density": "kg/m3",
    "volume": "m3",
    "mass": "kg",
    "power": "1",  # a heater's output, 0 to 1
    "rate": "1/s",  # counted drops
    "flow": "m3/s",
    "switch": "1",  # 0 or 1
}


class Quality(StrEnum):
    GOOD = "good"
    FAULT = "fault"  # the instrument says it has no value: sensor break, overload, not stable
    NO_REPLY = "no reply"  # the link failed


@dataclass(frozen=True, slots=True)
class Reading:
    """One value in SI. A failed reading has no value, and says why in `detail`."""

    quantity: str  # a key of SI_UNITS
    value: float | None
    time: float  # s, on the injected monotonic clock
    quality: Quality = Quality.GOOD
    detail: str = ""
    resolution: float = 0.0  # the last digit's worth in SI, or 0 if unknown
