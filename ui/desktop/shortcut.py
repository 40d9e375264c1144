"""The application's icon, and a desktop shortcut that starts it with no console."""

from __future__ import annotations

import re
import shutil
import sys
import sysconfig
from pathlib import Path

import platformdirs
from PyQt6.QtCore import QFile, Qt
from PyQt6.QtGui import QColor, QPainter, QPainterPath, QPen, QPixmap

from still_control.errors import StillError
from ui.desktop.common.preferences import home
from ui.desktop.common.theme import LIGHT

LAUNCHER = "still-control-window"  # a "gui-script", for which Windows opens no console


def icon() -> QPixmap:
    """The lens of a T-x-y diagram."""
    picture, lens = QPixmap(128, 128), QPainterPath()
    picture.fill(Qt.GlobalColor.transparent)
    lens.moveTo(24, 28)
    lens.quadTo(88, 36, 104, 100)
    lens.quadTo(40, 92, 24, 28)
    painter = QPainter(picture)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(LIGHT.accent))
    painter.drawRoundedRect(4, 4, 120, 120, 24, 24)
    painter.strokePath(lens, QPen(QColor("white"), 9, join=Qt.PenJoinStyle.RoundJoin))
    painter.end()
    return picture


def find_launcher() -> Path:
    """This installation's, even where its folder is not on the PATH."""
    user = sysconfig.get_preferred_scheme("user")
    for folder in (sysconfig.get_path("scripts"), sysconfig.get_path("scripts", user), None):
        if found := shutil.which(LAUNCHER, path=folder):
            return Path(found).absolute()
    raise StillError(f"The program {LAUNCHER} is missing. Install still-control again.")


def make_shortcut() -> Path:
    launcher, desktop = find_launcher(), platformdirs.user_desktop_path()
    if not desktop.is_dir():
        raise StillError(f"There is no desktop folder at {desktop}. The program is {launcher}.")
    if sys.platform.startswith("linux"):
        path = desktop / "still-control.desktop"
        icon().save(str(picture := home() / "icon.png"))
        path.write_text(desktop_entry(launcher, picture), encoding="utf-8")
        path.chmod(0o755)
        return path
    path = desktop / ("still-control.lnk" if sys.platform == "win32" else "still-control")
    if path.is_symlink():
        path.unlink()
    if not QFile.link(str(launcher), str(path)):
        raise StillError(f"Cannot make the shortcut {path}. The program is {launcher}.")
    return path


def desktop_entry(launcher: Path, picture: Path) -> str:
    # The Desktop Entry Specification escapes twice: for the command line, then for the file.
    quoted = re.sub(r'(["`$\\])', r"\\\1", str(launcher)).replace("\\", "\\\\").replace("%", "%%")
    return (
        "[Desktop Entry]\nType=Application\nName=still-control\n"
        "Comment=Measure vapour-liquid equilibrium\n"
        f'Exec="{quoted}" %f\nIcon={picture}\nTerminal=false\nCategories=Science;\n'
    )
