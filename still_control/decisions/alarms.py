"""Latched alarms, and the way to the safe state and back."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from still_control.decisions.context import Context
from still_control.decisions.outputs import instruction, safe_commands
from still_control.decisions.prompts import Waiting, advance
from still_control.messages import Alarm
from still_control.wording import by_hand

UNSAFE = "heater on"  # the key of the one fault that the safe state cannot mend
IN_ORDER_FOR = 5.0  # s that one action may hold up the next, so that a dead link blocks nothing


def allow_for_venting(context: Context) -> None:
    """A safe state that vents lets gas into a sealed still, which must then be sealed afresh."""
    sealed = any(step.do == "seal" for step in context.plan.procedure.charge)
    if sealed and "vent" in context.rig.safe_state and context.notebook.charge_is_intact:
        context.journal.write("opened", "The safe state vents the still, so its seal is lost.")


def make_safe(context: Context, *, urgent: bool) -> Waiting[None]:
    """Start each action of the safe state in turn. Outputs keeps at them until confirmed."""
    allow_for_venting(context)
    for command in safe_commands(context.rig):
        typed = context.rig.roles[command.role].typed
        context.outputs.want(command, again=not typed, urgent=urgent)
        setting, limit = context.outputs.settings[command.role], context.now + IN_ORDER_FOR
        while not (typed or setting.confirmed_at is not None or setting.error):
            if context.now >= limit:
                break
            yield


class Alarms:
    def __init__(self, context: Context, faults: Callable[[], Mapping[str, str]]) -> None:
        self._context, self._faults = context, faults
        self._latched: dict[str, Alarm] = {}
        self._loud: dict[str, Alarm] = {}  # by role
        self._securing: Waiting[None] | None = None
        self._asking: Waiting[None] | None = None
        self._secured = False
        self.stop_wanted = False

    def __bool__(self) -> bool:
        return bool(self._latched)

    def has(self, key: str) -> bool:
        return key in self._latched

    def all(self) -> tuple[Alarm, ...]:
        alarms = (*self._loud.values(), *self._latched.values())
        return tuple(sorted(alarms, key=lambda alarm: not alarm.loud))

    def trip(self, key: str, text: str) -> None:
        if key in self._latched:
            return
        self._latched[key] = Alarm(self._context.now, text, loud=key == UNSAFE)
        self._context.journal.write("alarm", text, key=key, loud=key == UNSAFE)
        self._securing, self._secured = make_safe(self._context, urgent=True), False
        self._asking = self._asking or self._until_acknowledged()

    def step(self) -> None:
        if not self._latched:
            return
        if self._securing and advance(self._securing):
            self._securing = None
        if self._securing is None:
            self._check_read_back()
        self._context.say("the alarm to be acknowledged")
        if self._asking and advance(self._asking):
            self._asking = None

    def _check_read_back(self) -> None:
        context, waiting = self._context, False
        for role in {command.role: None for command in safe_commands(context.rig)}:
            setting = context.outputs.settings[role]
            if setting.confirmed_at is not None:
                self._loud.pop(role, None)
                continue
            waiting = True
            overdue = setting.error or context.now - setting.since > 3 * IN_ORDER_FOR
            if role not in self._loud and (overdue or setting.asking):
                text = by_hand(instruction(context.rig, setting.command))
                self._loud[role] = Alarm(context.now, text, loud=True)
                context.journal.write("alarm", text, key=f"{role} unsafe", loud=True)
        if not waiting and not self._secured and UNSAFE not in self._latched:
            context.journal.write("safe", "The safe state is confirmed.")
        self._secured = not waiting

    def _until_acknowledged(self) -> Waiting[None]:
        problem = ""
        while True:
            choice = yield from self._context.prompts.ask(
                "alarm",
                "An alarm has halted the run. Mend its cause, then continue, or stop.",
                choices=("continue", "stop"),
                priority="alarm",
                order=1,
                problem=problem,
            )
            if choice == "stop":
                self.stop_wanted = True
                return
            problem = " ".join([*self._faults().values(), *(a.text for a in self._loud.values())])
            if not problem and self._secured:
                self._latched.clear()
                self._context.journal.write("acknowledged", "The alarm was acknowledged.")
                return
            problem = problem or "The safe state is not confirmed yet."
