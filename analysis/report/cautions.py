"""The chapter of warnings, with each said once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from analysis.report.document import Block, Bullets, Grid, Heading, Paragraph
from analysis.report.reduction import Reduction
from analysis.study import Study, describe_set


def gather_warnings(study: Study, reductions: Sequence[Reduction]) -> list[tuple[str, list[str]]]:
    """Those on the whole study, under no name, then each set's own under its name."""
    general = list(study.warnings)
    general += [f"Calibration: {text}" for each in study.calibrations for text in each.warnings]
    for reduction in reductions[:1]:
        general += [t for t in reduction.warnings if all(t in r.warnings for r in reductions)]
    groups = [("", list(dict.fromkeys(general)))]
    for reduction in reductions:
        own = [text for text in reduction.warnings if text not in general]
        groups.append((describe_set(reduction.dataset), own))
    return [(name, texts) for name, texts in groups if texts]


def warnings_chapter(
    warnings: Sequence[tuple[str, list[str]]], reductions: Sequence[Reduction]
) -> Iterator[Block]:
    yield Heading("Warnings")
    if not warnings:
        yield Paragraph("None.")
    for name, texts in warnings:
        if name:
            yield Heading(name, 2)
        yield Bullets(texts)
    if tables := [table for reduction in reductions if (table := _on_other_models(reduction))]:
        yield Heading("If you quote a model other than the best", 2)
        yield from tables


def _on_other_models(reduction: Reduction) -> Grid | None:
    models: dict[str, list[str]] = {}
    for fit in reduction.fits[1:] if reduction.shows_fits else ():
        for text in fit.warnings:
            if text not in reduction.warnings:
                models.setdefault(text, []).append(fit.mixture.model.title)
    if not models:
        return None
    rows = [[", ".join(titles), text] for text, titles in models.items()]
    caption = f"Further warnings for {describe_set(reduction.dataset)}."
    return Grid(caption, ["Model", "Warning"], rows, text_columns=2)
