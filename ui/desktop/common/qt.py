"""The pieces of PyQt whose type stubs are wrong in some releases."""

from __future__ import annotations

from pathlib import Path
from typing import Any, cast

from PyQt6.QtCore import QUrl, pyqtSignal
from PyQt6.QtGui import QDesktopServices
from PyQt6.QtWidgets import QApplication


def signal(*types: type) -> pyqtSignal:
    return cast(Any, pyqtSignal)(*types)


def application() -> QApplication:
    return cast(Any, QApplication).instance()


def open_outside(path: Path) -> None:
    """In the program that the system has for its kind."""
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path.resolve())))
