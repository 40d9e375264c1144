"""Working through the agenda, one task at a time."""

from __future__ import annotations

from still_control.decisions import agenda
from still_control.decisions.alarms import make_safe
from still_control.decisions.context import Context
from still_control.decisions.handling import Handling
from still_control.decisions.prompts import Waiting, advance
from still_control.decisions.reviews import Reviews
from still_control.decisions.steps import Steps
from still_control.errors import StillError


class Procedure:
    def __init__(
        self, context: Context, steps: Steps, handling: Handling, reviews: Reviews
    ) -> None:
        self._context, self._steps, self._handling, self._reviews = (
            context,
            steps,
            handling,
            reviews,
        )
        self._remaining: list[agenda.Task] = []
        self._agenda_size = (-1, 0, 0)
        self._task: agenda.Task | None = None
        self._work: Waiting[None] | None = None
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
        task = self.remaining[0]
        keys = agenda.skipped_with(task, self.remaining)
        self._context.journal.write("skipped", f"Skipped: {self._steps.title(task)}.", tasks=keys)

    def step(self) -> None:
        while not self.finished:
            task = next(iter(self.remaining), None)
            if self._work is None or task != self._task:
                self.interrupt()
                self._task = task
                self._work = self._steps.run(task) if task else self._wind_up()
                self.activity = self._steps.title(task) if task else "Finishing"
            if not advance(self._work):
                return
            self._work = None
            if task is not None:
                self._context.journal.write("done", tasks=[task.key])

    def _wind_up(self) -> Waiting[None]:
        context, reviews = self._context, self._reviews
        yield from self._handling.heat_off()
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
