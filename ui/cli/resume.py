"""still-control resume"""

from __future__ import annotations

from pathlib import Path

import click

from still_control import Rig, Run, StillError
from ui.cli.campaign_output import print_results, run_as_json
from ui.cli.output import FILE, json_option, print_json
from ui.cli.terminal import attend
from ui.launch import resume_run


@click.command()
@click.argument("run", type=FILE)
@click.option(
    "--yes", is_flag=True, help="Agree to heat again: the charge and coolant are in order."
)
@click.option("--rig", type=FILE, help="Use this rig file from now on, as when a port has changed.")
@json_option
def command(run: Path, yes: bool, rig: Path | None, as_json: bool) -> None:
    """Continue a stopped or killed run.

    It checks the instruments, turns the heat off, asks before heating again, and waits for steady
    state afresh.
    """
    stored = Run.open(run)
    if stored.complete:
        click.echo(f"{run} is finished already. `points` can add a charge to it.", err=True)
        if as_json:
            print_json(run_as_json(stored, stored.results()))
        else:
            print_results(stored, stored.results())
        return
    if stored.simulated and not yes and stored.state != "running":
        # A simulated operator would agree to anything, so the user is asked here.
        try:
            yes = click.confirm("Heat the simulated still again?", err=True)
        except click.Abort:
            yes = False
        if not yes:
            raise StillError("Not resumed. Give --yes to agree to heat again.")
    attend(resume_run(run, yes, rig=Rig.load(rig) if rig else None), as_json=as_json)
