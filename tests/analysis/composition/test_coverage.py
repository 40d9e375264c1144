"""Short runs of benchmarks/composition_coverage.py."""

import numpy as np
import pytest

from analysis import Dataset, activity_coefficients
from analysis.composition import activity_budget
from benchmarks.composition_coverage import measure


@pytest.mark.parametrize(
    ("method", "calibrations"),
    [
        ("refractive-index", 30),
        ("maximum", 100),
        ("density", 30),
        ("titrant-curve", 30),
        ("titration-by-mass", 100),
        ("titration-by-aliquot", 100),
        ("ternary-edges", 20),
        ("ternary-density", 15),
    ],
)
def test_95_percent_intervals_cover_the_truth(method, calibrations):
    assert 0.90 <= measure(method, calibrations)["coverage"] <= 0.98


def test_uncertainty_of_gamma_matches_a_simulation():
    count, rng = 4000, np.random.default_rng(1)
    u = {"temperature": 0.2, "pressure": 500.0, "x": 0.002, "y": 0.004}
    x1, y1 = rng.normal(0.3, u["x"], count), rng.normal(0.62, u["y"], count)
    points = Dataset(
        ("acetone", "2-propanol"),
        rng.normal(340.4, u["temperature"], count),
        rng.normal(101325, u["pressure"], count),
        np.column_stack([x1, 1 - x1]),
        np.column_stack([y1, 1 - y1]),
        **{f"u_{k}": np.full((count, 2) if k in "xy" else count, v) for k, v in u.items()},
    )
    budget = activity_budget(points)
    spread = activity_coefficients(points).std(axis=0)
    assert budget.u.mean(axis=0) == pytest.approx(spread, rel=0.03)
    assert budget.dominant(0, 1) == "y"
