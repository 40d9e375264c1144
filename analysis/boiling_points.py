"""A pure liquid's boiling points, from a table with columns of T and P."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.files import RawTable, read_tables
from analysis.files.roles import recognise
from analysis.files.tables import naming
from analysis.units import find_unit


def _column(table: RawTable, variable: str, quantity: str, example: str) -> Array:
    roles = [role for role in map(recognise, table.columns) if role and not role.uncertainty]
    if any(role.variable in "xy" for role in roles):
        raise AnalysisError("It has compositions. Give a table of T and P for the pure liquid.")
    found = [role.column for role in roles if role.variable == variable]
    if len(found) != 1 or not found[0].unit:
        raise AnalysisError(f"It needs one column of {quantity}, headed with a unit: {example}.")
    return find_unit(found[0].unit, quantity).to_si(found[0].numbers())


def read_boiling_points(path: Path, **table_options: Any) -> tuple[Array, Array]:
    """Temperatures (K) and pressures (Pa). The options are those of `read_tables`."""
    tables = read_tables(path, **table_options)
    with naming(path):
        if len(tables) != 1:
            raise AnalysisError(f"It holds {len(tables)} tables. Give one, for one liquid.")
        temperature = _column(tables[0], "T", "temperature", "T/°C")
        pressure = _column(tables[0], "P", "pressure", "P/kPa")
        if (halves := np.isnan(temperature) != np.isnan(pressure)).any():
            raise AnalysisError(f"Line {tables[0].lines[halves.argmax()]} lacks its T or its P.")
    return temperature[~np.isnan(temperature)], pressure[~np.isnan(pressure)]
