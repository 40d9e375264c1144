"""A run in the form that reports and exports take."""

from __future__ import annotations

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial
from pathlib import Path

import numpy as np

from analysis.dataset import Array
from analysis.study import PointHistory, Study, Table, Trace
from drivers.reading import SI_UNITS
from still_control.records.notebook import Notebook
from still_control.records.runfile import RunReader
from still_control.results.points import Point
from still_control.results.review import Results
from still_control.run import Run
from still_control.setup.rig import Rig
from still_control.setup.roles import quantity_of
from still_control.wording import amount

_IN_THE_LOG = (
    *("started", "resumed", "ended", "alarm", "safe", "acknowledged", "gap", "gap end", "check"),
    *("note", "notice", "flagged", "skipped", "repeat", "charge added", "exclusion", "correction"),
    *("decision", "discarded", "calibration", "sensor", "rig"),
)
_TRACED = {"thermometer": "temperature", "pressure": "pressure"}
Row = Sequence[str | float | None]


def read_study(path: str | Path) -> Study:
    """Works on any run: finished, running, killed, or with no point yet."""
    run = Run.open(path)
    results, rig, plan = run.results(), run.experiment.rig, run.experiment.plan
    with RunReader(run.path) as file:
        origin = json.loads(file.texts().get("simulation", "{}"))
        started = next((utc for _, utc, *_ in file.dated_records()), "")
    understood = [f"A {run.state} run of {len(results.points)} points, on: {rig.name}."]
    if origin:
        understood.append(f"It is the example {origin['example']}, with seed {origin['seed']}.")
    if plan.table.control.hold == "nothing":
        reference = " or ".join(amount(p, "pressure") for p in plan.table.control.targets)
        understood.append(
            f"The still was open to the air. Temperatures are corrected to {reference}."
        )
    if results.qualification:
        understood.append(results.qualification.text)
    signals = cache(partial(_signals, run))
    notes = Notebook.of(run.records).notes
    records = [record for record in run.records if record.kind == "point"]
    steady = plan.table.steady

    def traces(start: float, end: float) -> list[Trace]:
        found = []
        for channel, rows in signals().items():
            quantity = _TRACED[channel]
            time, value = rows[(rows[:, 0] >= start) & (rows[:, 0] <= end)].T
            found.append(Trace(channel, quantity, time, value, getattr(steady, quantity)))
        return sorted(found, key=lambda trace: trace.quantity != "temperature")

    return Study(
        title=plan.table.title or " + ".join(plan.table.components),
        source=run.path.name,
        datasets=results.datasets,
        understood=tuple(understood),
        warnings=results.warnings,
        inputs={"rig": rig.public_text, "plan": plan.text},
        compound_text=plan.attachments.get("compounds"),
        simulated=run.simulated,
        status=run.state,
        checksum=_checksum(run),
        started_utc=started,
        apparatus=tuple((role.title, rig.describe(name)) for name, role in rig.roles.items()),
        chemicals=tuple((dict.fromkeys(plan.table.components, "") | plan.table.chemicals).items()),
        calibrations=(results.calibration,) if results.calibration else (),
        points=tuple(
            PointHistory(
                point.label,
                record.data["steady_from"],
                point.time,
                partial(traces, record.data["heated_from"], point.time),
                point.budget,
                left_out="" if point.status == "ok" else f"{point.status}: {point.problem}",
                notes=(*_remarks(point), *notes.get(point.number, ())),
            )
            for point, record in zip(results.points, records, strict=True)
        ),
        log=tuple((r.time, r.text) for r in run.records if r.kind in _IN_THE_LOG),
        raw=(
            Table(
                "Readings",
                ("time/s", "channel", "raw", "raw unit", "value", "unit", "quality", "detail"),
                partial(_reading_rows, run),
            ),
            Table(
                "Bench",
                ("specimen", "signal", "value", "unit", "temperature/K", "first entered as"),
                partial(_bench_rows, results),
            ),
            Table("Records", ("time/s", "UTC", "kind", "text", "data"), partial(_record_rows, run)),
        ),
    )


def _checksum(run: Run) -> str:
    """Only of a closed run: until then, part of it is in the log beside the file."""
    if run.state in ("running", "interrupted"):
        return ""
    with run.path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _remarks(point: Point) -> Iterator[str]:
    if point.status == "ok" and point.problem:
        yield point.problem
    if point.as_measured:
        temperature, pressure = point.as_measured
        yield f"Read as {temperature:.3f} K at {pressure / 1e3:.3f} kPa."
    for phase, sample in point.samples.items():
        if sample.decided_by:
            yield f"The {phase.replace('vapor', 'vapour')} was decided by {sample.decided_by}."


def _signals(run: Run) -> dict[str, Array]:
    rows = defaultdict(list)
    for reading in run.readings():
        if reading.channel in _TRACED:
            rows[reading.channel].append((reading.time, reading.value))
    # A failed reading becomes NaN, which charts draw as a gap.
    return {channel: np.array(pairs, dtype=float) for channel, pairs in rows.items()}


def _reading_rows(run: Run) -> Iterator[Row]:
    roles = run.experiment.rig.roles
    for time, channel, raw, value, quality, detail in run.readings():
        role = roles.get(channel)
        raw_unit, unit = (
            (SI_UNITS[role.raw_quantity], SI_UNITS[role.quantity]) if role else ("1", "1")
        )
        yield time, channel, raw, raw_unit, value, unit, quality, detail


def _bench_rows(results: Results) -> Iterator[Row]:
    for specimen in results.specimens.values():
        for signal, readings in specimen.readings.items():
            unit = SI_UNITS[quantity_of(signal)]
            for reading in readings:
                yield (
                    specimen.name,
                    signal,
                    reading.value,
                    unit,
                    reading.temperature,
                    reading.original,
                )


def _record_rows(run: Run) -> Iterator[Row]:
    with RunReader(run.path) as file:
        for time, utc, kind, text, data in file.dated_records():
            if kind == "rig":
                data = json.dumps({"text": Rig.from_text(json.loads(data)["text"]).public_text})
            yield time, utc, kind, text, data
