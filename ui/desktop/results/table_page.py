"""How a user's table was read, and the means to correct that."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from analysis import AnalysisError
from analysis.composition import Calibration, NotebookOptions, compose_table
from analysis.composition.display import describe_composition
from analysis.composition.tables.points import ComposedTable
from analysis.compounds.lookup import find_compounds
from analysis.files import ReadOptions, read_study
from analysis.sensors import sensor_from_table
from analysis.study import Study
from ui.desktop.common.qt import signal
from ui.desktop.common.widgets import STRETCH, Table, button, card, column, label, row, scrolling
from ui.desktop.common.wording import for_window
from ui.desktop.forms import form
from ui.desktop.forms.compound_data import CompoundData
from ui.desktop.forms.compounds import Components
from ui.desktop.forms.fields import Choice, Quantity
from ui.desktop.forms.form import Entry, Item, Section
from ui.desktop.forms.sensors import sensor_field
from ui.desktop.results import reading
from ui.desktop.results.calibration_page import CalibrationPage
from ui.desktop.results.reading import ReadingPage, Source, column_entry, in_si, unit_entry
from ui.desktop.results.shown import paragraph, write

RAW = {"holds": "readings"}
_HOLDS = {"points": "Compositions", "readings": "Raw readings, such as nD"}
_BASES = {None: "Automatic", "mole": "Moles", "mass": "Mass"}
_PHASE_READINGS = [
    f"{signal}_{phase}"
    for signal in ("nD", "density", "titrant", "sample_mass", "near")
    for phase in ("liquid", "vapor")
]


def _items(corrections: form.Table) -> list[Item]:
    def raw(_: object) -> bool:
        return corrections.get("holds") == "readings"

    def plain(_: object) -> bool:
        return not raw(_)

    kelvins, pressure = partial(Quantity, "temperature", "K"), partial(Quantity, "pressure")
    return [
        Entry("holds", "The table holds", partial(Choice, _HOLDS, "points")),
        Entry("components", "Components", partial(Components, "as the table says"), when=plain),
        Entry("temperature", "Fixed temperature", partial(Quantity, "temperature")),
        Entry("pressure", "Fixed pressure", pressure, "Only where the table has none."),
        Entry("basis", "Fractions of", partial(Choice, _BASES), when=plain),
        Entry("compounds", "Compound data", CompoundData, when=plain),
        Entry("read_at", "Samples read at", partial(Quantity, "temperature"), when=raw),
        Section("Columns", folded=True),
        *map(column_entry, "TP"),
        *(column_entry(key, plain) for key in ("x1", "y1", "x2", "y2")),
        *(column_entry(f"u({key})", plain) for key in ("T", "P", "x1", "y1")),
        *(column_entry(key, raw) for key in (*_PHASE_READINGS, "z1", "room", "barometer")),
        Section("Units", folded=True),
        unit_entry("T", "temperature", when=plain),
        unit_entry("P", "pressure", when=plain),
        *(unit_entry(key, when=plain) for key in "xy"),
        unit_entry("T", "temperature", "voltage", "resistance", when=raw),
        unit_entry("P", "pressure", "length", when=raw),
        unit_entry("titrant", "volume", when=raw),
        unit_entry("sample_mass", "mass", when=raw),
        Section("Standard uncertainties", folded=True),
        Entry("T", "Of a temperature", kelvins, when=raw, within=("uncertainty",)),
        Entry("P", "Of a pressure", pressure, when=raw, within=("uncertainty",)),
        Section("Sensors", folded=True),
        Entry(
            "temperature",
            "Thermometer",
            partial(sensor_field, "temperature"),
            "",
            raw,
            ("sensors",),
        ),
        Entry("pressure", "Manometer", partial(sensor_field, "pressure"), "", raw, ("sensors",)),
        *reading.FILE_FORM,
    ]


@dataclass(frozen=True, eq=False)
class ReadTable:
    study: Study
    composed: ComposedTable | None = None
    doubts: tuple[str, ...] = ()


def _fixed(table: form.Table) -> form.Table:
    return {key: in_si(table, key, key) for key in ("temperature", "pressure")}


def _read_points(source: Source, table: form.Table) -> ReadTable:
    given = reading.shared_options(table) | _fixed(table)
    options = ReadOptions(components=table.get("components", ()), basis=table.get("basis"), **given)
    study = read_study(source, options)
    try:
        for names in {dataset.components for dataset in study.datasets}:
            find_compounds(names, study.compound_file())
    except AnalysisError as error:  # the points can still be exported
        return ReadTable(study, doubts=(str(error),))
    return ReadTable(study)


def _read_notebook(
    source: Source,
    table: form.Table,
    name: str,
    calibration: Calibration | None,
    doubts: tuple[str, ...],
) -> ReadTable:
    if calibration is None:
        raise AnalysisError(
            "Raw readings need a calibration. Open its standards, or see the Calibration tab."
        )
    sensors = table.get("sensors", {})
    options = NotebookOptions(
        reading_temperature=in_si(table, "read_at", "temperature"),
        sensors={key: sensor_from_table(sensors[key], quantity=key) for key in sensors},
        uncertainties=table.get("uncertainty", {}),
        **(reading.shared_options(table) | _fixed(table)),
    )
    composed = compose_table(source, calibration, options)
    if not composed.kept:
        reason = composed.rows[0].left_out if composed.rows else ""
        raise AnalysisError(f"No row gives a point. {reason}")
    study = composed.study()
    warnings = (*(f"Calibration: {doubt}" for doubt in doubts), *study.warnings)
    study = replace(study, source=name, calibrations=(calibration,), warnings=warnings)
    return ReadTable(study, composed)


class TablePage(ReadingPage[ReadTable]):
    proceed = signal()

    def __init__(self, calibration: CalibrationPage) -> None:
        super().__init__(_items)
        self._calibration = calibration
        calibration.changed.connect(self._calibration_changed)
        self.preview, self.understood = Table("The table as it was read"), paragraph()
        self._warnings, self._in_use = paragraph("warning"), paragraph("muted")
        self.standards = button("Open the standards…", calibration.choose_file)
        self.go = button("Show the fit", self.proceed.emit, "primary")
        self.go.setEnabled(False)
        correcting = card((scrolling(self.form), 1), title="Correct the reading")
        correcting.setFixedWidth(430)
        said = scrolling(
            card(label("It was read like this", "strong"), self._warnings, self.understood, STRETCH)
        )
        actions = row(self.standards, (self._in_use, 100), (self.work, 100), STRETCH, self.go)
        self.setLayout(
            row(
                correcting,
                (column(self.messages, (self.preview, 3), (said, 2), actions), 1),
                spacing=10,
            )
        )

    @property
    def _is_raw(self) -> bool:
        return self.corrections.get("holds") == "readings"

    def reader(self, corrections: form.Table) -> Callable[[], ReadTable]:
        assert self.source is not None
        if not self._is_raw:
            return partial(_read_points, self.source, corrections)
        if own_data := self._calibration.corrections.get("compounds"):
            corrections["compounds"] = own_data
        opened = self._calibration.found
        calibration, doubts = (opened.calibration, opened.warnings) if opened else (None, ())
        return partial(_read_notebook, self.source, corrections, self.name, calibration, doubts)

    def present(self) -> None:
        found = self.found
        self.go.setEnabled(found is not None)
        self.standards.setVisible(self._is_raw)
        composed = found.composed if found else None
        self._show_cells(composed)
        said = found.study.understood if found else [table.understood for table in self.tables[:1]]
        shares = composed.describe_budgets() if composed else []
        write(self._in_use, self._naming_calibration())
        write(self.understood, *said, *(f"Variance of {line}" for line in shares))
        doubts = (*found.doubts, *found.study.warnings) if found else ()
        write(self._warnings, *(f"⚠ {for_window(doubt)}" for doubt in doubts))

    def _naming_calibration(self) -> str:
        """It stays from one notebook to the next, which may be of another mixture."""
        if not (self._is_raw and (opened := self._calibration.found)):
            return ""
        system = " + ".join(opened.calibration.components)
        return f"The calibration is {self._calibration.name}, of {system}."

    def _show_cells(self, composed: ComposedTable | None) -> None:
        if not self.tables:
            self.preview.show_rows((), ())
            return
        table = self.tables[0]
        header = [
            "Line",
            *(f"{each.position}: {each.header}".rstrip(": ") for each in table.columns),
        ]
        rows = [
            [str(line), *(each.cells[index] for each in table.columns)]
            for index, line in enumerate(table.lines[: reading.PREVIEW_ROWS])
        ]
        if composed:
            outcomes = {
                row.label: "Left out"
                if row.left_out
                else ", ".join(
                    describe_composition(sample, "x" if name == "Liquid" else "y")
                    for name, sample in row.samples
                )
                for row in composed.rows
            }
            header.insert(1, "Gives")
            for cells in rows:
                cells.insert(1, outcomes.get(f"line {cells[0]}", ""))
        self.preview.show_rows(header, rows)

    def _calibration_changed(self) -> None:
        if self.source is not None and self._is_raw:
            self.read()
