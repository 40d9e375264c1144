"""The window's names for models, and for what messages call by an option or a file's key."""

from __future__ import annotations

import re

from analysis import MODELS
from analysis.models.registry import model_class

MODEL_TITLES = {name: model_class(name).title for name in MODELS}
VAPOR_TITLES = {"ideal": "Ideal", "virial": "Virial"}

_FIELDS = (
    (
        r'Add one, "typed" if [^.]*\.',
        "Add one on the Rig screen. It may be worked by hand and eye.",
    ),
    (r"give the role a `sensor` to convert it", "say what it gives under “The reading is”"),
    (r"Give roles\.\w+\.sensor an `uncertainty`", "Give its “Standard uncertainty” on Rig"),
    (r"`still-control ports`", "“Detected” on Rig"),
    (r" \(--compounds(?: FILE)?\)", " (“Compound data”)"),
    (r"--vapor virial", "the virial vapour"),
    (r'as in --uncertainty \w+=(?:"[^"]*"|[\d.]*\d\w*)', "under “Standard uncertainties”"),
    (r"as in --components ethanol water", "under “Components”"),
    (r"give --components (.+?)\.$", r"enter them under “Components” as \1."),
    (r"--components", "“Components”"),
    (r"--basis mole or --basis mass|--basis", "“Fractions of”"),
    (r"--decimal point or --decimal comma", "“Decimal mark”"),
    (
        r"(?:in the \[\w+\] table of a file given |in the sensor's table )?with --sensors",
        "under “Sensors”",
    ),
    (
        r"(?<=Head it x1, or name it with )--column x1=HEADING\.",
        "“Column of x1”. If the table holds raw readings, say so on the left.",
    ),
    (r"--column (\S+?)=HEADING", r"“Column of \1”"),
    (r"--column (\S+?)=(\d+)", r"“Column of \1”: \2"),
    (r"--column", "“Columns”"),
    (r"--unit (\w+)=UNIT", r"“Unit of \1”"),
    (r"--unit (\w+)=([^\s;,.]+)", r"“Unit of \1”: \2"),
    (r'--temperature "[^"]*"', "“Fixed temperature”"),
    (r'--pressure "[^"]*"', "“Fixed pressure”"),
    (
        r"Make one with: still-control fit --save FILE",
        "Make one with Export, “Fits, to predict from”.",
    ),
    (r"Choose one with --set N", "Save them again from one set. It has"),
    (r"(?<!\S)--(\w+)", lambda option: f"“{option[1].capitalize()}”"),
)


def for_window(text: str) -> str:
    for option, field in _FIELDS:
        text = re.sub(option, field, text)
    return text
