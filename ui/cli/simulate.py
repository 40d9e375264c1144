"""still-control simulate"""

from __future__ import annotations

import shutil
import time
from pathlib import Path

import click

from simulators.catalog import DEFAULT, find_example
from simulators.served import ServedStill
from still_control import Rig, StillError
from still_control.running.host import on_termination
from ui.cli.campaign_output import shown_path
from ui.cli.demo import EXAMPLE_LIST
from ui.cli.output import FILE, json_option, print_json, print_table

_MARK = "# Written by `still-control simulate`. Its ports last only while that runs.\n"


@click.command(epilog=EXAMPLE_LIST)
@click.argument("example", default=DEFAULT)
@click.option(
    "--speed",
    type=click.FloatRange(0.1, 1000),
    default=1.0,
    show_default=True,
    help="How many times faster than life the still runs.",
)
@click.option("--seed", type=int, default=1, show_default=True, help="Picks the noise.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="Folder for rig.toml and plan.toml.  [default: simulated-EXAMPLE]",
)
@click.option("--rig", type=FILE, help="Serve this rig's models instead.")
@json_option
def command(
    example: str, speed: float, seed: int, out: Path | None, rig: Path | None, as_json: bool
) -> None:
    """Serve a simulated still's instruments on ptys and loopback, until Ctrl-C.

    It writes a rig file that reaches them, and the example's plan. Measure with `run`, from another
    terminal. A simulated operator answers that run's prompts.
    """
    found, out = find_example(example), out or Path(f"simulated-{example}")
    rig_path, plan_path = out / "rig.toml", out / "plan.toml"
    if rig_path.exists() and not rig_path.read_bytes().startswith(_MARK.strip().encode()):
        raise StillError(
            f"{rig_path} is somebody's own rig file. Choose another folder with --out."
        )
    stopped: list[bool] = []  # a signal handler may take no lock, so this is no Event
    with (
        on_termination(lambda: stopped.append(True)),
        ServedStill(example, seed=seed, speed=speed, rig=Rig.load(rig) if rig else None) as still,
    ):
        out.mkdir(parents=True, exist_ok=True)
        for file in found.folder.iterdir():  # a plan that the user has edited is kept
            if file.name not in ("still.toml", "rig.toml") and not (out / file.name).exists():
                shutil.copyfile(file, out / file.name)
        draft = rig_path.with_suffix(".new")  # a script may be watching for the rig file
        draft.write_text(_MARK + still.rig_text, encoding="utf-8")
        draft.replace(rig_path)
        instruments = Rig.from_text(still.rig_text).instruments
        if as_json:
            ports = {name: {"model": i.model, "port": i.port} for name, i in instruments.items()}
            print_json({"rig": str(rig_path), "plan": str(plan_path), "instruments": ports})
        else:
            click.echo(f"{found.title}, at {speed:g} times real time.\n")
            rows = ([name, spec.model, spec.port] for name, spec in instruments.items())
            print_table(["Instrument", "Model", "Port"], rows, left=3)
            files = (shown_path(path) for path in (plan_path, rig_path, out / "run.still"))
            click.echo(
                "\nIn another terminal:\n  still-control run {} --rig {} --out {}".format(*files)
            )
            click.echo("Ctrl-C stops the simulator.")
        while not stopped:
            time.sleep(0.1)
