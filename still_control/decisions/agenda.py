"""The plan laid out as tasks. The next is the first that the notebook does not show as done."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from still_control.records.notebook import Notebook
from still_control.setup.plan import PlanTable, Step


@dataclass(frozen=True)
class PlannedCharge:
    number: int
    x: tuple[float, ...]
    targets: tuple[float, ...]


@dataclass(frozen=True)
class Task:
    """`key` is stored in runs, as "start.0", "charge3.0", "charge3.point1.0" or "finish9.0"."""

    key: str
    step: Step
    charge: PlannedCharge | None = None
    target: float | None = None

    @property
    def takes_point(self) -> bool:
        return self.step.do in ("measure", "isolate")


def charges(plan: PlanTable, notebook: Notebook) -> Iterator[PlannedCharge]:
    every = plan.control.targets
    wanted = [(c.x, every if c.target is None else (every[c.target - 1],)) for c in plan.charges]
    for added in notebook.added_charges:
        wanted.append((tuple(added["x"]), (added["target"],) if added["target"] else every))
    for number, (x, targets) in enumerate(wanted, start=1):
        yield PlannedCharge(number, x, (*targets, *notebook.repeats.get(number, ())))


def tasks(plan: PlanTable, notebook: Notebook) -> list[Task]:
    procedure, planned = plan.procedure, list(charges(plan, notebook))
    start = procedure.start
    if plan.samples.standards and all(step.do != "standards" for step in start):
        start = (Step(do="standards"), *start)
    listed = [Task(f"start.{index}", step) for index, step in enumerate(start)]
    for charge in planned:
        name = f"charge{charge.number}"
        listed += (Task(f"{name}.{i}", step, charge) for i, step in enumerate(procedure.charge))
        for visit, target in enumerate(charge.targets, start=1):
            listed += (
                Task(f"{name}.point{visit}.{index}", step, charge, target)
                for index, step in enumerate(procedure.point)
            )
    listed += (Task(f"finish{len(planned)}.{i}", step) for i, step in enumerate(procedure.finish))
    return listed


def remaining(plan: PlanTable, notebook: Notebook) -> list[Task]:
    return [task for task in tasks(plan, notebook) if task.key not in notebook.done]


def skipped_with(task: Task, rest: list[Task]) -> list[str]:
    """Skipping a charge skips its points, and skipping a point skips the steps that follow it."""
    if task.step.do in ("charge", "seal") or task.takes_point:
        group = task.key.rpartition(".")[0] + "."
        return [other.key for other in rest if other.key.startswith(group)]
    return [task.key]
