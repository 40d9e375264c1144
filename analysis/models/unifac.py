"""Original UNIFAC, with thermo's tables: Fredenslund et al., AIChE J. 21 (1975) 1086."""

from __future__ import annotations

from itertools import permutations
from typing import Any

import numpy as np

from analysis.errors import AnalysisError
from analysis.models.base import ActivityModel, Columns, Constant
from analysis.models.uniquac import combinatorial, group_sizes
from analysis.models.wilson import local_composition


class Unifac(ActivityModel):
    """A prediction from the compounds' groups. It has no constants to fit."""

    name = "unifac"
    title = "UNIFAC"
    formula = "original UNIFAC, predicted from groups"

    def list_constants(self) -> list[Constant]:
        from thermo import unifac

        for compound in self.compounds:
            if not compound.unifac_groups:
                raise compound.lacks("set of UNIFAC groups", "unifac_groups")
        numbers = sorted({number for c in self.compounds for number in c.unifac_groups})
        groups = [unifac.UFSG[number] for number in numbers]
        self._r, self._q = zip(*map(group_sizes, self.compounds), strict=True)
        self._areas = [  # of each group in each compound
            [c.unifac_groups.get(n, 0) * unifac.UFSG[n].Q for n in numbers] for c in self.compounds
        ]
        self._energies = {}
        for (k, first), (m, second) in permutations(enumerate(groups), 2):
            energy = unifac.UFIP[second.main_group_id].get(first.main_group_id)
            if energy is None and first.main_group_id != second.main_group_id:
                raise AnalysisError(
                    f"UNIFAC has no constants for the groups {first.main_group} and "
                    f"{second.main_group} together, so it cannot predict this mixture."
                )
            self._energies[k, m] = energy or 0.0
        return []

    def evaluate(self, x: Columns, temperature: Any) -> list[Any]:
        weights = {pair: np.exp(-energy / temperature) for pair, energy in self._energies.items()}
        total = sum(part * q for part, q in zip(x, self._q, strict=True))
        fractions = [
            sum(part * area for part, area in zip(x, group, strict=True)) / total
            for group in zip(*self._areas, strict=True)
        ]
        mixed = local_composition(fractions, weights)
        result = combinatorial(x, self._r, self._q)
        for i, areas in enumerate(self._areas):
            alone = local_composition([area / self._q[i] for area in areas], weights)
            changes = zip(areas, mixed, alone, strict=True)
            result[i] = result[i] + sum(area * (now - pure) for area, now, pure in changes if area)
        return result
