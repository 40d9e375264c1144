"""The rig and the plan that the next run will use, and their editors."""

from __future__ import annotations

from functools import cached_property, partial
from pathlib import Path
from typing import TypeVar

from PyQt6.QtCore import QObject

from still_control import Rig
from ui.desktop.common.messages import USER_ERRORS
from ui.desktop.common.preferences import preferences
from ui.desktop.common.qt import signal
from ui.desktop.common.widgets import button
from ui.desktop.forms.editor import FileEditor
from ui.desktop.plan import PlanEditor
from ui.desktop.rig import RigEditor
from ui.desktop.session import Session

Editor = TypeVar("Editor", bound=FileEditor)


class Setup(QObject):
    """An editor is made when first needed, with the file that it last had."""

    run_wanted = signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._editors: dict[str, FileEditor] = {}
        session.replaced.connect(self._guard_ports)
        session.ended.connect(self._guard_ports)

    @cached_property
    def rig(self) -> RigEditor:
        editor = self._adopt("rig", RigEditor())
        editor.set_run_active(self._session.live)
        return editor

    @cached_property
    def plan(self) -> PlanEditor:
        editor = self._adopt("plan", PlanEditor())
        editor.header.insertWidget(1, button("Start the run…", self.run_wanted.emit))
        return editor

    def _adopt(self, name: str, editor: Editor) -> Editor:
        self._editors[name] = editor
        if (path := Path(preferences().text(name))).is_file():
            with editor.messages.catching():
                editor.load(path)
        for each in (editor.changed, editor.saved):
            each.connect(partial(self._remember, name))
        return editor

    def _remember(self, name: str, *_: object) -> None:
        if (path := str(self._editors[name].path or "")) != preferences().text(name):
            preferences().set_text(name, path)

    def _guard_ports(self) -> None:
        if "rig" in self._editors:
            self.rig.set_run_active(self._session.live)

    def describe(self, name: str) -> str:
        path, editor = Path(preferences().text(name)), self._editors.get(name)
        modified = editor is not None and editor.modified
        if path.is_file():
            return path.name + " (changed)" * modified
        return "not saved yet" if modified else "not set up yet"

    def complete_rig(self) -> Rig | None:
        try:
            return self.rig.rig()
        except USER_ERRORS:
            return None

    def confirm_discard(self) -> bool:
        return all(editor.confirm_discard() for editor in self._editors.values())
