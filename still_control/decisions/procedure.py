"""Working through the agenda, one task at a time."""

from __future__ import annotations

from still_control.decisions import agenda
from still_control.decisions.alarms import make_safe
from still_control.decisions.context import Context, Overdue
from still_control.decisions.handling import Handling
from still_control.decisions.prompts import Waiting, advance
from still_control.decisions.reviews import Reviews
from still_control.decisions.steps import Steps
from still_control.errors import StillError
from still_control.records.amendments import Discard
from still_control.wording import amount, duration


class Procedure:
    def __init__(
        self, context: Context, steps: Steps, handling: Handling, reviews: Reviews
    ) -> None:
        self._context, self._steps = context, steps
        self._handling, self._reviews = handling, reviews
        self._remaining: list[agenda.Task] = []
        self._agenda_size = (-1, 0, 0)
        self._task: agenda.Task | None = None
        self._work: Waiting[None] | None = None
        self._began = context.now  # the present task
        self.activity = "Starting"
        self.finished = False

    @property
    def remaining(self) -> list[agenda.Task]:
        notebook = self._context.notebook
        repeats = sum(map(len, notebook.repeats.values()))
        size = (len(notebook.done), len(notebook.added_charges), repeats)
        if size != self._agenda_size:
            self._agenda_size = size
            self._remaining = agenda.remaining(self._context.plan, notebook)
        return self._remaining

    def interrupt(self) -> None:
        """The present task starts afresh when the procedure next moves."""
        if self._work is not None:
            self._work.close()
        self._work = None

    def skip(self) -> None:
        if not self.remaining:
            raise StillError("There is no step left to skip.")
        context, (task, *later) = self._context, self.remaining
        if task.step.do in ("cool", "vent") and later and not self._handling.is_cool():
            limit = amount(context.rig.still.open_below, "temperature")
            raise StillError(f"This step cannot be skipped until the still is below {limit}.")
        self.interrupt()
        keys = agenda.skipped_with(task, self.remaining)
        context.journal.write("skipped", f"Skipped: {self._steps.title(task)}.", tasks=keys)
        for unweighed in context.notebook.pending("charge"):
            context.amend(Discard(unweighed.name, "its charge was skipped."))

    def hold(self) -> None:
        """Even in a pause, a point is of the moment when its samples leave the still."""
        if self._handling.sampling:
            self._advance()

    def step(self) -> None:
        while not self.finished:
            task = next(iter(self.remaining), None)
            if self._work is None or task != self._task:
                self.interrupt()
                self._task, self._began = task, self._context.now
                self._work = self._steps.run(task) if task else self._wind_up()
                self.activity = self._steps.title(task) if task else "Finishing"
            if not self._advance():
                self._limit_the_wait_for_the_bench()
                return

    def _advance(self) -> bool:
        """Give the present task its turn, and say whether that has finished it."""
        if self._work is None or not advance(self._work):
            return False
        self._work = None
        if self._task is not None:
            self._context.journal.write("done", tasks=[self._task.key])
        return True

    def _limit_the_wait_for_the_bench(self) -> None:
        """Samples may wait for days, unless a heating still waits with them."""
        context, task = self._context, self._task
        if task and task.step.do == "analyse" and context.outputs.heating:
            waited = context.now - self._began
            if waited > context.plan.procedure.attend_within:
                raise Overdue(f"Nobody has analysed the samples for {duration(waited)}.")

    def _wind_up(self) -> Waiting[None]:
        context, reviews = self._context, self._reviews
        yield from self._handling.heat_off()
        self._handling.cleared = False  # a repeat may come hours later
        yield from make_safe(context, urgent=False)
        while not (context.outputs.confirmed(*context.rig.roles) and reviews.settled) or (
            context.notebook.pending()
        ):
            context.say(
                "the last readings at the bench" if context.notebook.pending() else "the fit"
            )
            yield
        advised = sum(bool(charge.get("advised")) for charge in context.notebook.added_charges)
        advice = reviews.results and reviews.results.advice
        if advice and advised < context.plan.advised_charges:
            context.journal.write(
                "charge added", advice.text, x=list(advice.x), target=advice.target, advised=True
            )
        else:
            self.finished = not self.remaining
