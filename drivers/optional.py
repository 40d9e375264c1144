"""Queries that older firmware may lack, and that a reading can do without."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from drivers.clock import Clock
from drivers.errors import NoReplyError, RefusedError, UnansweredError
from drivers.reading import Reading

Answer = TypeVar("Answer")

_FIRST_REST = 30.0  # s; it doubles with each further miss


class OptionalQueries:
    """A query is done without only if it has never been answered, and was missed twice.

    It is still tried now and then, in case the line was to blame.
    """

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._answered: set[str] = set()
        self._misses: Counter[str] = Counter()
        self._rests_until: dict[str, float] = {}

    def ask(self, name: str, query: Callable[[], Answer]) -> Answer | None:
        """The answer, or None if the instrument lacks the query."""
        if name in self._rests_until and self._clock.monotonic() < self._rests_until[name]:
            return None
        try:
            answer = query()
        except (NoReplyError, RefusedError) as error:
            if name in self._answered:
                raise
            self._misses[name] += 1
            if self._misses[name] >= 2:
                rest = _FIRST_REST * 2 ** (self._misses[name] - 2)
                self._rests_until[name] = self._clock.monotonic() + rest
            raise UnansweredError(str(error)) from error
        self._answered.add(name)
        return answer


def noting_status(reading: Reading, status: object | None) -> Reading:
    """The reading, with a warning if there was no status to check it against."""
    if status is not None or reading.value is None:
        return reading
    return replace(reading, detail="It gives no status, so a fault would not be reported.")
