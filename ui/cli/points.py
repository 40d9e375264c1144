"""still-control points"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

import still_control as still
from analysis.units import parse_number
from still_control.records.amendments import Amendment
from still_control.setup.roles import parse_reading, quantity_of
from still_control.setup.tables import read_text
from still_control.wording import amount
from ui.cli.campaign_output import print_results, run_as_json
from ui.cli.output import FILE, json_option, print_json, print_table


def _several(name: str, kind: Any, metavar: str, help: str) -> Any:
    return click.option(name, type=kind, multiple=True, metavar=metavar, help=help)


@click.command()
@click.argument("run", type=FILE)
@click.option("--samples", is_flag=True, help="List every standard's and sample's readings too.")
@_several(
    "--enter", (str, str, str), "SAMPLE SIGNAL VALUE", "Add a reading: L3 refractive_index 1.3712"
)
@_several(
    "--correct",
    (str, str, int, str),
    "SAMPLE SIGNAL N VALUE",
    "Correct reading N. The slip is kept.",
)
@_several("--near", (str, str), "SAMPLE X1", "Settle an ambiguous sample.")
@_several("--discard", (str, str), "SAMPLE REASON", "Give up a sample or a standard.")
@_several("--exclude", (int, str), "POINT REASON", "Leave a point out of the fits.")
@_several("--include", int, "POINT", "Take a point back in.")
@_several("--repeat", int, "POINT", "Measure a point again when the run is resumed.")
@_several("--add-charge", str, '"X1 [X2 X3]"', "Measure one more charge when the run is resumed.")
@_several("--note", str, "TEXT", "Write in the run's log.")
@click.option("--calibration", type=FILE, help="Recompute every point with this calibration file.")
@click.option("--sensors", type=FILE, help="Recompute T and P with this rig file's sensor tables.")
@click.option("--save-calibration", type=FILE, help="Write the run's calibration to a file.")
@json_option
def command(
    run: Path, samples: bool, save_calibration: Path | None, as_json: bool, **given: Any
) -> None:
    """Show a run's points, even while it is being written.

    The options amend a run that has stopped. They only add to its record, and change nothing.
    """
    if amendments := list(_amendments(**given)):
        still.amend_run(run, *amendments)
    stored = still.Run.open(run)
    results = stored.results()
    if save_calibration:
        if results.calibration is None:
            raise still.StillError(f"{run} has no calibration yet.")
        results.calibration.save(save_calibration)
    if as_json:
        print_json(run_as_json(stored, results))
        return
    print_results(stored, results)
    if samples:
        click.echo()
        print_table(["Sample", "Signal", "Readings"], _sample_rows(results), left=3)


def _amendments(**given: Any) -> Iterator[Amendment]:
    for name, signal, value in given["enter"]:
        yield still.Enter(name, signal, parse_reading(signal, value))
    for name, signal, number, value in given["correct"]:
        yield still.Enter(name, signal, parse_reading(signal, value), number)
    yield from (still.Decide(name, parse_number(near)) for name, near in given["near"])
    yield from (still.Discard(*pair) for pair in given["discard"])
    yield from (still.Exclude(*pair) for pair in given["exclude"])
    yield from (still.Exclude(point, "") for point in given["include"])
    yield from map(still.Repeat, given["repeat"])
    yield from (still.AddCharge(tuple(map(parse_number, x.split()))) for x in given["add_charge"])
    yield from map(still.Note, given["note"])
    if given["calibration"]:
        yield still.Recalibrate(read_text(given["calibration"]))
    if given["sensors"]:
        roles = still.Rig.load(given["sensors"]).roles
        for name in ("thermometer", "pressure"):
            yield still.ReplaceSensor(name, roles[name].sensor_table)


def _sample_rows(results: still.Results) -> Iterator[list[str]]:
    for specimen in results.specimens.values():
        for signal in dict.fromkeys(specimen.needs):
            quantity = quantity_of(signal)
            shown = [
                amount(reading.value, quantity)
                + (f" (was {amount(reading.original, quantity)})" if reading.original else "")
                for reading in specimen.readings.get(signal, ())
            ]
            discarded = f"  discarded: {specimen.discarded}" * bool(specimen.discarded)
            yield [specimen.name, signal, (", ".join(shown) or "not read") + discarded]
