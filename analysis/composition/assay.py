"""A titration's arithmetic: moles of analyte per kilogram or cubic metre of sample."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analysis.composition.bases import normalise
from analysis.composition.response import (
    Observation,
    Replicates,
    paired_amounts,
    replicates_disagree,
    rounding,
    squares_about_mean,
    student_widening,
)
from analysis.composition.signals import SIGNALS, infer_resolution
from analysis.composition.titration import Titration
from analysis.dataset import Array

# Relative doubt in a mixture's volume, taken as the sum of the pure liquids'. Mixing changes it by
# up to 4 % with water (ethanol), and seldom by 1 % without.
_PURE_VOLUME_DOUBT = 0.003
_EXCESS_VOLUME_DOUBT = {True: 0.02, False: 0.005}
_VOLUME = SIGNALS["titrant_volume"]


@dataclass(frozen=True)
class Assay:
    titration: Titration
    analyte: int
    sizes: tuple[float, ...]  # molar masses, or molar volumes for aliquots of unknown density
    resolution: float | None  # of the burette; None: judge by each sample's own digits
    sample_resolution: float | None
    stated: float | None = None  # of one titration, if the titration itself does not say
    aqueous: bool = False
    check_squares: float = 0.0  # from titrations of the standards, m⁶
    check_freedom: int = 0
    u_recovery: float = 0.0  # relative; a bias that the standards show

    @property
    def signal(self) -> str:
        return "titrant_volume"

    @property
    def signals(self) -> tuple[str, ...]:
        return self.signal, f"sample_{self.titration.sample}"

    @property
    def by_ideal_volume(self) -> bool:
        return self.titration.sample == "volume" and self.titration.sample_density is None

    @property
    def concentration(self) -> float:
        portions = self.titration.standardisation
        return (
            float(np.mean(portions.concentrations))
            if portions
            else self.titration.concentration or 0.0
        )

    @property
    def blank(self) -> float:
        return float(np.mean(self.titration.blank)) if self.titration.blank else 0.0

    def predict(self, x: Array) -> tuple[Array, dict[str, Array]]:
        content = x[:, self.analyte] / (x @ np.array(self.sizes))
        if not self.by_ideal_volume:
            return content, {}
        mixing = 2 * (1 - np.sum(normalise(x * np.array(self.sizes)) ** 2, axis=1))
        doubt = _PURE_VOLUME_DOUBT**2 + (_EXCESS_VOLUME_DOUBT[self.aqueous] * mixing) ** 2
        return content, {"sample density": doubt * content**2}

    def content_per_volume(self, readings: Replicates) -> Array:
        """For each replicate, the content that one m³ of titrant stands for."""
        method = self.titration
        density = method.sample_density if method.sample == "volume" else None
        amounts = paired_amounts(readings, self.signals[1]) * (density or 1.0)
        return self.concentration * method.dilution / method.stoichiometry / amounts

    def end_point(self, squares: float = 0.0, freedom: int = 0) -> float:
        """Standard deviation of one titration: stated, or pooled from every replicate so far."""
        method = self.titration
        squares, freedom = squares + self.check_squares, freedom + self.check_freedom
        if method.blank:
            squares += squares_about_mean(method.blank)
            freedom += len(method.blank) - 1
        if portions := method.standardisation:
            ratios = np.array(portions.concentrations) / self.concentration
            squares += float(np.sum(((ratios - 1) * np.array(portions.volumes)) ** 2))
            freedom += len(ratios) - 1
        pooled = math.sqrt(squares / freedom) if freedom else 0.0
        widening = student_widening(freedom) if freedom else 1.0
        stated = method.u_volume or self.stated
        if stated is None or pooled > 1.5 * stated * widening:
            stated = pooled * widening
        return max(stated, rounding(self.resolution or 0.0))

    def u_strength(self, end_point: float) -> float:
        """Relative standard uncertainty of the titrant's concentration."""
        stated = self.titration.u_concentration / self.concentration
        portions = self.titration.standardisation
        if portions is None:
            return stated
        relative = end_point / (np.array(portions.volumes) - portions.blank)
        scatter = math.hypot(*relative) / len(relative)
        blank = float(relative.mean()) if portions.blank else 0.0
        return math.hypot(stated, scatter, blank, portions.u_purity / portions.purity)

    def observe(self, readings: Replicates, temperature: float | None) -> Observation:
        method = self.titration
        factors = self.content_per_volume(readings)
        contents = (np.array(readings[self.signal]) - self.blank) * factors
        weights = factors**-2 / np.sum(factors**-2)  # a larger portion counts for more
        content, count = float(weights @ contents), len(contents)
        misses = (contents - content) / factors
        squares = float(misses @ misses)
        amounts = readings[self.signals[1]]
        # A round number says little about an instrument, so its digits count only as a last resort.
        step, amount_step = self.resolution, self.sample_resolution
        if step is None:
            step = (
                0.0
                if self.knows_end_point
                else infer_resolution(self.signal, readings[self.signal])
            )
        if amount_step is None:
            amount_step = 0.0 if method.u_sample else infer_resolution(self.signals[1], amounts)
        end_point = max(self.end_point(squares, count - 1), rounding(step))
        u_amount = max(method.u_sample, rounding(amount_step)) / float(np.mean(amounts))
        expected = math.hypot(
            self.end_point(), step / 2, u_amount * content / float(factors.mean())
        )
        warnings, own = [], end_point
        if self.knows_end_point and replicates_disagree(misses, expected):
            own = max(own, math.sqrt(squares / (count - 1)) * student_widening(count - 1))
            shown = ", ".join(_VOLUME.show(volume) for volume in readings[self.signal])
            warnings.append(f"The titrations {shown} differ by more than the end point explains.")
        averaged = max(own / math.sqrt(count), rounding(step))
        factor, size = float(weights @ factors), abs(content)
        budget = {
            "end point": averaged * math.sqrt(count / np.sum(factors**-2)),
            "blank": end_point / math.sqrt(len(method.blank)) * factor if method.blank else 0.0,
            "titrant strength": size * self.u_strength(end_point),
            f"sample {method.sample}": size * u_amount / math.sqrt(len(amounts)),
            "dilution": size * method.u_dilution / method.dilution,
            "recovery of the standards": size * self.u_recovery,
        }
        if method.sample == "volume" and method.sample_density:
            budget["sample density"] = size * method.u_sample_density / method.sample_density
        return Observation(content, budget, tuple(warnings))

    @property
    def knows_end_point(self) -> bool:
        method = self.titration
        portions = len(method.standardisation.masses) if method.standardisation else 0
        replicated = self.check_freedom or portions > 1 or len(method.blank) > 1
        return bool(method.u_volume or self.stated or replicated)

    def doubts(self) -> list[str]:
        """What the uncertainties leave out, because nobody said."""
        method = self.titration
        unknown = {
            "u_volume": not self.knows_end_point,
            "u_concentration": not (method.standardisation or method.u_concentration),
            "u_sample": method.sample == "volume" and not method.u_sample,
            "u_dilution": method.dilution != 1 and not method.u_dilution,
        }
        missing = ", ".join(key for key, lacking in unknown.items() if lacking)
        if not missing:
            return []
        return [f"The titration does not give {missing}, so its uncertainties may be too small."]

    def covers(self, value: float) -> bool:
        return True

    def name_value(self, value: float) -> str:
        basis = "volume" if self.by_ideal_volume else "mass"
        percent = 100 * value * self.sizes[self.analyte]
        return f"{percent:.4g} % of {self.titration.analyte} by {basis}"

    def explain_miss(self, value: float, low: float, high: float) -> str:
        implies = f"The titration implies {self.name_value(value)}"
        if value < 0:
            return f"{implies}: it took less titrant than the blank, {_VOLUME.show(self.blank)}."
        if value * self.sizes[self.analyte] < 1:
            return f"{implies}, which is outside the standards."
        return (
            f"{implies}, which is more than 100 %. Check the sample's {self.titration.sample}, "
            "the titrant's strength, the dilution and the stoichiometry."
        )

    def as_json(self) -> dict[str, Any]:
        return {
            "signal": self.signal,
            "description": self.describe(),
            "concentration": self.concentration,
            "u_concentration": self.concentration * self.u_strength(self.end_point()),
            "blank": self.blank,
            "scatter": self.end_point(),
        }

    def describe(self) -> str:
        end_point = self.end_point()
        strength = self.concentration / 1e3
        portions = self.titration.standardisation
        origin = f" from {len(portions.masses)} portions" if portions else ""
        return (
            f"Titration of {self.titration.analyte} by sample {self.titration.sample}: titrant "
            f"{strength:.5g} mol/L (u = {strength * self.u_strength(end_point):.2g}){origin}; "
            f"blank {_VOLUME.show(self.blank, 3)}; one titration scatters by "
            f"{_VOLUME.show(end_point, 2)}."
        )

    def expected_volumes(self, x: Array, readings: Replicates) -> Array:
        return self.blank + self.predict(x[None])[0] / self.content_per_volume(readings)


