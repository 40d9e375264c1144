"""What an operator can type during a run, besides answers."""

from __future__ import annotations

from analysis.units import parse_number, parse_quantity
from still_control import (
    AddCharge,
    Discard,
    Enter,
    Exclude,
    Note,
    Override,
    Pause,
    Repeat,
    Skip,
    StillError,
)
from still_control.decisions.campaign import Request
from still_control.setup.roles import parse_reading

HELP = """\
Type an answer (its first letters will do), or Enter when a job is done. Also:
  status                   the readings, and every open prompt
  #N [ANSWER]              turn to prompt N, or answer it
  note TEXT                write in the run's log
  pause | resume | skip    hold the procedure, go on, or leave this step out
  repeat POINT             measure a point again
  exclude POINT REASON     leave a point out of the fits
  discard SAMPLE REASON    give up a spilt sample (L3) or standard (Standard 2)
  correct SAMPLE SIGNAL N VALUE
                           mend a slip, as in: correct L3 refractive_index 1 1.3712
  charge X1 [X2 X3]        add a charge
  power 30 % | temperature 90 °C | pressure 95 kPa
                           set it by hand, until `release`
  stop                     make the still safe and end, as Ctrl-C does"""

_OVERRIDES = ("power", "temperature", "pressure")


def requests_in(line: str) -> list[Request] | None:
    """None if the line is no command, and so an answer."""
    word, _, rest = line.strip().partition(" ")
    word, rest = word.casefold(), rest.strip()
    match word:
        case "note":
            return [Note(rest)]
        case "pause" | "resume":
            return [Pause(word == "pause")]
        case "skip":
            return [Skip()]
        case "repeat" if rest != "it" and rest:
            return [Repeat(_point(rest))]
        case "exclude":
            number, _, reason = rest.partition(" ")
            if not reason:
                raise StillError("Give a point and a reason, as in: exclude 3 the sample flashed")
            return [Exclude(_point(number), reason)]
        case "discard":
            name, reason = _specimen(rest)
            if not reason:
                raise StillError("Give a sample and a reason, as in: discard V3 spilt")
            return [Discard(name, reason)]
        case "correct":
            name, rest = _specimen(rest)
            parts = rest.split(maxsplit=2)
            if len(parts) < 3 or not parts[1].isdecimal():
                raise StillError("Give all four, as in: correct L3 refractive_index 1 1.3712")
            signal, replicate, value = parts
            return [Enter(name, signal, parse_reading(signal, value), int(replicate))]
        case "charge":
            return [AddCharge(tuple(map(parse_number, rest.split())))]
        case "power" | "temperature" | "pressure":
            return [Override(word, parse_quantity(rest, "fraction" if word == "power" else word))]
        case "release":
            return [Override(quantity, None) for quantity in _OVERRIDES]  # type: ignore[arg-type]
    return None


def _specimen(text: str) -> tuple[str, str]:
    """A name such as L3 or Standard 2, and the rest of the line."""
    words = text.split()
    length = 2 if words and words[0].casefold() in ("standard", "charge") else 1
    return " ".join(words[:length]), " ".join(words[length:])


def _point(text: str) -> int:
    if not text.isdecimal():
        raise StillError(f"{text!r} is not a point's number.")
    return int(text)
