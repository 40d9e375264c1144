"""Checks of the apparatus before a campaign: for leaks, and of the thermometer."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from still_control.decisions.context import Context
from still_control.decisions.handling import Handling
from still_control.decisions.prompts import Waiting
from still_control.setup.plan import Step
from still_control.wording import amount

GAS_SETTLES = 120.0  # s for gas that has been pumped or compressed to take the walls' temperature


def until_passed(context: Context, check: Callable[[], Waiting[bool]]) -> Waiting[None]:
    while not (yield from check()):
        text = context.journal.records[-1].text
        choices = ("repeat it", "go on anyway")
        if (yield from context.ask("failed check", text, choices=choices)) == "go on anyway":
            return


def leak_test(context: Context, handling: Handling, step: Step) -> Waiting[bool]:
    pressure, lasting = step.pressure or 0.0, step.time or 0.0
    yield from handling.cool()
    if "manostat" in context.rig.roles:
        yield from context.set("manostat", "set_pressure", pressure)
        yield from context.until(
            lambda: abs((context.channels.value("pressure") or 0.0) / pressure - 1) < 0.02,
            f"the pressure to reach {amount(pressure, 'pressure')}",
            3600.0,
        )
        yield from context.set("manostat", "pressure_off")
    else:
        text = f"Bring the empty still to {amount(pressure, 'pressure')}, and shut every valve."
        yield from context.ask("pressurise", text, subject={"pressure": pressure})
    yield from context.wait(GAS_SETTLES, "the gas to settle")

    began, trace = context.now, {}
    yield from context.fresh("pressure")

    def has_lasted() -> bool:
        if (latest := context.channels.latest["pressure"]).value is not None:
            trace[latest.time] = latest.value
        context.eta = began + lasting - context.now
        return context.eta <= 0

    yield from context.until(has_lasted, "the leak test to end", 2 * lasting)
    yield
    last = yield from context.fresh("pressure")
    trace[context.channels.latest["pressure"].time] = last
    rate = float(np.polyfit(np.array(list(trace)) - began, list(trace.values()), 1)[0])
    passed = abs(rate) <= step.max_leak
    moved, allowed = (amount(abs(value), "pressure_rate") for value in (rate, step.max_leak))
    context.journal.write(
        "check",
        f"Leak test {'passed' if passed else 'FAILED'}: {moved}, with {allowed} allowed.",
        check="leak test",
        value=rate,
        passed=passed,
    )
    return passed


def boiling_check(context: Context, handling: Handling, step: Step) -> Waiting[bool]:
    index, plan = step.component - 1, context.plan
    compound = context.experiment.compounds[index]
    held = context.notebook.contents if context.notebook.charge_is_intact else None
    pure = [float(other == index) for other in range(len(plan.components))]
    if not (held and held["charge"] == 0 and held["x"] == pure):
        yield from handling.vent()
        volume = amount(context.rig.still.charge_volume, "volume")
        yield from handling.load(
            0, pure, f"Charge the still with {volume} of pure {compound.name}."
        )
    for sealing in (other for other in plan.procedure.charge if other.do == "seal"):
        yield from handling.seal(sealing.text)

    def at_once() -> Waiting[bool]:
        yield from ()
        return True

    state = yield from handling.settle(
        step.pressure or plan.control.targets[0], "pressure", at_once
    )
    yield from handling.heat_off()
    read, pressure = (state["channels"][name]["mean"] for name in ("thermometer", "pressure"))
    error = read - float(compound.boiling_temperature(pressure))
    passed = abs(error) <= step.tolerance
    text = (
        f"Boiling check {'passed' if passed else 'FAILED'}: {compound.name} boiled at "
        f"{amount(read, 'temperature')} and {amount(pressure, 'pressure')}, {error:+.2f} K from "
        f"its vapour-pressure curve, with {step.tolerance:g} K allowed."
    )
    advice = " Check the liquid's purity and the gauge, or correct the thermometer's offset."
    context.journal.write(
        "check", text + advice * (not passed), check="boiling check", value=error, passed=passed
    )
    return passed
