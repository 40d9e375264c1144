import gc

import pytest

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
