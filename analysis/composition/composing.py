"""From one sample's readings to its composition, or to the reason why there is none."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from analysis.composition.bases import Reagents
from analysis.composition.curve import Curve
from analysis.composition.deciding import Clues, most_likely, nearest
from analysis.composition.line import Line
from analysis.composition.methods import Methods
from analysis.composition.response import Replicates
from analysis.composition.result import Composition
from analysis.composition.signals import SIGNALS
from analysis.composition.solutions import Observed, Solution
from analysis.composition.triangle import Triangle
from analysis.compounds import Compound
from analysis.errors import AnalysisError

_FAR_FROM_CHARGE = 0.3


class Composer:
    def __init__(
        self, methods: Methods, compounds: Callable[[], Sequence[Compound] | None]
    ) -> None:
        self._methods, self._compounds = methods, compounds
        self._count = len(methods.record.components)
        self._spaces: dict[tuple[str, ...], Line | Triangle] = {}

    def compose(
        self, readings: Replicates, temperature: float | None, near: float | None, clues: Clues
    ) -> Composition:
        needed = 2 if self._count == 3 and not clues.absent else 1
        observed = self._observe(readings, temperature, needed)
        warnings = [warning for _, seen in observed for warning in seen.warnings]
        solutions = self._solve(observed, clues, warnings)
        if all(solution.beyond for solution in solutions):
            message = self._explain_miss(observed, solutions)
            return Composition("out of range", message=message, warnings=tuple(warnings))

        candidates = tuple(tuple(x.tolist()) for s in solutions for x in s.roots or (s.x,))
        chosen, decided_by, message = solutions[0], "", ""
        if len(solutions) > 1:
            options = " or ".join(
                f"{s.x[0]:.3f}" + " (beyond the standards)" * s.beyond for s in solutions
            )
            message = f"The reading fits x1 = {options}."
            decision = self._decide(solutions, near, clues)
            if decision is None or decision[0].beyond:
                message += self._why_undecided(decision is not None, near, clues)
                return Composition(
                    "out of range" if decision else "ambiguous",
                    candidates=candidates,
                    message=message,
                    warnings=tuple(warnings),
                )
            chosen, decided_by = decision
            message += f" Decided by {decided_by}."
        elif decided_by := self._second_property(observed):
            message = f"One reading alone has two answers. Decided by {decided_by}."
        if chosen.roots:
            message = (
                f"{message} The curve turns here, and x1 = {chosen.roots[0][0]:.3f} cannot be told "
                f"from {chosen.roots[-1][0]:.3f}. The uncertainty covers both."
            ).strip()
        charge = clues.charge if clues.phase == "liquid" else None
        if charge is not None and np.abs(chosen.x - charge).max() > _FAR_FROM_CHARGE:
            warnings.append(
                f"The liquid, x1 = {chosen.x[0]:.3f}, is far from its charge, {charge[0]:.3f}. "
                "Check that the samples were not swapped."
            )
        if self._methods.record.reagents and any(isinstance(r, Curve) for r, _ in observed):
            chosen = _with_purity(chosen, self._methods.record.reagents)
        return Composition(
            "ok",
            tuple(chosen.x.tolist()),
            tuple(chosen.u_x.tolist()),
            candidates,
            decided_by,
            message,
            {source: u for source, u in sorted(chosen.budget.items(), key=lambda i: -i[1]) if u},
            tuple(warnings),
        )

    def _observe(self, readings: Replicates, temperature: float | None, needed: int) -> Observed:
        responses = self._methods.responses
        begun = [response for response in responses if response.signal in readings]
        usable = [r for r in begun if all(signal in readings for signal in r.signals)]
        if len(usable) < max(needed, len(begun)):
            wanted = begun if len(begun) >= needed else responses
            lacking = [SIGNALS[s].title for r in wanted for s in r.signals if s not in readings]
            raise AnalysisError(f"The sample has no {' and no '.join(lacking)}.")
        return [(response, response.observe(readings, temperature)) for response in usable]

    def _space(self, observed: Observed) -> Line | Triangle:
        """The compositions that the standards of every method in use cover."""
        curves = tuple(response.signal for response, _ in observed if isinstance(response, Curve))
        if curves not in self._spaces:
            points = self._methods.points
            covered = [
                np.array([p.x for p in points if p.signal == s and not p.flag]) for s in curves
            ]
            if self._count == 2:
                low = max((x[:, 0].min() for x in covered), default=0.0)
                high = min((x[:, 0].max() for x in covered), default=1.0)
                if low >= high:
                    raise AnalysisError("The two kinds of reading have no standards in common.")
                self._spaces[curves] = Line(2, span=(float(low), float(high)))
            else:
                standards = min(covered, key=len, default=np.eye(3))
                self._spaces[curves] = Triangle(standards, self._methods.record.molar_masses)
        return self._spaces[curves]

    def _solve(self, observed: Observed, clues: Clues, warnings: list[str]) -> list[Solution]:
        """What was not charged cannot be in a sample, unless the readings insist."""
        space, absent = self._space(observed), clues.absent
        pure = len(absent) == self._count - 1
        mixed = clues.charge is not None and not pure
        if isinstance(space, Line):
            found = space.solve(observed, mixed=mixed)
        elif absent:
            found = space.solve_edge(observed, absent[0], mixed=mixed)
        else:
            return space.solve(observed)
        if pure and clues.charge is not None:
            for item in found:
                if not item.beyond and np.all(np.abs(item.x - clues.charge) <= 3.5 * item.u_x):
                    return [replace(item, x=clues.charge, roots=())]
        if absent and (pure or not found):
            names = " or ".join(self._methods.record.components[index] for index in absent)
            warnings.append(f"The charge has no {names}, but the readings do not fit that.")
            if isinstance(space, Triangle) and len(observed) > 1:
                return space.solve(observed)
        return found

    def _explain_miss(self, observed: Observed, solutions: list[Solution]) -> str:
        space = self._space(observed)
        for response, seen in observed:
            low, high = space.extent(response)
            if not low <= seen.value <= high and not solutions:
                return response.explain_miss(seen.value, low, high)
        both = " and ".join(response.name_value(seen.value) for response, seen in observed)
        if solutions:
            where = ", ".join(f"{value:.2f}" for value in solutions[0].x)
            return f"With {both}, the sample lies outside the standards, near x = ({where})."
        return (
            f"No mixture has {both} together. Check both readings, and that they are of one sample."
        )

    def _decide(
        self, solutions: list[Solution], near: float | None, clues: Clues
    ) -> tuple[Solution, str] | None:
        if near is not None:
            chosen = nearest(solutions, near)
            return (chosen, f"nearness to {near:g}") if chosen else None
        decision = most_likely(solutions, clues, self._compounds()) if clues.names() else None
        if decision is None and clues.liquid is not None and clues.charge is not None:
            return self._decide(solutions, None, replace(clues, liquid=None, u_liquid=0.0))
        return decision

    def _why_undecided(self, beyond: bool, near: float | None, clues: Clues) -> str:
        if beyond:
            return " The likely one is beyond the standards: add a standard there."
        if near is not None:
            return f" {near:g} is as near to one as to the other."
        tried = f" It is not safe to choose by {' and '.join(clues.names())}." * bool(clues.names())
        return f"{tried} Say which it is near, or measure a second property."

    def _second_property(self, observed: Observed) -> str:
        if self._count != 2 or len(observed) < 2:
            return ""
        for index, pair in enumerate(observed):
            if len(self._space(observed).solve([pair])) > 1:
                return f"the {SIGNALS[observed[index - 1][0].signal].title}"
        return ""


def _with_purity(solution: Solution, reagents: Reagents) -> Solution:
    """A reagent's purity shifts every standard alike, so their scatter cannot show it."""
    if not any(purity.uncertainty for purity in reagents.purities):
        return solution
    shifts = np.linalg.norm(reagents.purity_shifts(solution.x), axis=0)
    budget = {**solution.budget, "purity": float(shifts[0])}
    return replace(solution, u_x=np.hypot(solution.u_x, shifts), budget=budget)
