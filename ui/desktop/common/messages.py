"""A message that stays in its screen until it is dealt with, and blocks nothing."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Literal

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame

from analysis.errors import AnalysisError
from drivers.errors import InstrumentError
from still_control.errors import StillError
from ui.desktop.common.preferences import home
from ui.desktop.common.theme import set_role
from ui.desktop.common.widgets import button, clear, label, release_focus, row
from ui.desktop.common.wording import for_window

Level = Literal["info", "good", "warning", "error"]
USER_ERRORS = (AnalysisError, InstrumentError, StillError, OSError)
LOG_NAME = "window.log"
log = logging.getLogger("ui.desktop")

_WORDS = {"info": "Note", "good": "Done", "warning": "Warning", "error": "Problem"}


def explain(error: BaseException) -> str:
    """An error as a sentence for the user. One that nobody raised on purpose is logged too."""
    if isinstance(error, OSError):
        where = f"{error.filename}: " if error.filename else ""
        return f"{where}{error.strerror or error}"
    if isinstance(error, USER_ERRORS):
        return for_window(str(error))
    log.error("Unexpected error", exc_info=error)
    return (
        f"A fault in the program ({type(error).__name__}: {error}). "
        f"The details are in {home() / LOG_NAME}."
    )


class MessageBar(QFrame):
    """Hidden until it has something to say."""

    def __init__(self, *, closable: bool = True) -> None:
        super().__init__()
        self._word = label(role="strong")
        self._text = label(wrap=True)
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.box = row(self._word, (self._text, 1), margin=6, spacing=10)
        self.box.setContentsMargins(12, 6, 6, 6)
        self._offers = row()
        self.box.addLayout(self._offers)
        if closable:
            self.box.addWidget(button("Dismiss", self.clear, "quiet"))
        self.setLayout(self.box)
        self.hide()

    def say(self, text: str, level: Level = "info") -> None:
        release_focus(self)
        clear(self._offers)
        self._word.setText(_WORDS[level])
        self._text.setText(text)
        set_role(self, level)
        self.setVisible(bool(text))

    def offer(self, text: str, action: Callable[[], object]) -> None:
        """A button beside the present message."""
        self._offers.addWidget(button(text, action))

    def fail(self, error: BaseException) -> None:
        self.say(explain(error), "error")

    @contextmanager
    def catching(self) -> Iterator[None]:
        try:
            yield
        except USER_ERRORS as error:
            self.fail(error)

    def clear(self) -> None:
        self.say("")

    def text(self) -> str:
        return self._text.text()
