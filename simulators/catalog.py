"""The example stills. Each is a folder with a rig, a plan and the simulator's own `still.toml`."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from pathlib import Path

from still_control import StillError
from still_control.setup.tables import suggest

DEFAULT = "acetone-propanol"


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    summary: str
    rig_text: str
    plan_text: str
    folder: Path


def _load(name: str) -> Example:
    folder = Path(__file__).parent / "examples" / name
    still, rig, plan = (
        (folder / f"{file}.toml").read_text(encoding="utf-8") for file in ("still", "rig", "plan")
    )
    about = tomllib.loads(still)
    return Example(name, about["title"], about["summary"], rig, plan, folder)


EXAMPLES = {
    name: _load(name)
    for name in (DEFAULT, "colburn", "othmer", "glycol", "static-cell", "ethanol-water")
}


def find_example(name: str) -> Example:
    if name not in EXAMPLES:
        raise StillError(f"There is no example {name!r}. {suggest(name, EXAMPLES)}")
    return EXAMPLES[name]
