"""The Plan screen: the plan's forms, beside its preview and what is still to do."""

from __future__ import annotations

import copy
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from PyQt6.QtWidgets import QTabWidget, QWidget

from still_control import Experiment, Plan, Rig, SetupError
from still_control.setup.rig import Still
from still_control.setup.system import System
from ui.desktop.common import dialogs
from ui.desktop.common.messages import explain
from ui.desktop.common.widgets import card, clear, column, label, row, scrolling
from ui.desktop.common.work import WorkBar
from ui.desktop.forms.editor import FileEditor
from ui.desktop.forms.fields import Menu
from ui.desktop.forms.form import Form, Table, lookup, store, subtable
from ui.desktop.forms.problems import Problem, located, reworded, title_of
from ui.desktop.plan import kinds
from ui.desktop.plan.entries import TABS, components_of
from ui.desktop.plan.preview import Preview, sketch
from ui.desktop.rig.entries import name_in_rig

_FILES = (("compounds",), ("samples", "calibration"), ("qualify", "reference"))
_TAB_OF_SECTION = {
    "control": "Still",
    "qualify": "Still",
    "samples": "Samples",
    "procedure": "Steps",
}


@dataclass
class _Review:
    problems: list[Problem] = field(default_factory=list)
    system: System | None = None
    has_charges: bool = True


def _review(table: Table, text: str, rig: Rig | None) -> _Review:
    found = _Review()
    messages: list[str] = []
    try:
        found.system = System(plan := Plan.from_text(text))
        if rig is not None:
            Experiment(rig, plan)
    except SetupError as error:
        messages += error.problems
    for rough, has_charges in sketch(table) if found.system is None else ():
        try:
            found.system, found.has_charges = System(rough), has_charges
        except SetupError as error:
            messages += error.problems
        break
    found.problems = located(dict.fromkeys(messages))
    if len(components_of(table)) < 2:
        others = [problem for problem in found.problems if problem.place != "components"]
        found.problems = [Problem("components", "name two, or three for a ternary."), *others]
    return found


