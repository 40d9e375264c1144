"""Keeps what is shown in step with the data and the choices, fitting in the background."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from analysis.report.reduction import Reduction
from analysis.study import Study
from ui.desktop.common.messages import explain
from ui.desktop.common.qt import signal
from ui.desktop.common.work import WorkBar
from ui.desktop.results.choices import Choices
from ui.desktop.results.reducing import as_asked, chosen_fit, fingerprint, reduce
from ui.desktop.results.run import ShownRun
from ui.desktop.results.shown import Shown

_REMEMBERED = 24  # reductions, so that going back to a set or a choice is instant


class Analyser(WorkBar):
    """Points and a fit are always shown as a pair: never new points beside an older fit."""

    ready = signal(object)  # a Shown

    def __init__(self) -> None:
        super().__init__()
        self._known: dict[str, Reduction] = {}
        self._working_on: Shown | None = None
        self._queued: tuple[Shown, int] | None = None
        self.cancelled.connect(self._say_cancelled)

    def analyse(
        self,
        study: Study,
        number: int,
        choices: Choices,
        left_out: Mapping[int, frozenset[str]],
        run: ShownRun | None,
        *,
        by_itself: bool = False,
    ) -> None:
        """When a run moves on `by_itself`, the last picture stays until the next is complete."""
        asked = as_asked(study, choices, left_out)
        shown = Shown(
            asked, choices, study.datasets[number], asked.datasets[number], None, None, run
        )
        if by_itself and self.busy:
            self._queued = shown, number
        else:
            self._begin(shown, number, by_itself)

    def forget(self) -> None:
        self.cancel()
        self._known.clear()
        self._queued = None

    def _begin(self, shown: Shown, number: int, by_itself: bool) -> None:
        self.cancel()
        self._queued, self._working_on = None, shown
        key = fingerprint(shown.study, number, shown.choices)
        if key in self._known:
            self._tell(shown, self._known[key])
            return
        if not (by_itself and len(shown.dataset)):
            self.ready.emit(shown)
        if len(shown.dataset):
            self.start(
                "Fitting",
                lambda job: reduce(shown.study, number, shown.choices),
                partial(self._keep, shown, key),
                lambda error: self._give_reason(explain(error)),
            )

    def _keep(self, shown: Shown, key: str, reduction: Reduction) -> None:
        self._known = dict(list(self._known.items())[-_REMEMBERED:]) | {key: reduction}
        self._tell(shown, reduction)

    def _tell(self, shown: Shown, reduction: Reduction) -> None:
        fit = chosen_fit(reduction, shown.choices)
        self.ready.emit(replace(shown, dataset=reduction.dataset, reduction=reduction, fit=fit))
        if self._queued:
            self._begin(*self._queued, by_itself=True)

    def _give_reason(self, reason: str) -> None:
        if shown := self._working_on:
            self._tell(shown, Reduction(shown.dataset, (), None, None, None, [reason], False))

    def _say_cancelled(self) -> None:
        self._give_reason("The fit was cancelled. Choose a model to fit again.")
