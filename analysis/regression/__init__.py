"""Fitting activity models to measured points."""

from analysis.regression.fitting import fit
from analysis.regression.objectives import OBJECTIVES
from analysis.regression.ranking import compare_models
from analysis.regression.result import Fit
from analysis.regression.saved import load_fits, save_fits
from analysis.regression.ternary import Ternary

__all__ = ["OBJECTIVES", "Fit", "Ternary", "compare_models", "fit", "load_fits", "save_fits"]
