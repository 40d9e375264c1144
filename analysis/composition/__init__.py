"""Compositions, with their uncertainty, from refractive index, density and titration."""

from analysis.composition.activity import activity_budget
from analysis.composition.bases import Purity, convert_basis
from analysis.composition.calibration import Calibration, calibrate
from analysis.composition.record import Standard
from analysis.composition.result import Composition
from analysis.composition.tables.conditions import load_sensors
from analysis.composition.tables.notebook import NotebookOptions, compose_table
from analysis.composition.tables.opening import StandardsOptions, open_calibration
from analysis.composition.titration import Standardisation, Titration

__all__ = [
    "Calibration",
    "Composition",
    "NotebookOptions",
    "Purity",
    "Standard",
    "Standardisation",
    "StandardsOptions",
    "Titration",
    "activity_budget",
    "calibrate",
    "compose_table",
    "convert_basis",
    "load_sensors",
    "open_calibration",
]
