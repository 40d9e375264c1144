"""Each consistency test's verdict, plot and meaning."""

from __future__ import annotations

from PyQt6.QtWidgets import QWidget

from analysis.charts import Chart
from analysis.consistency import Consistency
from ui.desktop.common.widgets import Table, card, column, label, row
from ui.desktop.common.wording import for_window
from ui.desktop.diagrams import ChartView
from ui.desktop.results.shown import Shown, paragraph, write

_VERDICTS = {"pass": "✓ pass", "fail": "✕ fail", "not applicable": "not applicable"}
_QUALITY = "quality"


class ConsistencyPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._found: Consistency | None = None
        self._names: list[str] = []
        self._wanted = "point"
        self.summary, self._warnings = paragraph("strong"), paragraph("warning")
        self.tests = Table("Consistency tests", elided=True)
        self.tests.itemSelectionChanged.connect(self._explain)
        self.plot = ChartView("The test's plot", "")
        self._title, self.comment, self._method = (
            label(role="heading"),
            paragraph(),
            paragraph("muted"),
        )
        custom = label("* Reported by custom. It proves little either way.", "muted")
        left = card(self.summary, (self.tests, 1), custom, self._warnings)
        right = card(self._title, self.comment, (self.plot, 1), self._method)
        self.setLayout(column(row((left, 1), (right, 1), spacing=10)))

    def present(self, shown: Shown) -> None:
        found = self._found = shown.reduction.consistency if shown.reduction else None
        tests = found.tests if found else {}
        rows = {
            name: (test.title + " *" * test.advisory, _VERDICTS[test.verdict], test.result)
            for name, test in tests.items()
        }
        if found and found.quality:
            rows[_QUALITY] = ("Overall quality", "", found.quality.result)
        self._names = list(rows)
        self.tests.show_rows(("Test", "Verdict", "Found"), rows.values())
        if self._wanted in rows:
            self.tests.selectRow(self._names.index(self._wanted))
        reasons = shown.reduction.omissions[-1:] if shown.reduction else ()
        write(self.summary, found.summary if found else for_window(" ".join(reasons)))
        write(self._warnings, *(f"⚠ {for_window(w)}" for w in (found.warnings if found else ())))
        self._explain()

    def _explain(self) -> None:
        found, index = self._found, self.tests.chosen
        title, comment, method = "", [""], ""
        chart: Chart | None = None
        if found and index is not None and index < len(self._names):
            self._wanted = self._names[index]
            chart = found.charts.get(self._wanted)
            if test := found.tests.get(self._wanted):
                title, method = test.title, test.method
                criterion = test.criterion and f"To pass: {test.criterion}."
                comment = [test.result, criterion, test.comment]
            elif quality := found.quality:
                title, comment, method = "Overall quality", [quality.result], quality.method
        self._title.setText(title)
        write(self.comment, *comment)
        write(self._method, method)
        self.plot.show_chart(lambda: chart)
