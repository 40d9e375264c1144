"""The NRTL equation: Renon and Prausnitz, AIChE J. 14 (1968) 135."""

from __future__ import annotations

from typing import Any

import numpy as np

from analysis.models.base import ActivityModel, Columns, Constant, ordered_pairs, pairs, suffix


class Nrtl(ActivityModel):
    """Each τ is `tau12`, or a12 + b12/T. `alpha` (in a ternary, `alpha12`...) defaults to 0.3."""

    name = "nrtl"
    title = "NRTL"
    formula = "gE/RT = Σi xi (Σj xj tauji Gji) / (Σj xj Gji), Gji = exp(−alpha tauji)"
    energetic = True

    def list_constants(self) -> list[Constant]:
        def alpha(pair: tuple[int, int]) -> str:
            return "alpha" if self.size == 2 else f"alpha{suffix(*sorted(pair))}"

        self._names = {p: (f"tau{suffix(*p)}", alpha(p)) for p in ordered_pairs(self.size)}
        return [
            Constant(tau, f"a{tau[-2:]}", f"b{tau[-2:]}", (-8.0, 16.0), (-3.0, 6.0))
            for tau, _ in self._names.values()
        ] + [
            Constant(alpha(pair), "", "", (0.05, 1.0), (0.15, 0.6), default=0.3, fitted=False)
            for pair in pairs(self.size)
        ]

    def evaluate(self, x: Columns, temperature: Any) -> list[Any]:
        terms, totals, energies = [], list(x), [0.0] * self.size
        for (j, i), (tau_name, alpha_name) in self._names.items():
            tau = self.value(tau_name, temperature)
            weight = np.exp(-self.parameters.get(alpha_name, 0.3) * tau)
            share = weight * x[j]
            totals[i], energies[i] = totals[i] + share, energies[i] + share * tau
            terms.append((j, i, tau, weight))
        means = [energy / total for energy, total in zip(energies, totals, strict=True)]
        shares = [part / total for part, total in zip(x, totals, strict=True)]
        result = [mean * (1 - share) for mean, share in zip(means, shares, strict=True)]
        for i, j, tau, weight in terms:
            result[i] = result[i] + shares[j] * weight * (tau - means[j])
        return result
