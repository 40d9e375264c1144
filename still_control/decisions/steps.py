"""What each step of a procedure does."""

from __future__ import annotations

from functools import partial

from still_control.decisions import checks
from still_control.decisions.agenda import PlannedCharge, Task
from still_control.decisions.context import Context
from still_control.decisions.equilibrium import Equilibrium
from still_control.decisions.handling import Handling
from still_control.decisions.prompts import Waiting
from still_control.decisions.specimens import make_up
from still_control.wording import amount, duration, mixture, sample_name


class Steps:
    def __init__(self, context: Context, handling: Handling, equilibrium: Equilibrium) -> None:
        self._context, self._handling, self._equilibrium = context, handling, equilibrium

    def title(self, task: Task) -> str:
        doing = {"ask": "checklist", "measure": "measuring", "isolate": "measuring"}
        name = doing.get(task.step.do, task.step.do)
        if task.charge is None:
            return name.capitalize()
        if task.target is not None:
            name += f" at {amount(task.target, self._context.plan.control.quantity)}"
        elif name == "charge":
            name = "loading"
        return f"Charge {task.charge.number} ({mixture(task.charge.x)}): {name}"

    def run(self, task: Task) -> Waiting[None]:
        context, handling, step = self._context, self._handling, task.step
        match step.do, task.charge:
            case "standards", _:
                self._make_standards()
            case "leak test" | "boiling check", _:
                check = checks.leak_test if step.do == "leak test" else checks.boiling_check
                yield from checks.until_passed(context, partial(check, context, handling, step))
            case "charge", PlannedCharge() as charge:
                yield from self._charge(charge, step.text)
            case "measure" | "isolate", PlannedCharge() as charge:
                yield from self._measure(task, charge)
            case "draw", _:
                yield from self._draw(task)
            case "analyse", _:
                yield from self._while_on_bench("sample", "the samples to be analysed")
            case "seal", _:
                yield from handling.seal(step.text)
            case "heat off", _:
                yield from handling.heat_off()
            case "cool", _:
                yield from handling.cool()
            case "vent", _:
                yield from handling.vent()
            case "wait", _:
                lasting = step.time or 0.0
                yield from context.wait(lasting, step.text or f"{duration(lasting)} to pass")
            case _:
                yield from context.ask("ask", step.text, checklist=step.checklist)

    def _make_standards(self) -> None:
        experiment, samples = self._context.experiment, self._context.plan.samples
        for number, x in enumerate(samples.standards, start=1):
            masses = experiment.shares_of(samples.standard_mass, x)
            make_up(self._context, f"Standard {number}", "standard", masses)

    def _while_on_bench(self, kind: str, what: str) -> Waiting[None]:
        """The campaign holds the deadline, as it does for every prompt."""
        while self._context.notebook.pending(kind):
            self._context.say(what)
            yield

    def _charge(self, charge: PlannedCharge, remark: str) -> Waiting[None]:
        context, volume = self._context, self._context.rig.still.charge_volume
        masses, name = context.experiment.masses(charge.x, volume), f"Charge {charge.number}"
        weighed = not context.plan.samples.phases
        if weighed:  # its weights are all that tells the composition
            make_up(context, name, "charge", masses)
        yield from self._handling.vent()
        if weighed:
            yield from self._while_on_bench("charge", "the charge to be weighed")
            text = f"Empty and dry the cell, and put {name} into it."
        else:
            parts = zip(masses, context.plan.components, strict=True)
            recipe = " and ".join(f"{mass * 1e3:.1f} g of {what}" for mass, what in parts if mass)
            text = f"{name}: fill the empty still with {recipe}."
            if held := context.notebook.contents:
                change = context.experiment.drain_and_add(held["x"], charge.x, volume)
                text += f" Or return the condensate to the boiler, {change}."
        yield from self._handling.load(
            charge.number, charge.x, f"{text} {remark}".strip(), specimen=name
        )

    def _measure(self, task: Task, charge: PlannedCharge) -> Waiting[None]:
        context, plan = self._context, self._context.plan
        held = context.notebook.contents
        if not (held and held["charge"] == charge.number and context.notebook.charge_is_intact):
            # The still was opened since it was charged, so its charge is put in order again.
            yield from self._charge(charge, "")
            for step in (step for step in plan.procedure.charge if step.do == "seal"):
                yield from self._handling.seal(step.text)
        number = len(context.notebook.points) + 1
        state = yield from self._handling.settle(
            task.target or 0.0, plan.control.quantity, partial(self._take, task, number)
        )
        temperature, pressure = (state["channels"][c]["mean"] for c in ("thermometer", "pressure"))
        conditions = f"{amount(temperature, 'temperature')}, {amount(pressure, 'pressure')}"
        context.journal.write(
            "point",
            f"Point {number}: {conditions}.",
            number=number,
            charge=charge.number,
            x=list(charge.x),
            target=task.target,
            **state,
        )
        if task.step.do == "measure":
            self._label_samples(number)

    def _take(self, task: Task, number: int) -> Waiting[bool]:
        """Part the samples from the still while it is steady. False if that ends first."""
        context, phases = self._context, self._context.plan.samples.phases
        if not phases:
            return True
        if task.step.do == "isolate" and "sample_valve" in context.rig.roles:
            yield from context.set("sample_valve", "set_switch", True)
            if self._equilibrium.steady:
                context.journal.write("ready", f"The samples of point {number} are isolated.")
                return True
            yield from context.set("sample_valve", "set_switch", False)
            return False
        context.journal.write("ready", f"Point {number} is steady, and ready to sample.")
        if task.step.do == "isolate":
            text = "The still is steady. Close the valves that isolate the samples, now."
        else:
            text = f"The still is steady. {self._drawing(number)}"
        answer = yield from context.ask(
            "sample",
            f"{text} {task.step.text}".strip(),
            checklist=task.step.checklist,
            subject={"point": number},
            as_long_as=lambda: self._equilibrium.steady,
        )
        if answer is None:
            context.journal.write("notice", "Do not sample yet. Discard anything already drawn.")
        return answer is not None and self._equilibrium.steady

    def _drawing(self, number: int) -> str:
        phases = self._context.plan.samples.phases
        vials = " and ".join(f'"{sample_name(number, phase)}"' for phase in phases)
        what = "the liquid, then the condensate" if len(phases) == 2 else "the liquid"
        return f"Draw {what}, into {'vials' if len(phases) == 2 else 'a vial'} marked {vials}."

    def _draw(self, task: Task) -> Waiting[None]:
        number = len(self._context.notebook.points)
        text = f"{self._drawing(number)} {task.step.text}".strip()
        yield from self._context.ask("draw", text, checklist=task.step.checklist)
        self._label_samples(number)

    def _label_samples(self, number: int) -> None:
        for phase in self._context.plan.samples.phases:
            self._context.journal.write(
                "specimen",
                name=sample_name(number, phase),
                kind="sample",
                needs=self._context.experiment.sample_needs,
                point=number,
                phase=phase,
            )
