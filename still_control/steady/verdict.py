"""What the detector says after each reading."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Verdict:
    """Times are in seconds and values in the signal's own unit.

    `mean`, `u_mean` and `drift_bound` are None until there are enough readings to give them.
    """

    steady: bool
    reason: str
    """In plain words, with sizes as multiples of the tolerance."""
    since: float | None = None
    """When the present steady spell was first declared."""
    eta: float | None = None
    """Roughly how much longer: 0 when steady, None when no end is in sight."""
    stuck: bool = False
    mean: float | None = None
    """Of the latest window, without its spikes."""
    u_mean: float | None = None
    """Standard uncertainty from noise and rounding. It leaves out drift and calibration."""
    drift_bound: float | None = None
    """How far the window may still lie from where the signal ends."""
