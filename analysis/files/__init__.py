"""Reading other people's files: tables in any usual form, and ThermoML."""

from analysis.files.options import ReadOptions
from analysis.files.raw import Column as Column
from analysis.files.raw import RawTable as RawTable
from analysis.files.study import read_study
from analysis.files.tables import read_tables as read_tables

# Raw tables are for the program's other readers, and may change.
__all__ = ["ReadOptions", "read_study"]
