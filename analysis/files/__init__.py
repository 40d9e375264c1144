"""Reading other people's files: tables in any usual form, and ThermoML."""

from analysis.files.tables import Column, RawTable, read_tables

__all__ = ["Column", "RawTable", "read_tables"]
