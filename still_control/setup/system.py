"""A plan's compounds: amounts to weigh, and rough boiling points before anything is measured."""

from __future__ import annotations

from collections.abc import Sequence

from analysis import (
    MODELS,
    AnalysisError,
    Compound,
    CompoundFile,
    Mixture,
    find_compound,
    make_model,
)
from still_control.errors import SetupError
from still_control.setup.plan import Plan
from still_control.setup.tables import suggest

ROOM = 295.15  # K, at which liquids are measured out


class System:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        problems: list[str] = []
        self.compound_file = None
        if "compounds" in plan.attachments:
            try:
                self.compound_file = CompoundFile.from_text(plan.attachments["compounds"])
            except AnalysisError as error:
                raise SetupError("The plan's compound file", [str(error)]) from error
        self.compounds: list[Compound] = []
        self.molar_masses: list[float] = []
        self.molar_volumes: list[float] = []
        for name in plan.table.components:
            try:
                self._add(find_compound(name, self.compound_file))
            except AnalysisError as error:
                problems.append(
                    f"components: {error}".replace("--compounds FILE", 'compounds = "FILE"')
                )
        if len({c.cas or c.name for c in self.compounds}) < len(self.compounds):
            problems.append("components: the same compound is named twice.")
        if plan.table.model not in MODELS:
            problems.append(f"model: unknown. {suggest(plan.table.model, MODELS)}")
        if problems:
            raise SetupError("The plan", problems)
        try:
            model, self.estimate_name = make_model("unifac", self.compounds), "UNIFAC"
        except AnalysisError:
            model, self.estimate_name = make_model("ideal", self.compounds), "an ideal mixture"
        self.estimate = Mixture(self.compounds, model)

    def _add(self, compound: Compound) -> None:
        if compound.molar_mass is None:
            raise compound.lacks("molar mass", "molar_mass")
        compound.vapor_pressure(ROOM)  # raises if it has none
        self.molar_volumes.append(float(compound.liquid_volume(ROOM)))
        self.molar_masses.append(compound.molar_mass)
        self.compounds.append(compound)

    def volumes(self, x: Sequence[float], volume: float) -> tuple[float, ...]:
        """m³ of each pure liquid in a charge, taking volumes as additive."""
        shares = [share * each for share, each in zip(x, self.molar_volumes, strict=True)]
        return tuple(volume * share / sum(shares) for share in shares)

    def masses(self, x: Sequence[float], volume: float) -> tuple[float, ...]:
        parts = zip(self.volumes(x, volume), self.molar_volumes, self.molar_masses, strict=True)
        return tuple(part / molar_volume * molar_mass for part, molar_volume, molar_mass in parts)

    def shares_of(self, mass: float, x: Sequence[float]) -> list[float]:
        """Each component's part of a mixture that weighs `mass`."""
        parts = [share * molar_mass for share, molar_mass in zip(x, self.molar_masses, strict=True)]
        return [mass * part / sum(parts) for part in parts]

    def drain_and_add(
        self, present: Sequence[float], wanted: Sequence[float], volume: float
    ) -> str:
        """The least draining that turns one charge into another."""
        have, want = self.volumes(present, volume), self.volumes(wanted, volume)
        kept = min(w / h for h, w in zip(have, want, strict=True) if h > 0)
        additions = [
            f"{(w - kept * h) * 1e6:.1f} mL of {compound.name}"
            for h, w, compound in zip(have, want, self.compounds, strict=True)
            if w - kept * h > 5e-8
        ]
        if not additions:
            return "make up what was drawn as samples"
        drained = "it all" if kept < 0.02 else f"{(1 - kept) * volume * 1e6:.1f} mL"
        return f"drain {drained}, and add {' and '.join(additions)}"

    def boiling_temperature(self, x: Sequence[float], pressure: float) -> float:
        return float(self.estimate.bubble_temperature(x, pressure).temperature)

    def pressure(self, x: Sequence[float], temperature: float) -> float:
        return float(self.estimate.bubble_pressure(x, temperature).pressure)
