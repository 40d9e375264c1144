"""How often each consistency test fails sound data, and data with spoiled vapour samples.

Run: python benchmarks/consistency_rates.py
"""

from __future__ import annotations

from collections import Counter

import numpy as np

from analysis import Dataset, Mixture, make_model
from analysis.consistency import check

SEEDS = 20
SYSTEMS = (
    ("nrtl", ("ethanol", "water"), {"b12": -50.0, "b21": 690.0}),
    ("wilson", ("acetone", "2-propanol"), {"dlambda12": 410.0, "dlambda21": 1800.0}),
    ("margules", ("acetone", "chloroform"), {"A12": -0.8, "A21": -0.6}),
)
X1 = np.linspace(0.04, 0.96, 15)


def sample(mixture: Mixture, is_isobar: bool, bias: float, seed: int) -> Dataset:
    condition = {"pressure": 101325.0} if is_isobar else {"temperature": 340.0}
    true = mixture.bubble_point(np.c_[X1, 1 - X1], **condition)
    t, p, x, y = np.random.default_rng(seed).normal(size=(4, len(X1)))
    x1, y1 = X1 + 0.0005 * x, true.y[:, 0] + 0.001 * y + bias
    return Dataset(
        tuple(compound.name for compound in mixture.compounds),
        true.temperature + 0.02 * t,
        true.pressure * (1 + 0.0005 * p),
        np.c_[x1, 1 - x1],
        np.c_[y1, 1 - y1],
        "isobaric" if is_isobar else "isothermal",
    )


def main() -> None:
    failed, ran = Counter[tuple[str, bool, float]](), Counter[tuple[str, bool, float]]()
    cases = [(is_isobar, bias) for bias in (0.0, -0.02) for is_isobar in (True, False)]
    for name, components, constants in SYSTEMS:
        model = make_model(name, components, constants)
        for case in cases:
            for seed in range(SEEDS):
                tests = check(sample(Mixture(model.compounds, model), *case, seed)).tests
                for test in tests.values():
                    ran[test.name, *case] += test.verdict != "not applicable"
                    failed[test.name, *case] += test.verdict == "fail"
    print(f"{'Failures':20}  sound isobar  sound isotherm  spoiled isobar  spoiled isotherm")
    for name in tests:
        cells = (f"{failed[name, *case]} of {ran[name, *case]}" for case in cases)
        print(f"{name:18}" + "".join(f"{cell:>16}" for cell in cells))


if __name__ == "__main__":
    main()
