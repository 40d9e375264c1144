"""The errors that this package raises on purpose."""

from collections.abc import Sequence


class StillError(Exception):
    """The message names the cause and what to try, and is fit to show a user."""


class SetupError(StillError):
    """Every problem of a rig or a plan, at once."""

    def __init__(self, subject: str, problems: Sequence[str], remark: str = "") -> None:
        self.problems = tuple(problems)
        count = "a problem" if len(problems) == 1 else f"{len(problems)} problems"
        lines = [f"{subject} has {count}:", *(f"  - {problem}" for problem in problems), remark]
        super().__init__("\n".join(lines).rstrip())
