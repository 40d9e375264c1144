"""The report and every export, made with the choices that the screen shows."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import still_control
from analysis import AnalysisError, save_fits
from analysis.charts import Chart
from analysis.export import FORMATS, export
from analysis.regression.saved import check_replaceable
from analysis.report import write_report
from analysis.study import Study
from ui.desktop.common.wording import MODEL_TITLES
from ui.desktop.common.work import Job
from ui.desktop.results.choices import SAVED_FITS, Choices
from ui.desktop.results.reducing import as_asked, every_chosen_fit

_PICTURES = "SVG (*.svg);;PNG (*.png);;PDF (*.pdf)"
_REPORTS = "Web page (*.html);;PDF (*.pdf)"


@dataclass(frozen=True, eq=False)
class Material:
    """What is on the screen at the moment of asking."""

    source: Study | Path  # a run is read afresh, with its traces and raw readings
    choices: Choices
    left_out: Mapping[int, frozenset[str]]
    chart: Chart | None

    def study(self) -> Study:
        whole = (
            self.source if isinstance(self.source, Study) else still_control.read_study(self.source)
        )
        return as_asked(whole, self.choices, self.left_out)

    def fitting(self) -> dict[str, Any]:
        choices = self.choices
        return {
            "models": [choices.model] if choices.model else None,
            "vapor": choices.vapor,
            "joint": choices.joint,
            "fit_options": choices.fit_options(),
        }


@dataclass(frozen=True)
class Output:
    """`write` returns whatever the user should know of the file."""

    title: str
    ending: str  # of the suggested name
    filters: str
    write: Callable[[Material, Path, Job], Sequence[str]]


def _report(material: Material, path: Path, job: Job, figures: Path | None = None) -> list[str]:
    def progress(share: float, doing: str) -> None:
        if share < 1:  # once it is written, it is too late to cancel
            job.progress(doing, share)

    write_report(material.study(), path, progress=progress, figures=figures, **material.fitting())
    model = material.choices.model
    return [f"It has the {MODEL_TITLES[model]} model alone, as chosen above."] if model else []


def _report_and_figures(material: Material, path: Path, job: Job) -> list[str]:
    folder = path.with_name(f"{path.stem} figures")
    return [f"Its figures are in {folder.name}.", *_report(material, path, job, folder)]


def _export(material: Material, path: Path, job: Job) -> list[str]:
    study = material.study()
    job.progress()
    return export(study, path, **material.fitting())


def _fits(material: Material, path: Path, job: Job) -> list[str]:
    check_replaceable(path)
    study = material.study()
    fits, carried = every_chosen_fit(study, material.choices), (*study.notices, *study.warnings)
    job.progress()
    save_fits([replace(fit, warnings=(*fit.warnings, *carried)) for fit in fits], path)
    return []


def _figure(material: Material, path: Path, job: Job) -> list[str]:
    from analysis.report.drawing import save_charts

    if material.chart is None:
        raise AnalysisError("No figure is showing.")
    save_charts([material.chart], path, stamp=material.study().stamp)
    return []


REPORT = Output("Report", " report.html", _REPORTS, _report)
EXPORTS = (
    *(
        Output(title, f" {title.split()[0].lower()}{suffix}", f"{title} (*{suffix})", _export)
        for suffix, title in FORMATS.items()
    ),
    Output("Fits, to predict from", " fit.json", SAVED_FITS, _fits),
    Output("The figure that is showing", " figure.svg", _PICTURES, _figure),
    Output("Report, with each figure alone too", REPORT.ending, _REPORTS, _report_and_figures),
)
