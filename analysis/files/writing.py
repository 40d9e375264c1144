"""Writing an output file without ever leaving half of one, or destroying a run."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from analysis.errors import AnalysisError

_SQLITE_MARK = b"SQLite format 3\0"
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Without the control characters that XML, and so xlsx and SVG, cannot hold."""
    return _UNPRINTABLE.sub(" ", text.replace("\r\n", "\n"))


def is_run_file(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_SQLITE_MARK)) == _SQLITE_MARK


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `path` only if all goes well."""
    if is_run_file(path):
        raise AnalysisError(f"{path} is a run file, and is never overwritten. Choose another name.")
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        hint = " If another program has it open, close it." if path.is_file() else ""
        raise AnalysisError(f"{path} cannot be written: {error.strerror}.{hint}") from error
