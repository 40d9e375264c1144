"""Data and constants for journals, spreadsheets, archives and process simulators."""

from analysis.export.write import FORMATS, export

__all__ = ["FORMATS", "export"]
