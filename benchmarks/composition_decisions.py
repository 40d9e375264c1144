"""How often the charge and the boiling temperature settle a reading with two answers, and rightly.

    python -m benchmarks.composition_decisions [CALIBRATIONS]

Ethanol + water at 1 atm. The truth is NRTL fitted to the published isobar, which is not the model
that the decision uses. From 2 to 25 % of the charge has boiled over.
"""

from __future__ import annotations

import sys
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from analysis import fit
from analysis.composition import Standard, calibrate
from analysis.files import ReadOptions, read_study
from benchmarks.composition_coverage import METHODS, read

_ISOBAR = Path(__file__).parents[1] / "tests/data/published/ethanol_water.csv"
_STANDARDS = (0, 0.03, 0.07, 0.12, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)
CLUES = (("charge", "boiling"), ("charge",), ("boiling",))


def measure(calibrations: int, samples: int = 15) -> Counter[tuple[tuple[str, ...], str, str]]:
    """Counts by clues, phase and outcome: "right", "wrong" or "undecided"."""
    method, rng = METHODS["maximum"], np.random.default_rng(1)
    isobar = read_study(_ISOBAR, ReadOptions(components=method.names, pressure=101325.0))
    mixture = fit(isobar.datasets[0], "nrtl").mixture
    counts: Counter[tuple[tuple[str, ...], str, str]] = Counter()
    for _ in range(calibrations):
        mixtures = [np.array([x1, 1 - x1]) for x1 in _STANDARDS]
        standards = [Standard(x=x, readings=read(method, rng, x, False)) for x in mixtures]
        calibration = calibrate(method.names, standards)
        for x1 in rng.uniform(0.03, 0.99, samples):
            true = mixture.bubble_temperature(np.array([x1, 1 - x1]), 101325.0)
            boiled_over = rng.uniform(0.02, 0.25)
            known: dict[str, Any] = {
                "charge": (1 - boiled_over) * true.x + boiled_over * true.y,
                "boiling": (rng.normal(float(true.temperature), 0.1), 101325.0),
            }
            for clues in CLUES:
                given = {name: known[name] for name in clues}
                for phase, x in (("liquid", true.x), ("vapor", true.y)):
                    found = calibration.compose(read(method, rng, x, True), phase=phase, **given)
                    given["liquid"] = found
                    if found.status == "ambiguous":
                        counts[clues, phase, "undecided"] += 1
                    elif found.decided_by:
                        nearest = min(found.candidates, key=lambda c, x=x: abs(c[0] - x[0]))
                        counts[clues, phase, "right" if nearest == found.x else "wrong"] += 1
    return counts


if __name__ == "__main__":
    outcomes = measure(int(sys.argv[1]) if len(sys.argv) > 1 else 40)
    print(f"{'known':20} {'phase':7} right  wrong  undecided")
    for names in CLUES:
        for sampled in ("liquid", "vapor"):
            row = [outcomes[names, sampled, key] for key in ("right", "wrong", "undecided")]
            print(f"{' and '.join(names):20} {sampled:7} {row[0]:5} {row[1]:6} {row[2]:10}")
