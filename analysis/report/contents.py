"""What a report says, and in what order."""

from __future__ import annotations

import platform
from collections.abc import Iterator, Sequence
from importlib.metadata import version

from analysis.compounds import CompoundFile, find_compound
from analysis.errors import AnalysisError
from analysis.regression import summary
from analysis.regression.azeotropes import describe_azeotropes
from analysis.report.calibrations import calibration_chapter
from analysis.report.cautions import gather_warnings, warnings_chapter
from analysis.report.diagrams import overview
from analysis.report.document import (
    Block,
    Bullets,
    Document,
    Figure,
    Grid,
    Heading,
    Listing,
    Paragraph,
    with_numbers,
)
from analysis.report.reduction import Method, Reduction
from analysis.report.results import set_chapter
from analysis.report.steadiness import budget_chapter, steadiness_chapter
from analysis.study import Study, describe_set, program
from analysis.units import clock_text

_LIBRARIES = ("numpy", "scipy", "chemicals", "thermo")
_LONGEST_LOG = 200


def assemble(study: Study, reductions: Sequence[Reduction], method: Method) -> Document:
    warnings = gather_warnings(study, reductions)
    blocks: list[Block] = [*_summary(study, reductions, sum(len(texts) for _, texts in warnings))]
    if study.apparatus:
        rows = [list(row) for row in study.apparatus]
        blocks += [Heading("Apparatus"), Grid("The instruments.", ["Role", "Instrument"], rows, 2)]
    blocks += _chemicals(study, method.compound_file)
    blocks += calibration_chapter(study.calibrations)
    explained: set[str] = set()
    for number, reduction in enumerate(reductions, 1):
        prefix = f"set{number}-" if len(reductions) > 1 else ""
        blocks += set_chapter(reduction, method.vapor, prefix, explained)
    if study.points:
        blocks += [*budget_chapter(study.points), *steadiness_chapter(study.points)]
    blocks += [*warnings_chapter(warnings, reductions), *_log(study)]
    blocks += _provenance(study, reductions, method)
    began = f", begun {study.started_utc[:16].replace('T', ' ')} UTC" if study.started_utc else ""
    return Document(
        study.title,
        f"Vapour-liquid equilibrium, from {study.source}{began}. Written by {program()}.",
        study.notices,
        list(with_numbers(blocks)),
        stamp=study.stamp,
    )


def _summary(study: Study, reductions: Sequence[Reduction], warnings: int) -> Iterator[Block]:
    yield Heading("Summary")
    if not reductions:
        yield Paragraph("There is no complete point yet.")
    for reduction in reductions:
        yield Paragraph(" ".join(_findings(reduction)), lead=f"{describe_set(reduction.dataset)}.")
    if left_out := [point.label for point in study.points if point.left_out]:
        yield Paragraph(f"Left out of the results: {', '.join(left_out)}.")
    if warnings:
        counted = "warning" if warnings == 1 else f"{warnings} warnings"
        yield Paragraph(f"Read the {counted} below before using these numbers.")
    yield from _overviews(reductions)


def _overviews(reductions: Sequence[Reduction]) -> Iterator[Figure]:
    families: dict[tuple[tuple[str, ...], str], list[Reduction]] = {}
    for each in reductions:
        families.setdefault((each.dataset.components, each.dataset.kind), []).append(each)
    for number, ((names, kind), family) in enumerate(families.items(), 1):
        if len(names) == 2 and kind != "general" and len(family) > 1:
            chart = overview([(each.dataset, each.best) for each in family])
            has_vapor = any(each.dataset.y is not None for each in family)
            caption = (
                f"All the sets of {' + '.join(names)}. Filled symbols are the liquid"
                f"{', open ones the vapour' * has_vapor}. The curves are each set's best model: "
                "bubble (solid) and dew (dashed)."
            )
            yield Figure(caption, {f"overview{number}": chart}, height=3.6, columns=1)


