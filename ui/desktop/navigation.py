"""The screens, one at a time, and the rail of buttons that chooses among them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from PyQt6.QtCore import QEvent, QSize, Qt
from PyQt6.QtWidgets import QButtonGroup, QStackedWidget, QWidget

from ui.desktop.common.qt import signal
from ui.desktop.common.widgets import STRETCH, button, column, panel, scrolling


class _Holder(QWidget):
    """A scroll area gives wrapped text, and all beside it, the height that they would like.

    Through this it sees only the height that they need, so a screen scrolls only if it must.
    """

    _screen: QWidget | None = None

    def hold(self, screen: QWidget) -> None:
        self._screen = screen
        QWidget.setParent(screen, self)
        screen.resize(self.size())
        screen.show()
        self.updateGeometry()

    def minimumSizeHint(self) -> QSize:
        return self._screen.minimumSizeHint() if self._screen else QSize()

    def event(self, event: QEvent | None) -> bool:
        if event and event.type() == QEvent.Type.Resize and self._screen:
            self._screen.resize(self.size())
        elif event and event.type() == QEvent.Type.LayoutRequest:
            self.updateGeometry()
        return super().event(event)


class Screens(QStackedWidget):
    """Each is made when first shown, and scrolls by itself, so that Stop stays in sight."""

    shown = signal(str)

    def __init__(self, screens: Mapping[str, Callable[[], QWidget]]) -> None:
        super().__init__()
        self._unmade = dict(screens)
        self._holders = {name: _Holder() for name in screens}
        self.tabs = {name: button(name, partial(self.turn_to, name), "page") for name in screens}
        group = QButtonGroup(self)
        for number, (name, tab) in enumerate(self.tabs.items(), start=1):
            self.addWidget(scrolling(self._holders[name]))
            tab.setCheckable(True)
            tab.setShortcut(f"Ctrl+{number}")
            tab.setToolTip(f"Ctrl+{number}")
            tab.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            group.addButton(tab)
        self.rail = panel(column(*self.tabs.values(), STRETCH, margin=8, spacing=2), "rail")
        self.rail.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, screens)) + 56)

    @property
    def name(self) -> str:
        return list(self.tabs)[self.currentIndex()]

    def turn_to(self, name: str) -> None:
        if name in self._unmade:
            self._holders[name].hold(self._unmade[name]())
            del self._unmade[name]
        self.tabs[name].setChecked(True)
        # Left to itself, Qt gives the focus to the screen's first button, for a stray key to press.
        self.setFocus()
        self.setCurrentIndex(list(self.tabs).index(name))
        self.shown.emit(name)
