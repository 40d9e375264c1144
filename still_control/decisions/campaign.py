"""One cycle of every decision, in the order that keeps the still safe."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from analysis import AnalysisError
from drivers import Reading
from still_control.decisions.alarms import UNSAFE, Alarms, allow_for_venting
from still_control.decisions.boiling import Boiling
from still_control.decisions.context import Context, Overdue
from still_control.decisions.control import Controller
from still_control.decisions.equilibrium import Equilibrium
from still_control.decisions.handling import Handling
from still_control.decisions.outputs import Command, Outcome
from still_control.decisions.procedure import Procedure
from still_control.decisions.prompts import Waiting, advance
from still_control.decisions.reviews import Reviews
from still_control.decisions.safety import Safety
from still_control.decisions.specimens import Bench
from still_control.decisions.steps import Steps
from still_control.errors import StillError
from still_control.messages import Answer, Override, Pause, Prompt, Skip, View
from still_control.records.amendments import Amendment
from still_control.records.notebook import Notebook
from still_control.results.review import Results
from still_control.setup.experiment import Experiment
from still_control.wording import amount, duration

ABANDONED = 72 * 3600.0  # s of a pause or an open prompt, after which a cold run closes


@dataclass(frozen=True)
class Polled:
    time: float
    instrument: str
    readings: tuple[Reading, ...]
    reconnects: int = 0  # how often its link has been made again


Request = Answer | Pause | Skip | Override | Amendment
Input = Polled | Outcome | Results | Request


class Campaign:
    """`agreed` stands for the operator's first agreement to heat, when a run is resumed.

    It does not stand for an alarm that nobody has seen to.
    """

    def __init__(
        self, experiment: Experiment, notebook: Notebook, now: float, *, agreed: bool = False
    ) -> None:
        context = self.context = Context(experiment, notebook, now)
        self._boiling = Boiling(context)
        self._controller = Controller(context, self._boiling)
        self._equilibrium = Equilibrium(context, self._boiling, self._controller)
        self._safety = Safety(context, self._boiling, self._equilibrium)
        self._alarms = Alarms(context, self._safety.faults)
        self._handling = Handling(context, self._controller, self._equilibrium, self._safety)
        self._handling.cleared = agreed and not notebook.alarm
        self._bench = Bench(context)
        self.reviews = Reviews(context)
        steps = Steps(context, self._handling, self._equilibrium)
        self._procedure = Procedure(context, steps, self._handling, self.reviews)
        self._held_since: float | None = None  # by a pause or an override
        self._paused_at: float | None = None
        self.ended: Literal["finished", "stopped"] | None = None
        allow_for_venting(context)  # as the last sitting ended
        # Whoever last used the heater may have left it on.
        self._opening: Waiting[None] | None = self._handling.heat_off()
        advance(self._opening)

    def step(self, now: float, inputs: Iterable[Input]) -> list[Command]:
        context = self.context
        context.journal.now = now
        context.channels.begin_cycle()
        for item in inputs:
            self._take(item)
        for instrument in context.channels.recovered:
            context.outputs.send_again(instrument)
        self._ask_for_typed_readings()
        context.outputs.step()
        self._boiling.step()
        self._equilibrium.step()
        for key, text in self._safety.faults().items():
            self._trip(key, text)
        if not self._alarms:
            self._proceed()
        self._alarms.step()
        self._bench.step()
        self.reviews.step()
        self._ask_for_typed_readings()
        context.outputs.step()

        waited, _ = context.prompts.longest_wait("alarm", "still", "bench")
        if self._paused_at is not None:
            waited = max(waited, now - self._paused_at)
        if self._procedure.finished:
            self.ended = "finished"
        elif self._alarms.stop_wanted or (waited > ABANDONED and not context.outputs.heating):
            self.ended = "stopped"
        return context.outputs.take()

    def record_only(self, now: float, inputs: Iterable[Input]) -> None:
        """Keep the readings and notes that arrive as a run stops."""
        self.context.journal.now = now
        for item in inputs:
            if not isinstance(item, Override | Skip | Pause):
                self._take(item)
        self.context.typed.step(wanted=False, heating=False)
        self._bench.step()

    def _ask_for_typed_readings(self) -> None:
        context, heating = self.context, self.context.outputs.heating
        context.typed.step(
            wanted=heating or context.watching or bool(self._alarms), heating=heating
        )

    def _proceed(self) -> None:
        context = self.context
        if self._opening and not advance(self._opening):
            return
        self._opening = None
        try:
            self._controller.step()
            if not self._held:
                self._held_since = None
                self._procedure.step()
                return
            self._procedure.hold()
            context.say("the run to be continued")
            if self._held_since is None or not context.outputs.heating:
                self._held_since = context.now
            if (held := context.now - self._held_since) > context.plan.procedure.attend_within:
                self._held_since = None
                raise Overdue(f"The run has been paused, and heating, for {duration(held)}.")
        except Overdue as overdue:
            self._trip("overdue", str(overdue))

    def _trip(self, key: str, text: str) -> None:
        self._procedure.interrupt()
        self._controller.stop()
        self._handling.cleared = False
        self._alarms.trip(key, text)

    def _take(self, item: Input) -> None:
        context = self.context
        match item:
            case Polled():
                context.channels.add_poll(
                    item.time, item.instrument, item.readings, item.reconnects
                )
            case Outcome():
                context.outputs.accept(item)
                self._bench.accept(item)
            case Results():
                self.reviews.accept(item)
            case _:
                try:
                    self._grant(item)
                except (StillError, AnalysisError) as error:
                    context.journal.write("refused", str(error))

    def _grant(self, request: Request) -> None:
        context = self.context
        match request:
            case Answer():
                context.prompts.answer(request)
            case Pause(paused):
                self._paused_at = context.now if paused else None
                context.journal.write("notice", "Paused." if paused else "Continued.")
            case Skip():
                self._procedure.skip()
                # What the skipped step was holding must not go on heating through the next.
                self._controller.stop()
                context.outputs.want(Command("heater", "heat_off"))
            case Override():
                self._override(request)
            case _:
                context.amend(request)

    def _override(self, request: Override) -> None:
        context, overrides = self.context, self._controller.overrides
        quantity, value = request.quantity, request.value
        role = "manostat" if quantity == "pressure" else "heater"
        if value is None:
            if overrides.pop(quantity, None) is not None:
                context.journal.write("notice", f"The {role} is back under the plan's control.")
                self._give_back()
            return
        if self._alarms:
            raise StillError("Nothing can be set by hand until the alarm is acknowledged.")
        if f"set_{quantity}" not in context.rig.abilities(role):
            raise StillError(f"This rig has no {role} whose {quantity} can be set.")
        if role == "heater" and (self._opening or not self._handling.cleared):
            raise StillError("The heater stays off until the charge and the coolant are confirmed.")
        actions = {"power": "set_power", "temperature": "set_temperature"}
        context.outputs.want(Command(role, actions.get(quantity, "set_pressure"), value))  # type: ignore[arg-type]
        for other in actions if role == "heater" else ():
            overrides.pop(other, None)
        overrides[quantity] = value
        context.journal.write("notice", f"Manual override: {quantity} {amount(value, quantity)}.")
        # The step starts again afterwards, so that nothing it had established is taken on trust.
        self._procedure.interrupt()

    def _give_back(self) -> None:
        if self._controller.overrides:
            return
        if self._controller.target is None:
            self.context.outputs.want(Command("heater", "heat_off"))
        else:
            self._controller.start(self._controller.target, self._controller.held)

    @property
    def _held(self) -> bool:
        return self._paused_at is not None or bool(self._controller.overrides)

    @property
    def heater_defies_us(self) -> bool:
        return self._alarms.has(UNSAFE)

    def prompts(self) -> tuple[Prompt, ...]:
        """An instrument that is measuring one sample is not offered the next."""
        busy = self._bench.busy_roles
        return tuple(p for p in self.context.prompts.open() if p.subject.get("role") not in busy)

    def view(self) -> View:
        context, controller = self.context, self._controller
        done = len(context.notebook.points)
        targets = {} if controller.target is None else {controller.channel: controller.target}
        channels = {"set_temperature": "heater", "set_power": "heater_power"}
        for command in (setting.command for setting in context.outputs.settings.values()):
            if command.action.startswith("set_") and command.role in ("heater", "manostat"):
                targets.setdefault(channels.get(command.action, "pressure"), command.value or 0.0)
        return View(
            time=context.now,
            state=self.ended
            or ("alarm" if self._alarms else "paused" if self._held else "running"),
            activity=self.ended.capitalize() if self.ended else self._procedure.activity,
            waiting_for="" if self.ended else context.waiting_for,
            eta=None if self.ended else context.eta,
            steady=self._equilibrium.steady and not self.ended,
            points_done=done,
            points_planned=done + sum(task.takes_point for task in self._procedure.remaining),
            readings=dict(context.channels.latest),
            targets={} if self.ended else targets,
            overrides=dict(controller.overrides),
            prompts=() if self.ended else self.prompts(),
            alarms=self._alarms.all(),
            results=self.reviews.results,
        )
