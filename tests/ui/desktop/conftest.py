import gc

import pytest
from PyQt6 import sip

from ui.desktop.common.preferences import preferences


@pytest.fixture(autouse=True)
def own_preferences(qapp, tmp_path, monkeypatch):
    """No test sees the user's preferences, or another test's."""
    monkeypatch.setenv("STILL_CONTROL_HOME", str(tmp_path / "home"))
    preferences.cache_clear()
    preferences().set_text("folder", str(tmp_path))
    # As in the application: a collection on a worker's thread would destroy widgets there.
    gc.disable()
    yield
    gc.collect(0)
    gc.enable()


@pytest.fixture
def open_window(qtbot, monkeypatch):
    """Opens the main window, as often as a test starts the program, and gives its user."""
    from tests.ui.desktop.window_user import User
    from ui.desktop import prompts, session
    from ui.desktop.common.theme import apply_theme
    from ui.desktop.window import MainWindow

    monkeypatch.setattr(prompts, "DOUBLE_PRESS", 0.0)
    monkeypatch.setattr(session, "FRAME_MS", 40)
    windows = []

    def start():
        apply_theme()
        windows.append(window := MainWindow())
        window.show()
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        return User(qtbot, window)

    yield start
    for window in windows:
        window.session.stop_and_wait()
        window.hide()
        sip.delete(window)


@pytest.fixture
def user(open_window):
    return open_window()
