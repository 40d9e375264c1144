"""Bubble and dew points, flashes and azeotropes."""

from analysis.equilibrium.measured import activity_coefficients, compounds_of
from analysis.equilibrium.mixture import Equilibrium, Mixture

__all__ = ["Equilibrium", "Mixture", "activity_coefficients", "compounds_of"]
