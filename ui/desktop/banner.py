"""Alarms, above every screen, with a sound until the still is known to be safe."""

from __future__ import annotations

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QFrame, QWidget

from ui.desktop.common.qt import application
from ui.desktop.common.widgets import button, column, label, panel, release_focus, row
from ui.desktop.prompts import PromptPanel
from ui.desktop.session import Session

_BEEP_MS = 1500
_SILENT = "The run has stopped reporting, and may not be watching its limits. Go to the still."


def call_attention(widget: QWidget) -> None:
    application().beep()
    application().alert(widget.window())


class AlarmBanner(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._heard: set[str] = set()
        self._texts: list[str] = []
        self._loud = False
        self.text = label(wrap=True)
        self.silence = button("Si&lence", self._silence)
        self.made_safe = button("I have done that", self._made_safe)
        self.panel = PromptPanel(session, role="")
        words = row(label("ALARM"), (self.text, 1), self.silence, self.made_safe, margin=10)
        words.setSpacing(16)
        self._question = panel(column(self.panel, margin=10), "under alarm")
        self.setLayout(column(panel(words, "alarm"), self._question, spacing=0))
        self.sounding = QTimer(self)
        self.sounding.setInterval(_BEEP_MS)
        self.sounding.timeout.connect(self._sound)
        session.changed.connect(self._refresh)
        self.hide()

    @property
    def active(self) -> bool:
        return bool(self._texts)

    def _refresh(self) -> None:
        session = self._session
        alarms = session.view.alarms if session.view else ()
        self._texts = [alarm.text for alarm in alarms]
        self._texts += [f"NOT SAFE. By hand, now: {action}" for action in session.unconfirmed]
        self._texts += [_SILENT] * session.silent
        self._loud = bool(session.unconfirmed) or any(alarm.loud for alarm in alarms)
        self._heard &= set(self._texts)
        self.text.setText("\n".join(self._texts))
        self.made_safe.setVisible(bool(session.unconfirmed))
        prompts = [prompt for prompt in session.prompts if prompt.priority == "alarm"]
        # What must be done by hand comes before the choice of going on.
        self.panel.show_prompts([prompt for prompt in prompts if prompt.kind != "alarm"] or prompts)
        self._question.setVisible(bool(prompts))
        self.setVisible(self.active)
        unheard = self._loud or bool(set(self._texts) - self._heard)
        self.silence.setVisible(unheard and not self._loud)
        if not unheard:
            self.sounding.stop()
        elif not self.sounding.isActive():
            self.sounding.start()
            self._sound()

    def _sound(self) -> None:
        call_attention(self)

    def _silence(self) -> None:
        self._heard = set(self._texts)
        release_focus(self.silence)
        self._refresh()

    def _made_safe(self) -> None:
        self._session.confirm_made_safe()
