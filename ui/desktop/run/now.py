"""The card that says what to do next: wait, answer, resume or write the report."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import takewhile

from PyQt6.QtWidgets import QFrame, QWidget

from still_control.decisions import agenda
from still_control.messages import View
from still_control.records.entries import Record
from still_control.wording import duration
from ui.desktop.common.qt import signal
from ui.desktop.common.theme import set_role
from ui.desktop.common.widgets import STRETCH, button, column, label, panel, row
from ui.desktop.prompts import PromptPanel, is_focus_idle
from ui.desktop.run.log import line_of
from ui.desktop.session import Session

_NEWS = ("notice", "point", "check", "gap", "gap end")
_NEWS_LASTS = 900.0  # s
_ENDINGS = {
    "finished": ("The run is finished", "Look over the results, then write the report."),
    "stopped": ("The run was stopped", "Everything measured is saved, and it can go on from here."),
    "interrupted": (
        "The run was interrupted",
        "Everything that was shown is saved. The heater may still be on: check it by hand.",
    ),
    "running": ("Another program is running this", "This is the run as it stood when opened."),
}


def waiting_text(view: View) -> str:
    if not view.waiting_for:
        return ""
    expected = f" About {duration(view.eta)} more." if view.eta else ""
    return f"Waiting for {view.waiting_for.rstrip('.')}.{expected}"


def _news(records: Sequence[Record], now: float) -> str:
    recent = takewhile(lambda record: now - record.time < _NEWS_LASTS, reversed(records))
    return next((line_of(record) for record in recent if record.kind in _NEWS), "")


class NowCard(QFrame):
    resume_wanted = signal()
    report_wanted = signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.heading = label(role="heading")
        self.waiting = label(role="lead", wrap=True)
        self.news = label(role="muted", wrap=True)
        self.still, self.bench = PromptPanel(session), PromptPanel(session, "", eager=False)
        self._bench_box = panel(
            column(label("At the bench (F2)", "strong"), self.bench, spacing=2), "ruled"
        )
        self.resume = button("&Resume the run", self.resume_wanted.emit)
        self.report = button("&Write the report…", self.report_wanted.emit)
        self._afterwards = QWidget()
        self._afterwards.setLayout(row(self.resume, self.report, STRETCH))
        parts = self.heading, self.still, self.waiting, self.news, self._afterwards
        self.setLayout(column(*parts, STRETCH, self._bench_box, margin=12, spacing=6))
        set_role(self, "card")

    def refresh(self) -> None:
        session, view = self._session, self._session.view
        still = [prompt for prompt in session.prompts if prompt.priority == "still"]
        bench = [prompt for prompt in session.prompts if prompt.priority == "bench"]
        if not session.user_operates:  # they come and go too quickly to read
            still, bench = still[:1], []
        self.still.show_prompts(still)
        self.bench.show_prompts(bench)
        self._bench_box.setVisible(bool(bench))
        if is_focus_idle() and self.isVisible():
            self.still.take_focus()
        self._afterwards.setVisible(not session.live)
        yours = bool(still) and session.user_operates
        set_role(self, "attention" if yours else "card")
        if not session.live:
            heading, text = self._show_ending()
        elif view is None or session.stopping:
            heading, text = "Making the still safe" if session.stopping else "Starting", ""
        elif still:
            heading = "Your turn" if yours else "The simulated operator's turn"
            text = ""
        else:
            usual = "Steady" if view.steady else "Nothing to do at the still"
            heading = {"paused": "Paused", "alarm": "Held by an alarm"}.get(view.state, usual)
            text = waiting_text(view)
        self.heading.setText(heading)
        self.waiting.setText(text)
        self.waiting.setVisible(bool(text))
        self.news.setText("" if still or view is None else _news(session.records, view.time))
        self.news.setVisible(bool(self.news.text()))

    def take_focus(self) -> None:
        """The still's question first, and the bench's when asked again."""
        is_bench_next = self.still.prompt is None or self.still.holds_focus
        (self.bench if is_bench_next else self.still).take_focus()

    def _show_ending(self) -> tuple[str, str]:
        session = self._session
        if session.experiment is None:
            return "", ""
        left = agenda.remaining(session.experiment.plan.table, session.notebook)
        more = session.state != "finished" or bool(left or session.notebook.pending())
        self.resume.setVisible(more and session.state != "running")
        self.report.setEnabled(bool(session.results and session.results.datasets))
        set_role(self.resume, "primary")
        set_role(self.report, "" if more else "primary")
        if more and session.state == "finished":
            return "There is more to measure", "Resume the run to measure what was added."
        points = session.results.points if session.results else ()
        unsettled = [str(p.number) for p in points if p.status not in ("ok", "excluded")]
        if unsettled and session.state == "finished":
            which = f"point{'s' * (len(unsettled) > 1)} {', '.join(unsettled)}"
            return "The run is finished", f"Before the report, settle {which} on Samples."
        return _ENDINGS.get(session.state, _ENDINGS["stopped"])
