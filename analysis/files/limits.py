"""How large a data file may be. Each limit is far above real use."""

from __future__ import annotations

from analysis.errors import AnalysisError

MAX_BYTES = 100_000_000  # a week of ten channels logged every second is about 50 MB
MAX_UNPACKED_BYTES = 400_000_000  # of each part of a workbook, which is a zip archive
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 20_000_000
MAX_CELL_LENGTH = 10_000
MAX_TABLES = 1_000
MAX_XML_DEPTH = 50  # ThermoML's schema needs about 12
MAX_XML_ELEMENTS = 2_000_000


def refuse_beyond(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise AnalysisError(
            f"It has more than {limit:,} {what}, which is the limit. "
            "Check that it is the right file, or save the part that you need on its own."
        )
