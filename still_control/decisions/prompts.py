"""Open questions to the operator.

Anything that waits is a generator, which its owner advances once a cycle. Closing it withdraws
whatever it has asked.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Generator
from typing import Any, TypeVar

from analysis.errors import AnalysisError
from analysis.units import Unit, parse_number
from still_control.decisions.journal import Journal
from still_control.messages import Answer, Prompt

T = TypeVar("T")
Waiting = Generator[None, None, T]

_URGENCY = {"alarm": 0, "still": 1, "bench": 2}


def advance(task: Waiting[Any]) -> bool:
    """Give a task its turn, and say whether it has finished."""
    try:
        next(task)
    except StopIteration:
        return True
    return False


class Prompts:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._ids = itertools.count(1)
        self._open: dict[int, tuple[Prompt, float, int]] = {}  # with when asked, and its order
        self._answers: dict[int, str] = {}

    def open(self) -> list[Prompt]:
        ranked = sorted(self._open.values(), key=lambda e: (_URGENCY[e[0].priority], e[2]))
        return [prompt for prompt, _, _ in ranked]

    def longest_wait(self, *priorities: str) -> tuple[float, str]:
        waits = (
            (self._journal.now - asked, prompt.text)
            for prompt, asked, _ in self._open.values()
            if prompt.priority in priorities
        )
        return max(waits, default=(0.0, ""))

    def answer(self, answer: Answer) -> None:
        """An answer to a prompt that has just been withdrawn is kept in the log, but not used."""
        if answer.prompt in self._open:
            prompt = self._open.pop(answer.prompt)[0]
            self._answers[answer.prompt] = answer.text.strip()
            self._journal.write(
                "answer", prompt.text, answer=answer.text, checklist=list(prompt.checklist)
            )
        else:
            self._journal.write("answer", "(no longer asked)", answer=answer.text, checklist=[])

    def ask(
        self,
        kind: str,
        text: str,
        *,
        as_long_as: Callable[[], bool] = lambda: True,
        order: int = 0,
        **fields: Any,
    ) -> Waiting[str | None]:
        """The answer, or None if `as_long_as` stopped holding first."""
        while True:
            prompt = Prompt(next(self._ids), kind, text, **fields)
            self._open[prompt.id] = (prompt, self._journal.now, order)
            try:
                while prompt.id not in self._answers:
                    if not as_long_as():
                        return None
                    yield
                answer = self._answers[prompt.id]
            finally:
                self._open.pop(prompt.id, None)
                self._answers.pop(prompt.id, None)
            if prompt.unit is not None or answer in prompt.choices:
                return answer
            fields["problem"] = f"Answer {' or '.join(map(repr, prompt.choices))}, not {answer!r}."

    def ask_number(
        self, kind: str, text: str, unit: Unit, doubt: Callable[[float], str], **fields: Any
    ) -> Waiting[float]:
        """A typed value in SI. `doubt` gives a reason to query one, or "" if it is plausible."""
        problem = ""
        while True:
            typed = yield from self.ask(
                kind, text, unit=unit.symbol, choices=(), problem=problem, **fields
            )
            try:
                value = unit.to_si(parse_number(typed or ""))
                reason = doubt(value)
            except AnalysisError as error:
                problem = str(error)
                continue
            if not reason:
                return value
            query = f"{f'{typed} {unit.symbol}'.strip()} {reason}. Is that what you read?"
            choice = yield from self.ask(
                "query", query, choices=("type it again", "keep it"), **fields
            )
            if choice == "keep it":
                return value
            problem = ""
