"""Seeded link faults against every built-in driver: python benchmarks/link_faults.py [-v] [SEED]

-v lists each reply that was corrupted into another valid one.
"""

import sys

from drivers.registry import BUILT_IN
from simulators.contract.bench import SETUPS, Bench
from simulators.contract.trial import Outcome, run_trial

FAULTS_PER_SETUP = 500


def row(name: str, outcomes: list[Outcome]) -> str:
    counts = [
        (o.faults, o.corruptions, o.failed, o.hung, o.unrecovered, len(o.wrong), len(o.exposed))
        for o in outcomes
    ]
    return f"{name:20}" + "".join(f"{sum(column):>13}" for column in zip(*counts, strict=True))


def main() -> None:
    seed = next((int(word) for word in sys.argv[1:] if word.isdigit()), 1)
    columns = ("faults", "corruptions", "failed calls", "hung", "unrecovered", "wrong", "exposed")
    print(f"{'model':20}" + "".join(f"{column:>13}" for column in columns))
    everything = []
    for number, model in enumerate(BUILT_IN):
        outcomes = [
            run_trial(Bench(model, settings, seed=100 * seed + number), FAULTS_PER_SETUP)
            for settings in SETUPS.get(model, [{}])
        ]
        everything += outcomes
        print(row(model, outcomes))
        for outcome in outcomes:
            for story in outcome.wrong:
                print(f"    WRONG {story}")
            for story in outcome.exposed if "-v" in sys.argv else ():
                print(f"    {story}")
    print(row("all", everything))


if __name__ == "__main__":
    main()
