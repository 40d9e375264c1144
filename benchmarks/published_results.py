"""Set each published result beside ours, and write docs/reference/published-results.md.

The tests hold every row to its tolerance, except the one whose printed value is a slip.
"""

from __future__ import annotations

import csv
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

import analysis
from analysis import Dataset, Fit, Mixture, classical, find_compound, make_model, solubility
from analysis.equilibrium.stability import unstable_ranges
from analysis.files import ReadOptions, read_study
from analysis.units import ICE_POINT, find_unit

ROOT = Path(__file__).parent.parent
TABLES = ROOT / "tests" / "data" / "published"
GLYCOLS = ROOT / "docs" / "examples" / "glycol-compounds.toml"
AMINE = ROOT / "docs" / "examples" / "deuterated-amine.toml"
LN10, MMHG = math.log(10), find_unit("mmHg", "pressure").scale
COLBURN = ("1-propanol", "water", "ethanolamine")
MARGULES = {
    "A12": 1.0856,
    "A21": 0.5702,
    "A23": -0.6929,
    "A32": -0.2506,
    "A13": -0.5134,
    "A31": 0.2553,
}


@dataclass(frozen=True)
class Row:
    what: str
    published: Sequence[float]
    ours: Sequence[float]
    tolerance: float | Sequence[float]
    digits: int = 4
    at_most: bool = False  # ours may be any amount lower

    @property
    def agrees(self) -> bool:
        gaps = np.subtract(self.ours, self.published)
        return bool(((gaps if self.at_most else np.abs(gaps)) <= self.tolerance).all())


def records(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((TABLES / name).read_text(encoding="utf-8").splitlines()))


def datasets(name: str, *components: str, compound_file: Path | None = None) -> tuple[Dataset, ...]:
    options = ReadOptions(components=components, compound_file=compound_file)
    return read_study(TABLES / name, options).datasets


def colburn() -> Iterator[Row]:
    for model, printed in (
        ("symmetric", (0.52, 0.954)),
        ("van-laar", (1.0445, 0.5694)),
        ("margules", (0.954, 0.52)),
    ):
        ours = classical.from_one_point(model, 0.5, (0.13, 0.2385))
        yield Row(f"Constants from one point, {model}", printed, [*ours.values()], 1e-4)
    for what, name, constants, x, printed in (
        ("Margules 1-2, x2 = 0.5", "margules", (1.0856, 0.5702), 0.5, (0.1426, 0.2714)),
        ("Margules 2-3, x2 = 0.2", "margules", (-0.6929, -0.2506), 0.2, (-0.3302, -0.0383)),
        ("van Laar 1-2, x2 = 0.8", "van-laar", (1.1233, 0.5702), 0.2, (0.504, 0.0621)),
    ):
        pair = make_model(name, COLBURN[:2], {"A12": constants[0], "A21": constants[1]}, log10=True)
        yield Row(f"log γ, {what}", printed, [*pair.ln_gamma([x, 1 - x], 368.15) / LN10], 1e-4)
    for c, expected in ((0, (0.2362, 0.0466, -0.2541)), (0.3, (0.2078, 0.0395, -0.257))):
        ternary = make_model("margules", COLBURN, MARGULES | {"C": c}, log10=True)
        logs = ternary.ln_gamma([0.201, 0.364, 0.435], 368.15) / LN10
        yield Row(
            f"log γ, ternary Margules at (0.201, 0.364, 0.435), C = {c} †", expected, logs, 1e-4
        )
    split = unstable_ranges(ternary, 368.15)[0, 1]
    yield Row("Unstable x1 of Margules 1-2 †", (0.23, 0.47), split, 0.01, 2)


