"""A user at a screen of forms, who finds each field by its name and has only keys and a mouse."""

from PyQt6 import sip
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QAbstractButton, QApplication, QLabel, QTabWidget, QWidget

from ui.desktop.common import dialogs
from ui.desktop.common.work import WorkBar


class FormsUser:
    def __init__(self, qtbot, monkeypatch, screen):
        self.bot, self.screen, self._patch = qtbot, screen, monkeypatch
        qtbot.addWidget(screen)
        screen.resize(1210, 620)
        screen.show()
        self.activate()

    @property
    def _front(self):
        QApplication.processEvents()
        return QApplication.activeModalWidget() or self.screen

    def find(self, name):
        def names(widget):
            text = widget.text().replace("&", "") if isinstance(widget, QAbstractButton) else None
            return widget.accessibleName(), text

        shown = [w for w in self._front.findChildren(QWidget) if w.isVisible() and name in names(w)]
        assert len(shown) == 1, f"{len(shown)} things on the screen are called {name!r}"
        return shown[0]

    def click(self, name):
        widget = self.find(name)
        assert widget.isEnabled(), f"{name} is greyed out"
        middle = widget.rect().center()
        middle.setX(min(middle.x(), 10))  # a check box is wider than what can be clicked
        self.bot.mouseClick(widget, Qt.MouseButton.LeftButton, pos=middle)

    def type(self, name, text):
        line = self.find(name)
        self.bot.keyClick(line, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        self.bot.keyClick(line, Qt.Key.Key_Delete)
        self.bot.keyClicks(line, text)

    def choose(self, name, text):
        """Open the list, walk to the one entry that holds the text, and press Enter."""
        menu = self.find(name)
        entries = [menu.itemText(n) for n in range(menu.count())]
        (index,) = [
            n for n, e in enumerate(entries) if e == text or (text not in entries and text in e)
        ]
        self.bot.keyClick(menu, Qt.Key.Key_F4)
        for key in (Qt.Key.Key_Home, *[Qt.Key.Key_Down] * index, Qt.Key.Key_Return):
            self.bot.keyClick(menu.view(), key)
        self.activate()

    def activate(self):
        """With no window manager, nothing gives the focus back when a list or a dialog closes."""
        front = self._front
        front.activateWindow()
        self.bot.waitUntil(front.isActiveWindow)

    def pick_row(self, name, text):
        table = self.find(name)
        row = next(n for n, cells in enumerate(table.rows) if cells[0].rstrip(" !*") == text)
        table.scrollToItem(table.item(row, 0))
        place = table.visualItemRect(table.item(row, 0)).center()
        self.bot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=place)

    def tab(self, title):
        bar = next(w for w in self.screen.findChildren(QTabWidget) if w.accessibleName()).tabBar()
        index = next(n for n in range(bar.count()) if bar.tabText(n) == title)
        self.bot.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(index).center())
        assert bar.currentIndex() == index

    def in_dialog(self, opener, steps):
        """Click what opens a dialog, and take steps in it that close it."""
        failures, outer = [], QApplication.activeModalWidget()

        def act():
            dialog = QApplication.activeModalWidget()
            try:
                steps()
                assert not dialog.isVisible(), self.text()
            except Exception as error:
                failures.append(error)
                dialog.reject()

        QTimer.singleShot(0, lambda: self._when_modal(act, outer))
        opener() if callable(opener) else self.click(opener)
        if failures:
            raise failures[0]
        self.activate()

    def _when_modal(self, act, outer):
        if QApplication.activeModalWidget() is not outer:
            act()
        else:
            QTimer.singleShot(1, lambda: self._when_modal(act, outer))

    def will_name(self, path):
        """The answer to the next file dialog, which is the system's own."""
        for dialog in ("open_path", "save_path"):
            self._patch.setattr(dialogs, dialog, lambda *_: path)

    def export(self, title, path):
        self.will_name(path)
        next(a for a in self.screen.exports.actions() if a.text().startswith(title)).trigger()
        self.settle()
        return self.screen.messages.text()

    def settle(self):
        """Until no check is pending and no work is running. Pauses for typing are cut short."""

        timers = [timer for timer in self.screen.findChildren(QTimer) if timer.isSingleShot()]
        bars = self.screen.findChildren(WorkBar)

        def is_quiet():
            pauses = [timer for timer in timers if not sip.isdeleted(timer) and timer.isActive()]
            for timer in pauses:
                timer.setInterval(0)
            return not pauses and not any(bar.busy for bar in bars)

        self.bot.waitUntil(is_quiet, timeout=120_000)

    def text(self):
        return "\n".join(w.text() for w in self._front.findChildren(QLabel) if w.isVisible())
