"""Small widgets and layouts. All show users' text as text, where Qt would read it as HTML."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QResizeEvent
from PyQt6.QtWidgets import (
    QAbstractItemView,
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ui.desktop.common.qt import application
from ui.desktop.common.theme import set_role

STRETCH = None  # in a row or a column, the space that is left
PAGE_MARGIN = 12
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None  # a tuple gives a stretch factor
Box = TypeVar("Box", bound=QBoxLayout)


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """Roles: title, heading, lead, strong, muted, good, warning, error, badge."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("role", role)
    return made


def button(text: str, action: Callable[[], object], role: str = "") -> QPushButton:
    """Roles: primary, danger, quiet. An & in `text` marks the Alt key: see `literal`."""
    made = QPushButton(text)
    made.setProperty("role", role)
    made.setAutoDefault(True)  # Enter presses the button that has the focus
    made.clicked.connect(lambda: action())
    return made


def literal(text: str) -> str:
    """Users' text for a button, a tab, a check box or a menu."""
    return text.replace("&", "&&")


def tooltip(text: str) -> str:
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>" if text else ""


def row(*parts: Part, margin: int = 0, spacing: int = 8) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts, margin, spacing)


def column(*parts: Part, margin: int = 0, spacing: int = 8) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing)


def _filled(box: Box, parts: Iterable[Part], margin: int, spacing: int) -> Box:
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(spacing)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QLayout):
            box.addLayout(item, stretch)
        else:
            box.addWidget(item, stretch)
    return box


def panel(layout: QLayout, role: str = "") -> QFrame:
    made = QFrame()
    made.setLayout(layout)
    set_role(made, role)
    return made


def card(*parts: Part, title: str = "", margin: int = 12, spacing: int = 8) -> QFrame:
    heading = (label(title, "heading"),) if title else ()
    return panel(column(*heading, *parts, margin=margin, spacing=spacing), "card")


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    content.setAutoFillBackground(False)
    if viewport := area.viewport():
        viewport.setAutoFillBackground(False)
    return area


def holds_focus(widget: QWidget) -> bool:
    focused = application().focusWidget()
    return focused is not None and QWidget.isAncestorOf(widget, focused)


def release_focus(widget: QWidget) -> None:
    """Before hiding it. Qt would pass the focus on to some button, for the next Enter to press."""
    if holds_focus(widget) and (parent := widget.parentWidget()):
        parent.setFocus()


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            release_focus(widget)
            widget.hide()
            widget.deleteLater()
        elif inner := item.layout():
            clear(inner)


class Table(QTableWidget):
    """Rows of text to read and choose from. The choice survives new rows.

    Short of room, it scrolls sideways, unless its last column may be `elided`.
    """

    def __init__(self, name: str, *, elided: bool = False) -> None:
        super().__init__()
        self._elided = elided
        self.setAccessibleName(name)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        side, top = self.verticalHeader(), self.horizontalHeader()
        assert side is not None and top is not None
        side.hide()
        side.setDefaultSectionSize(self.fontMetrics().height() + 10)
        top.setHighlightSections(False)
        top.setMinimumSectionSize(24)
        top.setDefaultSectionSize(24)  # which is also the least that the last one stretches to
        top.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        top.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.rows: list[tuple[str, ...]] = []

    def show_rows(self, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        before, self.rows = self.rows, [tuple(cells) for cells in rows]
        self.setColumnCount(len(header))
        self.setHorizontalHeaderLabels(header)
        self.setRowCount(len(self.rows))
        for index, cells in enumerate(self.rows):
            if index < len(before) and before[index] == cells:
                continue
            for position, text in enumerate(cells):
                item = QTableWidgetItem(text)
                item.setToolTip(tooltip(text) if len(text) > 20 else "")
                self.setItem(index, position, item)
        self._stretch_if_it_fits()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._stretch_if_it_fits()

    def _stretch_if_it_fits(self) -> None:
        """Qt also shrinks a column that stretches, until its numbers are dots."""
        top, columns = self.horizontalHeader(), range(self.columnCount())
        assert top is not None
        needed = sum(max(self.sizeHintForColumn(n), top.sectionSizeHint(n)) for n in columns)
        top.setStretchLastSection(self._elided or needed <= top.width())

    @property
    def chosen(self) -> int | None:
        indexes = self.selectedIndexes()
        return indexes[0].row() if indexes else None
