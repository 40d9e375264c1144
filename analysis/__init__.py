"""Reduce vapour-liquid equilibrium data. Everything is in SI units and mole fractions."""

from analysis.compounds import (
    Compound,
    CompoundFile,
    find_compound,
    fit_vapor_pressure,
    search_compounds,
)
from analysis.dataset import Dataset
from analysis.equilibrium import Equilibrium, Mixture, activity_coefficients
from analysis.errors import AnalysisError
from analysis.models import MODELS, ActivityModel, make_model
from analysis.regression import OBJECTIVES, Fit, Ternary, compare_models, fit, load_fits, save_fits

__all__ = [
    "MODELS",
    "OBJECTIVES",
    "ActivityModel",
    "AnalysisError",
    "Compound",
    "CompoundFile",
    "Dataset",
    "Equilibrium",
    "Fit",
    "Mixture",
    "Ternary",
    "activity_coefficients",
    "compare_models",
    "find_compound",
    "fit",
    "fit_vapor_pressure",
    "load_fits",
    "make_model",
    "save_fits",
    "search_compounds",
]
