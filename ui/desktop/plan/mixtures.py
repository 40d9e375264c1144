"""A list of compositions, such as the charges or the standards."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from analysis import AnalysisError
from ui.desktop.common.widgets import button
from ui.desktop.forms.dialog import FormDialog
from ui.desktop.forms.fields import Number
from ui.desktop.forms.form import Entry, Table
from ui.desktop.forms.rows import Rows

_MOST = 40
_FRACTIONS = (Entry("x1", "x₁", Number), Entry("x2", "x₂", Number))


def spread(count: int, size: int, *, with_pure: bool) -> list[Any]:
    """Evenly over the range. A triangle gets the smallest even grid of at least `count` points."""
    if size == 2:
        shares = (n / (count - 1) if with_pure else (n + 0.5) / count for n in range(count))
        return [round(share, 3) for share in shares]
    steps = next(n for n in range(1, _MOST) if (n + 1) * (n + 2) // 2 >= count)
    inset = 0 if with_pure else 0.5
    grid = ((a, b) for a in range(steps + 1) for b in range(steps + 1 - a))
    # Rounded down, so that the third is never below zero.
    pairs = ([int(1000 * (n + inset) / (steps + 3 * inset)) / 1000 for n in pair] for pair in grid)
    return [[*pair, round(1 - sum(pair), 3) + 0.0] for pair in pairs]


def _unpack(size: int, item: Any) -> Table:
    table = dict(item) if isinstance(item, dict) else {"x": item}
    x = table.pop("x", [])
    return (
        dict(zip(("x1", "x2")[: size - 1], x if isinstance(x, list) else [x], strict=False)) | table
    )


def _pack(size: int, table: Table) -> Any:
    """The last fraction is what the others leave."""
    x: Any = [table.pop(key, "") for key in ("x1", "x2")[: size - 1]]
    if size == 2:
        x = x[0]
    elif all(isinstance(share, int | float) for share in x):
        x.append(round(1 - sum(x), 10) + 0.0)
    return {"x": x} | table if table else x


class Mixtures(Rows):
    def __init__(
        self, noun: str, size: int, more: Sequence[Entry] = (), *, with_pure: bool = False
    ) -> None:
        entries = [*_FRACTIONS[: size - 1], *more]
        super().__init__(noun, entries, unpack=partial(_unpack, size), pack=partial(_pack, size))
        self._spread = partial(spread, size=size, with_pure=with_pure)
        self.spread = button("Spread evenly…", self._ask, "quiet")
        self.footer.insertWidget(1, self.spread)

    def _ask(self) -> None:
        def use(table: Table) -> None:
            if not (isinstance(count := table.get("count"), int) and 2 <= count <= _MOST):
                raise AnalysisError(f"Give a whole number from 2 to {_MOST}.")
            self.set_value(self._spread(count))
            self.edited.emit()

        entries = [Entry("count", "How many", Number, "They take the place of those listed.")]
        FormDialog(self, "Spread evenly", entries, {"count": 10}, use).answer()
