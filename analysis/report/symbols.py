"""How a report or an export writes the names and units of things."""

from __future__ import annotations

from analysis.models import ActivityModel

SUBSCRIPTS = "₁₂₃"


def unit_of_constant(name: str, model: ActivityModel) -> str:
    if name.startswith("dlambda"):
        return "J/mol"
    slopes = {constant.b for constant in model.constants.values()}
    return "K" if name in slopes or (model.name, name) == ("van-laar-t", "B") else ""
