"""Fitted constants as text to type into a process simulator, or as JSON for a program."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from analysis.export.forms import forms_of, thermo_arguments
from analysis.files.writing import printable
from analysis.regression import Fit, summary
from analysis.study import Study, numbered, program

FORMAT_VERSION = 1


def _temperatures(fit: Fit) -> tuple[float, float]:
    values = np.concatenate([dataset.temperature for dataset in fit.datasets])
    return float(values.min()), float(values.max())


def _check_point(fit: Fit) -> dict[str, Any]:
    """Programs differ over which of 12 and 21 is which. Reproducing this settles it."""
    x = [0.3, 0.7] if len(fit.components) == 2 else [0.2, 0.3, 0.5]
    temperature = fit.temperature or round(sum(_temperatures(fit)) / 2, 2)
    gamma = np.exp(fit.mixture.model.ln_gamma(x, temperature))
    return {"temperature_K": temperature, "x": x, "gamma": gamma.tolist()}


def _basis(fit: Fit) -> list[str]:
    return [line for line in fit.mixture.describe() if not line.startswith("Liquid:")]


def as_json(study: Study, fits: Sequence[Fit], remarks: Sequence[str]) -> bytes:
    document = {
        "content": "still-control constants",
        "format": FORMAT_VERSION,
        "written_by": program(),
        "source": study.source,
        "simulated": study.simulated,
        "warnings": [*study.notices, *study.warnings, *remarks],
        "constants": [
            {
                "components": list(fit.components),
                "model": fit.model,
                "vapor": fit.mixture.vapor,
                "temperature_K": fit.temperature,
                "pressure_Pa": fit.pressure,
                "temperature_range_K": _temperatures(fit),
                "method": summary.method(fit),
                "basis": _basis(fit),
                "forms": {
                    form.name: {
                        "equation": form.equation,
                        "values": {name: value for name, (value, _) in form.values.items()},
                        "units": {name: unit for name, (_, unit) in form.values.items()},
                    }
                    for form in forms_of(fit)
                },
                "thermo": thermo_arguments(fit),
                "check": _check_point(fit),
                "warnings": list(fit.warnings),
            }
            for fit in fits
        ],
    }
    return (json.dumps(document, indent=2) + "\n").encode()


def as_text(study: Study, fits: Sequence[Fit], remarks: Sequence[str]) -> bytes:
    lines = [f"Activity-model constants from {study.source}, by {program()}.", *study.notices]
    lines += [f"Warning: {warning}" for warning in (*study.warnings, *remarks)]
    if fits:
        lines += [
            "",
            "Use the same vapour model and vapour pressures as the fit did. Programs differ over",
            "which of 12 and 21 is which, so see that yours gives the check value.",
        ]
    for fit in fits:
        lines += _section(fit)
    return printable("\n".join([*lines, ""])).encode()


def _section(fit: Fit) -> Iterator[str]:
    title = f"{fit.mixture.model.title}: {summary.heading(fit)}"
    yield from ("", title, "=" * len(title), numbered(fit.components))
    low, high = (f"{end:.2f}" for end in _temperatures(fit))
    span = f"at {low} K only" if low == high else f"from {low} to {high} K"
    yield f"{summary.method(fit)}, {span}."
    yield f"Mean errors: {summary.mean_errors(fit)}."
    yield from _basis(fit)
    yield from (f"Warning: {warning}" for warning in fit.warnings)
    check = _check_point(fit)
    yield (
        f"Check: at {check['temperature_K']:.10g} K and x = {', '.join(map(str, check['x']))}, "
        f"γ = {', '.join(f'{gamma:.5f}' for gamma in check['gamma'])}"
    )
    for form in forms_of(fit):
        yield from ("", f"  For {form.used_by} ({form.name})", f"    {form.equation}")
        for name, (value, unit) in form.values.items():
            yield f"    {name:<10} = {value:z.8g} {unit}".rstrip()
    if call := thermo_arguments(fit):
        arguments = ", ".join(f"{name}={value}" for name, value in call["arguments"].items())
        yield from ("", "  For thermo, in Python")
        yield f"    thermo.{call['class']}(T=T, xs=xs, {arguments}).gammas()"
