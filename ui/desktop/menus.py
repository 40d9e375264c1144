"""The menu bar."""

from __future__ import annotations

import tomllib
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from typing import TYPE_CHECKING

from PyQt6.QtGui import QAction, QActionGroup
from PyQt6.QtWidgets import QMenu

from still_control import ReplaceSensor
from ui.desktop import shortcut
from ui.desktop.common import dialogs
from ui.desktop.common.messages import LOG_NAME
from ui.desktop.common.preferences import THEMES, UNIT_CHOICES, home, preferences
from ui.desktop.common.qt import open_outside
from ui.desktop.forms.sensors import ask_sensor
from ui.desktop.topbar import STOP_KEY

if TYPE_CHECKING:
    from ui.desktop.window import MainWindow

RESUME_WITH_RIG = "Resume with the Rig screen's instruments"
_KEYS = f"""Ctrl+1 to Ctrl+7: the screens, in their order on the left
{STOP_KEY}: stop, and make the still safe
F2: go to the question that is waiting, and then to the work at the bench
Tab and Shift+Tab: move. Space: tick or press. Enter: answer
Alt and a letter: the button that has it underlined
On the charts, + and − zoom, and ← and → move

In a number, a point or a comma is the decimal mark. Never group digits."""


def fill_menus(window: MainWindow) -> None:
    bar = window.menuBar()
    assert bar is not None
    file, view, units, assistance = (
        QMenu(title, bar) for title in ("&File", "&View", "&Units", "&Help")
    )
    for menu in (file, view, units, assistance):
        bar.addMenu(menu)

    _add(file, "&Start a run…", window.start_run, "Ctrl+N")
    _add(file, "&Open a run…", partial(window.choose_file, "run"), "Ctrl+O")
    _add(file, "&Analyse a data file…", partial(window.choose_file, "data"), "Ctrl+Shift+O")
    file.addSeparator()
    of_run = [
        _add(file, RESUME_WITH_RIG, lambda: window.resume_with_rig(window.session.path)),
        _add(file, "Correct this run's &thermometer…", partial(_sensor, window, "thermometer")),
        _add(file, "Correct this run's &pressure gauge…", partial(_sensor, window, "pressure")),
    ]
    for action in of_run:
        action.setEnabled(False)
        window.session.replaced.connect(partial(action.setEnabled, True))
    file.addSeparator()
    _add(file, "Put a shortcut on the &desktop", partial(_make_shortcut, window))
    _add(file, "&Quit", window.close, "Ctrl+Q")

    titles = {name: name.capitalize() for name in THEMES} | {"system": "As the system"}
    _choice(view, titles, preferences().theme, preferences().set_theme)
    for quantity, symbols in UNIT_CHOICES.items():
        units.addMenu(inner := QMenu(quantity.capitalize(), units))
        present, choose = preferences().unit(quantity).symbol, preferences().set_unit
        _choice(inner, {symbol: symbol for symbol in symbols}, present, partial(choose, quantity))

    _add(assistance, "&Keys", lambda: dialogs.tell(window, "Keys", _KEYS), "F1")
    _add(assistance, "Open the &log", partial(open_outside, home() / LOG_NAME))
    _add(assistance, "&About", partial(_about, window))


def _add(menu: QMenu, text: str, act: Callable[[], object], keys: str = "") -> QAction:
    action = QAction(text, menu)
    action.setShortcut(keys)
    action.triggered.connect(lambda: act())
    menu.addAction(action)
    return action


def _choice(menu: QMenu, titles: dict[str, str], now: str, choose: Callable[[str], None]) -> None:
    group = QActionGroup(menu)
    for name, title in titles.items():
        action = _add(menu, title, partial(choose, name))
        action.setCheckable(True)
        action.setChecked(name == now)
        group.addAction(action)


def _sensor(window: MainWindow, role: str) -> None:
    session = window.session
    if session.experiment is None:
        return
    rig = session.experiment.rig
    first = tomllib.loads(rig.text)["roles"][role].get("sensor", {})
    table = dict(session.notebook.sensors.get(role, first))
    if (table_now := ask_sensor(window, rig.roles[role].quantity, table)) is not None:
        session.send(ReplaceSensor(role, table_now))


def _make_shortcut(window: MainWindow) -> None:
    with window.messages.catching():
        window.messages.say(f"The shortcut is {shortcut.make_shortcut()}.", "good")


def _about(window: MainWindow) -> None:
    text = "Measures vapour-liquid equilibrium at a still. Free software, under the GNU GPL 3."
    dialogs.tell(window, f"still-control {version('still-control')}", text)
