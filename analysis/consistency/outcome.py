"""What a consistency test finds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from analysis.charts import Chart

Verdict = Literal["pass", "fail", "not applicable"]


def with_caveat(variant: str, unconfirmed: str) -> str:
    caveat = f" Unconfirmed against the original paper: {unconfirmed}."
    return variant + caveat if unconfirmed else variant


class NotApplicable(Exception):
    """A test cannot run on these data. The message says why."""


@dataclass(frozen=True, eq=False)
class Finding:
    """One test's arithmetic."""

    value: float
    passed: bool
    result: str  # the value in words: "D = 1.7"
    criterion: str
    variant: str
    chart: Chart
    details: Mapping[str, float] = field(default_factory=dict)
    unconfirmed: str = ""  # what was not checked against the original paper
    is_weak: bool = False  # only a stand-in for the test could be run


@dataclass(frozen=True, eq=False)
class Outcome:
    """`comment` says why a test did not apply, or what its failure suggests at the bench."""

    name: str
    title: str
    verdict: Verdict
    value: float | None = None
    result: str = ""
    criterion: str = ""
    variant: str = ""
    comment: str = ""
    advisory: bool = False  # it is reported by custom, and proves little either way
    unconfirmed: str = ""
    details: Mapping[str, float] = field(default_factory=dict)
    chart: Chart | None = None

    @property
    def label(self) -> str:
        return self.title + (" (advisory)" if self.advisory else "")

    @property
    def method(self) -> str:
        return with_caveat(self.variant, self.unconfirmed)

    def as_json(self) -> dict[str, Any]:
        return {
            "value": self.value,
            "verdict": self.verdict,
            "criterion": self.criterion,
            "variant": self.variant,
            "comment": self.comment,
            "advisory": self.advisory,
            "unconfirmed": self.unconfirmed,
            "details": dict(self.details),
        }
