"""Phase diagrams, and any other chart that `analysis` describes."""

from ui.desktop.diagrams.phases import PhaseDiagram
from ui.desktop.diagrams.view import ChartView

__all__ = ["ChartView", "PhaseDiagram"]