def othmer() -> Iterator[Row]:
    isobars = datasets("acetone_2-propanol.csv", "acetone", "2-propanol")
    printed = (
        ("1 atm", 0.95, 228, 1.01, -0.61, (0.0116, 0.0189), (0.0094, 0.0089)),
        ("2.5 atm", 0.892, 225, 1.055, -0.655, (0.0071, 0.0106), (0.0073, 0.0068)),
    )
    for data, (where, big_a, big_b, b, c, errors, reached) in zip(isobars, printed, strict=True):
        given = {
            "van-laar-t": {"A": big_a, "B": big_b},
            "margules": {"A12": b + c, "A21": b + c / 2},
        }
        held = [analysis.fit(data, model, fixed=given[model]).aad_y for model in given]
        yield Row(f"Mean Δy with the printed van Laar and Margules, {where} †", errors, held, 1e-4)
        fitted = [analysis.fit(data, model).aad_y for model in given]
        yield Row(f"Mean Δy after regression, {where} †", reached, fitted, 1e-4)
    gammas = np.vstack([analysis.activity_coefficients(data) for data in isobars])
    printed_gammas = np.array(
        [float(r["gamma1_printed"]) for r in records("acetone_2-propanol.csv")]
    )
    gap = 100 * np.abs(gammas[:, 0] / printed_gammas - 1).max()
    yield Row("Largest gap from the printed γ1, % †", [1.2], [gap], 0, 1, at_most=True)
    middle = isobars[1].select(slice(2, 8))
    logs = np.column_stack([np.log(printed_gammas[11:17]), np.full(6, np.nan)])
    line = classical.straight_line("van-laar-t", middle.x[:, 0], logs, middle.temperature)
    what = "Straight-line A, B from the six middle printed γ1 at 2.5 atm †"
    yield Row(what, (0.8, 209), [*line.parameters.values()], (0.005, 0.5), 2)


def _glycol_mixture(record: dict[str, str]) -> Mixture:
    compounds = [find_compound(name, GLYCOLS) for name in (record["glycol"], "water")]
    taus = {name: float(record[name]) for name in ("tau12", "tau21")}
    return Mixture(compounds, make_model("uniquac", compounds, taus))


@cache
def glycol_fits() -> list[tuple[dict[str, str], Fit, Fit]]:
    """Each printed row, with our UNIQUAC and Wilson fits by the thesis's objective."""
    isotherms = [
        *datasets("water_ethylene-glycol.csv", "water", "ethylene glycol"),
        *datasets("water_propylene-glycol.csv", "water", "1,2-propanediol"),
        *datasets("butanediol_water.csv", "1,4-butanediol", "water"),
    ]
    options = {"compound_file": GLYCOLS, "objective": "least-absolute", "use_y": False}
    return [
        (record, analysis.fit(data, "uniquac", **options), analysis.fit(data, "wilson", **options))
        for record, data in zip(records("glycols.constants.csv"), isotherms, strict=True)
    ]


def glycols() -> Iterator[Row]:
    mixtures = {}
    for record, *fits in glycol_fits():
        where = f"{record['glycol']} at {record['T/degC']} °C"
        printed = [float(record[f"aad_{fit.model}/%"]) for fit in fits]
        ours = [fit.aad_pressure_percent for fit in fits]
        yield Row(f"%AAD of UNIQUAC and Wilson, {where}", printed, ours, 0.02, 2, at_most=True)
        mixtures[where] = record, _glycol_mixture(record)
    wilson = glycol_fits()[4][2].aad_pressure_percent
    yield Row("Lowest %AAD of Wilson, 1,2-propanediol at 110 °C †", [1.32], [wilson], 0.005, 2)
    for where, (record, mixture) in mixtures.items():
        limit = mixture.gamma_infinite(float(record["T/degC"]) + ICE_POINT)
        yield Row(
            f"γ∞ from the printed τ, {where}", [float(record["gamma1_inf_uniquac"])], [limit], 5e-4
        )
    for record in records("ethylene-glycol_water.inferred.csv"):
        celsius, z, kilopascals, x, y = map(float, record.values())
        _, mixture = mixtures[f"ethylene glycol at {celsius:.0f} °C"]
        point = mixture.flash([z, 1 - z], celsius + ICE_POINT, kilopascals * 1e3, both_phases=True)
        what = f"x1, y1 of ethylene glycol from a charge of {z} at {celsius:.0f} °C"
        yield Row(what, (x, y), (point.x[0], point.y[0]), 3e-4)


