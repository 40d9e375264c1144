"""Readings, purities and uncertainties as a user types them."""

from __future__ import annotations

import re
from collections.abc import Mapping

from analysis.composition.bases import Purity
from analysis.composition.calibration import Calibration
from analysis.composition.signals import AMOUNTS, SIGNALS
from analysis.composition.tables.headings import (
    SIGNAL_KEYS,
    density_unit,
    key_for_signal,
    signal_for_key,
)
from analysis.errors import AnalysisError
from analysis.units import Unit, find_unit, parse_number

_NEXT_SIGNAL = re.compile(r"[;,\s]+(?=[A-Za-z_]+\s*=)")
_VALUES_AND_UNIT = re.compile(r"(.*?[\d.,])\s*([A-Za-zµμ][A-Za-zµμ/³3 ]*)?")
_PURITY = re.compile(
    r"(?P<value>[\d.,]+)\s*(?P<percent>%)?\s*(?:(?:±|\+/?-)\s*(?P<u>[\d.,]+)\s*(?P<also>%)?)?"
    r"[\s:,]*(?P<impurity>water|inert)?"
)


def signal_named(key: str) -> str:
    if signal := signal_for_key(key):
        return signal
    raise AnalysisError(f"{key!r} is not a kind of reading. Use one of: {', '.join(SIGNAL_KEYS)}.")


def parse_readings(
    text: str, calibration: Calibration, units: Mapping[str, Unit] | None = None
) -> dict[str, list[float]]:
    """One sample's readings in SI: "1.3642", or "nD=1.3642 1.3643; titrant=12.3 mL".

    A number with no unit is in `units` of its signal, or else in mL or g.
    """
    readings: dict[str, list[float]] = {}
    for part in _NEXT_SIGNAL.split(text.strip()):
        key, _, written = part.rpartition("=")
        match = _VALUES_AND_UNIT.fullmatch(written.strip(" ;"))
        if match is None:
            raise AnalysisError(f"{part!r} is not a reading. Write a number, such as 1.3642.")
        values = [parse_number(word) for word in re.split(r",?[\s;]+", match[1].strip())]
        signal = signal_named(key) if key else _unnamed_signal(values[0], calibration)
        if signal not in calibration.signals:
            wanted = ", ".join(map(key_for_signal, calibration.signals))
            raise AnalysisError(f"This calibration does not use {key}. It uses: {wanted}.")
        about = SIGNALS[signal]
        if match[2]:
            unit = find_unit(match[2], about.quantity)
        elif signal == "density":
            unit = density_unit(values[0])
        else:
            unit = (units or {}).get(signal, about.unit)
        readings.setdefault(signal, []).extend(unit.to_si(value) for value in values)
    return readings


def _unnamed_signal(value: float, calibration: Calibration) -> str:
    main = [signal for signal in calibration.signals if signal not in AMOUNTS]
    if len(main) == 1:
        return main[0]
    example = "; ".join(f"{key_for_signal(signal)}=..." for signal in calibration.signals)
    raise AnalysisError(f'Say what {value:g} is a reading of, as in "{example}".')


def parse_difference(text: str, signal: str) -> float:
    """An uncertainty, a resolution or a drift of a signal, with its unit if it has one."""
    about = SIGNALS[signal]
    match = _VALUES_AND_UNIT.fullmatch(text.strip())
    if match is None or (about.unit.symbol and not match[2]):
        example = f"0.01 {about.unit.symbol}" if about.unit.symbol else "0.0001"
        raise AnalysisError(f"{text!r} will not do for the {about.title}. Write it like {example}.")
    return parse_number(match[1]) * find_unit(match[2] or "", about.quantity).scale


def parse_purity(text: str) -> Purity:
    """From "99 %", "0.99" or "99 ± 0.2 % water"."""
    match = _PURITY.fullmatch(text.strip().casefold())
    if match is None:
        raise AnalysisError(
            f'{text!r} is not a purity. Write it like "99 %" or "99 ± 0.2 % water".'
        )
    value = parse_number(match["value"])
    scale = 0.01 if match["percent"] or match["also"] or value > 1 else 1.0
    u = parse_number(match["u"]) * scale if match["u"] else 0.0
    return Purity(value * scale, match["impurity"] or "inert", u)
