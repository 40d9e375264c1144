"""Each example's bench time, beside that of the shortest fixed wait that gets every point right.

python -m benchmarks.bench_time [EXAMPLE...]

A first campaign waits far too long, to learn when each point's true temperature and pressure come
within the plan's tolerances of their ends for good, and its condensate within 0.001. The longest
of those times is the fixed wait: one that only hindsight could choose. A second campaign uses it,
with the same control loops and the same order of charges, but with no faster warm-up.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from simulators import EXAMPLES, start_demo
from still_control import Plan, View
from tests import runs

CONDENSATE = 0.001
STUDIES_WAIT = {"colburn": 3600, "othmer": 7200, "glycol": 18000}  # s; the others state none


def campaign(example: str, plan: Plan) -> tuple[float, list[float], list[float]]:
    """Its bench time, each point's wait, and when each point had truly settled."""
    with tempfile.TemporaryDirectory() as folder:
        runner = start_demo(example, Path(folder) / "run.still", plan=plan)
        still, rows = runner.simulation.laboratory.still, []

        def note(view: View) -> None:
            rows.append((view.time, still.state.sensed, still.state.pressure, *still.condensate))

        ending, records = runs.drive(runner, note)
    assert ending.state == "finished"
    table, rules, truth = plan.table, plan.table.steady, np.array(rows)
    in_y = CONDENSATE if "vapor" in table.samples.phases else np.inf
    tolerances = [rules.temperature, rules.pressure, *[in_y] * len(table.components)]
    if table.control.hold == "nothing":  # the weather moves both, and is corrected for
        truth[:, 1] *= 1 + np.log(table.control.targets[0] / truth[:, 2]) / 13
        tolerances[1] = np.inf
    waits, settled = [], []
    for point in (record for record in records if record.kind == "point"):
        start = point.data["heated_from"]
        own = truth[(truth[:, 0] >= start) & (truth[:, 0] < point.time)]
        outside = (np.abs(own[:, 1:] - own[-1, 1:]) > tolerances).any(axis=1)
        waits.append(point.time - start)
        settled.append(own[outside, 0].max(initial=start) - start)
    return ending.time, waits, settled


def with_fixed_wait(example: str, seconds: float) -> Plan:
    # A boiling check would wait as long too, which is no part of the question.
    steps, steady = {"start": []}, {"fixed_wait": f"{seconds} s"}
    return runs.plan(example, control={"warm_up": None}, steady=steady, procedure=steps)


def compare(example: str) -> None:
    ours, waits, _ = campaign(example, runs.plan(example, procedure={"start": []}))
    _, _, settled = campaign(example, with_fixed_wait(example, 1.5 * max(waits)))
    fixed, _, _ = campaign(example, with_fixed_wait(example, max(settled)))
    text = (
        f"{example}: {ours / 3600:.1f} h, waiting {np.mean(waits) / 60:.0f} min a point; "
        f"shortest fixed wait {max(settled) / 60:.0f} min, {fixed / 3600:.1f} h; "
        f"ratio {ours / fixed:.2f}"
    )
    if wait := STUDIES_WAIT.get(example):
        theirs = fixed + len(waits) * (wait - max(settled))
        text += f"; to the study's {wait / 3600:g} h wait, {ours / theirs:.2f}"
    print(text, flush=True)


if __name__ == "__main__":
    for name in sys.argv[1:] or EXAMPLES:
        compare(name)
