"""Van Laar's equation, with Wohl's ternary forms, and its variant in temperature."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from analysis.models.base import ActivityModel, Columns, Constant, energy_term


def _nonzero(value: Any) -> Any:
    """Both constants zero is an ideal solution, not 0/0."""
    return value + (value == 0) * 1e-100


class VanLaar(ActivityModel):
    """Aij is ln γi at infinite dilution in j.

    With three components it is Wohl's two-suffix form, or three-suffix if C is given. The sizes
    q2/q1 = A21/A12 and q3/q1 = A31/A13 then fix A23 as A32 q2/q3, so A23 is only checked.
    """

    name = "van-laar"
    title = "Van Laar"
    formula = "ln γ1 = A12 / (1 + A12 x1 / (A21 x2))²"

    def list_constants(self) -> list[Constant]:
        binary = [energy_term("A12"), energy_term("A21")]
        if self.size == 2:
            return binary
        implied = replace(energy_term("A23", default=np.nan), fitted=False)
        others = [energy_term("A13"), energy_term("A31"), implied, energy_term("A32")]
        return [*binary, *others, energy_term("C", default=0.0)]

    def _ratio(self, i: int, temperature: Any) -> Any:
        return _nonzero(self.value(f"A{i}1", temperature)) / _nonzero(
            self.value(f"A1{i}", temperature)
        )

    def evaluate(self, x: Columns, temperature: Any) -> list[Any]:
        q = [1.0, *(self._ratio(i + 1, temperature) for i in range(1, self.size))]
        total = _nonzero(sum(size * part for size, part in zip(q, x, strict=True)))
        z = [size * part / total for size, part in zip(q, x, strict=True)]
        a12 = self.value("A12", temperature)
        if self.size == 2:
            return [a12 * z[1] ** 2, a12 * q[1] * z[0] ** 2]
        a13, c = self.value("A13", temperature), self.value("C", temperature)
        a23 = self.value("A32", temperature) / q[2]
        # gE/RT = (Σ q x) h(z), so ln γi = qi (h + ∂h/∂zi − Σ zk ∂h/∂zk).
        common = 2 * c * z[0] * z[1] * z[2] - a12 * z[0] * z[1] - (a13 * z[0] + a23 * z[1]) * z[2]
        return [
            common + a12 * z[1] + a13 * z[2] - c * z[1] * z[2],
            q[1] * (common + a12 * z[0] + a23 * z[2] - c * z[0] * z[2]),
            q[2] * (common + a13 * z[0] + a23 * z[1] - c * z[0] * z[1]),
        ]

    def describe(self) -> str:
        ternary = (
            "gE/RT = (Σ qi xi) (A12 z1 z2 + A13 z1 z3 + A32 z2 z3/q3 − C z1 z2 z3), "
            "zi = qi xi / Σ qk xk, qi = Ai1/A1i"
        )
        return super().describe().replace(self.formula, ternary if self.size == 3 else self.formula)

    def has_pole(self, temperature: float) -> bool:
        return any(self._ratio(i, temperature) < 0 for i in range(2, self.size + 1))

    def warnings(self, temperature: float) -> list[str]:
        found = []
        for i in range(2, self.size + 1):
            if (ratio := self._ratio(i, temperature)) < 0:
                found.append(
                    f"Van Laar's A1{i} and A{i}1 have opposite signs, so γ has a pole at "
                    f"x{i} = {1 / (1 - ratio):.2f} in that pair. Use another model."
                )
        if self.size == 3:
            given = self.value("A23", temperature)
            implied = self.value("A32", temperature)
            implied *= self._ratio(2, temperature) / self._ratio(3, temperature)
            if abs(given - implied) > 0.02 * abs(given) + 1e-3:
                found.append(
                    "Ternary van Laar holds only if A32/A23 = (A31/A13)(A12/A21), which these "
                    f"binaries break. A23 acts as {implied:.4g}, not {given:.4g} (natural "
                    "logarithms), so the pair 2-3 is not reproduced. Use Margules instead."
                )
        return found


class VanLaarWithTemperature(ActivityModel):
    """The form that plots straight for an isobar. B is in K."""

    name = "van-laar-t"
    title = "Van Laar with temperature"
    formula = "ln γ1 = (B/T) / (1 + A x1/x2)², ln γ2 = (A B/T) / (A + x2/x1)² (T in K)"
    sizes = (2,)

    @classmethod
    def scales_with_log(cls, parameter: str) -> bool:
        return parameter == "B"

    def list_constants(self) -> list[Constant]:
        return [
            Constant("A", "", "", (-5.0, 5.0), (-2.5, 2.5), logarithmic=True),
            Constant("B", "", "", (-6000.0, 6000.0), (-1000.0, 1500.0)),
        ]

    def evaluate(self, x: Columns, temperature: Any) -> list[Any]:
        a, b = self.parameters["A"], self.parameters["B"] / temperature
        total = a * x[0] + x[1]
        return [b * (x[1] / total) ** 2, a * b * (x[0] / total) ** 2]
