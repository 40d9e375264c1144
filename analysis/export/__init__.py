"""Data and constants for journals, spreadsheets, archives and process simulators."""

from analysis.export.write import FORMATS as FORMATS
from analysis.export.write import export

__all__ = ["export"]
