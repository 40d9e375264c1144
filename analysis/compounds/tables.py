"""Rows of the data files that `chemicals` and `thermo` ship.

Their own loaders import pandas and parse every table, which takes about a second. Finding one row
takes a millisecond. The tests hold what is read here against both libraries.
"""

from __future__ import annotations

import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from analysis.errors import AnalysisError


def data_file(name: str) -> Path:
    """`name` starts with the package, as in "thermo/Misc/elements.json"."""
    package, _, rest = name.partition("/")
    spec = find_spec(package)
    path = Path(spec.origin).parent / rest if spec and spec.origin else None
    if path is None or not path.is_file():
        raise AnalysisError(
            f"The compound database lacks {name}. Reinstall still-control, which will bring the "
            f"version of {package} that it needs."
        )
    return path


@cache
def _text(name: str) -> str:
    return "\n" + data_file(name).read_text(encoding="utf-8") + "\n"


def cells(name: str, key: str) -> list[str] | None:
    """The first row of a tab-separated file that starts with `key`."""
    text = _text(name)
    start = text.find(f"\n{key}\t")
    return None if start < 0 else text[start + 1 : text.index("\n", start + 1)].split("\t")


def row(name: str, cas: str) -> dict[str, float]:
    """The numbers in one compound's row, by column. Empty if it has none."""
    text, numbers = _text(name), {}
    header = text[1 : text.index("\n", 1)].split("\t")
    for column, cell in zip(header, cells(name, cas) or (), strict=False):
        try:
            numbers[column] = float(cell)
        except ValueError:
            continue
    return numbers


def keys(name: str) -> set[str]:
    return {line.partition("\t")[0] for line in _text(name).splitlines()[2:]}


@cache
def reference_fits() -> dict[str, Any]:
    """thermo's polynomial fits to the vapour pressures of reference equations of state, by CAS."""
    everything = json.loads(data_file("thermo/Misc/refprop_correlations.json").read_bytes())
    fits = {
        cas: properties.get("VaporPressure", {}).get("exp_stable_polynomial_parameters", {})
        for cas, properties in everything.items()
    }
    return {cas: fit["HEOS_FIT"] for cas, fit in fits.items() if "HEOS_FIT" in fit}
