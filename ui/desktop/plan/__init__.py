"""The Plan screen."""

from ui.desktop.plan.editor import PlanEditor

__all__ = ["PlanEditor"]
