"""The models side by side, and the chosen one's constants."""

from __future__ import annotations

from PyQt6.QtWidgets import QWidget

from analysis.regression import summary
from ui.desktop.common.qt import signal
from ui.desktop.common.widgets import STRETCH, Table, card, label, row, scrolling
from ui.desktop.common.wording import for_window
from ui.desktop.results.shown import Shown, paragraph, write

_MOST_COLUMNS = 5


def fill(table: Table, contents: summary.TextTable | None) -> None:
    """The table is as tall as its rows, since the page around it scrolls."""
    table.setVisible(bool(contents and contents.rows))
    table.show_rows(contents.header if contents else (), contents.rows if contents else ())
    side, top = table.verticalHeader(), table.horizontalHeader()
    assert side is not None and top is not None
    is_wide = table.columnCount() > _MOST_COLUMNS  # and so has a scroll bar
    table.setFixedHeight(side.length() + top.sizeHint().height() + 4 + 12 * is_wide)


class ModelsPage(QWidget):
    chosen = signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._models: list[str] = []
        self.ranking, self.constants = Table("Models, the best first"), Table("Constants")
        self.limits, self.correlation = Table("Infinite dilution"), Table("Correlation")
        self.ranking.itemSelectionChanged.connect(self._row_chosen)
        self._title = label(role="heading")
        self._skipped, self._basis, self._warnings = (
            paragraph("muted"),
            paragraph("muted"),
            paragraph("warning"),
        )
        how = "ΔAICc allows for the number of constants. Under 2 is no real difference."
        left = card(
            self.ranking,
            label(how, "muted", wrap=True),
            self._skipped,
            self._warnings,
            STRETCH,
            title="The best first",
        )
        right = card(
            self._title, self.constants, self.limits, self.correlation, self._basis, STRETCH
        )
        self.setLayout(row((scrolling(left), 1), (scrolling(right), 1), spacing=10))

    def present(self, shown: Shown) -> None:
        fits, fit = shown.reduction.fits if shown.reduction else (), shown.fit
        self._models = [each.model for each in fits]
        ranking = summary.ranking_table(fits) if fits else None
        for cells, each in zip(ranking.rows if ranking else (), fits, strict=True):
            cells[0] = each.mixture.model.title
        self.ranking.blockSignals(True)
        fill(self.ranking, ranking)
        if fit:
            self.ranking.selectRow(self._models.index(fit.model))
        self.ranking.blockSignals(False)
        write(self._skipped, *map(for_window, shown.reduction.omissions if shown.reduction else ()))
        write(
            self._warnings, "\n\n".join(f"⚠ {for_window(w)}" for w in (fit.warnings if fit else ()))
        )
        self._title.setText(fit.mixture.model.title if fit else "No fit")
        fill(
            self.constants, summary.constants_table(fit, log10=shown.choices.log10) if fit else None
        )
        fill(self.limits, summary.limits_table(fit) if fit else None)
        fill(
            self.correlation,
            summary.correlation_table(fit) if fit and len(fit.parameters) > 1 else None,
        )
        write(self._basis, *([f"{summary.method(fit)}.", *fit.mixture.describe()] if fit else ()))

    def _row_chosen(self) -> None:
        if self.ranking.chosen is not None:
            self.chosen.emit(self._models[self.ranking.chosen])
