"""The chapter on the composition calibrations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from analysis.composition import Calibration
from analysis.composition.display import standards_tables
from analysis.composition.signals import SIGNALS
from analysis.report.document import Block, Bullets, Figure, Grid, Heading
from analysis.report.symbols import typeset


def calibration_chapter(calibrations: Sequence[Calibration]) -> Iterator[Block]:
    if calibrations:
        yield Heading("Calibration")
    for number, calibration in enumerate(calibrations, 1):
        yield Bullets(calibration.describe().splitlines())
        signals = dict.fromkeys(point.signal for point in calibration.points)
        charts, tables = calibration.charts(), standards_tables(calibration)
        for signal, curve, residuals, (header, rows) in zip(
            signals, charts[::2], charts[1::2], tables, strict=True
        ):
            name, title = f"calibration{number}-{signal.replace('_', '-')}", SIGNALS[signal].title
            yield Figure(
                f"The calibration of {title}.", {name: curve, f"{name}-residuals": residuals}
            )
            caption = f"The standards' {title}, each the mean of its readings."
            yield Grid(caption, typeset(header), rows)
