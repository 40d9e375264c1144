"""Thermodynamic consistency tests of binary vapour-liquid equilibrium data."""

from analysis.consistency.suite import Consistency, check

__all__ = ["Consistency", "check"]
