"""Work at the bench: weighing and reading standards and samples, in any order, at any time."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from still_control.decisions.context import Context
from still_control.decisions.outputs import Command, Outcome
from still_control.decisions.prompts import Waiting, advance
from still_control.decisions.typed import implausible
from still_control.records.entries import Logged
from still_control.records.notebook import Specimen
from still_control.setup.roles import ROLES, role_of_signal
from still_control.wording import amount, usual_unit

_INSTRUCTIONS = {
    "refractive_index": ("Put {} on the refractometer.", "Read the refractive index of {}."),
    "density": ("Fill the density meter with {}.", "Read the density of {}."),
    "titrant_volume": ("Put a portion of {} in the titrator.", "Titrate {}, and read the volume."),
    "sample_mass": ("Tare a flask, and add a portion of {}.", "Weigh a portion of {} to titrate."),
}


def make_up(context: Context, name: str, kind: str, masses: Sequence[float]) -> None:
    """Put a standard or a charge on the bench, to be weighed out."""
    if name in context.notebook.specimens:
        return
    needs = [f"mass{index + 1}" for index, mass in enumerate(masses) if mass > 0]
    if kind == "standard":
        needs += context.experiment.sample_needs
    context.journal.write("specimen", name=name, kind=kind, needs=needs, aim=list(masses))


class Bench:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._work: dict[tuple[str, str, int], Waiting[None]] = {}
        self._revision = -1
        self._outcomes: dict[Command, Outcome | None] = {}

    @property
    def busy_roles(self) -> set[str]:
        return {command.role for command in self._outcomes}

    def accept(self, outcome: Outcome) -> None:
        if outcome.command in self._outcomes:
            self._outcomes[outcome.command] = outcome

    def step(self) -> None:
        self._list_work()
        for task in self._work.values():
            advance(task)
        if self._list_work():  # ask the next question in the cycle that answered the last
            self.step()

    def _list_work(self) -> bool:
        notebook = self._context.notebook
        if notebook.revision == self._revision:
            return False
        self._revision, old, self._work = notebook.revision, self._work, {}
        for order, specimen in enumerate(notebook.specimens.values()):
            if signal := specimen.next_signal:
                key = (specimen.name, signal, len(specimen.readings.get(signal, ())))
                self._work[key] = (
                    old.pop(key) if key in old else self._read(specimen, signal, order)
                )
        for task in old.values():
            task.close()
        return True

    def _read(self, specimen: Specimen, signal: str, order: int) -> Waiting[None]:
        context, name = self._context, role_of_signal(signal)
        role, quantity = context.rig.roles.get(name), ROLES[name].quantities[0]
        subject = {"specimen": specimen.name, "signal": signal, "role": name, "aim": None}
        if signal in _INSTRUCTIONS:
            aim, texts = None, [text.format(specimen.name) for text in _INSTRUCTIONS[signal]]
        else:
            index = int(signal.removeprefix("mass")) - 1
            aim = specimen.aim[index]
            pour = f"about {amount(aim, 'mass')} of {context.plan.components[index]}"
            add = f"{specimen.name}: tare the balance, and add {pour}."
            texts = [add, f"{add} Then read the balance."]
        fields = {"priority": "bench", "order": order, "subject": subject | {"aim": aim}}

        reading: tuple[float, float, float | None]
        if role is None or role.typed:
            unit = (role and role.unit) or usual_unit(quantity)
            doubt = partial(_doubt, quantity, aim)
            value = yield from context.prompts.ask_number("bench", texts[1], unit, doubt, **fields)
            reading = (value, role.resolution if role else 0.0, None)
        else:
            reading = yield from self._measure(name, texts[0], aim, fields)
        context.journal.write(
            "measurement",
            f"{specimen.name}: {signal.replace('_', ' ')} {amount(reading[0], quantity)}",
            specimen=specimen.name,
            signal=signal,
            **dict(zip(("value", "resolution", "temperature"), reading, strict=True)),
        )

    def _measure(
        self, role: str, text: str, aim: float | None, fields: dict
    ) -> Waiting[tuple[float, float, float | None]]:
        """The value, its resolution, and the sample's temperature if the instrument gives it."""
        context, quantity, problem = self._context, ROLES[role].quantities[0], ""
        while True:
            yield from context.prompts.ask("bench", text, problem=problem, **fields)
            command = Command(role, "measure")
            context.outputs.commands.append(command)
            self._outcomes[command] = None
            try:
                while (outcome := self._outcomes[command]) is None:
                    yield  # the driver holds the deadline
            finally:
                del self._outcomes[command]
            readings = {reading.quantity: reading for reading in reversed(outcome.readings)}
            reading = readings.get(quantity) or next(iter(outcome.readings), None)
            if reading is None or reading.quantity != quantity or reading.value is None:
                problem = outcome.error or (reading and reading.detail) or f"It gave no {quantity}."
                failed = Logged(context.now, role, None, None, "fault", problem)
                context.journal.readings.append(failed)
                continue
            context.journal.readings.append(Logged(context.now, role, reading.value, reading.value))
            if doubt := _doubt(quantity, aim, reading.value):
                query = f"It read {amount(reading.value, quantity)}, which {doubt}."
                choices = ("measure again", "keep it")
                choice = yield from context.prompts.ask("query", query, choices=choices, **fields)
                if choice != "keep it":
                    continue
            temperature = readings.get("temperature")
            return reading.value, reading.resolution, temperature.value if temperature else None


def _doubt(quantity: str, aim: float | None, value: float) -> str:
    if aim is not None and not 0.5 < value / aim < 1.5:
        return f"is far from the {amount(aim, 'mass')} asked for"
    return implausible(value, quantity)
