"""Compositions, with their uncertainty, from refractive index, density and titration."""

from analysis.composition.bases import Purity, convert_basis
from analysis.composition.calibration import Calibration, calibrate
from analysis.composition.record import Standard
from analysis.composition.result import Composition
from analysis.composition.signals import check_reading
from analysis.composition.titration import Standardisation, Titration

__all__ = [
    "Calibration",
    "Composition",
    "Purity",
    "Standard",
    "Standardisation",
    "Titration",
    "calibrate",
    "check_reading",
    "convert_basis",
]
