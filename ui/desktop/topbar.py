"""What every screen shows of the run: its name, its progress, whether it is real, and Stop."""

from __future__ import annotations

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QFrame, QProgressBar, QSizePolicy

from analysis.units import clock_text
from ui.desktop.banner import call_attention
from ui.desktop.common.qt import application, signal
from ui.desktop.common.theme import set_role
from ui.desktop.common.widgets import STRETCH, button, column, label, row, tooltip
from ui.desktop.session import Session

STOP_KEY = "F12"


class TopBar(QFrame):
    attention_wanted = signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._asked = False
        self.badge = label("SIMULATED", "badge")
        self.badge.setToolTip("These numbers come from a simulator. They are not measurements.")
        self._title, self.activity = label(role="strong"), label(role="muted")
        for each in (self._title, self.activity):
            each.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.your_turn = button("Your turn", self.attention_wanted.emit, "primary")
        self._count = label(role="muted")
        self._progress = QProgressBar()
        self._progress.setTextVisible(False)
        self._progress.setFixedWidth(190)
        self.stop = button(f"Stop and make safe  ({STOP_KEY})", session.stop, "danger")
        self.stop.setToolTip("Turns the heat off at once. The run can be resumed.")
        self.stop.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # a stray Enter must not end a run
        self.stop.setShortcut(STOP_KEY)
        self.stop.setMinimumHeight(34)
        self._stop_in_dialogs = QAction(self)
        self._stop_in_dialogs.setShortcut(STOP_KEY)
        self._stop_in_dialogs.triggered.connect(session.stop)
        application().focusChanged.connect(self._arm_dialog)
        box = row(
            column(STRETCH, self.badge, STRETCH, spacing=0),
            (column(self._title, self.activity, spacing=0), 1),
            self.your_turn,
            column(STRETCH, self._count, self._progress, STRETCH, spacing=2),
            self.stop,
            spacing=14,
        )
        box.setContentsMargins(12, 6, 12, 6)
        self.setLayout(box)
        set_role(self, "bar")
        self.hide()

    def _arm_dialog(self) -> None:
        """An open dialog keeps every key from the window behind it."""
        if dialog := application().activeModalWidget():
            dialog.addAction(self._stop_in_dialogs)

    def refresh(self, screen: str) -> None:
        session, view = self._session, self._session.view
        if session.experiment is None:
            return
        plan = session.experiment.plan.table
        self.badge.setVisible(session.simulated)
        self._title.setText(plan.title or " + ".join(plan.components))
        self._title.setToolTip(tooltip(str(session.path)))
        self.activity.setText(
            view.activity if view else f"{session.state.capitalize()} · {session.path.name}"
        )
        done = len(session.notebook.points)
        count = f"{done} of {view.points_planned}" if view else str(done)
        points = "point" if count.split()[-1] == "1" else "points"
        self._count.setText(f"{count} {points} · {clock_text(session.history.now)}")
        self._progress.setVisible(view is not None)
        self._progress.setRange(0, max(view.points_planned if view else 1, 1))
        self._progress.setValue(done)
        asked = any(prompt.priority == "still" for prompt in session.prompts)
        asked = asked and session.user_operates
        if asked and not self._asked:  # the operator may be across the room
            call_attention(self)
        self._asked = asked
        self.your_turn.setVisible(asked and screen != "Run")
        self.stop.setVisible(session.live)
        self.stop.setEnabled(not session.stopping)
        # A practice that has ended must not stand, as SIMULATED, over the user's own rig or data.
        self.setVisible(session.live or screen in ("Run", "Samples"))
