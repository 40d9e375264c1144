"""Time, injected: monotonic for durations, UTC for records."""

from __future__ import annotations

import time
from datetime import UTC, datetime, timedelta
from typing import Protocol


class Clock(Protocol):
    def monotonic(self) -> float: ...

    def utc(self) -> datetime: ...

    def sleep(self, seconds: float) -> None: ...


class SystemClock:
    """The computer's clock. A `speed` above 1 keeps pace with an accelerated simulator."""

    def __init__(self, speed: float = 1.0) -> None:
        self.speed = speed

    def monotonic(self) -> float:
        return time.monotonic() * self.speed

    def utc(self) -> datetime:
        return datetime.now(UTC)

    def sleep(self, seconds: float) -> None:
        time.sleep(max(seconds, 0.0) / self.speed)


class VirtualClock:
    """Time that passes only when someone sleeps."""

    def __init__(self, start: float = 0.0) -> None:
        self._now = start
        self._epoch = datetime.now(UTC) - timedelta(seconds=start)

    def monotonic(self) -> float:
        return self._now

    def utc(self) -> datetime:
        return self._epoch + timedelta(seconds=self._now)

    def sleep(self, seconds: float) -> None:
        self._now += max(seconds, 0.0)
