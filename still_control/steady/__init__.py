"""Decide, from past readings alone, whether one signal has settled."""

from still_control.steady.detector import Detector
from still_control.steady.verdict import Verdict

__all__ = ["Detector", "Verdict"]
