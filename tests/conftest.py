import json
import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from ui.cli import cli

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OMP_NUM_THREADS", "1")  # the test workers already fill the cores

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")

TESTS = Path(__file__).parent


@pytest.fixture(scope="session")
def published():
    return TESTS / "data" / "published"


@pytest.fixture(scope="session")
def outside():
    """Other people's files, which may not be copied into the project."""
    folder = TESTS.parent.parent / "shared" / "data" / "outside"
    if not folder.is_dir():
        pytest.skip("the outside data files are not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def invoke():
    """Run the command in this process. An exception that a user would see fails the test."""

    def run(*arguments, stdin=None):
        words = [str(argument) for argument in arguments]
        return CliRunner().invoke(cli, words, input=stdin, catch_exceptions=False)

    return run


@pytest.fixture(scope="session")
def invoke_json(invoke):
    def run(*arguments):
        result = invoke(*arguments, "--json")
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    return run
