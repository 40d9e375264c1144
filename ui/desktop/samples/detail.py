"""One sample or standard: read it, correct it, settle it or give it up."""

from __future__ import annotations

from functools import partial

from PyQt6.QtWidgets import QFrame, QPushButton, QWidget

from analysis.composition.display import describe_composition
from still_control.decisions.typed import implausible
from still_control.records.amendments import Decide, Discard, Enter, Exclude
from still_control.records.notebook import Specimen
from still_control.setup.roles import quantity_of
from ui.desktop.common import amounts, dialogs
from ui.desktop.common.fields import QuantityField
from ui.desktop.common.messages import USER_ERRORS
from ui.desktop.common.theme import set_role
from ui.desktop.common.widgets import STRETCH, button, clear, column, label, row
from ui.desktop.prompts import PromptPanel
from ui.desktop.samples import wording
from ui.desktop.session import Session

_Line = tuple[str, str, str, int | None]  # title, value, signal, and the replicate if it is taken


def _symbol(specimen: Specimen) -> str:
    return "y" if specimen.phase == "vapor" else "x"


class ReadingQuestion(dialogs.Question):
    """An unlikely value is queried once, and taken if it is given again."""

    def __init__(self, parent: QWidget, title: str, text: str, quantity: str) -> None:
        entry, problem = QuantityField("The reading", quantity), label(role="error", wrap=True)
        super().__init__(parent, title, text, "Save", entry, problem)
        self.entry, self.problem, self._quantity = entry, problem, quantity
        self.value: float | None = None

    def accept(self) -> None:
        queried = self.value
        try:
            self.value = self.entry.value()
        except USER_ERRORS as error:
            return self.problem.setText(str(error))
        if self.value is None:
            return self.problem.setText("Type the reading.")
        if (doubt := implausible(self.value, self._quantity)) and self.value != queried:
            return self.problem.setText(f"That {doubt}. Save again if it is what you read.")
        return super().accept()


class SpecimenDetail(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._name = ""
        self._shown: object = None
        self._title, self.remark = label(role="heading"), label(wrap=True)
        self.discard = button("", self._discard, "quiet")
        self.exclude = button("", self._exclude, "quiet")
        self.prompt = PromptPanel(session, role="")
        self._readings, self._candidates = column(spacing=0), row()
        self.entries: list[QPushButton] = []
        top = row(self._title, STRETCH, self.discard, self.exclude, spacing=0)
        parts = top, self._readings, self.prompt, self.remark, self._candidates, STRETCH
        self.setLayout(column(*parts, margin=12, spacing=4))
        set_role(self, "card")

    @property
    def _specimen(self) -> Specimen:
        return self._session.notebook.specimens[self._name]

    def show_specimen(self, name: str) -> None:
        session, self._name = self._session, name
        specimen = self._specimen
        asked = [p for p in session.prompts if p.subject.get("specimen") == name]
        self.prompt.show_prompts([p for p in asked if p.priority == "bench"])
        composition = wording.composition_of(specimen, session.results)
        excluded = session.notebook.exclusions.get(specimen.point or 0, "")
        remarks = [
            specimen.discarded and f"Discarded: {specimen.discarded}",
            excluded and f"Point {specimen.point} is left out: {excluded}",
            wording.flag_of(specimen, session.results),
        ]
        if composition:
            remarks += [composition.message, *composition.warnings]
            if composition.x:
                found = describe_composition(composition, _symbol(specimen))
                remarks.append(f"{found}. Most of the uncertainty is from: {composition.dominant}.")
        self.remark.setText("\n".join(filter(None, remarks)))
        self._title.setText(name)
        self.discard.setText("Take it back" if specimen.discarded else "&Discard…")
        self.exclude.setVisible(specimen.point is not None)
        point = f"point {specimen.point}"
        self.exclude.setText(f"Take {point} back in" if excluded else f"Leave &out {point}…")
        candidates = [round(x[0], 4) for x in composition.candidates] if composition else []
        lines = self._lines(specimen)
        shown = name, lines, candidates
        if shown != self._shown:  # or a button would vanish mid-click
            self._shown = shown
            self._lay_out(lines, candidates)

    def _lines(self, specimen: Specimen) -> list[_Line]:
        assert self._session.experiment is not None
        components, lines = self._session.experiment.plan.table.components, []
        for signal in dict.fromkeys(specimen.needs):
            title, quantity = wording.title_of(signal, components), quantity_of(signal)
            for replicate, reading in enumerate(specimen.readings.get(signal, ()), start=1):
                value = amounts.amount(reading.value, quantity)
                if reading.original is not None:
                    value += f"   (* first given as {amounts.amount(reading.original, quantity)})"
                lines.append((title, value, signal, replicate or None))
            if signal == specimen.next_signal and not self._session.live:
                lines.append((title, "not read yet", signal, None))
        return lines

    def _lay_out(self, lines: list[_Line], candidates: list[float]) -> None:
        clear(self._readings)
        clear(self._candidates)
        self.entries = []
        for title, value, signal, replicate in lines:
            enter = partial(self._enter, title, signal, replicate)
            self.entries.append(button("Correct…" if replicate else "Enter…", enter, "quiet"))
            name = label(title, "muted")
            name.setMinimumWidth(150)
            self._readings.addLayout(row(name, label(value), self.entries[-1], STRETCH))
        if len(candidates) > 1:
            self._candidates.addWidget(label("Which is it?", "strong"))
            for near in candidates:
                text = f"{_symbol(self._specimen)}₁ = {near:.4f}"
                self._candidates.addWidget(button(text, partial(self._decide, near)))
            self._candidates.addStretch()

    def _enter(self, title: str, signal: str, replicate: int | None) -> None:
        name = self._name
        text = "Type the reading." + " The first value stays in the run file." * bool(replicate)
        quantity = quantity_of(signal)
        question = ReadingQuestion(self, f"{name}: {title.lower()}", text, quantity)
        if question.agreed() and question.value is not None:
            self._session.send(Enter(name, signal, question.value, replicate))

    def _decide(self, near: float) -> None:
        self._session.send(Decide(self._name, near))

    def _discard(self) -> None:
        name, reason = self._name, self._reason(self._specimen.discarded, f"Discard {self._name}")
        if reason is not None:
            self._session.send(Discard(name, reason))

    def _exclude(self) -> None:
        if (point := self._specimen.point) is None:
            return
        given = self._session.notebook.exclusions.get(point, "")
        if (reason := self._reason(given, f"Leave out point {point}")) is not None:
            self._session.send(Exclude(point, reason))

    def _reason(self, given: str, action: str) -> str | None:
        """An empty reason takes back what was given up."""
        question = "Why? The reason is kept with the run."
        return "" if given else dialogs.ask_text(self, action, question, action)
