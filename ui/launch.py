"""Putting a run together, with real instruments or simulated ones, for the command and window."""

from __future__ import annotations

from pathlib import Path

from simulators.served import RemoteOperator
from simulators.simulation import is_demo, resume_demo, start_demo
from still_control import Experiment, Plan, Rig, Run, Runner, StillError
from still_control.running.start import begin, take_up

__all__ = ["resume_run", "start_demo", "start_run"]


def _operator_of(rig: Rig) -> RemoteOperator | None:
    return RemoteOperator(rig.simulator.port) if rig.simulator else None


def start_run(plan: Plan, rig: Rig, path: Path) -> Runner:
    return begin(Experiment(rig, plan), Path(path), stand_in=_operator_of(rig))


def resume_run(
    path: Path, agree: bool = False, *, rig: Rig | None = None, speed: float | None = None
) -> Runner:
    """`speed` is for a demo's run, which otherwise goes as fast as it can."""
    if is_demo(path):
        if rig is not None:
            raise StillError(f"{path} is a demo, which keeps its own rig.")
        return resume_demo(path, agree=agree, speed=speed)
    operator = _operator_of(rig or Run.open(path).experiment.rig)
    return take_up(Path(path), rig=rig, agree=agree, stand_in=operator)
