"""What the readers of compound, calibration, sensors and fit files share."""

from __future__ import annotations

import re
import tomllib
from typing import Any

from analysis.errors import AnalysisError


def parse_toml(text: str, complaint: str) -> dict[str, Any]:
    """`complaint` begins the error. A byte-order mark and any line ending are allowed."""
    try:
        return tomllib.loads(re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff")))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise AnalysisError(f"{complaint}: {error}.") from None


def check_version(subject: str, key: str, found: Any, known: int) -> None:
    if found in (known, str(known)):
        return
    is_newer = isinstance(found, int) and found > known
    raise AnalysisError(
        f"{subject} has {'no ' + key if found is None else f'{key} {found!r}'}, and this release "
        f"reads {key} {known}.{' Upgrade still-control.' * is_newer}"
    )
