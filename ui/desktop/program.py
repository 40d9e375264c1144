"""The window's life: from the Qt application's start until the still is safe."""

from __future__ import annotations

import sys
from collections.abc import Callable

from PyQt6.QtCore import QTimer
from PyQt6.QtGui import QIcon
from PyQt6.QtWidgets import QApplication

from still_control.running.host import on_termination
from ui.desktop import guard, shortcut
from ui.desktop.common import dialogs
from ui.desktop.common.messages import explain
from ui.desktop.common.preferences import preferences
from ui.desktop.common.qt import application
from ui.desktop.common.theme import apply_theme
from ui.desktop.common.work import WorkBar
from ui.desktop.window import MainWindow


def run_program(prepare: Callable[[MainWindow], object]) -> int:
    """The exit status is 1 if the still was left for a person to make safe."""
    program = application() or QApplication(["still-control"])
    program.setApplicationName("still-control")
    program.setWindowIcon(QIcon(shortcut.icon()))
    font = program.font()
    font.setPointSizeF(max(font.pointSizeF(), 10))
    program.setFont(font)
    apply_theme()
    if hints := program.styleHints():
        hints.colorSchemeChanged.connect(preferences().theme_changed)
    with guard.logged(), guard.sharing_with_threads():
        try:
            window = MainWindow()
        except Exception as error:  # from the shortcut, there is no terminal to say it in
            dialogs.tell(None, "still-control cannot start", explain(error))
            return 1
        # Ctrl-C, a closed terminal or a shutdown cannot wait for the answer to a question.
        with guard.surviving(window.messages.fail), on_termination(program.exit):
            try:
                window.show()
                QTimer.singleShot(0, lambda: prepare(window))
                program.aboutToQuit.connect(window.session.stop_and_wait)
                program.exec()
            finally:
                window.session.stop_and_wait()
                window.hide()
                for work in window.findChildren(WorkBar):
                    work.cancel()
    for action in window.session.unconfirmed:
        sys.stderr.write(f"NOT SAFE. By hand, now: {action}\n")
    return int(bool(window.session.unconfirmed))
