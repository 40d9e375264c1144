"""Thermodynamic consistency tests of binary vapour-liquid equilibrium data."""

from analysis.consistency.outcome import Outcome
from analysis.consistency.quality import Quality
from analysis.consistency.suite import Consistency, check

__all__ = ["Consistency", "Outcome", "Quality", "check"]
