"""The steady-state detector's cost per reading and its memory, from a simulated day to ten.

python benchmarks/steady_cost.py
"""

import pickle
from time import process_time

import numpy as np

from still_control.steady import Detector

DAY = 86400.0
CHARGE = 7200.0  # s between the steps of a campaign


def main() -> None:
    for interval in (5.0, 10.0):
        times = np.arange(0, DAY, interval)
        signals = {"campaign": 100 * np.exp(-(times % CHARGE) / 600), "steady": 0 * times}
        for name, signal in signals.items():
            rng, detector = np.random.default_rng(0), Detector(1.0, 600.0)
            costs, sizes = [], []
            for day in range(10):
                values = signal + rng.normal(0, 0.3, times.size)
                readings = list(zip((times + day * DAY).tolist(), values.tolist(), strict=True))
                started = process_time()
                for time, value in readings:
                    detector.add(time, value)
                costs.append((process_time() - started) / times.size * 1e6)
                sizes.append(len(pickle.dumps(detector)) / 1000)
            print(
                f"{name:8} every {interval:2.0f} s: {costs[0]:3.0f} µs a reading on day 1, "
                f"{costs[-1]:3.0f} on day 10; state {sizes[0]:.0f} kB, then {sizes[-1]:.0f} kB"
            )


if __name__ == "__main__":
    main()
