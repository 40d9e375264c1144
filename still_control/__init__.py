"""Run a still: rigs, plans, the acquisition loop and the run file. Every value is in SI."""

from still_control import shadowing  # noqa: F401 (checks on import, before the packages are used)
from still_control.errors import SetupError, StillError
from still_control.messages import Answer, Ending, Override, Pause, Prompt, Skip, Update, View
from still_control.records.amendments import (
    AddCharge,
    Decide,
    Discard,
    Enter,
    Exclude,
    Note,
    Recalibrate,
    Repeat,
    ReplaceSensor,
)
from still_control.results.points import Point
from still_control.results.review import Results
from still_control.run import Run, amend_run
from still_control.running.runner import Runner
from still_control.running.start import resume_run, start_run
from still_control.running.start import try_role as try_role  # for the window, and not public
from still_control.setup.experiment import Experiment as Experiment  # likewise
from still_control.setup.plan import Plan
from still_control.setup.rig import Rig
from still_control.study import read_study

__all__ = [
    "AddCharge",
    "Answer",
    "Decide",
    "Discard",
    "Ending",
    "Enter",
    "Exclude",
    "Note",
    "Override",
    "Pause",
    "Plan",
    "Point",
    "Prompt",
    "Recalibrate",
    "Repeat",
    "ReplaceSensor",
    "Results",
    "Rig",
    "Run",
    "Runner",
    "SetupError",
    "Skip",
    "StillError",
    "Update",
    "View",
    "amend_run",
    "read_study",
    "resume_run",
    "start_run",
]
