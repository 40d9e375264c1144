"""How a titration is done: the titrant, its standardisation, the blank and the reaction."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from analysis.composition.signals import checked_temperature
from analysis.errors import AnalysisError
from analysis.sensors.keys import Keys


@dataclass(frozen=True)
class Standardisation:
    """Weighed portions of a primary standard (kg), and the titrant that each took (m³)."""

    masses: tuple[float, ...]
    volumes: tuple[float, ...]
    molar_mass: float
    stoichiometry: float = 1.0  # mol of titrant per mol of the standard
    purity: float = 1.0
    u_purity: float = 0.0
    blank: float = 0.0

    def __post_init__(self) -> None:
        if not self.masses or len(self.masses) != len(self.volumes):
            raise AnalysisError(
                f"The standardisation has {len(self.masses)} masses and {len(self.volumes)} "
                "volumes. Give one of each for every portion."
            )
        if not (min(self.volumes) > self.blank >= 0 and min(self.masses) > 0):
            raise AnalysisError("Every portion needs a mass, and more titrant than the blank.")
        if not (self.molar_mass > 0 and self.stoichiometry > 0 and 0.5 <= self.purity <= 1):
            raise AnalysisError(
                "A primary standard needs a molar mass and a stoichiometry above zero, and a "
                "purity from 0.5 to 1."
            )

    @property
    def concentrations(self) -> tuple[float, ...]:
        """The titrant's strength (mol/m³) by each portion."""
        per_mass = self.purity * self.stoichiometry / self.molar_mass
        portions = zip(self.masses, self.volumes, strict=True)
        return tuple(per_mass * mass / (volume - self.blank) for mass, volume in portions)


@dataclass(frozen=True)
class Titration:
    """Moles of analyte = (titrant volume − blank) × concentration × dilution / stoichiometry."""

    analyte: str
    concentration: float | None = None  # mol/m³; or else by standardisation
    u_concentration: float = 0.0
    standardisation: Standardisation | None = None
    blank: tuple[float, ...] = ()
    stoichiometry: float = 1.0  # mol of titrant per mol of analyte
    dilution: float = 1.0  # the whole sample over the part titrated
    u_dilution: float = 0.0
    u_volume: float | None = None  # of one titration, end point and burette together
    sample: str = "mass"  # or "volume"
    u_sample: float = 0.0  # kg or m³
    sample_density: float | None = None  # turns an aliquot into a mass; else volumes add up
    u_sample_density: float = 0.0
    sample_temperature: float = 293.15  # of an aliquot when it is measured out

    def __post_init__(self) -> None:
        if (self.concentration is None) == (self.standardisation is None):
            raise AnalysisError(
                "Give the titrant's concentration or its standardisation, not both or neither."
            )
        if self.sample not in ("mass", "volume"):
            raise AnalysisError(f'A sample is taken by "mass" or "volume", not {self.sample!r}.')
        if self.concentration is not None and not self.concentration > 0:
            raise AnalysisError(f"A concentration of {self.concentration:g} is not possible.")
        checked_temperature(self.sample_temperature)
        if not (self.stoichiometry > 0 and self.dilution >= 1):
            raise AnalysisError("The stoichiometry must be above 0, and the dilution 1 or more.")

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> Titration:
        """Read a TOML table whose values carry their units, such as "0.5 mol/L"."""
        keys = Keys(table)
        keys.require("analyte", "Name the component that is titrated.")
        sample = keys.choice("sample", ("mass", "volume"), "mass")
        fields = {
            "analyte": keys.text("analyte"),
            "concentration": keys.quantity("concentration", "concentration", positive=True),
            "u_concentration": keys.quantity(
                "u_concentration", "concentration", 0.0, negative=False
            ),
            "blank": keys.quantities("blank", "volume", negative=False),
            "stoichiometry": keys.number("stoichiometry", 1.0, 0.01, 100),
            "dilution": keys.number("dilution", 1.0, 1, 1e6),
            "u_dilution": keys.number("u_dilution", 0.0, 0, 1e5),
            "u_volume": keys.quantity("u_volume", "volume", positive=True),
            "u_sample": keys.quantity("u_sample", sample, 0.0, negative=False),
            "sample_density": keys.quantity("sample_density", "density", positive=True),
            "u_sample_density": keys.quantity("u_sample_density", "density", 0.0, negative=False),
            "sample_temperature": keys.quantity("sample_temperature", "temperature", 293.15),
        }
        portions = None
        if "standardisation" in keys:
            portions = _standardisation_fields(keys.table("standardisation"))
        else:
            keys.require("concentration", "Give it, or a standardisation table.")
        keys.finish()
        standardisation = Standardisation(**portions) if portions else None
        return cls(sample=sample, standardisation=standardisation, **fields)

    def to_table(self) -> dict[str, Any]:
        """What `from_table` reads, in SI units so that nothing is rounded."""
        table: dict[str, Any] = {"analyte": self.analyte, "sample": self.sample}
        table |= _written(self, "mol/m3", "concentration", "u_concentration")
        table |= _written(self, "m3", "blank", "u_volume")
        table |= _written(self, "kg" if self.sample == "mass" else "m3", "u_sample")
        table |= _written(self, "kg/m3", "sample_density", "u_sample_density")
        table |= _written(self, "K", "sample_temperature")
        table |= _written(self, None, "stoichiometry", "dilution", "u_dilution")
        if portions := self.standardisation:
            table["standardisation"] = (
                _written(portions, "kg", "masses")
                | _written(portions, "m3", "volumes", "blank")
                | _written(portions, "kg/mol", "molar_mass")
                | _written(portions, None, "stoichiometry", "purity", "u_purity")
            )
        return table


def _standardisation_fields(keys: Keys) -> dict[str, Any]:
    keys.require("masses", "List the weighed portions of the primary standard.")
    keys.require("volumes", "List the titrant that each portion took.")
    keys.require("molar_mass", "Give the primary standard's.")
    keys.require("stoichiometry", "Give the moles of titrant per mole: 2 for HCl on Na2CO3.")
    return {
        "masses": keys.quantities("masses", "mass", positive=True),
        "volumes": keys.quantities("volumes", "volume", positive=True),
        "molar_mass": keys.quantity("molar_mass", "molar_mass", positive=True),
        "stoichiometry": keys.number("stoichiometry", 1.0, 0.01, 100),
        "purity": keys.quantity("purity", "fraction", 1.0, positive=True),
        "u_purity": keys.quantity("u_purity", "fraction", 0.0, negative=False),
        "blank": keys.quantity("blank", "volume", 0.0, negative=False),
    }


def _written(source: object, unit: str | None, *names: str) -> dict[str, Any]:
    def write(value: Any) -> Any:
        if isinstance(value, tuple | list):
            return [write(item) for item in value]
        return f"{float(value)!r} {unit}" if unit else float(value)

    return {name: write(getattr(source, name)) for name in names if getattr(source, name)}
