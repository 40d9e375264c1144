"""What every part of the decisions can see and use."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from still_control.decisions.channels import Channels
from still_control.decisions.journal import Journal
from still_control.decisions.outputs import Action, Command, Outputs
from still_control.decisions.prompts import Prompts, Waiting
from still_control.decisions.typed import TypedSensors
from still_control.records.amendments import Amendment, record_of
from still_control.records.notebook import Notebook
from still_control.setup.experiment import Experiment
from still_control.wording import duration


class Overdue(Exception):
    """A wait has passed its deadline. It becomes an alarm."""


class Context:
    def __init__(self, experiment: Experiment, notebook: Notebook, now: float) -> None:
        self.experiment = experiment
        self.rig, self.plan, self.notebook = experiment.rig, experiment.plan.table, notebook
        self.journal = Journal(notebook, now)
        self.channels = Channels(self.rig, self.journal)
        self.prompts = Prompts(self.journal)
        self.outputs = Outputs(self.rig, self.journal, self.prompts)
        self.typed = TypedSensors(self.rig, self.journal, self.channels, self.prompts)
        self.waiting_for = ""
        self.eta: float | None = None
        self.watching = False  # the present step needs the sensors' readings

    @property
    def now(self) -> float:
        return self.journal.now

    def say(self, waiting_for: str, eta: float | None = None) -> None:
        self.waiting_for, self.eta = waiting_for, eta

    def amend(self, amendment: Amendment) -> None:
        self.journal.add(record_of(amendment, self.experiment, self.notebook, self.now))

    def ask(self, kind: str, text: str, **fields: Any) -> Waiting[str | None]:
        self.say("the operator")
        return self.prompts.ask(kind, text, **fields)

    def until(self, holds: Callable[[], bool], what: str, within: float) -> Waiting[None]:
        """Wait for something that the sensors will show. `holds` may `say` more than `what`."""
        self.say(what)
        deadline, self.watching = self.now + within, True
        try:
            while not holds():
                if self.now > deadline:
                    raise Overdue(
                        f"Gave up after {duration(within)}, waiting for {self.waiting_for}."
                    )
                yield
        finally:
            self.watching = False

    def wait(self, seconds: float, what: str) -> Waiting[None]:
        end = self.now + seconds
        while self.now < end:
            self.say(what, end - self.now)
            yield

    def set(self, role: str, action: Action, value: float | None = None) -> Waiting[None]:
        """Set a role, if the rig has it, and wait for the read-back. Safety holds the deadline."""
        if role not in self.rig.roles:
            return
        self.outputs.want(Command(role, action, value))
        while not self.outputs.confirmed(role):
            filled = self.rig.roles[role]
            self.say("the operator" if filled.typed else f"the {filled.title.lower()} to confirm")
            yield

    def fresh(self, role: str) -> Waiting[float]:
        """A good reading taken from now on."""
        filled = self.rig.roles[role]
        for needed in self.channels.lacking(filled):
            yield from self.fresh(needed)
        asked = self.now
        self.typed.ask_now(role)
        yield from self.until(
            lambda: self.channels.value_since(role, asked) is not None,
            f"a reading of the {filled.title.lower()}",
            self.plan.procedure.attend_within if filled.typed else 2 * filled.stale_after,
        )
        return self.channels.latest[role].value or 0.0
