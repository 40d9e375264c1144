"""The manual's page of commands, made from their own help. `python -m ui.cli.manual` writes it."""

from __future__ import annotations

from pathlib import Path

import click

from ui.cli import cli

_INTRODUCTION = """\
# Commands

`still-control` alone opens the window. This page is each command's `--help`; regenerate it with
`python -m ui.cli.manual`.

| | |
|---|---|
| `--json` | Standard output is one JSON object in SI units. A `u_` is a standard uncertainty |
| Exit status 0 | The work was done, whatever its verdict |
| Exit status 1 | Bad input or a failed instrument. The cause is on standard error |
| Exit status 2 | Bad usage |
"""


def command_reference() -> str:
    root = click.Context(cli, info_name="still-control", terminal_width=100, **cli.context_settings)
    sections = [_INTRODUCTION]
    for name in cli.list_commands(root):
        if command := cli.get_command(root, name):
            text = command.get_help(click.Context(command, root, name))
            sections.append(f"## {name}\n\n```text\n{text}\n```\n")
    return "\n".join(sections)


if __name__ == "__main__":
    page = Path(__file__).parents[2] / "docs" / "reference" / "commands.md"
    page.write_text(command_reference(), encoding="utf-8", newline="\n")
