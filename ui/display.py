"""Whether a window can open. Qt aborts the process if it cannot, so this is asked first."""

from __future__ import annotations

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

_PROBE = "from PyQt6.QtWidgets import QApplication; QApplication(['probe'])"
_PACKAGES = {
    "libgobject-2.0": "libglib2.0-0",
    "libgthread-2.0": "libglib2.0-0",
    "libglib-2.0": "libglib2.0-0",
}


def window_problem() -> str:
    """Why there can be no window, and what to do about it; or ""."""
    if not sys.platform.startswith(("linux", "freebsd")):
        return ""
    chosen = os.environ.get("QT_QPA_PLATFORM", "")
    if not (chosen or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return "There is no display, so no window can open."
    try:
        probe = subprocess.run(
            [sys.executable, "-P", "-c", _PROBE],
            capture_output=True,
            text=True,
            errors="replace",
            timeout=60,
            preexec_fn=_no_core_dump,
        )
    except subprocess.TimeoutExpired:
        return "The display does not answer, so no window can open."
    if probe.returncode == 0:
        return ""
    # Qt's own message blames libxcb-cursor0, whichever library it is that is missing.
    if missing := missing_libraries(needs_x11=not chosen or "xcb" in chosen):
        packages = " ".join(dict.fromkeys(map(debian_package, missing)))
        return (
            f"The window needs system libraries that are missing: {', '.join(missing)}.\n"
            f"On Debian or Ubuntu: sudo apt-get install {packages}"
        )
    where = f"QT_QPA_PLATFORM={chosen}" if chosen else f"DISPLAY={os.environ.get('DISPLAY', '')}"
    return f"Qt cannot open a window with {where}. Check that the display is there."


def _no_core_dump() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def missing_libraries(*, needs_x11: bool) -> list[str]:
    spec = importlib.util.find_spec("PyQt6")
    if not (spec and spec.origin and shutil.which("ldd")):
        return []
    qt = Path(spec.origin).parent / "Qt6"
    files = [qt / "lib/libQt6Widgets.so.6", *([qt / "plugins/platforms/libqxcb.so"] * needs_x11)]
    listing = subprocess.run(["ldd", *map(str, files)], capture_output=True, text=True).stdout
    return sorted(set(re.findall(r"(\S+) => not found", listing)))


def debian_package(library: str) -> str:
    """Debian's naming rule: libxcb-icccm.so.4 is in libxcb-icccm4, and libX11.so.6 in libx11-6."""
    name, _, version = library.lower().partition(".so.")
    return _PACKAGES.get(name, f"{name}{'-' * name[-1].isdigit()}{version}")
