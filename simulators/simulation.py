"""A whole simulated campaign on the virtual clock, through the real drivers."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from analysis import find_compound
from simulators.apparatus import Apparatus
from simulators.catalog import DEFAULT, find_example
from simulators.emulators.line import Line
from simulators.hookup import line_on
from simulators.laboratory import Laboratory
from simulators.operator import Operator
from still_control import Experiment, Plan, Prompt, Rig, Run, Runner, StillError
from still_control.records.runfile import RunReader
from still_control.running.start import begin, take_up

FAULTS = {
    "unplug": "The thermometer's cable comes out.",
    "unplug heater": "The heater's cable comes out, so it cannot be switched off.",
    "leak": "A joint leaks.",
    "broken thermocouple": "The thermometer's sensor breaks.",
    "frozen sensor": "The thermometer repeats one value.",
    "boiling dry": "The boiler drains.",
    "no cooling": "The coolant stops.",
    "stuck relay": "The heater gives full power, whatever it is told.",
    "blocked vent": "Gas builds up in the still.",
}
BENCH_SPEED = 60.0  # while only samples wait for the user
_UNPLUGS = {"unplug": "thermometer", "unplug heater": "heater"}


class Simulation(Operator):
    """A runner's `simulation`. Its attributes and `set_fault` may be used from any thread.

    `speed` is in times real time, or None for as fast as it goes. With `automatic` off, the user
    answers the prompts, and the deeds follow from their answers.
    """

    def __init__(self, example: str, seed: int, rig: Rig, speed: float | None) -> None:
        self.laboratory = Laboratory(Apparatus.load(find_example(example).folder), rig, seed)
        super().__init__(self.laboratory)
        self.speed, self.stops_at_alarm = speed, speed is None
        self.faults = {
            name: text
            for name, text in FAULTS.items()
            if not (name in _UNPLUGS and rig.roles[_UNPLUGS[name]].typed)
        }
        self.speed_while_asking: float | None = 2.0  # nobody can type at 300 times real time
        self._asking: set[str] = set()  # the priorities of the prompts that wait for the user
        self.lines: dict[str, Line] = {}
        self._wanted: frozenset[str] = frozenset()

    @property
    def pace(self) -> float | None:
        """The speed in force, which is lower while the still waits for the user."""
        if self._asking and self.speed_while_asking:
            limit = BENCH_SPEED if self._asking == {"bench"} else self.speed_while_asking
            return min(self.speed or math.inf, limit)
        return self.speed

    def notice(self, prompts: Sequence[Prompt]) -> None:
        self._asking = {prompt.priority for prompt in prompts if not self.takes(prompt)}

    def set_fault(self, name: str, on: bool = True) -> None:
        if name not in self.faults:
            raise StillError(f"There is no fault {name!r}. Use one of: {', '.join(self.faults)}.")
        self._wanted = self._wanted | {name} if on else self._wanted - {name}

    def truth(self, point: int) -> dict[str, Any]:
        """The true x, y, temperature and pressure when a point was taken."""
        return self.laboratory.truths[str(point)]

    def peer(self, port: str, now: Callable[[], float]) -> Line:
        self.lines[port] = line_on(self.laboratory, port, now)
        return self.lines[port]

    def advance(self, time: float) -> None:
        state, rig, wanted = self.laboratory.still.state, self.laboratory.rig, self._wanted
        for name in wanted.symmetric_difference(state.faults):
            if name in _UNPLUGS:
                line = self.lines[rig.instruments[rig.roles[_UNPLUGS[name]].instrument].port]
                (line.unplug if name in wanted else line.replug)()
        state.faults = sorted(wanted)
        if "boiling dry" in wanted:
            state.boiler = [moles * 0.9 ** (time - state.time) for moles in state.boiler]
        self.laboratory.still.advance(time)

    def checkpoint(self) -> str:
        return json.dumps(self.laboratory.checkpoint())


def start_demo(
    example: str = DEFAULT,
    path: str | Path = "run.still",
    *,
    seed: int = 1,
    rig: Rig | None = None,
    plan: Plan | None = None,
    speed: float | None = None,
) -> Runner:
    """An example's campaign, or your own `rig` or `plan` tried on its still and its mixture."""
    found = find_example(example)
    experiment = Experiment(
        rig or Rig.from_text(found.rig_text), plan or Plan.from_text(found.plan_text, found.folder)
    )
    simulation = Simulation(example, seed, experiment.rig, speed)
    theirs = simulation.laboratory.apparatus.mixture.compounds
    if [c.cas for c in experiment.compounds] != [find_compound(c.name).cas for c in theirs]:
        names = " + ".join(compound.name for compound in theirs)
        raise StillError(f"The {example} still holds {names}, so the plan must too, in that order.")
    texts = {
        "simulation": json.dumps({"example": example, "seed": seed}),
        "checkpoint": simulation.checkpoint(),
    }
    return begin(experiment, Path(path), world=simulation, stand_in=simulation, texts=texts)


def is_demo(path: str | Path) -> bool:
    with RunReader(path) as file:
        return "simulation" in file.texts()


def resume_demo(path: str | Path, *, agree: bool = False, speed: float | None = None) -> Runner:
    with RunReader(path) as file:
        texts = file.texts()
    origin = json.loads(texts["simulation"])
    simulation = Simulation(origin["example"], origin["seed"], Run.open(path).experiment.rig, speed)
    simulation.laboratory.restore(json.loads(texts["checkpoint"]))
    return take_up(Path(path), agree=agree, world=simulation, stand_in=simulation)
