"""The Rig screen."""

from ui.desktop.rig.editor import RigEditor

__all__ = ["RigEditor"]
