"""Activity models of the liquid."""

from analysis.models.base import ActivityModel
from analysis.models.registry import MODELS, make_model

__all__ = ["MODELS", "ActivityModel", "make_model"]
