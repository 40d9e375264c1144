"""A calibration from a table of standards, and single readings turned into compositions."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PyQt6.QtWidgets import QLineEdit, QTabWidget

from analysis import AnalysisError
from analysis.composition import StandardsOptions, Titration, display, open_calibration
from analysis.composition.tables.opening import OpenedCalibration
from analysis.composition.tables.typed import parse_readings
from ui.desktop.common import dialogs
from ui.desktop.common.fields import NumberField
from ui.desktop.common.messages import explain
from ui.desktop.common.widgets import (
    STRETCH,
    Table,
    button,
    card,
    column,
    label,
    literal,
    panel,
    row,
    scrolling,
)
from ui.desktop.common.wording import for_window
from ui.desktop.diagrams import ChartView
from ui.desktop.forms import form
from ui.desktop.forms.compound_data import CompoundData
from ui.desktop.forms.compounds import Components
from ui.desktop.forms.fields import Number, Quantity, Text
from ui.desktop.forms.form import Entry, Item, Section, inside
from ui.desktop.forms.titration import titration_field
from ui.desktop.results import reading
from ui.desktop.results.reading import ReadingPage, Source, column_entry, unit_entry
from ui.desktop.results.shown import paragraph, write

_FILES = "Standards or a calibration (*.csv *.tsv *.txt *.xlsx *.xml *.toml);;All files (*)"
_HINTS = (
    "Open or paste a table of standards: in each row a composition or weighings, and a reading.",
    "A run's own standards and their curve are on the Samples screen.",
)
_BY_SIGNAL = (
    ("nD", "nD", Text),
    ("density", "Density", partial(Quantity, "density")),
    ("titrant", "Titrant", partial(Quantity, "volume", "mL")),
)


def _items(corrections: form.Table) -> list[Item]:
    signals = [Entry(key, title, make) for key, title, make in _BY_SIGNAL]
    purity = partial(Text, "such as 99.5 % or 96 % water")
    return [
        Entry("components", "Components", partial(Components, "as the table says")),
        Entry("degree", "Degree", partial(Number, "automatic")),
        Entry("temperature", "Standards read at", partial(Quantity, "temperature")),
        Entry("titration", "Titration", titration_field),
        Entry("compounds", "Compound data", CompoundData),
        Section("Purity", True, "Of the reagents that were weighed."),
        *(Entry(number, f"Component {number}", purity, within=("purities",)) for number in "123"),
        Section("Standard uncertainties", True, "If empty, from the standards' own scatter."),
        *inside(
            ("uncertainties",),
            [*signals, Entry("m", "A weighing", partial(Quantity, "mass", "mg"))],
        ),
        Section("Smallest steps", True, "If not the table's last digit."),
        *inside(("resolutions",), signals),
        Section("Change per kelvin", True, "To correct a reading made at another temperature."),
        *inside(("temperature_coefficients",), signals[:2]),
        Section("Columns", folded=True),
        *map(column_entry, ("x1", "x2", "w1", "w2", "m1", "m2", "m3", "nD", "density", "titrant")),
        Section("Units", folded=True),
        *map(unit_entry, "xw"),
        unit_entry("m", "mass"),
        unit_entry("density", "density"),
        unit_entry("titrant", "volume"),
        *reading.FILE_FORM,
    ]


def _open(source: Source | None, table: form.Table) -> OpenedCalibration:
    if source is None and "titration" not in table:
        raise AnalysisError("Open or paste a table of standards. Only a titration needs none.")
    if not isinstance(degree := table.get("degree"), int | None):
        raise AnalysisError(f"The degree must be a whole number, unlike {degree}.")
    typed = ("purities", "uncertainties", "resolutions", "temperature_coefficients")
    options = StandardsOptions(
        components=tuple(table.get("components", ())),
        degree=degree,
        temperature=reading.in_si(table, "temperature", "temperature"),
        titration=Titration.from_table(table["titration"]) if "titration" in table else None,
        **{key: table.get(key, {}) for key in typed},
        **reading.shared_options(table),
    )
    return open_calibration(source, options)


class CalibrationPage(ReadingPage[OpenedCalibration]):
    def __init__(self) -> None:
        super().__init__(_items)
        self._name, self._warnings = (
            label("Calibrate from a table", "heading"),
            paragraph("warning"),
        )
        self._views, self.description = QTabWidget(), paragraph()
        self.reading, self.near = QLineEdit(), NumberField("Of two answers, near x1")
        self.reading.setAccessibleName("A sample's reading")
        self.reading.setPlaceholderText("1.3642, or nD = 1.3642 1.3643; density = 0.807")
        self.near.setFixedWidth(70)
        self.answer = paragraph()
        for line in (self.reading, self.near):
            line.textChanged.connect(self._look_up)
        self.keep = button("Save the calibration…", self._save)
        opening = row(
            button("Open standards…", self.choose_file),
            button("Paste standards", self._paste),
            STRETCH,
        )
        correcting = card(opening, (scrolling(self.form), 1))
        correcting.setFixedWidth(430)
        asking = row(label("Reading"), (self.reading, 1), label("near x₁"), self.near)
        self._single = card(asking, self.answer, margin=8)
        said = scrolling(card(self._warnings, self.description, STRETCH, margin=8))
        top = row(self._name, (self.work, 1), STRETCH, self.keep)
        right = column(top, self.messages, (self._views, 4), (said, 1), self._single)
        self.setLayout(row(correcting, (right, 1), spacing=10))
        self.present()

    def choose_file(self) -> None:
        if path := dialogs.open_path(self, "Open the standards", _FILES):
            self.take(path)

    def reader(self, corrections: form.Table) -> Callable[[], OpenedCalibration]:
        return partial(_open, self.source, corrections)

    def present(self) -> None:
        found, shown = self.found, self._views.currentIndex()
        if self.source is not None:
            self._name.setText(self.name)
        self.keep.setEnabled(found is not None)
        self._single.setEnabled(found is not None)
        while (page := self._views.widget(0)) is not None:
            self._views.removeTab(0)
            page.deleteLater()
        self._views.setVisible(found is not None)
        said = (found.calibration.describe(), *found.understood) if found else _HINTS
        write(self.description, *said)
        write(
            self._warnings, *(f"⚠ {for_window(text)}" for text in (found.warnings if found else ()))
        )
        if found:
            self._add_views(found)
            self._views.setCurrentIndex(max(shown, 0))
        self._look_up()

    def _add_views(self, found: OpenedCalibration) -> None:
        charts = display.calibration_charts(found.calibration)
        for index, (header, rows) in enumerate(display.standards_tables(found.calibration)):
            pair, box = charts[2 * index : 2 * index + 2], row(margin=6)
            for chart in pair:
                view = ChartView(chart.title)
                view.show_chart(partial(lambda chart: chart, chart))
                box.addLayout(column(label(chart.title, "muted"), (view, 1), spacing=0), 1)
            self._views.addTab(panel(box, "card"), literal(pair[0].title))
            table = Table("Standards")
            table.show_rows(header, rows)
            self._views.addTab(table, "Its standards")

    def _paste(self) -> None:
        self.take(reading.clipboard_text())

    def _look_up(self) -> None:
        found, typed = self.found, self.reading.text().strip()
        if found is None or not typed:
            write(self.answer)
            return
        try:
            sample = parse_readings(typed, found.calibration, found.units)
            result = found.calibration.compose(sample, near=self.near.value())
        except AnalysisError as error:
            write(self.answer, explain(error))
            return
        shares = display.describe_budget(result.budget)
        said = (result.message, shares and f"Variance: {shares}", *result.warnings)
        write(self.answer, display.describe_composition(result), *map(for_window, said))

    def _save(self) -> None:
        found = self.found
        path = dialogs.save_path(
            self, "Save the calibration", "calibration.toml", "Calibrations (*.toml)"
        )
        if found is None or path is None:
            return
        with self.messages.catching():
            reading.refuse_to_overwrite(path, self.source)
            found.calibration.save(path, overwrite=True)
            self.messages.say(f"Saved {path.name}. A plan can use it for its samples.", "good")
