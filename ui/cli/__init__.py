"""The `still-control` command. Each subcommand is a module here that defines `command`."""

from __future__ import annotations

import importlib
import sys
from typing import Any

import click

# Summaries stand here so that --help imports none of the commands.
COMMANDS = {
    "Measure": {
        "demo": "Run a whole campaign on a simulated still.",
        "simulate": "Serve simulated instruments on real ports.",
        "run": "Measure with a rig, following a plan.",
        "resume": "Continue an interrupted run.",
        "points": "Show a run's points, or amend its samples and calibration.",
    },
    "Instruments": {
        "read": "Take one reading from an instrument.",
        "models": "List the instrument models and their settings.",
        "ports": "List this computer's ports.",
    },
    "Readings": {
        "calibrate": "Make a calibration file from standards.",
        "compose": "Turn bench readings into compositions.",
        "steady": "Find when a logged trace became steady.",
    },
    "Analyse": {
        "compound": "Show a compound's data, or fit its vapour pressure.",
        "fit": "Fit an activity model to a run or a data file.",
        "predict": "Calculate equilibria from a model.",
        "check": "Test data for thermodynamic consistency.",
        "report": "Write a report as HTML or PDF.",
        "export": "Write data or constants for other programs.",
    },
}


def _user_errors() -> tuple[type[Exception], ...]:
    from analysis.errors import AnalysisError
    from drivers.errors import InstrumentError
    from still_control.errors import StillError

    return AnalysisError, InstrumentError, StillError


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for section in COMMANDS.values() for name in section]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return importlib.import_module(f"ui.cli.{cmd_name}").command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, section in COMMANDS.items():
            with formatter.section(title):
                formatter.write_dl(list(section.items()))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (BrokenPipeError, click.ClickException, click.exceptions.Exit):
            raise
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{where}{error.strerror or error}") from error
        except _user_errors() as error:
            raise click.ClickException(str(error)) from error


@click.group(
    cls=_LazyGroup,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="still-control")
@click.pass_context
def cli(ctx: click.Context) -> None:
    """Measure vapour-liquid equilibrium, and reduce the data.

    With no command, opens the window. To see it work with no hardware: still-control demo
    """
    if ctx.invoked_subcommand is None:
        from ui.display import window_problem

        if problem := window_problem():
            raise click.ClickException(f"{problem}\nEvery command works without it: see --help.")
        from ui.desktop import open_window

        ctx.exit(open_window())


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # Redirected output on Windows is in a code page that lacks γ and Λ.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    cli(prog_name="still-control")
