"""Margules's equation and its symmetric case, with Wohl's ternary term."""

from __future__ import annotations

from typing import Any

from analysis.models.base import (
    ActivityModel,
    Columns,
    Constant,
    energy_term,
    from_gradient,
    ordered_pairs,
    pairs,
    suffix,
)


class Margules(ActivityModel):
    """Aij is ln γi at infinite dilution in j. With three components: Wohl's three-suffix form."""

    name = "margules"
    title = "Margules"
    formula = "gE/RT = Σ xi xj (xj Aij + xi Aji)"
    ternary_term = " + x1 x2 x3 (A21 + A13 + A32 − C)"

    def list_constants(self) -> list[Constant]:
        return [energy_term(f"A{suffix(*pair)}") for pair in ordered_pairs(self.size)] + (
            [energy_term("C", default=0.0)] if self.size == 3 else []
        )

    def limit(self, i: int, j: int, temperature: Any) -> Any:
        return self.value(f"A{suffix(i, j)}", temperature)

    def evaluate(self, x: Columns, temperature: Any) -> list[Any]:
        a = {pair: self.limit(*pair, temperature) for pair in ordered_pairs(self.size)}
        excess, gradient = 0.0, [0.0] * self.size
        for i, j in a:
            excess = excess + a[i, j] * x[i] * x[j] * x[j]
            gradient[i] = gradient[i] + a[i, j] * x[j] * x[j]
            gradient[j] = gradient[j] + 2 * a[i, j] * x[i] * x[j]
        if self.size == 3:
            triple = a[1, 0] + a[0, 2] + a[2, 1] - self.value("C", temperature)
            excess = excess + triple * x[0] * x[1] * x[2]
            gradient = [slope + triple * x[i - 1] * x[i - 2] for i, slope in enumerate(gradient)]
        return from_gradient(x, excess, gradient)

    def describe(self) -> str:
        ternary = self.ternary_term if self.size == 3 else ""
        return super().describe().replace(self.formula, self.formula + ternary)


class Symmetric(Margules):
    """Aij = Aji. With three components: Wohl's two-suffix form, or three-suffix if C is given."""

    name = "symmetric"
    title = "Symmetric"
    formula = "gE/RT = Σ A xi xj"
    ternary_term = " − C x1 x2 x3"

    def list_constants(self) -> list[Constant]:
        if self.size == 2:
            return [energy_term("A")]
        binaries = [energy_term(f"A{suffix(*pair)}") for pair in pairs(3)]
        return [*binaries, energy_term("C", default=0.0)]

    def limit(self, i: int, j: int, temperature: Any) -> Any:
        return self.value("A" if self.size == 2 else f"A{suffix(*sorted((i, j)))}", temperature)
