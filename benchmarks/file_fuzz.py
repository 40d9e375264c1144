"""Damage data files at random. Each must give sound points or an AnalysisError, and quickly.

Run: python benchmarks/file_fuzz.py [CASES] [SEED]
"""

from __future__ import annotations

import io
import random
import sys
import time
import traceback
import warnings
import zipfile
from collections import Counter
from pathlib import Path

import numpy as np

from analysis import AnalysisError
from analysis.files import ReadOptions, read_study

SAMPLES = Path(__file__).parents[1] / "tests" / "samples"
TABLES = [
    "Ethanol (1) + water (2) at 1 atm\nt;x1;y1 (mol%);u(t)\n°C;-;%;K\n87,4;0,079;41,8;0,1\n"
    "82,2;0,244;56,7;0,1\n79,3;0,570;;0,1\nu(x1) = u(y1) = 0,002, U(p) = 1 mbar (k = 2)\n",
    "P = 100 kPa,,,P = 50 kPa\nT/K,w1,,T/K,x_water\n360,0.1,,343,0.9\n355,0.3,,338,0.7\n",
    "x1  p/kPa (330 K)  p/kPa (340 K)\n0.1 30.1 47.2\n0.5 39.0 60.1\n0.9 40.2 62.0\n",
    "T/K\tP/Pa\tx1\tx2\ty1\ty2\n350\t101 325\t0.2\t0.7\t0.3\t0.4\n"
    "T = 300 K\n351\t1,013.0\t0\t1\t0\t1\n",
]
WORDS = [
    *'\n\r\t,;|"#()[]/%-=<>&. \0',
    *("", "0", "1", "-1", "1e308", "1e-320", "nan", "9" * 30, "x3", "y2", "T/K", "u(T)", "ur(p)"),
    *("kPa", "°F", "w1", "(1)", "(3)", "é", "²", "٣", "set", "point", "component 1", "Gas"),
    *("50 kPa", "×10⁻³", "·10^99", " mK", "±", "wt%", "calculated", "discard", "solvent"),
]


def damaged(data: bytes, dice: random.Random) -> bytes:
    for _ in range(dice.choice((1, 1, 2, 3, 8))):
        at, choice = dice.randrange(len(data) + 1), dice.random()
        lines = data.split(b"\n")
        line = dice.randrange(len(lines))
        if choice < 0.5:
            data = data[:at] + dice.choice(WORDS).encode() + data[at + dice.randrange(5) :]
        elif choice < 0.6:
            data = data[:at] + dice.randbytes(1) + data[at + 1 :]
        elif choice < 0.63:
            data = data[:at] + dice.choice(WORDS).encode() * 3000 + data[at:]
        elif choice < 0.8 and b"</" in lines[line]:  # keep XML well formed, to get past its parser
            opening, _, rest = lines[line].partition(b">")
            lines[line] = opening + b">" + dice.choice(WORDS).encode() + rest[rest.find(b"</") :]
            data = b"\n".join(lines)
        else:
            lines[line : line + 1] = dice.choice(([], [lines[line], dice.choice(lines)]))
            data = b"\n".join(lines)
    return data


def damaged_workbook(data: bytes, dice: random.Random) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer, "w") as new:
        victim = dice.choice([*old.namelist(), *["xl/worksheets/sheet1.xml"] * 20])
        for name in old.namelist():
            content = old.read(name).replace(b"<c ", b"\n<c ")
            new.writestr(name, damaged(content, dice) if name == victim else content)
    return buffer.getvalue()


def outcome(data: bytes, components: tuple[str, ...]) -> str:
    try:
        study = read_study(data, ReadOptions(components=components))
    except AnalysisError:
        return "refused"
    for points in study.datasets:
        assert np.isfinite(points.temperature + points.pressure).all()
        assert (points.temperature > 0).all() and (points.pressure > 0).all()
        assert np.allclose(points.x.sum(axis=1), 1) and (points.x >= 0).all()
    return "read"


def main(cases: int = 30_000, seed: int = 0) -> int:
    warnings.simplefilter("error", RuntimeWarning)
    dice, counts, slowest = random.Random(seed), Counter[str](), 0.0
    seeds = [text.encode() for text in TABLES] + [
        (SAMPLES / f"points-v1.{suffix}").read_bytes() for suffix in ("csv", "xml", "xml", "xlsx")
    ]
    systems = [(), ("ethanol", "water"), ("ethanol", "water"), ("ethanol", "water", "acetone")]
    outcome(seeds[-1], ())  # imports
    for _ in range(cases):
        original = dice.choice(seeds)
        data = (damaged_workbook if original.startswith(b"PK") else damaged)(original, dice)
        start = time.process_time()
        try:
            counts[outcome(data, dice.choice(systems))] += 1
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            name = f"FAILED {type(error).__name__} in {Path(place.filename).name}:{place.lineno}"
            if not counts[name]:
                print(name, error, data[:300])
            counts[name] += 1
        slowest = max(slowest, time.process_time() - start)
    print(f"{cases:,} damaged files: {dict(counts)}. The slowest took {slowest:.2f} s.")
    return any(name.startswith("FAILED") for name in counts)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
