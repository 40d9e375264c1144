import numpy as np
import pytest

from analysis.files import ReadOptions, read_study
from simulators import EXAMPLES
from simulators.apparatus import Apparatus
from simulators.laboratory import Laboratory
from simulators.physics import ROOM, Still
from tests import runs


def apparatus(name):
    return Apparatus.load(EXAMPLES[name].folder)


@pytest.fixture
def boiling():
    still = Still(apparatus(runs.DEMO))
    still.charge([0.4, 0.9])
    still.manostat.mode, still.manostat.setpoint = "control", 101325.0
    still.heater.mode, still.heater.power = "power", 0.3
    still.advance(3 * 3600)
    return still


def test_moles_are_conserved_and_the_liquid_is_leaner_than_the_charge(boiling):
    state = boiling.state
    assert np.add(state.boiler, state.receiver) == pytest.approx([0.4, 0.9], rel=1e-9)
    assert boiling.x[0] < 0.4 / 1.3 - 0.03


def test_it_ends_at_equilibrium(boiling):
    point = apparatus(runs.DEMO).mixture.bubble_temperature(boiling.x, 101325.0)
    assert boiling.state.sensed == pytest.approx(point.temperature, abs=1e-3)
    assert boiling.condensate == pytest.approx(point.y, abs=1e-5)


def test_the_heat_that_is_not_lost_makes_the_vapour(boiling):
    state, glass = boiling.state, apparatus(runs.DEMO).glassware
    lost = glass.jacket_loss * (state.jacket - ROOM) + glass.liquid_loss * (state.liquid - ROOM)
    moles = state.boilup / (boiling.condensate @ boiling.molar_volumes)
    latent = boiling.condensate @ [29.1e3, 39.85e3]  # CRC Handbook, at the boiling points
    assert moles * latent == pytest.approx(45 - lost, rel=0.03)


@pytest.mark.parametrize(
    ("name", "table", "in_t", "in_y"),
    [
        (runs.DEMO, "acetone_2-propanol.csv", 0.5, 0.01),
        ("othmer", "acetone_2-propanol.csv", 0.5, 0.01),
        ("ethanol-water", "ethanol_water.csv", 0.15, 0.004),
    ],
)
def test_the_truth_follows_the_published_isobar(published, name, table, in_t, in_y):
    mixture = apparatus(name).mixture
    options = ReadOptions(components=tuple(compound.name for compound in mixture.compounds))
    data = read_study(published / table, options).datasets[0]
    point = mixture.bubble_temperature(data.x, data.pressure)
    assert np.abs(point.temperature - data.temperature).mean() < in_t
    assert np.abs(point.y - data.y).mean() < in_y


def test_the_static_cell_follows_the_published_isotherms(published):
    kelvin, x, kilopascal = np.loadtxt(
        published / "propylamine_hexane.csv", delimiter=",", skiprows=1
    ).T
    point = apparatus("static-cell").mixture.bubble_pressure(np.column_stack([x, 1 - x]), kelvin)
    assert np.abs(point.pressure / kilopascal / 1e3 - 1).mean() < 0.01


def test_ethanol_and_water_have_the_handbook_s_refractive_maximum(published):
    laboratory = Laboratory(apparatus("ethanol-water"), runs.rig("ethanol-water"), seed=1)
    for w, index in np.loadtxt(
        published / "ethanol_water.standards.csv", delimiter=",", skiprows=1
    ):
        moles = np.array([w, 1 - w]) / laboratory.molar_masses
        assert laboratory.refractive_index(moles / moles.sum()) == pytest.approx(index, abs=5e-4)
