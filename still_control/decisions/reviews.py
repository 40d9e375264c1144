"""What follows from each new set of results: a stored calibration, flags, and advice."""

from __future__ import annotations

import copy

from still_control.decisions.context import Context
from still_control.decisions.prompts import Waiting, advance
from still_control.records.amendments import Repeat
from still_control.records.notebook import Notebook
from still_control.results.review import Results


class Reviews:
    """The arithmetic is done elsewhere, so that a slow fit never holds up the heater's safety."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self.results: Results | None = None
        self._under_way = False
        self._offers: list[Waiting[None]] = []
        self._told: set[str] = set()

    @property
    def current(self) -> bool:
        return self.results is not None and self.results.revision == self._context.notebook.revision

    @property
    def settled(self) -> bool:
        return self.current and not self._offers

    def request(self) -> Notebook | None:
        """A copy to work from, if the results are out of date."""
        if self._under_way or self.current:
            return None
        self._under_way = True
        return copy.deepcopy(self._context.notebook)

    def accept(self, results: Results) -> None:
        context = self._context
        self.results, self._under_way = results, False
        if self.current and results.new_calibration is not None:
            text = "A calibration was made from the standards."
            context.journal.write("calibration", text, text=results.new_calibration)
        for sentence in results.warnings:
            if sentence not in self._told:
                self._told.add(sentence)
                context.journal.write("warning", sentence)
        for point, why in results.suspects.items():
            if point not in context.notebook.flagged:
                text = f"Point {point} disagrees with the others: {why}"
                context.journal.write("flagged", text, point=point)
                self._offers.append(self._offer_to_repeat(point, text))

    def step(self) -> None:
        self._offers = [offer for offer in self._offers if not advance(offer)]

    def _offer_to_repeat(self, point: int, text: str) -> Waiting[None]:
        context = self._context
        choice = yield from context.prompts.ask(
            "suspect",
            text,
            choices=("repeat it", "keep it"),
            priority="bench",
            order=-1,
            as_long_as=lambda: self.results is not None and point in self.results.suspects,
        )
        if choice == "repeat it":
            context.amend(Repeat(point))
