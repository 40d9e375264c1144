"""The window. Importing this package loads no Qt, whose system libraries may be missing."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from still_control import Plan, Rig

__all__ = ["main", "open_demo", "open_window"]


def open_window(file: Path | None = None) -> int:
    """Show the window until it is closed, and give the exit status."""
    from ui.desktop.program import run_program

    return run_program(lambda window: window.open_file(file) if file else None)


def open_demo(
    example: str, seed: int, out: Path, *, rig: Rig | None = None, plan: Plan | None = None
) -> int:
    """Start a simulated campaign at once. It leaves run.still and report.html in `out`."""
    from ui.desktop.demo import Demo
    from ui.desktop.launcher import PRACTICE_SPEED
    from ui.desktop.program import run_program
    from ui.launch import start_demo

    # Before the window opens, so that bad input is told in the terminal.
    runner = start_demo(
        example, out / "run.still", seed=seed, rig=rig, plan=plan, speed=PRACTICE_SPEED
    )
    return run_program(Demo(runner, out / "report.html").show_in)


def main() -> None:
    """`still-control-window [FILE]`, which the desktop shortcut starts."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # as on Windows with no console
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    sys.exit(open_window(Path(sys.argv[1]) if len(sys.argv) > 1 else None))
