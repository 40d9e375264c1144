"""An example's `still.toml`: the truth that acquisition never sees. All values are SI."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from analysis import CompoundFile, Mixture, find_compound, make_model


@dataclass(frozen=True)
class Glassware:
    """Heat capacities are in J/K, and conductances in W/K."""

    # An "open" or "ballasted" still boils at the pressure outside it. A "closed" one makes its own.
    kind: Literal["open", "ballasted", "closed"]
    heater_power: float  # W
    jacket_capacity: float
    jacket_to_liquid: float
    jacket_loss: float
    glass_capacity: float
    liquid_loss: float
    receiver_volume: float = 0.0
    condenser: float = 0.0  # sets a closed still's boil-up
    coolant_temperature: float = 283.15
    cell_volume: float = 0.0  # of a static cell, whose vapour holds part of the charge
    chiller: float = 0.0  # cooling that a bath can give, as a share of its heating


@dataclass(frozen=True)
class Errors:
    """Standard deviations. A bias is drawn once for a seed, and noise at every reading."""

    thermometer_lag: float = 20.0  # s
    temperature_noise: float = 0.01
    temperature_bias: float = 0.03
    pressure_noise: float = 5.0
    pressure_bias: float = 20.0
    refractive_index_noise: float = 5e-5
    density_noise: float = 0.02
    mass_noise: float = 2e-7
    titrant_noise: float = 2e-8
    cell_volume_bias: float = 0.0
    titrant_bias: float = 0.0  # a share of its concentration


@dataclass(frozen=True)
class Liquids:
    """nD is linear in volume fractions, plus a Redlich-Kister term in those of the first two."""

    refractive_indices: tuple[float, ...]
    heat_capacities: tuple[float, ...]  # J/(mol K)
    reading_temperature: float = 293.15
    excess_index: tuple[float, ...] = ()
    purities: tuple[float, ...] = ()  # the rest is inert
    titrated: int = 0  # the component's index
    titrant: float = 500.0  # mol/m³
    portion: float = 5e-4  # kg
    aliquot: float = 1e-6  # m³, taken where the portion is not weighed


@dataclass(frozen=True)
class Apparatus:
    title: str
    summary: str
    glassware: Glassware
    errors: Errors
    liquids: Liquids
    mixture: Mixture = field(repr=False)

    @classmethod
    def load(cls, folder: Path) -> Apparatus:
        data = tomllib.loads((folder / "still.toml").read_text(encoding="utf-8"))
        truth, own = data["mixture"], folder / "compounds.toml"
        compound_file = CompoundFile.load(own) if own.exists() else None
        compounds = [find_compound(name, compound_file) for name in truth["components"]]
        model = make_model(truth["model"], compounds, truth["parameters"])
        return cls(
            data["title"],
            data["summary"],
            Glassware(**data["glassware"]),
            Errors(**data.get("errors", {})),
            Liquids(**data["liquids"]),
            Mixture(compounds, model, truth.get("vapor", "ideal")),
        )
