"""Tests on integrals over the whole range: Redlich-Kister's area, Herington's and Wisniak's."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.polynomial import Polynomial

from analysis.charts import Series
from analysis.consistency.evidence import GRID, Evidence, chart, distinct
from analysis.consistency.outcome import Finding, NotApplicable
from analysis.dataset import Array
from analysis.units import GAS_CONSTANT

_NEARLY_IDEAL_AREA = 0.15  # A + B, where γ∞ is within about 30 % of 1
_NEGLIGIBLE_NET_AREA = 0.03


def _areas(evidence: Evidence, degree: int) -> tuple[float, float, Array]:
    """The net area, the total area and the smoothed ln(γ1/γ2)."""
    curve = Polynomial.fit(evidence.x1, evidence.f, degree, domain=(0, 1))(GRID)
    return float(np.trapezoid(curve, GRID)), float(np.trapezoid(np.abs(curve), GRID)), curve


def _imbalance(net: float, total: float) -> float:
    return 100 * abs(net) / total if total > 1e-9 else 0.0


def area(evidence: Evidence) -> Finding:
    evidence.require_whole_range()
    net, total, curve = _areas(evidence, 3)
    imbalance, limit = _imbalance(net, total), 2 if evidence.is_isothermal else 10
    details = {"net_area": net, "total_area": total}
    result = f"D = {imbalance:.2f}"
    if distinct(evidence.x1) >= 10:
        details["D_quintic"] = _imbalance(*_areas(evidence, 5)[:2])
        result += f" ({details['D_quintic']:.2f} with a quintic)"
    variant = "D = 100 |A − B|/(A + B), from the areas above and below a cubic through ln(γ1/γ2)."
    if not evidence.is_isothermal:
        variant += " An isobar's heat of mixing is ignored, so only a failure says much."
    series = [
        Series(GRID, curve / 2, "band", y_error=np.abs(curve) / 2),
        Series(GRID, curve, "line", "cubic"),
        Series(evidence.x1, evidence.f, label="measured"),
    ]
    finding = Finding(
        imbalance,
        imbalance < limit,
        result,
        f"D < {limit}",
        variant,
        chart("ln(γ₁/γ₂)", series),
        details,
    )
    if total >= _NEARLY_IDEAL_AREA:
        return finding
    return replace(
        finding,
        passed=imbalance < limit or abs(net) < _NEGLIGIBLE_NET_AREA,
        result=f"D = {imbalance:.2f}, |A − B| = {abs(net):.4f}",
        criterion=f"D < {limit}, or |A − B| < {_NEGLIGIBLE_NET_AREA}",
        variant=f"{variant} The mixture is nearly ideal (A + B < {_NEARLY_IDEAL_AREA}), which "
        "makes D a ratio of two small numbers, so a small net area passes too.",
        unconfirmed="Kang's allowance for a small net area",
    )


def herington(evidence: Evidence) -> Finding:
    if evidence.is_isothermal:
        raise NotApplicable("It is for isobars only.")
    imbalance = area(evidence).value
    points = evidence.dataset
    boiling = [float(c.boiling_temperature(np.median(points.pressure))) for c in evidence.compounds]
    temperatures = np.append(points.temperature, boiling)
    allowance = float(150 * np.ptp(temperatures) / temperatures.min())
    excess = imbalance - allowance
    series = [
        Series(points.x[:, 0], points.temperature, label="measured"),
        Series(np.array([1.0, 0.0]), np.array(boiling), "open points", "pure liquids", 1),
    ]
    return Finding(
        excess,
        excess < 10,
        f"D − J = {excess:.1f} (J = {allowance:.1f}; "
        f"|D − J| < 10 would {'pass' if abs(excess) < 10 else 'fail'})",
        "D − J < 10",
        "J = 150 (Tmax − Tmin)/Tmin, over the points and the pure boiling points. The verdict is "
        "on the signed form, since the absolute form fails perfect data wherever J > 10.",
        chart("T/K", series, levels=()),
        {"D": imbalance, "J": allowance, "absolute_difference": abs(excess)},
    )


def wisniak(evidence: Evidence) -> Finding:
    points = evidence.sampled
    assert points.y is not None
    boiling = np.column_stack([c.boiling_temperature(points.pressure) for c in evidence.compounds])
    is_ideal = evidence.vapor == "ideal"
    # With an ideal vapour, the heat that fits the vapour pressure is Clausius-Clapeyron's.
    enthalpy = np.column_stack(
        [
            -GAS_CONSTANT * c.curve.slope(t) if is_ideal else c.enthalpy_of_vaporization(t)
            for c, t in zip(evidence.compounds, boiling.T, strict=True)
        ]
    )
    entropy = np.sum(points.x * enthalpy / boiling, axis=1)
    left = np.sum(points.x * enthalpy, axis=1) / entropy - points.temperature
    separation = np.sum(points.x * np.log(points.y / points.x), axis=1)
    right = GAS_CONSTANT * points.temperature / entropy * (evidence.g - separation)
    x1 = np.pad(evidence.x1, 1, constant_values=(0, 1))
    big_l, big_w = (float(np.trapezoid(np.pad(side, 1), x1)) for side in (left, right))
    if abs(big_l) < max(0.1, 0.5 * np.trapezoid(np.pad(np.abs(left), 1), x1)):
        raise NotApplicable("L is near zero or changes sign, so a ratio to it means nothing.")
    deviation = 100 * abs(big_l - big_w) / (abs(big_l) + abs(big_w))
    with np.errstate(all="ignore"):
        outside = int(np.count_nonzero(~(np.abs(left / right - 1) < 0.08)))
    source = "the slope of the vapour pressure" if is_ideal else "the compound data"
    series = [
        Series(evidence.x1, left, label="L"),
        Series(evidence.x1, right, "open points", "W", 1),
    ]
    return Finding(
        deviation,
        deviation < 3,
        f"D = {deviation:.2f} ({outside} of {len(points)} points outside 0.92 < L/W < 1.08)",
        "D < 3",
        f"D = 100 |L − W|/(L + W), by trapezoids, with heats of vaporisation from {source}. "
        "y cancels from it, so it cannot see a bad vapour sample.",
        chart("L and W, in K", series),
        {"L_K": big_l, "W_K": big_w, "points_outside": outside},
        "the thresholds and the notation",
    )
