"""The cost of durable logging, and of a run that lasts: python -m benchmarks.long_run"""

import gc
import sqlite3
import sys
import tempfile
import time
from pathlib import Path

from still_control import Update
from still_control.records.entries import Logged
from still_control.records.runfile import RunWriter
from tests import runs

CYCLES, DAY = 2000, 86400.0


def logging(folder: Path) -> None:
    """A commit for each cycle of four readings, taken in turns with bare SQLite."""
    bare = sqlite3.connect(folder / "bare.db")
    bare.executescript(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
        "CREATE TABLE readings (time, channel, raw, value, quality, detail);"
    )
    ours = theirs = 0.0
    with RunWriter.create(folder / "logged.still", {}) as file:
        for cycle in range(CYCLES):
            readings = [Logged(cycle, f"channel {n}", 1e-3 * n, 350.0 + n) for n in range(4)]
            rows = list(map(tuple, readings))
            began = time.perf_counter()
            file.commit(readings)
            between = time.perf_counter()
            bare.executemany("INSERT INTO readings VALUES (?, ?, ?, ?, ?, ?)", rows)
            bare.commit()
            ours, theirs = ours + between - began, theirs + time.perf_counter() - between
    bare.close()
    each = f"{ours / CYCLES * 1e3:.3f} ms, bare SQLite {theirs / CYCLES * 1e3:.3f} ms"
    print(f"A commit: {each}, ratio {ours / theirs:.2f}")


def ten_days(folder: Path) -> None:
    """One point that boils for ten days, with every channel judged all the while."""
    steady = {"fixed_wait": "241 h", "give_up_after": "300 h"}
    runner = runs.short_demo(folder / "long.still", steady=steady)
    day, began = 1, time.process_time()

    def observe(update: Update) -> None:
        nonlocal day, began
        if update.view.time >= day * DAY:
            spent = time.process_time() - began
            gc.collect()
            if day in (1, 2, 10):
                blocks = sys.getallocatedblocks()
                print(f"Day {day}: {spent:.1f} s of CPU, {blocks} objects in memory", flush=True)
            day, began = day + 1, time.process_time()

    runner.run(observe)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        logging(Path(name))
        ten_days(Path(name))