def _findings(reduction: Reduction) -> Iterator[str]:
    dataset, best = reduction.dataset, reduction.best
    x1, t, p = dataset.x[:, 0], dataset.temperature, dataset.pressure / 1e3
    spans = [f"x₁ from {x1.min():.3f} to {x1.max():.3f}"]
    if dataset.kind != "isothermal":
        spans.append(f"T from {t.min():.2f} to {t.max():.2f} K")
    if dataset.kind != "isobaric":
        spans.append(f"p from {p.min():.4g} to {p.max():.4g} kPa")
    yield f"{len(dataset)} points, with {' and '.join(spans)}." if len(x1) > 1 else "1 point."
    if best is None:
        yield reduction.omissions[0]
    elif reduction.shows_fits:
        if len(best.datasets) > 1:
            yield f"It is fitted jointly with the other sets: {best.n_points} points in all."
        title, errors = best.mixture.model.title, summary.mean_errors(best)
        if len(reduction.fits) > 1:
            count = len(reduction.fits)
            yield f"Of {count} models, {title} does best, with mean errors of {errors}."
        else:
            yield f"{title} has mean errors of {errors}."
        if rivals := [f.mixture.model.title for f in reduction.fits[1:] if f.aicc < best.aicc + 2]:
            others = " or ".join(filter(None, (", ".join(rivals[:-1]), rivals[-1])))
            yield f"The data cannot tell it from {others}."
        for azeotrope in describe_azeotropes(best):
            yield f"The model has an azeotrope with {azeotrope.partition(': ')[2]}."
        if best.suspects:
            labels = ", ".join(best.residuals.labels[row] for row in best.suspects)
            yield f"Suspect, but still in the fit: {labels}."
    if reduction.consistency:
        yield reduction.consistency.summary


def _chemicals(study: Study, compound_file: CompoundFile | None) -> Iterator[Block]:
    supplied = dict(study.chemicals)
    names = dict.fromkeys([*(name for d in study.datasets for name in d.components), *supplied])
    rows = []
    for name in names:
        try:
            compound = find_compound(name, compound_file)
            identity, cas = compound.identity, compound.cas or ""
        except AnalysisError:
            identity, cas = "unknown", ""
        rows.append([name, identity, cas, supplied.get(name) or "not stated"])
    if rows:
        yield Heading("Chemicals")
        header = ["Component", "Taken to be", "CAS number", "Source and purity"]
        yield Grid("The chemicals.", header, rows, text_columns=4)


def _log(study: Study) -> Iterator[Block]:
    if study.log:
        rows = [[clock_text(seconds), text] for seconds, text in study.log[:_LONGEST_LOG]]
        more = len(study.log) - len(rows)
        footnote = f"{more} more entries are in the run file and its xlsx export." * (more > 0)
        yield Heading("Log")
        yield Grid("Notes, alarms and gaps.", ["h:min:s", "Entry"], rows, 2, footnote)


def _provenance(study: Study, reductions: Sequence[Reduction], method: Method) -> Iterator[Block]:
    libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    models = dict.fromkeys(sorted(fit.model for each in reductions for fit in each.fits))
    basis = [line for each in reductions if each.consistency for line in each.consistency.basis]
    yield Heading("Inputs")
    yield Bullets(
        [
            f"{program()}, on Python {platform.python_version()} with {libraries}.",
            f"Data: {study.source}" + (f", SHA-256 {study.checksum}." if study.checksum else "."),
            *study.understood,
            f"Models: {', '.join(models) or 'none'}. Method: {method.describe()}.",
            *(f"{line}." for line in dict.fromkeys(basis) if not line.startswith("Vapour:")),
        ]
    )
    texts, compound_file = dict(study.inputs), method.compound_file
    if compound_file and compound_file.text not in texts.values():
        texts["compound file"] = compound_file.text
    for name, text in texts.items():
        yield Listing(name, text)
