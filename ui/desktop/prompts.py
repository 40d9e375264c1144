"""Showing the run's questions one at a time, so that an answer cannot reach the wrong one."""

from __future__ import annotations

import time
from collections.abc import Sequence
from itertools import pairwise

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QCheckBox, QLabel, QLineEdit, QPushButton, QWidget

from still_control.messages import Answer, Prompt
from ui.desktop.common import widgets
from ui.desktop.common.qt import application
from ui.desktop.common.theme import set_role
from ui.desktop.common.widgets import STRETCH, button, clear, column, label, literal, row, tooltip
from ui.desktop.session import Session

DOUBLE_PRESS = 0.4  # s in which a second click or Enter is not taken for the next question's answer


def is_focus_idle() -> bool:
    """A question never takes the focus from a field that the user may be typing in."""
    focused = application().focusWidget()
    return focused is None or focused.focusPolicy() == Qt.FocusPolicy.NoFocus


class _Step(QLabel):
    """The words beside a check box, whose own cannot wrap."""

    def __init__(self, text: str, box: QCheckBox) -> None:
        super().__init__()
        self._box = box
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setWordWrap(True)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        self._box.click()


class PromptPanel(QWidget):
    """The question on show stays until it is answered or withdrawn, or the user asks for another.

    Someone who has gone to read a dial must find the same question on coming back. One that is
    not `eager` has the keyboard only if the user gave it, so that it cannot catch a number that
    was meant for another panel.
    """

    def __init__(self, session: Session, role: str = "lead", *, eager: bool = True) -> None:
        super().__init__()
        self._session, self._eager = session, eager
        self._open: Sequence[Prompt] = ()
        self.prompt: Prompt | None = None
        self._sent = self._operates = False
        self._pressed_at = -DOUBLE_PRESS
        self.text = label(role=role, wrap=True)
        self.problem = label(role="error", wrap=True)
        self._hint = label(role="muted", wrap=True)
        self.field = QLineEdit()
        self.field.setMaximumWidth(190)
        self.field.returnPressed.connect(self._enter)
        set_role(self.field, "large")
        self._unit = label(role="lead")
        self.boxes: list[QCheckBox] = []
        self.buttons: dict[str, QPushButton] = {}
        self._checklist, self._choices = column(spacing=4), row()
        self.other = button("", self._show_other, "quiet")
        self._answering = QWidget()
        self._answering.setLayout(row(self.field, self._unit, self._choices, STRETCH, self.other))
        parts = self.text, self._checklist, self._hint, self.problem, self._answering
        self.setLayout(column(*parts, spacing=6))
        self.hide()
        session.replaced.connect(self._forget)

    @property
    def awaits_answer(self) -> bool:
        return self.prompt is not None and not self._sent

    @property
    def holds_focus(self) -> bool:
        return widgets.holds_focus(self)

    def _forget(self) -> None:
        self.prompt = None  # a resumed run numbers its questions afresh

    def show_prompts(self, prompts: Sequence[Prompt]) -> None:
        operates = self._session.user_operates or any(p.kind == "alarm" for p in prompts[:1])
        if operates != self._operates:
            self._operates, self.prompt = operates, None
        self._open, last = prompts, self.prompt
        if last is None or all(prompt.id != last.id for prompt in prompts):
            sequel = (p for p in prompts if last and p.subject and p.subject == last.subject)
            self._show(next(sequel, prompts[0] if prompts else None))
        self._answering.setVisible(operates)
        for box in self.boxes:
            box.setEnabled(operates)
        self._hint.setVisible(operates and bool(self._hint.text()))
        self.other.setVisible(len(prompts) > 1)
        self.other.setText(f"{len(prompts) - 1} more ›")
        waiting = [prompt.text for prompt in prompts if prompt != self.prompt]
        self.other.setToolTip(tooltip("\n".join(["Also waiting:", *waiting[:8]])))

    def _show_other(self) -> None:
        ids = [prompt.id for prompt in self._open]
        if self.prompt is not None and self.prompt.id in ids:
            self._show(self._open[(ids.index(self.prompt.id) + 1) % len(ids)])
            self.show_prompts(self._open)
            self.take_focus()

    def _show(self, prompt: Prompt | None) -> None:
        if prompt is None and self.prompt is None:
            self.hide()
            return
        had_focus = self.holds_focus
        widgets.release_focus(self)
        self.prompt, self._sent = prompt, False
        clear(self._checklist)
        clear(self._choices)
        self.boxes, self.buttons = [], {}
        self.setVisible(prompt is not None)
        if prompt is None:
            return
        self.text.setText(prompt.text)
        self.problem.setText(prompt.problem)
        self.problem.setVisible(bool(prompt.problem))
        self._lay_out_answers(prompt)
        if had_focus or (self._eager and is_focus_idle()):
            self._answering.setVisible(self._operates)
            self.take_focus()

    def _lay_out_answers(self, prompt: Prompt) -> None:
        for step in prompt.checklist:
            self.boxes.append(box := QCheckBox())
            box.setAccessibleName(step)
            box.toggled.connect(self._enable)
            self._checklist.addLayout(row(box, (_Step(step, box), 1), spacing=2))
        typed, simulation = prompt.unit is not None, self._session.simulation
        self.field.clear()
        self.field.setAccessibleName(prompt.text)
        self.field.setVisible(typed)
        self._unit.setText(prompt.unit or "")
        self._unit.setVisible(bool(prompt.unit))
        dial = simulation.dial(prompt) if simulation and self._operates else None
        shows = f"The simulated instrument shows {dial} {prompt.unit or ''}".strip()
        self._hint.setText(shows if dial else "")
        if typed:
            self.buttons["enter"] = button("Enter", self._enter, "primary")
        for index, choice in enumerate(prompt.choices if not typed else ()):
            self.buttons[choice] = button(
                literal(choice.capitalize()),
                lambda choice=choice: self._choose(choice),  # type: ignore[misc]
                "" if index else "primary",
            )
        for each in self.buttons.values():
            self._choices.addWidget(each)
        for made in (*self.boxes, *self.buttons.values()):
            made.show()  # Qt would do it later, and until then it could not take the focus
        order = [self.field, *self.boxes, *self.buttons.values(), self.other]
        for first, second in pairwise(order):
            QWidget.setTabOrder(first, second)
        self._enable()

    def take_focus(self) -> None:
        if self.prompt is None or not self.isVisible() or self._answering.isHidden():
            return
        unticked = [box for box in self.boxes if not box.isChecked()]
        typed = [self.field] * (self.prompt.unit is not None)
        next(iter([*typed, *unticked, *self.buttons.values()])).setFocus()

    def _enable(self) -> None:
        ready = all(box.isChecked() for box in self.boxes)
        for each in list(self.buttons.values())[:1]:
            each.setEnabled(ready)
        if any(box.hasFocus() and box.isChecked() for box in self.boxes):
            self.take_focus()

    def _enter(self) -> None:
        if self.field.text().strip():
            self._answer(self.field.text())

    def _choose(self, choice: str) -> None:
        if time.monotonic() - self._pressed_at >= DOUBLE_PRESS:
            self._answer(choice)

    def _answer(self, text: str) -> None:
        if self.prompt is not None and not self._sent:
            self._pressed_at = time.monotonic()
            self._sent = self._session.send(Answer(self.prompt.id, text))
