"""One fit's constants, in each of the forms that other programs take."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.dataset import Array
from analysis.models.base import ordered_pairs, pairs, suffix
from analysis.regression import Fit
from analysis.report.symbols import unit_of_constant
from analysis.units import GAS_CONSTANT

_CALORIE = 4.184  # J
_ACTIVITIES = {
    "nrtl": "gE/RT = Σi xi (Σj xj τji Gji)/(Σj xj Gji), Gij = exp(−αij τij)",
    "wilson": "gE/RT = −Σi xi ln(Σj Λij xj)",
    "uniquac": "gE/RT = combinatorial (z = 10) − Σi qi xi ln(Σj θj τji)",
}
_LINEAR = {"nrtl": "τij", "wilson": "ln Λij", "uniquac": "ln τij"}
_ENERGIES = {
    "nrtl": "τij = {}/RT",
    "wilson": "Λij = (Vj/Vi) exp(−{}/RT)",
    "uniquac": "τij = exp(−{}/RT)",
}


@dataclass(frozen=True)
class Form:
    name: str
    used_by: str
    equation: str
    values: Mapping[str, tuple[float, str]]  # each with its unit


def forms_of(fit: Fit) -> list[Form]:
    model = fit.mixture.model
    units = {name: unit_of_constant(name, model) for name in model.parameters}
    own = {name: (float(value), units[name]) for name, value in model.parameters.items()}
    found = [Form("fitted", "still-control", model.describe(), own)]
    if fit.model in _ACTIVITIES:
        found += [_linear_form(fit), *(_energy_form(fit, unit) for unit in ("cal/mol", "J/mol"))]
    return found


def _matrices(fit: Fit) -> tuple[Array, Array]:
    """a and b of a + b/T."""
    model, stem = fit.mixture.model, "Lambda" if fit.model == "wilson" else "tau"
    a, b = np.zeros((2, model.size, model.size))
    for pair in ordered_pairs(model.size):
        a[pair], b[pair] = model.coefficients(stem + suffix(*pair))
    return a, b


def _alphas(fit: Fit) -> Array:
    model = fit.mixture.model
    alphas = np.zeros((model.size, model.size))
    for i, j in pairs(model.size):
        name = "alpha" if model.size == 2 else f"alpha{suffix(i, j)}"
        alphas[i, j] = alphas[j, i] = model.coefficients(name)[0]
    return alphas


def _companions(fit: Fit) -> dict[str, tuple[float, str]]:
    """What must be entered along with the interaction constants."""
    model: Any = fit.mixture.model
    if fit.model == "nrtl":
        return {f"alpha{suffix(*p)}": (float(_alphas(fit)[p]), "") for p in pairs(model.size)}
    if fit.model == "uniquac":
        sizes = (("r", model.r), ("q", model.q))
        return {f"{s}{n}": (float(v), "") for s, values in sizes for n, v in enumerate(values, 1)}
    return {}


def _linear_form(fit: Fit) -> Form:
    values = {
        f"{letter}{suffix(*pair)}": (float(matrix[pair]), unit)
        for letter, unit, matrix in zip("ab", ("", "K"), _matrices(fit), strict=True)
        for pair in ordered_pairs(len(matrix))
    }
    users = "Aspen Plus, with T in K" + (" and αij as its cij" if fit.model == "nrtl" else "")
    equation = f"{_ACTIVITIES[fit.model]}; {_LINEAR[fit.model]} = aij + bij/T"
    return Form("a + b/T", users, equation, values | _companions(fit))


def _energy_form(fit: Fit, unit: str) -> Form:
    model: Any = fit.mixture.model
    a, b = _matrices(fit)
    extra = _companions(fit)
    if fit.model == "wilson":
        volumes = np.array(model.volumes or [1e-4] * model.size)  # equal, if any is unknown
        a = a - np.log(volumes / volumes[:, None])
        extra |= {f"V{n}": (1e6 * float(volume), "cm³/mol") for n, volume in enumerate(volumes, 1)}
    if fit.temperature is not None:
        a, b = 0 * a, b + a * fit.temperature
    gas_constant = GAS_CONSTANT / (_CALORIE if unit == "cal/mol" else 1)
    scale = gas_constant if fit.model == "nrtl" else -gas_constant
    varies = bool(np.abs(a).max() > 1e-12)
    terms = [("A", unit, b), *([("B", f"{unit}/K", a)] * varies)]
    values = {
        f"{letter}{suffix(*pair)}": (float(scale * matrix[pair]), own_unit)
        for letter, own_unit, matrix in terms
        for pair in ordered_pairs(model.size)
    }
    energy = _ENERGIES[fit.model].format("(Aij + Bij T)" if varies else "Aij")
    equation = f"{_ACTIVITIES[fit.model]}; {energy}, R = {gas_constant:.7f} {unit}/K"
    users = "DECHEMA's tables and DWSIM" if unit == "cal/mol" else "most papers"
    return Form(f"energies in {unit}", users, equation, values | extra)


def thermo_arguments(fit: Fit) -> dict[str, Any] | None:
    """The class in the Python package thermo, and its arguments besides T and xs."""
    if fit.model not in _ACTIVITIES:
        return None
    model: Any = fit.mixture.model
    stem = "lambda" if fit.model == "wilson" else "tau"
    a, b = _matrices(fit)
    arguments = {f"{stem}_as": a.tolist(), f"{stem}_bs": b.tolist()}
    if fit.model == "nrtl":
        arguments["alpha_cs"] = _alphas(fit).tolist()
    elif fit.model == "uniquac":
        arguments |= {"rs": list(map(float, model.r)), "qs": list(map(float, model.q))}
    return {"class": model.title, "arguments": arguments}
