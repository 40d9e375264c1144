"""What the user is told about the reading of a file."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass
class Remarks:
    """Each is an ordered set, so that nothing is said twice."""

    understood: dict[str, None] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)

    def say(self, sentence: str) -> None:
        self.understood[sentence] = None

    def warn(self, sentence: str) -> None:
        self.warnings[sentence] = None


def listed(labels: list[str], most: int = 8) -> str:
    more = f" and {len(labels) - most} more" if len(labels) > most else ""
    return ", ".join(labels[:most]) + more
