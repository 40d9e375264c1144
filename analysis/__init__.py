"""Reduce vapour-liquid equilibrium data. Everything is in SI units and mole fractions."""

from analysis.compounds import Compound, CompoundFile, find_compound, search_compounds
from analysis.dataset import Dataset
from analysis.equilibrium import Equilibrium, Mixture, activity_coefficients, compounds_of
from analysis.errors import AnalysisError
from analysis.models import MODELS, ActivityModel, make_model

__all__ = [
    "MODELS",
    "ActivityModel",
    "AnalysisError",
    "Compound",
    "CompoundFile",
    "Dataset",
    "Equilibrium",
    "Mixture",
    "activity_coefficients",
    "compounds_of",
    "find_compound",
    "make_model",
    "search_compounds",
]