class PlanEditor(FileEditor):
    def __init__(self) -> None:
        super().__init__("plan", kinds.blank_plan())
        self._rig: Rig | None = None
        self._found: list[Problem] = []
        self._names: list[str] = []
        self._as_written: dict[tuple[str, Path | None], str] = {}
        self._untouched: list[object] = []  # the sections as a kind of still last filled them
        self.form = Form([], {})
        self.kind = Menu("Kind of still", kinds.KINDS).shrinkable()
        self.kind.currentIndexChanged.connect(self._kind_chosen)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Parts of the plan")
        self._holders = {title: column() for title in TABS}
        for title, holder in self._holders.items():
            above = (label("Kind of still", "strong"), self.kind) if title == "Still" else ()
            page = QWidget()
            page.setLayout(column(scrolling(card(*above, (holder, 1)))))
            page.setContentsMargins(0, 8, 0, 0)
            self.tabs.addTab(page, title)
        self.tabs.currentChanged.connect(self._show_form)
        self.work, self.preview = WorkBar(), Preview()
        self.header.insertWidget(1, self.work)
        unchecked = _Review([Problem("", "The check was cancelled. Any change starts it again.")])
        self.work.cancelled.connect(lambda: self._reviewed(unchecked))
        self.problems.setMaximumHeight(135)
        forms = QWidget()
        forms.setFixedWidth(500)
        forms.setLayout(column((self.tabs, 1), self.problems))
        self.lay_out(row(forms, (self.preview, 1), spacing=10))

    def plan(self) -> Plan:
        """Raises SetupError with every problem."""
        folder = self.path.parent if self.path else None
        return Plan.from_text(self.text(folder), folder or ".")

    def set_rig(self, rig: Rig | None) -> None:
        self._rig = rig
        self.check()

    def adopt(self, table: Table, folder: Path | None) -> Table:
        """While it is edited, the plan names its files in full, since it may be saved elsewhere."""
        for key in _FILES:
            if folder and isinstance(name := lookup(table, key), str):
                store(table, key, whole := str((folder / name).resolve()))
                self._as_written[whole, folder] = name
        return table

    def for_folder(self, folder: Path | None) -> Table:
        table = copy.deepcopy(self.table)
        for key in _FILES:
            if folder and isinstance(name := lookup(table, key), str):
                with suppress(ValueError):  # a file elsewhere keeps its full name
                    short = (
                        self._as_written.get((name, folder))
                        or Path(name).relative_to(folder).as_posix()
                    )
                    store(table, key, short)
        return table

    def rebuild(self) -> None:
        self._names = components_of(self.table)
        self._untouched = self._sections(self._blank)
        self._set_aside = dict(self._blank["samples"])
        self._show_form()

    def check(self) -> None:
        table, text, rig = copy.deepcopy(self.table), self.text(), self._rig
        self.work.start(
            "Predicting", lambda job: _review(table, text, rig), self._reviewed, self._failed
        )

    def go_to(self, place: str) -> None:
        if tab := self._tab_of(place):
            self.tabs.setCurrentIndex(list(TABS).index(tab))
            self.form.go_to(place)

    def _show_form(self) -> None:
        """Each tab's form is made as it is shown, since it depends on the others."""
        title = list(TABS)[self.tabs.currentIndex()]
        for holder in self._holders.values():
            clear(holder)
        self.kind.choose(kinds.kind_of(self.table))
        self.form = Form(TABS[title](self.table), self.table, 135)
        self.form.changed.connect(self._form_edited)
        self.form.mark(problem.place for problem in self._found)
        self._holders[title].addWidget(self.form)
        self.form.follow(self.kind if title == "Still" else self.tabs.tabBar() or self.tabs)

    def _form_edited(self) -> None:
        names, sources = components_of(self.table), subtable(self.table, ("chemicals",))
        if names != self._names:  # a source belongs to the bottle that it was written for
            renamed = dict(zip(self._names, names, strict=False))
            store(
                self.table,
                ("chemicals",),
                {renamed[n]: s for n, s in sources.items() if n in renamed} or None,
            )
            self._names = names
        samples = subtable(self.table, ("samples",))
        if "titration" in samples and self.tabs.tabText(self.tabs.currentIndex()) == "Samples":
            # A titration changes what is read by default. What is ticked must stay true.
            samples.setdefault("signals", self.form.field("samples", "signals").value())
        self.edited()

    @staticmethod
    def _sections(table: Table) -> list[object]:
        return [copy.deepcopy(table.get(section)) for section in kinds.SECTIONS]

    def _kind_chosen(self) -> None:
        if self._sections(self.table) == self._untouched or dialogs.confirm(
            self,
            "Change the kind of still?",
            "Its conditions, steady state and steps take the place of yours. "
            "The mixture, the charges and the standards stay.",
            "Change",
        ):
            kinds.adopt_kind(self.table, self.kind.chosen, self._set_aside)
            self._untouched = self._sections(self.table)
            self.edited()
        self._show_form()

    def _reviewed(self, review: _Review) -> None:
        self._found = review.problems
        self.report([Problem(p.place, reworded(p, self._name_of)) for p in self._found])
        self.form.mark(problem.place for problem in self._found)
        still = self._rig.still if self._rig else Still()
        self.preview.show_system(review.system, review.has_charges, still.charge_volume)

    def _failed(self, error: Exception) -> None:
        self._reviewed(_Review([Problem("", explain(error))]))

    def _tab_of(self, place: str) -> str | None:
        with_field = (tab for tab, items in TABS.items() if title_of(place, items(self.table)))
        return next(with_field, _TAB_OF_SECTION.get(place.partition(".")[0]))

    def _name_of(self, place: str) -> str:
        if (tab := self._tab_of(place)) is None:
            return name_in_rig(place)
        return " › ".join(
            dict.fromkeys(filter(None, (tab, title_of(place, TABS[tab](self.table)))))
        )
