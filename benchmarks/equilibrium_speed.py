"""Bubble temperatures and an NRTL fit, side by side with phasepy and vle-thermo.

Needs the `bench` extra. Rounds are interleaved, and each figure is the best of its rounds, by the
wall clock, since vle-thermo uses every core.
"""

from __future__ import annotations

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import phasepy
import vle
from phasepy.equilibrium import bubbleTy
from phasepy.fit import fit_nrtl

import analysis
from analysis.files import ReadOptions, read_study
from analysis.units import ATMOSPHERE, GAS_CONSTANT

TABLE = Path(__file__).parent.parent / "tests" / "data" / "published" / "ethanol_water.csv"
NAMES = ("ethanol", "water")
ENERGIES = np.array([[0.0, -50.0], [690.0, 0.0]])  # NRTL's b/K


def best_times(
    jobs: dict[str, Callable[[], object]], rounds: int, inner: int = 1
) -> dict[str, float]:
    best = dict.fromkeys(jobs, np.inf)
    for _ in range(rounds):
        for name, job in jobs.items():
            for _ in range(1 if name == "phasepy" else inner):
                start = time.perf_counter()
                job()
                best[name] = min(best[name], time.perf_counter() - start)
    return best


def phasepy_mixture() -> phasepy.mixture:
    """With Antoine constants fitted to our own vapour pressures."""
    parts, t = [], np.linspace(345, 380, 15)
    for compound in map(analysis.find_compound, NAMES):
        a, b, c = analysis.fit_vapor_pressure(t, compound.vapor_pressure(t)).constants.values()
        tc, pc, vc = (
            compound.critical_temperature,
            compound.critical_pressure,
            compound.critical_volume,
        )
        critical = {"Tc": tc, "Pc": pc / 1e5, "Vc": vc * 1e6, "Zc": pc * vc / GAS_CONSTANT / tc}
        antoine = [a - np.log(1e5), b, c]
        parts.append(
            phasepy.component(compound.name, w=compound.acentric_factor, Ant=antoine, **critical)
        )
    return phasepy.mixture(*parts)


def report(title: str, best: dict[str, float], targets: dict[str, float]) -> bool:
    print(f"{title}: ours {best['ours'] * 1e3:.2f} ms")
    ratios = {name: best[name] / best["ours"] for name in targets}
    for name, ratio in ratios.items():
        print(
            f"  {name}: {best[name] * 1e3:.2f} ms, {ratio:.1f} times ours (target {targets[name]})"
        )
    return all(ratios[name] >= targets[name] for name in targets)


def bubble_points() -> bool:
    x = np.column_stack([np.linspace(0.001, 0.999, 1000), np.linspace(0.999, 0.001, 1000)])
    model = analysis.make_model("nrtl", NAMES, {"b12": ENERGIES[0, 1], "b21": ENERGIES[1, 0]})
    ours = analysis.Mixture(model.compounds, model)
    mixture = phasepy_mixture()
    mixture.NRTL(np.array([[0, 0.3], [0.3, 0]]), ENERGIES)
    theirs = phasepy.virialgamma(mixture, virialmodel="ideal_gas", actmodel="nrtl")
    system = vle.System(
        NAMES, vapor_model="ideal", liquid_model="activity", activity="nrtl",
        aij=ENERGIES * GAS_CONSTANT, alpha=0.3,
    )  # fmt: skip
    kilopascals = np.full(len(x), ATMOSPHERE / 1e3)
    jobs = {
        "ours": lambda: ours.bubble_temperature(x, ATMOSPHERE).temperature,
        "phasepy": lambda: [bubbleTy(row, 355.0, row, ATMOSPHERE / 1e5, theirs)[1] for row in x],
        "vle-thermo": lambda: system.bubble_temperature_batch(x, kilopascals).value,
    }
    met = report(
        "1,000 bubble temperatures", best_times(jobs, 7, 10), {"phasepy": 100, "vle-thermo": 1}
    )
    for name in ("phasepy", "vle-thermo"):
        print(f"  {name} differs by up to {np.abs(jobs[name]() - jobs['ours']()).max():.3f} K")
    return met


def nrtl_fit() -> bool:
    (data,) = read_study(TABLE, ReadOptions(components=NAMES)).datasets
    measured, mixture = (
        (data.x.T, data.y.T, data.temperature, data.pressure / 1e5),
        phasepy_mixture(),
    )
    jobs = {
        "ours": lambda: analysis.fit(data, "nrtl"),
        "phasepy": lambda: fit_nrtl([0.0, 0.0], mixture, measured, alpha_fixed=True, alpha0=0.3),
    }
    return report("NRTL fit to 21 T-x-y points", best_times(jobs, 7, 5), {"phasepy": 10})


def commands() -> bool:
    def run(*words: object) -> Callable[[], object]:
        line = [sys.executable, "-c", "from ui.cli import main; main()", *map(str, words)]
        return lambda: subprocess.run(line, check=True, capture_output=True)

    jobs = {
        "--help": run("--help"),
        "fit": run("fit", TABLE, "--components", *NAMES, "--model", "nrtl"),
    }
    best, limits = best_times(jobs, 3), {"--help": 0.3, "fit": 2.5}
    for name, limit in limits.items():
        print(f"still-control {name}: {best[name]:.2f} s (target {limit} s)")
    return all(best[name] < limit for name, limit in limits.items())


if __name__ == "__main__":
    sys.exit(0 if all([bubble_points(), nrtl_fit(), commands()]) else "A target was missed.")
