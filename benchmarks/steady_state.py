"""How often, and how soon, the steady-state detector is right, on traces whose truth is known.

python benchmarks/steady_state.py [FIRST_SEED [COUNT]]

The detector's constants were chosen on seeds below 200,000.
"""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from still_control.steady import Detector

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.still_control.steady.traces import FLAWS, KINDS, TRUTH_TIMES, WINDOW, Score, make_trace

SETTINGS = ("default", "given")


def main(first_seed: int = 400_000, count: int = 1008) -> None:
    scores: dict[tuple[str, str], Score] = defaultdict(Score)
    errors, bounded, waits = [], [], []
    for seed in range(first_seed, first_seed + count):
        trace = make_trace(seed)
        for setting, slowest in zip(SETTINGS, (None, trace.slowest), strict=True):
            detector, called, promised = Detector(1.0, WINDOW, slowest), None, []
            for time, value in trace.readings():
                verdict = detector.add(time, value)
                if verdict.steady:
                    called = time
                    break
                if time > WINDOW and verdict.eta is not None:
                    promised.append((time, verdict.eta))
            for group in ("all", trace.kind, trace.flaw):
                scores[setting, group].count(trace, called)
            if called is None or trace.earliest is None:
                continue
            window = trace.times[(trace.times >= called - WINDOW) & (trace.times <= called)]
            true_mean = np.interp(window, TRUTH_TIMES, trace.truth).mean()
            errors.append((verdict.mean - true_mean) / verdict.u_mean)
            bounded.append(abs(true_mean) <= verdict.drift_bound)
            if promised:
                time, eta = promised[len(promised) // 2]
                waits.append(eta / (called - time))

    print(f"Seeds {first_seed} to {first_seed + count - 1}; time is a median over the earliest.")
    print(f"{'':22}" + "".join(f"{'slowest ' + setting:>24}" for setting in SETTINGS))
    print(f"{'':14}{'traces':>8}" + f"{'wrong':>9}{'missed':>8}{'time':>7}" * 2)
    for group in ("all", *(kind.__name__ for kind in KINDS), *FLAWS):
        row = [scores[setting, group] for setting in SETTINGS]
        cells = "".join(f"{s.wrong:9}{s.missed:8}{s.median_ratio:7.2f}" for s in row)
        print(f"{group:14}{row[0].traces:8}{cells}".replace("nan", "  -"))
    for setting in SETTINGS:
        ratios = np.array(scores[setting, "all"].ratios)
        print(
            f"slowest {setting}: {np.mean(ratios < 1):.1%} of right calls precede the earliest "
            f"time, and {np.mean(ratios < 0.9):.1%} by over a tenth"
        )
    print(f"RMS of the mean's error over u_mean: {np.sqrt(np.mean(np.square(errors))):.2f}")
    print(f"drift_bound covers the window's true offset in {np.mean(bounded):.1%} of calls")
    within = np.mean(np.abs(np.log2(waits)) <= 1)
    print(f"Halfway through, the estimated wait is within a factor of two in {within:.0%}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
