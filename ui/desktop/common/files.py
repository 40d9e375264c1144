"""Saving the text files that the window edits."""

from __future__ import annotations

import shutil
from pathlib import Path

from analysis.files.writing import replacing
from still_control.setup import tables


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode())


def keep_comments(path: Path, text: str) -> Path | None:
    """A form cannot write comments back, so a file that has some is first copied."""
    if not path.is_file():
        return None
    if all(line in text for line in tables.read_text(path).splitlines() if "#" in line):
        return None
    return Path(shutil.copyfile(path, path.with_name(f"{path.name}.bak")))
