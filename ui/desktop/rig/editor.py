"""The Rig screen: a page for each role, the Test button, and what is still to do."""

from __future__ import annotations

from typing import Any

import tomli_w
from PyQt6.QtWidgets import QWidget

import drivers
from still_control.errors import SetupError
from still_control.setup.rig import Rig
from still_control.setup.roles import ROLES, TYPED
from ui.desktop.common.messages import explain
from ui.desktop.common.widgets import Table, card, clear, column, label, row, scrolling
from ui.desktop.forms.editor import FileEditor
from ui.desktop.forms.fields import Menu
from ui.desktop.forms.form import LABEL_WIDTH, Form, Item, is_at, subtable
from ui.desktop.forms.problems import Problem, located, reworded, title_of
from ui.desktop.rig import entries, filling
from ui.desktop.rig.tester import Tester

_OTHER_PAGES = {
    "still": ("Glassware", "What the procedure needs to know of the still.", entries.GLASSWARE),
    "general": ("Name and safety", "What holds for the rig as a whole.", entries.GENERAL),
}
_PAGES = (*ROLES, *_OTHER_PAGES)


def _title(page: str) -> str:
    return ROLES[page].title if page in ROLES else _OTHER_PAGES[page][0]


class RigEditor(FileEditor):
    def __init__(self) -> None:
        super().__init__("rig", filling.blank_rig())
        self._models = drivers.models()
        self._page, self._run_active = _PAGES[0], False
        self._found: list[Problem] = []
        self.parts = Table("Parts of the rig", elided=True)
        self.parts.setFixedWidth(285)
        self.parts.itemSelectionChanged.connect(self._page_chosen)
        self._heading, self._purpose = label(role="heading"), label(role="muted", wrap=True)
        self.filler = Menu("Filled by").shrinkable()
        self.filler.currentIndexChanged.connect(self._filler_chosen)
        filler_title = label("Filled by")
        filler_title.setFixedWidth(LABEL_WIDTH)
        self._filler_row = QWidget()
        self._filler_row.setLayout(row(filler_title, (self.filler, 1)))
        self._holder = column()
        self.form = Form([], {})
        page = card(self._heading, self._purpose, self._filler_row, (self._holder, 1), spacing=6)
        self.tester = Tester(self._role_alone, self._explain)
        side = QWidget()
        side.setFixedWidth(290)
        side.setLayout(column(self.tester, (self.problems, 100), None))
        self.lay_out(row(self.parts, (scrolling(page), 1), side, spacing=10))

    def rig(self) -> Rig:
        """Raises SetupError with every problem."""
        return Rig.from_text(self.text())

    def set_run_active(self, active: bool) -> None:
        self._run_active = active
        self._offer_test()

    def rebuild(self) -> None:
        self._refiller = filling.Refiller(self.table)
        self._list_parts()
        self.show_page(self._page)

    def check(self) -> None:
        try:
            self.rig()
            self._found = []
        except SetupError as error:
            self._found = located(error.problems)
        self.report([Problem(problem.place, self._worded(problem)) for problem in self._found])
        self.form.mark(problem.place for problem in self._found)
        self._list_parts()

    def go_to(self, place: str) -> None:
        if page := self._page_of(place):
            self.show_page(page)
            if not self.form.go_to(place):
                self.filler.setFocus()

    def show_page(self, page: str) -> None:
        self._page = page
        self.parts.blockSignals(True)
        self.parts.selectRow(_PAGES.index(page))
        self.parts.blockSignals(False)
        self._heading.setText(_title(page))
        self._purpose.setText(ROLES[page].help if page in ROLES else _OTHER_PAGES[page][1])
        self._filler_row.setVisible(page in ROLES)
        if page in ROLES:
            self.filler.offer(self._fillers(page))
            instrument = filling.instrument_of(self.table, page)
            model = self._model_of(instrument)
            is_own = model and filling.users_of(self.table, instrument) == [page]
            self.filler.choose(model if is_own else instrument or "")
        self._show_form()

    def _show_form(self) -> None:
        clear(self._holder)
        self.form = Form(self._items(self._page), self.table)
        self.form.changed.connect(self._form_edited)
        self.form.mark(problem.place for problem in self._found)
        self._holder.addWidget(self.form)
        self.form.follow(self.filler)
        self._offer_test()

    def _model_of(self, instrument: str | None) -> drivers.ModelInfo | None:
        spec = subtable(self.table, ("instruments", instrument or TYPED))
        return self._models.get(str(spec.get("model")))

    def _items(self, page: str) -> list[Item]:
        if page not in ROLES:
            return _OTHER_PAGES[page][2]
        if (instrument := filling.instrument_of(self.table, page)) is None:
            return []
        named = None if instrument == TYPED else instrument
        return entries.role_items(page, named, self._model_of(instrument))

    def _fillers(self, role: str) -> dict[Any, str]:
        """A model stands for an instrument of the role's own, and a name for one that it shares."""
        is_set = ROLES[role].use == "actuator"
        options: dict[Any, str] = {"": "Nothing: the rig has none"}
        if role in filling.REQUIRED and filling.instrument_of(self.table, role):
            options = {}
        options[TYPED] = "I set it by hand" if is_set else "I read it by eye"
        for name in subtable(self.table, ("instruments",)):
            others = [ROLES[r].title for r in filling.users_of(self.table, name) if r != role]
            if others and (model := self._model_of(name)) and filling.suits(model, role):
                options[name] = f"The same instrument as {others[0]} ({model.name})"
        models = [model for model in self._models.values() if filling.suits(model, role)]
        models.sort(key=lambda model: (filling.is_makeshift(model, role), model.title))
        return options | {model: model.title for model in models}

    def _page_chosen(self) -> None:
        if self.parts.chosen is not None:
            self.show_page(_PAGES[self.parts.chosen])

    def _filler_chosen(self) -> None:
        self._refiller.refill(self._page, self.filler.chosen or None)
        self._list_parts()
        self._show_form()
        self.edited()

    def _form_edited(self) -> None:
        self._offer_test()
        self.edited()

    def _list_parts(self) -> None:
        faulty = {self._page_of(problem.place) for problem in self._found}
        rows = [
            (f"{_title(page)}{'  !' * (page in faulty)}", filling.describe(self.table, page))
            for page in _PAGES
        ]
        self.parts.show_rows(("Part", "Filled by"), rows)

    def _offer_test(self) -> None:
        instrument = filling.instrument_of(self.table, self._page)
        self.tester.setVisible(instrument not in (None, TYPED))
        busy = "A run is using the instruments. Test them when it has ended."
        self.tester.offer(self._page, busy if self._run_active else "")

    def _role_alone(self) -> Rig:
        return Rig.from_text(tomli_w.dumps(filling.alone(self.table, self._page)))

    def _explain(self, error: Exception) -> str:
        if isinstance(error, SetupError):
            return "\n".join(map(self._worded, located(error.problems)))
        return explain(error)

    def _page_of(self, place: str) -> str | None:
        for role in (self._page, *ROLES):
            instrument = filling.instrument_of(self.table, role) or TYPED
            if is_at(place, ("roles", role)) or is_at(place, ("instruments", instrument)):
                return role
        return next((page for page in _OTHER_PAGES if title_of(place, self._items(page))), None)

    def _name_of(self, place: str) -> str:
        if (page := self._page_of(place)) is None:
            return ""
        return " › ".join(filter(None, (_title(page), title_of(place, self._items(page)))))

    def _worded(self, problem: Problem) -> str:
        return reworded(problem, self._name_of)
