import shutil

import pytest

from tests import runs


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.still"


@pytest.fixture(scope="session")
def _finished(tmp_path_factory):
    runner = runs.short_demo(tmp_path_factory.mktemp("run") / "run.still", charges=[0.2, 0.5, 0.8])
    assert runner.run().state == "finished"
    return runner.path


@pytest.fixture
def finished(_finished, path):
    """A copy of a finished run of three points."""
    return shutil.copyfile(_finished, path)
