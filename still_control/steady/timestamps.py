"""A log's first column, as seconds."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from still_control.errors import StillError

DAY = 86400.0
_CLOCK = re.compile(
    r"(?:^|[\sT,_]+)(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?"
    r"\s*(?:Z|UTC|([-+])(\d\d):?(\d\d)?)?$",
    re.IGNORECASE,
)
# With the marks between the parts made into spaces.
_DATE_FORMATS = (
    *("%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y"),
    *("%d %b %Y", "%d %b %y", "%b %d %Y", "%d %B %Y", "%B %d %Y"),
)


def is_clock(cell: str) -> bool:
    return _CLOCK.fullmatch(cell.strip()) is not None


def elapsed_seconds(
    cells: Sequence[str], lines: Sequence[int], time_format: str | None = None
) -> list[float]:
    """Seconds from the first of these timestamps. `time_format` is one for `strptime`."""
    cells = [cell.strip() for cell in cells]
    if time_format:
        seconds = [_by_format(*row, time_format) for row in zip(cells, lines, strict=True)]
    else:
        dates, seconds = map(list, zip(*map(_split, cells, lines), strict=True))
        if any(dates):
            days = _days(dates, cells, lines)
            seconds = [day * DAY + clock for day, clock in zip(days, seconds, strict=True)]
        else:
            seconds = _past_midnight(seconds)
    return [round(time - seconds[0], 6) for time in seconds]


def _by_format(cell: str, line: int, time_format: str) -> float:
    try:
        stamp = datetime.strptime(cell, time_format)
    except (ValueError, re.error):
        raise StillError(f"Line {line}: {cell!r} is not a time like {time_format!r}.") from None
    utc = stamp.replace(tzinfo=None) - (stamp.utcoffset() or timedelta())
    return (utc - datetime(2000, 1, 1)).total_seconds()


def _split(cell: str, line: int) -> tuple[str, float]:
    """The date's text, and the seconds after its midnight."""
    match = _CLOCK.search(cell)
    if match is None:
        if re.fullmatch(r"\d{4}-\d\d-\d\d", cell):  # spreadsheets write midnight so
            return cell.replace("-", " "), 0.0
        raise StillError(
            f"Line {line}: {cell!r} is not a time. The first column must hold seconds, or "
            "timestamps like 2025-03-31 14:05:00. For another form, give --time-format."
        )
    hours, minutes, seconds, half, sign, zone_hours, zone_minutes = match.groups()
    hour = int(hours) % 12 + 12 * (half.lower() == "p") if half else int(hours)
    clock = 3600 * hour + 60 * int(minutes) + float((seconds or "0").replace(",", "."))
    if sign:
        clock -= int(f"{sign}1") * (3600 * int(zone_hours) + 60 * int(zone_minutes or 0))
    return re.sub(r"[-./,\s]+", " ", cell[: match.start()]).strip(), clock


def _past_midnight(clocks: list[float]) -> list[float]:
    """Times of day, with a day added wherever the clock starts again."""
    seconds, days = clocks[:1], 0
    for before, clock in pairwise(clocks):
        days += before - clock > 0.75 * DAY
        seconds.append(clock + days * DAY)
    return seconds


def _days(dates: list[str], cells: Sequence[str], lines: Sequence[int]) -> list[int]:
    """Days from the first date. The order of day and month matters only if it changes these."""
    distinct = list(dict.fromkeys(dates))
    readings: set[tuple[int, ...]] = set()
    most_read = 0
    for date_format in _DATE_FORMATS:
        days: list[int] = []
        try:
            for date in distinct:
                days.append(datetime.strptime(date, date_format).toordinal())
        except ValueError:
            most_read = max(most_read, len(days))
        else:
            readings.add(tuple(day - days[0] for day in days))
    if len(readings) == 1:
        by_date = dict(zip(distinct, readings.pop(), strict=True))
        return [by_date[date] for date in dates]
    row = dates.index(distinct[1 if readings else most_read])
    problem = "may have its day or its month first" if readings else "has no date that can be read"
    raise StillError(
        f"Line {lines[row]}: {cells[row]!r} {problem}. "
        'Give --time-format, such as "%d/%m/%Y %H:%M:%S".'
    )
