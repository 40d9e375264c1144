"""Reading other people's files: tables in any usual form, and ThermoML."""

from analysis.files.options import ReadOptions
from analysis.files.raw import Column, RawTable
from analysis.files.study import read_study
from analysis.files.tables import read_tables

__all__ = ["Column", "RawTable", "ReadOptions", "read_study", "read_tables"]
