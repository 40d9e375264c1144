"""The numbers that a fit adjusts, and how they become a model's parameters.

A constant is searched for as its value at the data's mean temperature, and its slope. Unlike a and
b of a + b/T these are nearly independent, and their physical bounds do not depend on the system.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from analysis.compounds.compound import Compound
from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.models.base import ActivityModel, Constant

Dependence = Literal["none", "energy", "linear"]  # a constant; b/T; a + b/T
_SLOPE_BOUNDS, _USUAL_SLOPES = (-60.0, 60.0), (-1.0, 1.0)


class Unknowns:
    def __init__(
        self,
        model: ActivityModel,
        fixed: Mapping[str, float],
        also_fit: Collection[str],
        dependence: Dependence,
        temperature: float,
    ) -> None:
        self.model, self.temperature = model, temperature
        self.fixed = {name: float(value) for name, value in fixed.items()}
        self._forms: list[tuple[Constant, str]] = []
        self.labels: list[str] = []
        self.is_slope: list[bool] = []
        ranges = []
        if unknown := [name for name in also_fit if name not in model.constants]:
            known = ", ".join(model.constants) or "none"
            raise AnalysisError(f"{model.title} has no constant {unknown[0]!r}. It has: {known}.")
        for constant in model.constants.values():
            form = self._form(constant, constant.name in also_fit, dependence)
            if form is None:
                continue
            self._forms.append((constant, form))
            # Warnings name a constant as the result prints it.
            is_energy = form == "energy"
            self.labels.append(
                model.energy_parameter(constant, 0.0, temperature)[0]
                if is_energy
                else constant.name
            )
            self.is_slope.append(False)
            ranges.append((*constant.bounds, *constant.usual))
            if form == "linear":
                self.labels.append(f"{constant.name}'s change with temperature")
                self.is_slope.append(True)
                ranges.append((*_SLOPE_BOUNDS, *_USUAL_SLOPES))
        table = np.array(ranges, dtype=float).reshape(-1, 4)
        self.lower, self.upper, self.usual_lower, self.usual_upper = table.T
        self.width = self.usual_upper - self.usual_lower
        self.model_at(self.usual_upper).check()

    def _form(self, constant: Constant, asked: bool, dependence: Dependence) -> str | None:
        held = [name for name in self.model.spellings(constant) if name in self.fixed]
        if held == [constant.a]:
            return "b only"
        if held == [constant.b]:
            return "a only"
        if held:
            return None
        if not (constant.fitted or asked):
            if constant.default is not None and np.isfinite(constant.default):
                self.fixed[constant.name] = constant.default
            return None
        if not constant.b or (dependence == "energy" and not self.model.energetic):
            return "none"
        return dependence

    def __len__(self) -> int:
        return len(self.labels)

    def parameters(self, values: Sequence[Any] | Array) -> dict[str, Any]:
        """The fitted parameters, from one float or array for each unknown."""
        found, remaining, t = {}, iter(values), self.temperature
        for constant, form in self._forms:
            value = next(remaining)
            if form == "none":
                found[constant.name] = np.exp(value) if constant.logarithmic else value
            elif form == "energy":
                name, energy = self.model.energy_parameter(constant, value, t)
                found[name] = energy
            elif form == "b only":
                found[constant.b] = (value - self.fixed[constant.a]) * t
            elif form == "a only":
                found[constant.a] = value - self.fixed[constant.b] / t
            else:
                slope = next(remaining)
                found[constant.a], found[constant.b] = value - slope, slope * t
        return found

    def model_at(self, values: Array) -> ActivityModel:
        """For one vector of values; or for k of them, with parameters of shape (k, 1)."""
        split = values.tolist() if values.ndim == 1 else values.T[:, :, None]
        return self.model.with_parameters(self.fixed | self.parameters(split))


def template(
    kind: type[ActivityModel], compounds: Sequence[Compound], terms: int | None
) -> ActivityModel:
    """A model that lists the right constants, but has no values yet."""
    if terms is None:
        return kind(compounds, {})
    if kind.name != "redlich-kister":
        raise AnalysisError("Only redlich-kister has a number of terms to choose.")
    if not 1 <= terms <= 26:
        raise AnalysisError("Redlich-Kister takes from 1 to 26 terms.")
    return kind(compounds, {chr(ord("A") + terms - 1): 0.0})
