import configparser
import shlex
import shutil
import sys
from pathlib import Path

import platformdirs
import pytest
from PyQt6.QtCore import QMimeData, QPointF, Qt, QUrl
from PyQt6.QtGui import QAction, QColor, QDropEvent
from PyQt6.QtWidgets import QAbstractButton, QApplication, QLabel, QMenuBar

from tests.ui.desktop.window_user import SAMPLE, make_example_typed
from ui.desktop import shortcut
from ui.desktop.common import theme
from ui.desktop.common.preferences import preferences


def choose_in_menu(user, text):
    actions = user.window.findChild(QMenuBar).findChildren(QAction)
    next(action for action in actions if action.text().replace("&", "") == text).trigger()


def test_every_screen_is_reached_by_keys_fits_a_small_display_and_shows_text_as_text(
    user, monkeypatch, tmp_path
):
    make_example_typed(monkeypatch, tmp_path)
    user.practise_as_operator()
    window = user.window
    window.resize(1366, 690)
    for number, name in enumerate(window.screens.tabs, start=1):
        user.press(str(number), Qt.KeyboardModifier.ControlModifier)
        user.wait(lambda name=name: window.screens.name == name)
        QApplication.processEvents()
        area = window.screens.currentWidget()
        assert (window.width(), window.height()) == (1366, 690)
        assert area.widget().size() == area.size(), name
        buttons = [b for b in window.findChildren(QAbstractButton) if b.isVisible()]
        keys = [b.shortcut().toString() for b in buttons if not b.shortcut().isEmpty()]
        keys += ["Alt+F", "Alt+V", "Alt+U", "Alt+H"]
        assert len(keys) == len(set(keys)), name
    titled = [each for each in window.findChildren(QLabel) if "<b>Acetone" in each.text()]
    assert titled and all(each.textFormat() == Qt.TextFormat.PlainText for each in titled)


def test_units_and_theme_are_chosen_in_the_menus(user, monkeypatch, tmp_path):
    make_example_typed(monkeypatch, tmp_path)
    user.practise_as_operator()
    readings = {"temperature": ["25"], "pressure": ["750"]}
    user.work_by_keyboard(readings, until=lambda _: "pressure" in user.session.view.readings)
    choose_in_menu(user, "K")
    choose_in_menu(user, "mmHg")
    choose_in_menu(user, "Dark")
    assert [card.value.text() for card in user.window.run.readouts.cards] == ["298.15", "750.00"]
    chart = user.window.run.charts.strips[0]
    for widget in (chart, user.window.top):
        assert widget.grab().toImage().pixelColor(2, 2) == QColor(theme.DARK.card)


def test_starting_too_soon_shows_what_is_missing(user):
    user.click("3. Start the run")
    assert user.window.screens.name == "Rig"
    assert "The rig is not ready" in user.window.messages.text()


def test_dropped_and_recent_files_open_and_bad_ones_are_named(user, published, tmp_path):
    def drop(path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        buttons = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *buttons))

    drop(published / "ethanol_water.csv")
    assert user.window.screens.name == "Results"
    assert preferences().recent == [published / "ethanol_water.csv"]
    (broken := tmp_path / "broken.still").write_bytes(b"SQLite format 3\0" + b"x" * 200)
    drop(broken)
    user.wait(lambda: "broken.still" in user.window.messages.text())

    preferences().remember(tmp_path / "gone.still")
    user.go_to("Start")
    user.window.start.recent.setFocus()
    user.window.start.recent.selectRow(0)
    user.press(Qt.Key.Key_Return)
    assert "gone.still. It was moved or deleted." in user.window.messages.text()


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="makes a .desktop file")
def test_the_shortcut_starts_the_launcher_with_no_terminal(user, tmp_path, monkeypatch):
    monkeypatch.setattr(platformdirs, "user_desktop_path", lambda: tmp_path)
    monkeypatch.setattr(shortcut, "find_launcher", lambda: tmp_path / 'my "lab"' / "start")
    choose_in_menu(user, "Put a shortcut on the desktop")
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(tmp_path / "still-control.desktop")
    command = entry["Desktop Entry"]["Exec"].replace("\\\\", "\\")
    assert shlex.split(command) == [str(tmp_path / 'my "lab"' / "start"), "%f"]
    assert entry["Desktop Entry"]["Terminal"] == "false"


def test_an_ended_practice_marks_its_own_results_and_nothing_else(user, published, tmp_path):
    def is_marked():
        return any(e.isVisible() and e.text() == "SIMULATED" for e in window.findChildren(QLabel))

    window = user.window
    window.open_file(Path(shutil.copy(SAMPLE, tmp_path)))
    user.wait(lambda: user.session.experiment)
    for screen in ("Run", "Samples", "Results"):
        user.go_to(screen)
        assert is_marked(), screen
    user.click("Measure it")
    user.wait(lambda: user.find("Resume the run", window.messages))
    window.open_file(published / "ethanol_water.csv")
    assert not is_marked()
    user.go_to("Rig")
    assert not is_marked()
