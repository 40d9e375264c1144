"""`still-control steady`: find when a logged trace became steady."""

from __future__ import annotations

from pathlib import Path

import click

from analysis.errors import AnalysisError
from analysis.files import read_tables
from analysis.units import parse_number, parse_quantity
from still_control.errors import StillError
from still_control.steady import Detector
from still_control.steady.replay import Replay, read_log, replay
from still_control.wording import duration
from ui.cli.output import json_option, print_json, print_table, warn
from ui.cli.sources import table_options


def _size(ctx: click.Context, option: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    try:
        timed = option.metavar == "S" and text.strip()[-1:].isalpha()
        size = parse_quantity(text, "time") if timed else parse_number(text)
    except AnalysisError as error:
        raise click.BadParameter(str(error)) from None
    if size <= 0:
        raise click.BadParameter("it must be above zero.")
    return size


def _seconds(time: float | None) -> str:
    return "never" if time is None else f"{time:.0f}" if time >= 100 else f"{time:.3g}"


def _ending(result: Replay) -> str:
    last = result.last
    if last.steady:
        since = f" again since {_seconds(last.since)} s" if len(result.spells) > 1 else ""
        return f"steady{since}"
    ending = f"withdrawn at {_seconds(result.spells[-1][1])} s; " if result.spells else ""
    wait = "" if last.eta is None else f" (roughly {duration(last.eta)} more)"
    return f"{ending}{last.reason}{wait}"


@click.command()
@click.argument("trace", type=click.Path(path_type=Path))
@click.option(
    "--tolerance",
    required=True,
    callback=_size,
    metavar="D",
    help="How close to its final value the signal must be, in the column's own unit.",
)
@click.option(
    "--window",
    required=True,
    callback=_size,
    metavar="S",
    help='For how long: seconds, or with a unit as in "10 min".',
)
@click.option(
    "--slowest",
    callback=_size,
    metavar="S",
    help="The apparatus's slowest time constant.  [default: three windows]",
)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="NAME",
    help="Judge only this column, by name or number. May be repeated.",
)
@click.option(
    "--resolution",
    callback=_size,
    metavar="D",
    help="The step of the readings, in the column's own unit.  [default: inferred]",
)
@click.option(
    "--time-format", metavar="FORMAT", help='The form of the timestamps, as in "%d/%m/%Y %H:%M".'
)
@table_options
@json_option
def command(
    trace: Path,
    tolerance: float,
    window: float,
    slowest: float | None,
    columns: tuple[str, ...],
    resolution: float | None,
    time_format: str | None,
    as_json: bool,
    **reading: str | None,
) -> None:
    """Replay a logged table through the live steady-state detector.

    The first column of TRACE is time, in seconds or as timestamps. Each other column is judged
    alone.
    """
    tables = read_tables(trace, **reading)
    table = max(tables, key=len)
    try:
        log = read_log(table, columns, time_format)
    except (AnalysisError, StillError) as error:
        raise StillError(f"{trace.name}: {error}") from error
    if len(tables) > 1:
        warn(
            f"The file holds {len(tables)} tables. Only the longest was judged: "
            f"lines {table.lines[0]} to {table.lines[-1]}."
        )
    length = float(log.times[-1] - log.times[0])
    if length < window:
        warn(f"The trace lasts {_seconds(length)} s, less than one window. {log.time_read_as}")
    for warning in log.warnings:
        warn(warning)

    results = {}
    for name, values in log.channels.items():
        detector = Detector(tolerance, window, slowest, resolution=resolution or 0.0)
        results[name] = replay(detector, log.times, values)
    if as_json:
        channels = {
            name: {
                "steady_at_s": result.steady_at,
                "spells": [{"from_s": start, "to_s": end} for start, end in result.spells],
                "reason": result.last.reason,
                "stuck": result.last.stuck,
            }
            for name, result in results.items()
        }
        print_json({"channels": channels})
        return
    click.echo(f"{log.times.size} rows over {_seconds(length)} s. {log.time_read_as}\n")
    rows = [(name, _seconds(r.steady_at), _ending(r)) for name, r in results.items()]
    print_table(("Column", "Steady at (s)", "At the end"), rows, left=3)
