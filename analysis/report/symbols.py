"""How a report or an export writes the names and units of things."""

from __future__ import annotations

import re
from collections.abc import Iterable

from analysis.models import ActivityModel

SUBSCRIPTS = "₁₂₃"


def typeset(headings: Iterable[str]) -> list[str]:
    """The terminal's x1 and P/kPa as the report's x₁ and p/kPa."""
    lowered = (re.sub(r"(?<![A-Za-z])P(?![A-Za-z])", "p", heading) for heading in headings)
    return [re.sub(r"(?<=[xy])[123]", lambda n: SUBSCRIPTS[int(n[0]) - 1], h) for h in lowered]


def unit_of_constant(name: str, model: ActivityModel) -> str:
    if name.startswith("dlambda"):
        return "J/mol"
    slopes = {constant.b for constant in model.constants.values()}
    return "K" if name in slopes or (model.name, name) == ("van-laar-t", "B") else ""