def check_against_standards(
    assay: Assay, standards: Sequence[tuple[Array, Replicates]]
) -> tuple[Assay, dict[int, str], list[str]]:
    """Titrated standards do not set the scale, but they show the true scatter and any bias."""
    from scipy.special import stdtrit

    owners = np.concatenate([[i] * len(r[assay.signal]) for i, (_, r) in enumerate(standards)])
    expected = np.concatenate([assay.expected_volumes(x, r) for x, r in standards])
    misses = np.concatenate([r[assay.signal] for _, r in standards]) - expected
    net = expected - assay.blank

    def fit(rows: np.ndarray) -> tuple[float, float, int]:
        leverage = float(net[rows] @ net[rows])
        bias = float(net[rows] @ misses[rows]) / leverage if leverage else 0.0
        return bias, float(np.sum((misses - bias * net)[rows] ** 2)), int(rows.sum()) - 1

    flags: dict[int, str] = {}
    rows = np.ones(len(owners), dtype=bool)
    while len(standards) - len(flags) >= 5 and len(flags) < len(standards) // 4:
        worst = min(np.unique(owners[rows]), key=lambda index: fit(rows & (owners != index))[1])
        others = rows & (owners != worst)
        bias, squares, freedom = fit(others)
        usual = max(math.sqrt(squares / freedom), assay.end_point())
        limit = stdtrit(freedom, 1 - 0.001 / len(owners)) * usual
        if np.abs(misses - bias * net)[owners == worst].max() < limit:
            break
        flags[int(worst)], rows = "does not lie with the others", others
    bias, squares, freedom = fit(rows)
    assay = replace(assay, check_squares=squares, check_freedom=freedom)
    end_point, leverage = assay.end_point(), math.hypot(*net[rows])
    method = assay.titration
    allowed = math.hypot(
        assay.u_strength(end_point),
        end_point / leverage if leverage else math.inf,
        method.u_dilution / method.dilution,
        _EXCESS_VOLUME_DOUBT[assay.aqueous] if assay.by_ideal_volume else 0.0,
    )
    if abs(bias) < 3 * allowed:
        return assay, flags, []
    warning = (
        f"Titration finds {100 * (1 + bias):.2f} % of the {method.analyte} in the standards, and "
        "the uncertainties include that. Check the titrant's strength and the reagent's purity."
    )
    return replace(assay, u_recovery=abs(bias)), flags, [warning]
