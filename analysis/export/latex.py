"""The points as LaTeX tables, in the form of the Journal of Chemical & Engineering Data."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator

import numpy as np

from analysis.dataset import Dataset
from analysis.files.writing import printable
from analysis.report.rounding import ABSENT, Printed, printed_variables
from analysis.study import Study, numbered, program

_ROWS_PER_TABLE = 40  # a float cannot break across pages
_NOTE = r"\textsuperscript{a}"
_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ω": "omega"}
_SPECIAL = str.maketrans(
    {
        **{mark: f"\\{mark}" for mark in "&%$#_{}"},
        **{letter: f"$\\{name}$" for letter, name in _GREEK.items()},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': "''",
        "Δ": r"$\Delta$",
        "−": "$-$",
        "′": "$'$",
    }
)


def escaped(text: str) -> str:
    """On one line, so that it cannot leave a comment or end a caption either."""
    return unicodedata.normalize("NFKC", " ".join(printable(text).split())).translate(_SPECIAL)


def as_latex(study: Study) -> bytes:
    lines = [
        f"% From {escaped(study.source)}, by {program()}. It needs no package.",
        *(f"% {escaped(notice)}" for notice in study.notices),
    ]
    for dataset in study.datasets:
        lines += _tables(dataset, study) if len(dataset) else []
    if not any(map(len, study.datasets)):
        lines.append("% There is no complete point yet.")
    return "\n".join([*lines, ""]).encode()


def _symbol(variable: Printed) -> str:
    return variable.symbol + (variable.index and f"_{variable.index}")


def _with_unit(text: str, variable: Printed) -> str:
    return text + (variable.unit and f"~{variable.unit}")


def _caption(dataset: Dataset, variables: list[Printed], study: Study) -> str:
    names = {"T": "temperature", "p": "pressure"}
    listed = [f"{names[v.symbol]} ${v.symbol}$" for v in variables[:2] if not v.constant]
    listed.append("liquid-phase mole fraction $x$")
    listed += [] if dataset.y is None else ["vapour-phase mole fraction $y$"]
    held = " and ".join(
        _with_unit(f"${v.symbol} = {v.constant}$", v) for v in variables if v.constant
    )
    return (
        f"{'SIMULATED' if study.simulated else 'Experimental'} vapour--liquid equilibrium data "
        f"({', '.join(listed)}) for {escaped(numbered(dataset.components))}{held and f' at {held}'}"
    )


def _footnote(variables: list[Printed], study: Study) -> str:
    stated = [
        _with_unit(f"$u({_symbol(v)}) =$ {v.uncertainty}", v) for v in variables if v.uncertainty
    ]
    sentences = [f"Standard uncertainties $u$ are {', '.join(stated)}."] if stated else []
    if any(variable.varies_in_uncertainty for variable in variables):
        sentences.append("Figures in parentheses are each value's own, in its last digits.")
    if unknown := [f"$u({_symbol(v)})$" for v in variables if not v.uncertainty]:
        sentences.append(f"Not stated: {', '.join(unknown)}.")
    return " ".join([*sentences, *map(escaped, study.notices)])


def _tables(dataset: Dataset, study: Study) -> Iterator[str]:
    variables = printed_variables(dataset)
    columns = [variable for variable in variables if not variable.constant]
    order = np.lexsort(dataset.x.T[::-1])
    for start in range(0, len(order), _ROWS_PER_TABLE):
        continued = " (continued)" if start else ""
        yield from ("", r"\begin{table}[htbp]", r"\centering")
        yield rf"\caption{{{_caption(dataset, variables, study)}{continued}{_NOTE}}}"
        # Only pressures differ much in their digits before the point.
        alignment = "".join("r" if v.symbol == "p" else "l" for v in columns)
        yield from (r"\smallskip", rf"\begin{{tabular}}{{{alignment}}}", r"\hline")
        yield " & ".join(f"${_symbol(v)}$" + (v.unit and f"/{v.unit}") for v in columns) + r" \\"
        yield r"\hline"
        for row in order[start : start + _ROWS_PER_TABLE]:
            yield " & ".join(v.cells[row].replace(ABSENT, "--") for v in columns) + r" \\"
        yield from (r"\hline", r"\end{tabular}", r"\par\smallskip")
        yield rf"\parbox{{0.9\linewidth}}{{\footnotesize {_NOTE}{_footnote(variables, study)}}}"
        yield r"\end{table}"
