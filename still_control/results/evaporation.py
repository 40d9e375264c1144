"""A static cell's liquid: its weighed charge, less what has evaporated into the space above."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from analysis import Mixture
from analysis.dataset import Array
from analysis.equilibrium.vapor import second_virial
from analysis.units import GAS_CONSTANT
from still_control.records.notebook import Specimen
from still_control.results.points import Point
from still_control.setup.experiment import Experiment

# How well the amount of vapour is known, as a share of it: with virial coefficients, and without.
U_VAPOR = {"virial": 0.005, "ideal": 0.03}


def vapor_volume(mixture: Mixture, y: Array, temperature: float, pressure: float) -> float:
    """m³/mol. The pure gases' virial coefficients are mixed linearly, which is ample here."""
    ideal = GAS_CONSTANT * temperature / pressure
    if mixture.vapor == "ideal":
        return ideal
    return ideal + float(y @ [second_virial(c)(temperature) for c in mixture.compounds])


def with_charge(point: Point, charge: Specimen, experiment: Experiment, mixture: Mixture) -> Point:
    still, samples = experiment.rig.still, experiment.plan.table.samples
    per_kg = np.array(samples.purities or 1.0) / np.array(experiment.molar_masses)
    masses = np.array(charge.masses)
    moles = masses * per_kg
    molar_volumes = np.array([c.liquid_volume(point.temperature) for c in experiment.compounds])
    liquid, space = moles, 0.0
    for _ in range(8):
        space = (still.cell_volume or 0.0) - liquid @ molar_volumes
        y = mixture.bubble_pressure(liquid / liquid.sum(), point.temperature).y
        liquid = moles - y * space / vapor_volume(mixture, y, point.temperature, point.pressure)
        if space <= 0 or liquid.min() < 0 or liquid.sum() <= 0:
            problem = (
                f"{charge.name} does not fit its cell. Check its masses and still.cell_volume."
            )
            return replace(point, status="out of range", problem=problem)
    x, z = liquid / liquid.sum(), moles / moles.sum()
    shifted = liquid + np.diag(np.where(masses > 0, samples.u_mass, 0.0) * per_kg)
    sources = {
        "weighing": np.linalg.norm(shifted / shifted.sum(axis=1, keepdims=True) - x, axis=0),
        "cell volume": np.abs(x - z) * (still.u_cell_volume or 0.0) / space,
        "vapour model": np.abs(x - z) * U_VAPOR[mixture.vapor],
    }
    return replace(
        point,
        x=tuple(x.tolist()),
        u_x=tuple(np.linalg.norm(list(sources.values()), axis=0).tolist()),
        budget={**point.budget, "x": {source: float(u[0]) for source, u in sources.items()}},
        status="ok",
        problem="",
    )
