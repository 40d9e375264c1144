"""The overall quality factor of Kang et al., J. Chem. Eng. Data 55 (2010) 3631."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analysis.charts import Chart, Series
from analysis.consistency.outcome import Outcome, with_caveat

_FULL = 0.25
_UNTESTED = 0.125
_SHORT_NAMES = {
    "herington": "area",
    "van_ness": "Van Ness",
    "kojima_point": "point",
    "infinite_dilution": "dilution",
    "pure": "pure",
}


@dataclass(frozen=True, eq=False)
class Quality:
    """A weight between 0 and 1, with no threshold. `factors` are its parts."""

    value: float
    factors: Mapping[str, float]
    untested: tuple[str, ...]  # those of the four tests that could not run

    variant = (
        "Q = F(pure) × (F(area) + F(Van Ness) + F(point) + F(dilution)), after Kang et al. (2010). "
        "Each of the four gives 0.025 to 0.25, or 0.125 if it cannot run. Q is a weight, and has "
        "no threshold."
    )
    unconfirmed = "how the factors combine, F(area), F(point), F(pure) and the 0.125"
    method = with_caveat(variant, unconfirmed)

    @property
    def result(self) -> str:
        best = 1 - len(self.untested) * (_FULL - _UNTESTED)
        note = f" (at most {best:g}, as {len(self.untested)} of its 4 tests cannot run)"
        return f"Q = {self.value:.3f}{note if self.untested else ''}"

    @property
    def chart(self) -> Chart:
        shares = [value / (1 if name == "pure" else _FULL) for name, value in self.factors.items()]
        places, heights = np.arange(len(shares), dtype=float), np.array(shares)
        ran = np.array([name not in self.untested for name in self.factors])
        bars = [Series(places[ran], heights[ran], "bars")]
        if self.untested:
            bars.append(Series(places[~ran], heights[~ran], "open points", "cannot run", 1))
        return Chart(
            "",
            "share of full marks",
            tuple(bars),
            title="Quality factor",
            y_range=(0, 1.1),
            categories=tuple(_SHORT_NAMES[name] for name in self.factors),
        )


def quality_factor(tests: Mapping[str, Outcome]) -> Quality | None:
    """None without the end-point test, which every term is multiplied by."""
    ends, area = tests["end_points"].details, tests["area"]
    if not ends:
        return None
    herington = tests["herington"].details
    if herington:
        first = _factor(10, herington["absolute_difference"])
    else:
        # A nearly ideal mixture may pass on its net area, whatever its D.
        first = _FULL if area.verdict == "pass" else _factor(5, area.value)
    van_ness, dilution = tests["van_ness"].details, tests["infinite_dilution"].details
    found = {
        "herington": first,
        "van_ness": _factor(1, van_ness.get("delta_p"), van_ness.get("delta_y")),
        "kojima_point": _factor(5, tests["kojima_point"].value),
        "infinite_dilution": _factor(30, dilution.get("I1"), dilution.get("I2")),
    }
    factors = {name: _UNTESTED if factor is None else factor for name, factor in found.items()}
    pure = 2 / (max(ends["delta_p1_percent"], 1) + max(ends["delta_p2_percent"], 1))
    untested = tuple(name for name, factor in found.items() if factor is None)
    return Quality(pure * sum(factors.values()), {**factors, "pure": pure}, untested)


def _factor(threshold: float, *values: float | None) -> float | None:
    """Full marks up to the threshold, falling to a tenth of them at ten times it."""
    if None in values:
        return None
    return _FULL * threshold / float(np.clip(np.array(values), threshold, 10 * threshold).mean())