def amines() -> Iterator[Row]:
    for system, model, tolerance in (
        ("ethylamine_butane", "redlich-kister", (0.015, 0.015, 0.025)),
        ("ethylamine_hexane", "redlich-kister", (0.015, 0.015, 0.025)),
        ("propylamine_hexane", "wilson", 0.035),
        ("propylamine-d2_hexane", "wilson", 0.035),
    ):
        isotherms = datasets(f"{system}.csv", *system.split("_"), compound_file=AMINE)
        for data, record in zip(isotherms, records(f"{system}.constants.csv"), strict=True):
            fitted = analysis.fit(data, model, vapor="virial", compound_file=AMINE).parameters
            what = f"{', '.join(fitted)} of {system.replace('_', ' + ')} at {record['T/K']} K"
            yield Row(what, [float(record[k]) for k in fitted], [*fitted.values()], tolerance, 3)
    gamma = solubility.absorption_gamma(find_compound("propylamine"), 106 * MMHG, 0.465, 305.4)
    yield Row("γ of propylamine absorbed in ethylene glycol †", [0.53], [gamma], 0.005, 2)
    ostwald = solubility.ostwald_coefficient(300, 13.7 * MMHG, 298.2)
    yield Row("Ostwald coefficient of triethylamine in nitromethane †", [407], [ostwald], 0.5, 0)


SECTIONS = {
    "1-Propanol + water + ethanolamine at 95 °C": (
        colburn,
        "From a thesis whose author we do not know. Logarithms are to base 10. The printed 0.5040 "
        "is a slip: its own constants give 1.1233 / 1.49251² = 0.5043.",
    ),
    "Acetone + 2-propanol": (
        othmer,
        "F. E. Mertz, M.S. thesis, Oklahoma A&M College, 1953. Vapour pressures are the "
        "database's, and the vapour is ideal.",
    ),
    "Glycols in water": (
        glycols,
        "From a thesis whose author we do not know, which also uses the measurements of Lancia et "
        "al., 1996. The fits use its vapour pressures and its objective: `--compounds "
        "glycol-compounds.toml --objective least-absolute --ignore-y`. Several printed fits are "
        "local minima, so ours are lower. Its vapour pressure of ethylene glycol is 38 % too high "
        "at the normal boiling point, and four of its charges lie outside their own tie lines; "
        "`fit` and `predict` warn of these.",
    ),
    "Amines": (
        amines,
        "Wolff, Höpfner and Höpfner, Ber. Bunsenges. Phys. Chem. 68 (1964) 410; Wolff and "
        "Shadiakhy, Fluid Phase Equilib. 11 (1983) 267; Copley et al., J. Am. Chem. Soc. 63 (1941) "
        "254; Halban, Z. Phys. Chem. 84 (1913) 129. All are taken from the IUPAC Solubility Data "
        "Series sheets of P. G. T. Fogg, 1983. The fits use `--vapor virial`.",
    ),
}


def page() -> str:
    lines = [
        "# Published results beside ours",
        "",
        "`python benchmarks/published_results.py` writes this page from the tables in",
        "`tests/data/published`. A † marks a value that was not printed, but recomputed from the",
        "study's data by an independent calculation.",
    ]
    for title, (rows, source) in SECTIONS.items():
        lines += ["", f"## {title}", "", source, ""]
        lines += ["| Result | Published | Ours | Allowed | Agrees |", "|---|---|---|---|---|"]
        for row in rows():
            published, ours = (
                ", ".join(f"{value:.{row.digits}f}" for value in values)
                for values in (row.published, row.ours)
            )
            sign = "+" if row.at_most else "±"
            allowed = ", ".join(f"{sign}{limit:g}" for limit in np.atleast_1d(row.tolerance))
            verdict = "yes" if row.agrees else "**no**"
            lines.append(f"| {row.what} | {published} | {ours} | {allowed} | {verdict} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    target = ROOT / "docs" / "reference" / "published-results.md"
    target.write_text(text := page(), encoding="utf-8", newline="\n")
    print(f"{target.name}: {text.count('| yes |')} agree, {text.count('**no**')} do not")
