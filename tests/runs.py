"""Short simulated runs, with a script that sees every cycle."""

import tomllib

import tomli_w

from simulators import EXAMPLES, start_demo
from still_control import Plan, Rig

DEMO = "acetone-propanol"


def merged(table, changes):
    """A change of None removes the key."""
    for key, value in changes.items():
        if value is None:
            table.pop(key, None)
        elif isinstance(value, dict) and isinstance(table.get(key), dict):
            merged(table[key], value)
        else:
            table[key] = value
    return table


def rig_text(example=DEMO, **changes):
    return tomli_w.dumps(merged(tomllib.loads(EXAMPLES[example].rig_text), changes))


def plan_text(example=DEMO, **changes):
    return tomli_w.dumps(merged(tomllib.loads(EXAMPLES[example].plan_text), changes))


def rig(example=DEMO, **changes):
    return Rig.from_text(rig_text(example, **changes))


def plan(example=DEMO, **changes):
    return Plan.from_text(plan_text(example, **changes), EXAMPLES[example].folder)


SHORT = {"charges": [0.4], "samples": {"standards": [0, 0.25, 0.5, 0.75, 1]}}


def short_demo(path, *, seed=1, rig=None, **changes):
    return start_demo(DEMO, path, seed=seed, rig=rig, plan=plan(**(SHORT | changes)))


def drive(runner, script):
    """Run, calling `script(view)` after every cycle. Gives the ending and all the records."""
    records, notice = [], runner.simulation.notice

    def each_cycle(prompts):
        notice(prompts)
        if not runner._campaign.ended:
            script(runner._campaign.view())

    runner.simulation.notice = each_cycle
    return runner.run(lambda update: records.extend(update.records)), records


def texts(records, kind):
    return [record.text for record in records if record.kind == kind]


def once(condition, action):
    """A script that acts the first time that its condition holds."""
    done = []

    def script(view):
        if not done and condition(view):
            done.append(view.time)
            action(view)

    script.done = done
    return script


def heating(view):
    return "pressure" in view.targets and view.targets.get("heater_power", 0) > 0


def scaled_errors(runner, results, names=("x", "y")):
    """Each error against the simulator's truth, over its stated uncertainty."""
    for point in results.points:
        truth = runner.simulation.truth(point.number)
        for name in names:
            values, spreads = getattr(point, name), getattr(point, f"u_{name}")
            if values is not None:
                independent = list(zip(values, truth[name], spreads, strict=True))[:-1]
                yield from ((value - true) / u for value, true, u in independent if u > 0)
