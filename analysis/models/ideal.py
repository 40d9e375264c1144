"""Raoult's law."""

from __future__ import annotations

from typing import Any

from analysis.models.base import ActivityModel, Columns, Constant


class Ideal(ActivityModel):
    name = "ideal"
    title = "Ideal solution"
    formula = "γ = 1"

    def list_constants(self) -> list[Constant]:
        return []

    def evaluate(self, x: Columns, temperature: Any) -> list[Any]:
        return [0.0 * part for part in x]
