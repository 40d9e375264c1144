"""A ternary predicted from the fits of its three pairs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from analysis.compounds.compound import Compound
from analysis.compounds.file import CompoundFile
from analysis.compounds.names import identify, normalise
from analysis.equilibrium.measured import PURE
from analysis.equilibrium.mixture import Mixture
from analysis.errors import AnalysisError
from analysis.models.base import ActivityModel, columns, pairs, suffix
from analysis.models.registry import make_model
from analysis.regression.result import Fit
from analysis.regression.saved import SavedFit

Binary = Fit | SavedFit
_NEAREST = 3  # points of a binary that show its error at one composition
_FAR = 10.0  # K beyond a fit's data, past which its constants are an extrapolation


@dataclass(frozen=True)
class BinaryError:
    """A binary fit's mean deviations, where its two components have the ternary's ratio."""

    components: tuple[str, str]
    temperature: float | None  # K
    pressure_percent: float | None
    y: float | None


def _key(compound: Compound) -> str:
    return compound.cas or normalise(compound.name)


def _renumbered(model: ActivityModel, i: int, j: int) -> dict[str, float]:
    """A binary's parameters under their names in a ternary where its components are i and j."""
    found, pair = {}, suffix(*sorted((i, j)))
    for name, value in model.parameters.items():
        if name == "alpha":
            found[name + pair] = value
        elif model.name in ("symmetric", "redlich-kister"):
            odd = (ord(name[0]) - ord("A")) % 2  # an odd power of xi − xj changes sign
            found[name[0] + pair + name[1:]] = -value if odd and i > j else value
        else:
            digits = {"1": str(i + 1), "2": str(j + 1)}
            found[re.sub("[12]", lambda digit: digits[digit[0]], name)] = value  # noqa: B023
    return found


def extrapolation_warnings(fit: Binary, temperature: ArrayLike) -> list[str]:
    """If a fit is used far from the temperatures of its data."""
    low, high = np.min(fit.calculated.temperature), np.max(fit.calculated.temperature)
    gap = max(low - np.min(temperature), np.max(temperature) - high)
    names = " + ".join(compound.name for compound in fit.mixture.compounds)
    if gap <= _FAR:
        return []
    return [
        f"The constants of {names} are used {gap:.0f} K outside the temperatures of their data."
    ]


class Ternary:
    """Three binary fits of one model, joined. `components` sets the order; by default as met.

    A prediction is about as good as the binaries are at the same concentrations, which
    `binary_errors` shows.
    """

    def __init__(self, binaries: Sequence[Binary], components: Sequence[str] = ()) -> None:
        mixtures = [binary.mixture for binary in binaries]
        met: dict[str, Compound] = {}
        for compound in (compound for mixture in mixtures for compound in mixture.compounds):
            known = met.setdefault(_key(compound), compound)
            if compound.curve.measured_at and not known.curve.measured_at:
                met[_key(compound)] = compound
        systems = {frozenset(map(_key, mixture.compounds)) for mixture in mixtures}
        if (len(mixtures), len(met), [len(system) for system in systems]) != (3, 3, [2, 2, 2]):
            given = "; ".join(" + ".join(c.name for c in m.compounds) for m in mixtures)
            raise AnalysisError(
                f"A ternary needs one fit for each of its three pairs. Got: {given}."
            )
        if len({(mixture.model.name, mixture.vapor) for mixture in mixtures}) > 1:
            raise AnalysisError("Fit all three binaries with the same model and the same vapour.")
        compounds = [self._named(name, met) for name in components] or list(met.values())
        keys = [_key(compound) for compound in compounds]
        if sorted(keys) != sorted(met):
            raise AnalysisError("The binaries describe a ternary: name its three components.")
        self.binaries = tuple(binaries)
        self._places = [[keys.index(_key(c)) for c in mixture.compounds] for mixture in mixtures]
        parameters: dict[str, float] = {}
        for mixture, (i, j) in zip(mixtures, self._places, strict=True):
            parameters |= _renumbered(mixture.model, i, j)
        model = make_model(mixtures[0].model.name, compounds, parameters)
        self.mixture = Mixture(compounds, model, mixtures[0].vapor)

    @staticmethod
    def _named(name: str, met: dict[str, Compound]) -> Compound:
        by_name = {normalise(compound.name): compound for compound in met.values()}
        found = by_name.get(normalise(name))
        if found is None and (entry := identify(name)):
            found = met.get(entry.cas)
        if found is None:
            raise AnalysisError(f"{name} is in none of the binaries: {', '.join(by_name)}.")
        return replace(found, name=name)

    def held(self, name: str, vapor: str) -> dict[str, float]:
        """Every binary constant, for a fit of the ternary one with the same model and vapour."""
        model = self.mixture.model
        if (name, vapor) != (model.name, self.mixture.vapor):
            raise AnalysisError(
                f"The binaries were fitted with {model.name} and the {self.mixture.vapor} vapour. "
                "Fit the ternary with the same."
            )
        absent = [  # the higher terms of a series that is shorter than the other pairs'
            constant.name
            for constant in model.constants.values()
            if constant.name != "C" and not model.parameters.keys() & set(model.spellings(constant))
        ]
        return dict.fromkeys(absent, 0.0) | model.parameters

    def compound_file(self, given: CompoundFile | None) -> CompoundFile | None:
        """The one compound file behind all of this, so that a saved ternary fit can carry it."""
        texts = {binary.compound_text for binary in self.binaries} - {None}
        if len(texts) > 1 or (given and texts != {given.text}):
            raise AnalysisError("Fit the binaries and the ternary with the same compound file.")
        return next((CompoundFile.from_text(text) for text in texts if text), None)

    def binary_errors(self, x: ArrayLike) -> list[BinaryError]:
        """For one ternary liquid: each pair that is present, in the order 1-2, 1-3, 2-3."""
        fractions, found = columns(x, 3), []
        for pair in pairs(3):
            index = [sorted(place) for place in self._places].index(list(pair))
            binary, (i, j) = self.binaries[index], self._places[index]
            if not (fractions[i] > 0 and fractions[j] > 0):
                continue
            measured, residuals = binary.calculated.x, binary.residuals
            distance = np.abs(measured[:, 0] - fractions[i] / (fractions[i] + fractions[j]))
            mixed = np.flatnonzero(measured.max(axis=1) <= PURE)
            near = mixed[np.argsort(distance[mixed], kind="stable")[:_NEAREST]]
            percent = 100 * residuals.pressure / (binary.calculated.pressure + residuals.pressure)
            means = [
                float(np.nanmean(np.abs(column[near]))) if np.isfinite(column[near]).any() else None
                for column in (residuals.temperature, percent, residuals.y)
            ]
            first, second = (self.mixture.compounds[k].name for k in pair)
            found.append(BinaryError((first, second), *means))
        return found
