"""Each example's campaign against the simulator's truth: are the stated uncertainties true?

python -m benchmarks.demo_truth [SEEDS [EXAMPLE...]]
"""

import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np

from simulators import EXAMPLES, start_demo
from still_control import Run
from tests.runs import scaled_errors


def measure(example: str, seeds: int) -> None:
    errors, seconds, simulated, good, planned = defaultdict(list), [], [], 0, 0
    for seed in range(1, seeds + 1):
        with tempfile.TemporaryDirectory() as folder:
            began = time.perf_counter()
            runner = start_demo(example, Path(folder) / "run.still", seed=seed)
            ending = runner.run()
            seconds.append(time.perf_counter() - began)
            results = Run.open(runner.path).results()
        assert ending.state == "finished", f"{example} stopped with seed {seed}"
        simulated.append(ending.time)
        planned += len(results.points)
        good += sum(point.status == "ok" for point in results.points)
        for name in "xy":
            errors[name] += scaled_errors(runner, results, [name])
        for point in results.points:
            truth = runner.simulation.truth(point.number)
            temperature, pressure = point.as_measured or (point.temperature, point.pressure)
            errors["T"].append((temperature - truth["temperature"]) / point.u_temperature)
            errors["P"].append((pressure - truth["pressure"]) / point.u_pressure)
    spread = ", ".join(f"{k} {np.sqrt(np.mean(np.square(v))):.2f}" for k, v in errors.items() if v)
    print(
        f"{example}: {good} of {planned} points in {seeds} runs; error/u RMS: {spread}; "
        f"{np.mean(simulated) / 3600:.1f} h in {np.mean(seconds):.0f} s, "
        f"{sum(simulated) / sum(seconds):.0f} times real time",
        flush=True,
    )


if __name__ == "__main__":
    for name in sys.argv[2:] or EXAMPLES:
        measure(name, int(sys.argv[1]) if sys.argv[1:] else 3)
