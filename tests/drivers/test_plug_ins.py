"""The how-to's plug-in, installed as pip would install it."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from drivers import Ports, SettingsError, models

ROOT = Path(__file__).parents[2]


def install(folder, groups):
    metadata = folder / "lab_barometer-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: lab-barometer\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(
        "".join(
            f"[{group}]\n" + "".join(f"{name} = {target}\n" for name, target in entries.items())
            for group, entries in groups.items()
        )
    )


def test_the_how_to_gives_a_driver_that_passes_the_contract(tmp_path):
    page = (ROOT / "docs" / "how-to" / "write-a-driver.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"```\w+\n# file: (\S+)\n(.*?)```", page, re.DOTALL):
        (tmp_path / name).write_text(text, encoding="utf-8")
    package = tomllib.loads((tmp_path / "pyproject.toml").read_text())
    # setuptools refuses to choose among several modules in one folder.
    (module,) = package["tool"]["setuptools"]["py-modules"]
    assert (tmp_path / f"{module}.py").exists()
    install(tmp_path, package["project"]["entry-points"])
    environment = {name: value for name, value in os.environ.items() if "PYTEST" not in name}
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q"],
        cwd=tmp_path,
        env=environment | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0 and " passed" in result.stdout, result.stdout


def test_a_broken_plug_in_spoils_nothing_else(tmp_path, monkeypatch):
    entries = {"gone": "no_such_module:Driver", "odd": "math:pi", "huber": "math:pi"}
    install(tmp_path, {"still_control.drivers": entries})
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.warns(UserWarning, match="The plug-in (gone|odd)"):
        assert models()["huber"].title.startswith("Huber")
    for model, why in (("gone", "does not load"), ("odd", "must be a drivers.Driver")):
        with pytest.raises(SettingsError, match=why):
            Ports().open(model, "COM1")
