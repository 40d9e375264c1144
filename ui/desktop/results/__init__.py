"""The Results screen, and the small diagram of a run."""

from ui.desktop.results.run import RunDiagram
from ui.desktop.results.screen import ResultsScreen

__all__ = ["ResultsScreen", "RunDiagram"]
