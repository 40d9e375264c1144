"""How often 95 % intervals cover the truth, on synthetic data with known constants.

Usage: python benchmarks/interval_coverage.py [TRIALS]
"""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent))

import analysis
from tests.analysis.synthetic import binary, measure, mixture

STILL = {"T": 0.05, "P": 50, "x": 0.002, "y": 0.003}
ISOBAR, ISOTHERM = {"pressure": 101325.0}, {"temperature": 333.15}
NRTL = ("nrtl", {"b12": -50.0, "b21": 690.0})
MARGULES = ("margules", {"A12": 1.6, "A21": 0.85})
WILSON = ("wilson", {"Lambda12": 0.2, "Lambda21": 0.85})
SERIES = ("redlich-kister", {"A": 1.2, "B": -0.35, "C": 0.12})
P_X = ISOTHERM | {"with_y": False}
# Model and constants; how it is measured; how it is fitted.
CASES: dict[str, tuple[Any, dict[str, Any], dict[str, Any]]] = {
    "T-x-y, NRTL": (NRTL, ISOBAR | {"noise": STILL}, {}),
    "T-x-y, stated uncertainties": (NRTL, ISOBAR | {"noise": STILL, "stated": True}, {}),
    "T-x-y, noise mostly in T": (MARGULES, ISOBAR | {"noise": {"T": 0.5, "y": 0.001}}, {}),
    "T-x-y, 7 points": (
        MARGULES,
        ISOBAR | {"noise": STILL, "x": binary(np.linspace(0.1, 0.9, 7))},
        {},
    ),
    "T-x-y, least absolute": (MARGULES, ISOBAR | {"noise": STILL}, {"objective": "least-absolute"}),
    "T-x, Barker": (MARGULES, ISOBAR | {"noise": STILL}, {"objective": "barker"}),
    "P-x-y, Wilson": (WILSON, ISOTHERM | {"noise": STILL}, {}),
    "P-x, 0.3 % noise": (SERIES, P_X | {"noise": {"P%": 0.3}}, {}),
    "P-x, noisy end points": (
        SERIES,
        P_X | {"noise": {"P": 60}, "x": binary(np.linspace(0, 1, 17))},
        {},
    ),
}


def coverage(case: str, trials: int) -> dict[str, float]:
    """Shares of the intervals that held, and of the sound data sets that had a point flagged."""
    (model, constants), bench, options = CASES[case]
    truth, probes = mixture(model, constants), binary([0.1, 0.5, 0.9])
    condition = {key: bench[key] for key in ("temperature", "pressure") if key in bench}
    curve = truth.bubble_point(probes, **condition)
    held: dict[str, list[bool]] = {"constants": [], "γ∞": [], "curves": [], "flagged": []}
    for seed in range(trials):
        fit = analysis.fit(measure(truth, seed=seed, **bench), model, **options)
        held["constants"] += [
            low <= constants[k] <= high for k, (low, high) in fit.intervals.items()
        ]
        held["γ∞"] += [
            g.low <= truth.gamma_infinite(g.temperature, g.solute) <= g.high
            for g in fit.gamma_infinite
        ]
        band = fit.band(probes, **condition)
        free = "temperature" if "pressure" in condition else "pressure"
        gaps = np.r_[
            getattr(band.point, free) - getattr(curve, free), (band.point.y - curve.y)[:, 0]
        ]
        spread = np.r_[getattr(band, f"u_{free}"), band.u_y[:, 0]]
        held["curves"] += (np.abs(gaps) <= band.coverage_factor * spread).tolist()
        held["flagged"].append(bool(fit.suspects))
    return {name: float(np.mean(results)) for name, results in held.items()}


if __name__ == "__main__":
    count, missed = int(sys.argv[1]) if len(sys.argv) > 1 else 300, False
    print(f"{count} data sets a case")
    for name in CASES:
        shares = coverage(name, count)
        print(f"{name:30}", "  ".join(f"{k} {v:6.1%}" for k, v in shares.items()), flush=True)
        missed |= not all(0.9 <= shares[key] <= 0.98 for key in ("constants", "γ∞", "curves"))
    sys.exit("A share lies outside 90 to 98 %." if missed else 0)
