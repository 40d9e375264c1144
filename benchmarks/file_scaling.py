"""Time and memory of reading, testing, reporting and exporting, at the usual size and ten times it.

Run: python benchmarks/file_scaling.py
"""

from __future__ import annotations

import cProfile
import gc
import tempfile
import time
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from analysis import Dataset, Mixture, make_model
from analysis.consistency import check
from analysis.export import export
from analysis.files import read_study, read_tables
from analysis.report import write_report
from analysis.study import Study, Table

Job = Callable[[], object]


def study_of(points: int, sets: int = 1, readings: int = 0) -> Study:
    model = make_model("nrtl", ("ethanol", "water"), {"b12": -50.0, "b21": 690.0})
    x1, random = np.linspace(0.02, 0.98, points), np.random.default_rng(0)
    datasets = []
    for pressure in np.geomspace(1e5, 1e4, sets):
        found = Mixture(model.compounds, model).bubble_temperature(np.c_[x1, 1 - x1], pressure)
        t = found.temperature + random.normal(0, 0.02, points)
        datasets.append(
            Dataset(("ethanol", "water"), t, found.pressure, found.x, found.y, "isobaric")
        )
    raw = Table(
        "Readings", ("t", "channel", "v"), lambda: ((n, "T", n / 7) for n in range(readings))
    )
    return Study("ethanol + water", "benchmark", tuple(datasets), raw=(raw,))


def jobs(folder: Path, scale: int) -> dict[str, Job]:
    many, one = study_of(25, sets=4 * scale), study_of(25 * scale)
    found: dict[str, Job] = {}
    for suffix in (".csv", ".xlsx", ".xml"):
        export(many, folder / f"in{scale}{suffix}")
        found[f"read {suffix}, 100 points"] = partial(read_study, folder / f"in{scale}{suffix}")
    log = "t/s;T/°C;p/kPa\n" + "".join(f"{n};78,{n % 97};101,3\n" for n in range(5000 * scale))
    found["read a log, 5,000 rows"] = lambda: [c.numbers() for c in read_tables(log)[0].columns]
    found["check, 25 points"] = partial(check, one.datasets[0])
    found["HTML report, 25 points"] = partial(write_report, one, folder / "r.html")
    found["PDF report, 25 points"] = partial(write_report, one, folder / "r.pdf")
    for suffix in (".csv", ".tex", ".xml"):
        found[f"export {suffix}, 100 points"] = partial(export, many, folder / f"out{suffix}")
    found["export .xlsx, 3,000 readings"] = partial(
        export, study_of(25, readings=3000 * scale), folder / "out.xlsx"
    )
    return found


def measure(job: Job) -> tuple[float, float, int]:
    """Seconds of CPU (best of three), peak megabytes, and calls, which no other load can blur."""
    seconds = min(timeit.repeat(job, "gc.enable()", time.process_time, 3, 1, {"gc": gc}))
    tracemalloc.start()
    with cProfile.Profile() as profile:
        job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6, sum(entry.callcount for entry in profile.getstats())


def main() -> None:
    print(f"{'':30}{'usual size':>20}{'ten times':>20}    time  memory   calls")
    with tempfile.TemporaryDirectory() as folder:
        small, large = jobs(Path(folder), 1), jobs(Path(folder), 10)
        for name, job in small.items():
            job()  # imports and caches
            (t1, m1, c1), (t10, m10, c10) = measure(job), measure(large[name])
            print(
                f"{name:30}{t1:9.3f} s{m1:6.1f} MB{t10:9.3f} s{m10:6.1f} MB"
                f"{t10 / t1:7.1f}×{m10 / m1:7.1f}×{c10 / c1:7.1f}×",
                flush=True,
            )


if __name__ == "__main__":
    main()
