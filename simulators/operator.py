"""A simulated operator, who has one pair of hands and takes time over each job."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from analysis.units import Unit
from simulators.laboratory import Laboratory
from still_control import Answer, Prompt
from still_control.records.entries import Record
from still_control.setup.roles import ROLES
from still_control.wording import usual_unit

_SECONDS = {
    "charge": 240.0,
    "seal": 120.0,
    "vent": 60.0,
    "sample": 45.0,
    "draw": 90.0,
    "read": 10.0,
}
_USUAL_SECONDS = 20.0
_JUDGEMENTS = {"query": "keep it", "suspect": "keep it", "failed check": "go on anyway"}
_PAN_STEP = 1e-7  # kg, where the rig has no balance of its own to say


class Operator:
    def __init__(self, laboratory: Laboratory) -> None:
        self._lab = laboratory
        self._busy: tuple[Prompt, float] | None = None  # with what, and until when
        self.automatic = True
        self.stops_at_alarm = False  # or else leaves the alarm to a person

    def takes(self, prompt: Prompt) -> bool:
        return self.automatic and (prompt.kind != "alarm" or self.stops_at_alarm)

    def attend(self, prompts: Sequence[Prompt], now: float) -> list[Answer]:
        waiting = list(filter(self.takes, prompts))
        urgent = waiting and waiting[0].priority == "alarm"
        if self._busy is None or self._busy[0] not in (waiting[:1] if urgent else waiting):
            first = next(iter(waiting), None)
            self._busy = (first, now + _SECONDS.get(first.kind, _USUAL_SECONDS)) if first else None
        if self._busy is None or now < self._busy[1]:
            return []
        prompt, self._busy = self._busy[0], None
        if prompt.kind == "alarm":
            return [Answer(prompt.id, "stop")]
        answer = _JUDGEMENTS.get(prompt.kind) or self.dial(prompt)
        if answer is None and prompt.unit is None:
            answer = prompt.choices[0]
        return [] if answer is None else [Answer(prompt.id, answer)]

    def dial(self, prompt: Prompt) -> str | None:
        """What a person would read off the instrument that a prompt asks about, if any."""
        if prompt.unit is None and prompt.kind != "read":
            return None
        if prompt.kind == "bench":
            self._present(prompt.subject)
        name = prompt.subject["role"]
        role, raw = self._lab.rig.roles.get(name), self._lab.raw(name)
        if raw is None:
            return None
        if prompt.unit is None:
            return "yes" if raw else "no"
        unit = (role and role.unit) or usual_unit(ROLES[name].quantities[0])
        return _on_scale(raw, unit, role.resolution if role else _PAN_STEP)

    def act(self, prompt: Prompt, answer: str) -> None:
        """Do what the prompt asked for, whoever has just said that it is done."""
        lab, still, subject = self._lab, self._lab.still, prompt.subject
        if prompt.unit is None and answer.strip() not in prompt.choices:
            return
        match prompt.kind:
            case "charge" if subject.get("specimen") in lab.bench.vials:
                still.charge(lab.bench.vials[subject["specimen"]])
            case "charge":
                lab.charge(subject["x"], subject["volume"])
            case "seal":
                still.seal()
            case "pressurise":
                still.seal(subject["pressure"])
            case "vent":
                still.unseal()
            case "set":
                self._turn_knob(subject["role"], subject["action"], subject["value"])
            case "bench":
                self._present(subject)

    def observe(self, records: Sequence[Record]) -> None:
        for record in records:
            if record.kind == "point":
                self._lab.take_point(record.data["number"])
            elif record.kind == "measurement" and record.data["signal"] == "titrant_volume":
                self._lab.bench.portion = None

    def _present(self, subject: Any) -> None:
        """Put a specimen where it is to be measured. Doing so twice pours nothing more."""
        lab, bench, vial, signal = (
            self._lab,
            self._lab.bench,
            subject["specimen"],
            subject["signal"],
        )
        bench.presented[subject["role"]] = vial
        if signal == "titrant_volume":
            bench.portion = bench.poured.get(f"{vial}/sample_mass")
        elif subject["role"] == "balance":
            aim = subject["aim"] or lab.apparatus.liquids.portion
            if f"{vial}/{signal}" not in bench.poured:
                bench.poured[f"{vial}/{signal}"] = aim * lab.random.gauss(1, 0.01)
            bench.pan = bench.poured[f"{vial}/{signal}"]
            if subject["aim"]:
                lab.pour(vial, int(signal.removeprefix("mass")) - 1, bench.pan)

    def _turn_knob(self, role: str, action: str, value: float) -> None:
        heater, manostat = self._lab.still.heater, self._lab.still.manostat
        match action:
            case "set_temperature":
                heater.mode, heater.setpoint = "temperature", value
            case "set_power":
                heater.mode, heater.power = "power", value
            case "heat_off":
                heater.mode = "off"
            case "set_pressure":
                manostat.mode, manostat.setpoint = "control", value
            case "pressure_off":
                manostat.mode = "off"
            case "vent":
                manostat.mode = "vent"
            case _:
                self._lab.switches[role].on = bool(value)


def _on_scale(raw: float, unit: Unit, resolution: float) -> str:
    shown = unit.from_si(raw)
    if not resolution:
        return f"{shown:.6g}"
    step = Decimal(f"{resolution / unit.scale:.6g}")
    return f"{math.floor(shown / float(step) + 0.5) * step:f}"
