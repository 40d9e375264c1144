"""Mangled replies against every built-in driver: python benchmarks/link_fuzz.py [SEED]

It stops with a traceback if a driver raises anything but its own errors.
"""

import sys

from drivers.registry import BUILT_IN
from simulators.contract.bench import SETUPS, Bench
from simulators.contract.fuzz import fuzz

REPLIES_PER_SETUP = 3000


def main() -> None:
    seed = int(sys.argv[1]) if sys.argv[1:] else 1
    setups = [(model, settings) for model in BUILT_IN for settings in SETUPS.get(model, [{}])]
    for model, settings in setups:
        fuzz(Bench(model, settings, seed=seed), REPLIES_PER_SETUP)
    print(f"{len(setups) * REPLIES_PER_SETUP} mangled replies, {len(setups)} set-ups: none escaped")


if __name__ == "__main__":
    main()
