"""Two pieces of PyQt whose type stubs are wrong in some releases."""

from __future__ import annotations

from typing import Any, cast

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QApplication


def signal(*types: type) -> pyqtSignal:
    return cast(Any, pyqtSignal)(*types)


def application() -> QApplication:
    return cast(Any, QApplication).instance()
