"""Kill a demo's process at random moments, and resume it. The benchmark does so 100 times."""

import json
import random
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from simulators import resume_demo
from still_control import Run
from tests import runs

CHARGES = [0.2, 0.5, 0.8]


@dataclass
class Tally:
    kills: int = 0
    runs: int = 0
    shown: int = 0
    missing: int = 0
    unfinished: int = 0


def kill_and_resume(folder, kills, seed):
    chance, tally = random.Random(seed), Tally()
    while tally.kills < kills:
        tally.runs += 1
        path, shown = folder / f"run-{tally.runs}.still", set()
        while not (path.exists() and Run.open(path).state == "finished"):
            command = [sys.executable, "-m", "tests.kills", str(path), str(tally.runs)]
            root = Path(__file__).parent.parent
            with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, text=True) as child:
                lines = [child.stdout.readline()]
                if tally.kills < kills:
                    time.sleep(chance.uniform(0, 0.8))
                    tally.kills += child.poll() is None
                    child.kill()
                lines += child.stdout.readlines()
            assert lines[0], "the run did not start"
            shown.update(tuple(json.loads(line)) for line in lines if line.endswith("\n"))
        run = Run.open(path)
        tally.shown += len(shown)
        tally.missing += len(shown - set(map(tuple, run.readings())))
        points = run.results().points
        tally.unfinished += [(p.charge, p.status) for p in points] != [(n, "ok") for n in (1, 2, 3)]
    return tally


def _show(update):
    sys.stdout.writelines(json.dumps(reading) + "\n" for reading in update.readings)
    sys.stdout.flush()


if __name__ == "__main__":
    path, seed = Path(sys.argv[1]), int(sys.argv[2])
    if path.exists():
        resume_demo(path, agree=True).run(_show)
    else:
        runs.short_demo(path, seed=seed, charges=CHARGES).run(_show)
