"""From a study to a file in the format of its suffix."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from analysis.equilibrium.vapor import check_vapor
from analysis.errors import AnalysisError
from analysis.export import constants
from analysis.export.latex import as_latex
from analysis.export.points import as_csv
from analysis.export.thermoml import as_thermoml
from analysis.export.workbook import write_workbook
from analysis.files.writing import replacing
from analysis.models.registry import model_class
from analysis.regression.batch import fit_each
from analysis.study import Study

FORMATS = {
    ".csv": "Points as CSV",
    ".xlsx": "Points and raw readings as a workbook",
    ".tex": "Points as a LaTeX table",
    ".xml": "Points as ThermoML",
    ".txt": "Constants for process simulators",
    ".json": "Constants for programs",
}
_POINTS = {".csv": as_csv, ".tex": as_latex, ".xml": as_thermoml}
_CONSTANTS = {".txt": constants.as_text, ".json": constants.as_json}
_SIMULATORS_MODELS = ("wilson", "nrtl", "uniquac")


def export(
    study: Study,
    path: str | os.PathLike[str],
    *,
    models: Sequence[str] | None = None,
    vapor: str = "ideal",
    joint: bool = False,
    fit_options: Mapping[str, Any] | None = None,
) -> list[str]:
    """Write one of `FORMATS`, and return any warnings about what was written.

    The keywords are for constants. `fit_options` are further keywords of `analysis.fit`.
    """
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix not in FORMATS:
        known = "".join(f"\n  {ending:<6} {title}" for ending, title in FORMATS.items())
        raise AnalysisError(f"The name {path.name} must end in one of:{known}")
    has_points = any(map(len, study.datasets))
    remarks = [] if has_points else ["There is no complete point yet."]
    if suffix in _CONSTANTS:
        check_vapor(vapor)
        names = [model_class(name).name for name in models or _SIMULATORS_MODELS]
        options = {"vapor": vapor, "compound_file": study.compound_file(), **(fit_options or {})}
        fits = []
        try:
            if has_points:
                rankings, remarks = fit_each(study.datasets, names, joint=joint, **options)
                fits = [fit for ranking in rankings for fit in ranking]
        except AnalysisError as error:
            if study.status in ("", "finished"):
                raise
            remarks = [f"Nothing is fitted yet. {error}"]
        content = _CONSTANTS[suffix](study, fits, remarks)
        remarks += [f"{fit.mixture.model.title}: {text}" for fit in fits for text in fit.warnings]
    elif suffix in _POINTS:
        content = _POINTS[suffix](study)
    with replacing(path) as scratch:
        if suffix == ".xlsx":
            write_workbook(study, scratch)
        else:
            scratch.write_bytes(content)
    return list(dict.fromkeys([*remarks, *_data_remarks(study, suffix)]))


def _data_remarks(study: Study, suffix: str) -> list[str]:
    if suffix == ".tex" and any(
        u is None for d in study.datasets for u in (d.u_temperature, d.u_pressure, d.u_x)
    ):
        return [
            "A journal wants an uncertainty for every variable. State those that are missing, "
            "as in --uncertainty T=0.05K."
        ]
    if suffix in (".csv", ".xlsx", ".xml") and study.compound_text:
        return ["To get the same fit from this file, give the compound file with it (--compounds)."]
    return []
