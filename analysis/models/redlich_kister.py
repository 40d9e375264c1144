"""The Redlich-Kister series."""

from __future__ import annotations

from string import ascii_uppercase
from typing import Any

from analysis.models.base import (
    ActivityModel,
    Columns,
    Constant,
    energy_term,
    from_gradient,
    pairs,
    suffix,
)


class RedlichKister(ActivityModel):
    """As many terms as are given: A, B, C, D... In a ternary they carry their pair, as in B13."""

    name = "redlich-kister"
    title = "Redlich-Kister"
    formula = "gE/RT = Σ xi xj [A + B (xi − xj) + C (xi − xj)² + ...]"

    def _series(self, i: int, j: int) -> list[str]:
        letters = [name[0] for name in self.parameters if name[:1].isupper() and name.isascii()]
        terms = ascii_uppercase.index(max(letters, default="C")) + 1
        return [
            letter + (suffix(i, j) if self.size > 2 else "") for letter in ascii_uppercase[:terms]
        ]

    def list_constants(self) -> list[Constant]:
        self._names = {pair: self._series(*pair) for pair in pairs(self.size)}
        return [
            energy_term(name, default=None if name[0] == "A" else 0.0)
            for names in self._names.values()
            for name in names
        ]

    def evaluate(self, x: Columns, temperature: Any) -> list[Any]:
        excess, gradient = 0.0, [0.0] * self.size
        for (i, j), names in self._names.items():
            difference, product = x[i] - x[j], x[i] * x[j]
            series = slope = 0.0
            for name in reversed(names):
                slope = slope * difference + series
                series = series * difference + self.value(name, temperature)
            excess = excess + product * series
            gradient[i] = gradient[i] + x[j] * series + product * slope
            gradient[j] = gradient[j] + x[i] * series - product * slope
        return from_gradient(x, excess, gradient)
