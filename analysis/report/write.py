"""From a study to a report file."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from analysis.compounds.lookup import CompoundSource, open_compound_file
from analysis.equilibrium.vapor import check_vapor
from analysis.errors import AnalysisError
from analysis.files.writing import replacing
from analysis.models.registry import model_class
from analysis.regression import Fit
from analysis.report.contents import assemble
from analysis.report.document import Figure
from analysis.report.reduction import Method, reduce_sets
from analysis.study import Study

_SUFFIXES = (".html", ".htm", ".pdf")
_PRINT_DPI = 240


def write_report(
    study: Study,
    path: str | os.PathLike[str],
    *,
    models: Sequence[str] | None = None,
    vapor: str = "ideal",
    compound_file: CompoundSource = None,
    joint: bool = False,
    fit_options: Mapping[str, Any] | None = None,
    progress: Callable[[float, str], object] | None = None,
    figures: str | os.PathLike[str] | None = None,
    figure_format: str = "svg",
) -> list[Fit]:
    """Write HTML or PDF, by the suffix. Returns each set's fits in turn, the best first.

    `fit_options` are further keywords of `analysis.fit`. `progress` gets the share done and what
    is being done, and may raise to cancel. `figures` is a folder in which to save each chart too.
    """
    from analysis.report import drawing

    path = Path(path)
    if path.suffix.lower() not in _SUFFIXES:
        raise AnalysisError(f"A report's name must end in .html or .pdf, unlike {path.name}.")
    if figure_format not in drawing.FORMATS:
        raise AnalysisError(f"A figure's format is svg, png or pdf, not {figure_format!r}.")
    check_vapor(vapor)
    models = [model_class(name).name for name in models or ()]
    compounds = open_compound_file(compound_file) or study.compound_file()
    tell = progress or (lambda share, doing: None)
    datasets = [dataset for dataset in study.datasets if len(dataset)]
    method = Method(models, vapor, compounds, joint, fit_options or {})
    tell(0.0, "Fitting the models")
    reductions = []
    for reduction in reduce_sets(datasets, method):
        reductions.append(reduction)
        tell(0.4 * len(reductions) / len(datasets), "Fitting the models")
    document = assemble(study, reductions, method)
    pictures = [block for block in document.blocks if isinstance(block, Figure)]
    places = {id(figure): number for number, figure in enumerate(pictures)}

    def draw(figure: Figure, form: str) -> bytes:
        tell(0.4 + 0.6 * places[id(figure)] / len(pictures), "Drawing the figures")
        return drawing.draw(
            list(figure.charts.values()),
            form,
            columns=figure.columns,
            height=figure.height,
            stamp=document.stamp,
            dpi=_PRINT_DPI,
        )

    if path.suffix.lower() == ".pdf":
        from analysis.report.as_pdf import render
    else:
        from analysis.report.as_html import render
    content = render(document, draw)
    with replacing(path) as scratch:
        scratch.write_bytes(content)
    if figures is not None:
        for figure in pictures:
            for name, chart in figure.charts.items():
                target = Path(figures, f"{name}.{figure_format}")
                drawing.save_charts([chart], target, stamp=document.stamp)
    tell(1.0, "Done")
    return [fit for each in reductions if each.shows_fits for fit in each.fits]
