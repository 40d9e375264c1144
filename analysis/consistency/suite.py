"""Running every test on one data set, and saying what the verdicts amount to."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from analysis.charts import Chart
from analysis.compounds.lookup import CompoundSource, open_compound_file
from analysis.consistency import differential, integral, predictive
from analysis.consistency.evidence import Evidence
from analysis.consistency.outcome import Finding, NotApplicable, Outcome
from analysis.consistency.quality import Quality, quality_factor
from analysis.dataset import Dataset
from analysis.equilibrium.vapor import check_vapor, vapor_warnings
from analysis.errors import AnalysisError

_HIGHEST_PRESSURE = 1.5e6  # Pa


@dataclass(frozen=True)
class _Test:
    title: str
    run: Callable[[Evidence], Finding]
    advice: str
    advisory: bool = False


_TESTS = {
    "area": _Test(
        "Redlich-Kister area",
        integral.area,
        "y/x is biased one way, or a vapour pressure is wrong; an error in P cannot cause this. "
        "Check the composition calibration, and look for liquid splashing into the condensate, "
        "vapour condensing on its way there, or samples evaporating.",
    ),
    "herington": _Test(
        "Herington",
        integral.herington,
        "The areas differ by more than a usual heat of mixing explains. See the area test.",
        advisory=True,
    ),
    "point": _Test(
        "Point (Fredenslund)",
        predictive.point,
        "The measured y is not what P, T and x imply. Residuals of one sign point to the vapour "
        "sample (entrainment, partial condensation, a receiver not yet turned over) or to an "
        "offset in T or P. Scatter points to the analysis of the samples.",
    ),
    "van_ness": _Test(
        "Van Ness with NRTL",
        predictive.van_ness,
        "A large Δy points to the samples. A large Δp points to the thermometer, the manometer, "
        "superheating or the vapour pressures. NRTL may also be too stiff for this mixture.",
    ),
    "direct": _Test(
        "Direct (Van Ness)",
        differential.direct,
        "If the residuals grow towards the ends, check the thermometer and manometer by boiling "
        "the pure liquids, and repeat the dilute points. An offset throughout points to y.",
    ),
    "wisniak": _Test(
        "Wisniak L-W",
        integral.wisniak,
        "The boiling temperatures and the heats of vaporisation disagree. Check the compound "
        "data. A wide boiling range can also fail it, with nothing wrong at the bench.",
        advisory=True,
    ),
    "kojima_point": _Test(
        "Kojima point",
        differential.kojima_point,
        "Some points disagree with the slope of gE/RT. Repeat those that stand out in the plot, "
        "giving the still longer to settle.",
    ),
    "infinite_dilution": _Test(
        "Kojima infinite dilution",
        differential.infinite_dilution,
        "A dilute end is poorly known. Measure more points there, with a finer analysis, and "
        "check that end's pure liquid for water and other impurities.",
    ),
    "end_points": _Test(
        "End points",
        predictive.end_points,
        "The pure liquids do not boil as their correlations say. Check their purity and "
        "degassing, the thermometer and the manometer, and the correlations themselves.",
    ),
}


@dataclass(frozen=True, eq=False)
class Consistency:
    """Every test's outcome by name, the overall quality factor, and what they rest on."""

    dataset: Dataset
    vapor: str
    tests: Mapping[str, Outcome]
    quality: Quality | None
    basis: tuple[str, ...]  # the compounds and their vapour pressures, a line each
    warnings: tuple[str, ...]

    @property
    def ran(self) -> list[Outcome]:
        """The tests that gave a verdict."""
        return [test for test in self.tests.values() if test.verdict != "not applicable"]

    @property
    def not_run(self) -> list[str]:
        """The other tests, with a line for each reason."""
        titles: dict[str, list[str]] = {}
        for test in self.tests.values():
            if test.verdict == "not applicable":
                titles.setdefault(test.comment, []).append(test.title)
        return [f"{', '.join(names)}: not applicable. {why}" for why, names in titles.items()]

    @property
    def summary(self) -> str:
        """The verdicts in plain words. The advisory tests do not count."""
        ran = [test for test in self.ran if not test.advisory]
        failed = "; ".join(test.title for test in ran if test.verdict == "fail")
        if self.tests["point"].verdict == "not applicable" and len(ran) <= 1:
            ends = f" The data {ran[0].verdict} the end-point test." if ran else ""
            return f"Consistency cannot be tested. {self.tests['point'].comment}{ends}"
        if failed:
            count = sum(test.verdict == "fail" for test in ran)
            return (
                f"The data fail {count} of the {len(ran)} consistency tests that apply: {failed}."
            )
        return f"The data pass all {len(ran)} consistency tests that apply."

    @property
    def charts(self) -> dict[str, Chart]:
        """The plot of each test that ran, and of the quality factor."""
        charts = {name: test.chart for name, test in self.tests.items() if test.chart}
        return charts | ({"quality": self.quality.chart} if self.quality else {})

    def as_json(self) -> dict[str, Any]:
        quality = self.quality
        return {
            "components": list(self.dataset.components),
            "temperature_K": self.dataset.fixed_temperature,
            "pressure_Pa": self.dataset.fixed_pressure,
            "n_points": len(self.dataset),
            "vapor": self.vapor,
            "tests": {name: test.as_json() for name, test in self.tests.items()},
            "quality_factor": quality
            and {
                "value": quality.value,
                "factors": dict(quality.factors),
                "unconfirmed": quality.unconfirmed,
            },
            "summary": self.summary,
            "warnings": list(self.warnings),
        }


def check(
    dataset: Dataset, *, vapor: str = "ideal", compound_file: CompoundSource = None
) -> Consistency:
    """Test one binary isotherm or isobar against the Gibbs-Duhem equation."""
    check_vapor(vapor)
    if not len(dataset):
        raise AnalysisError("There are no points to test.")
    evidence = Evidence(dataset, vapor, open_compound_file(compound_file))
    warnings = [text for c in evidence.compounds for text in c.warnings(dataset.temperature)]
    warnings += vapor_warnings(evidence.compounds, vapor, float(dataset.pressure.max()))
    obstacle = _obstacle(evidence)
    tests = {name: _run(name, evidence, obstacle) for name in _TESTS}
    basis = (*(compound.describe() for compound in evidence.compounds), f"Vapour: {vapor}")
    return Consistency(dataset, vapor, tests, quality_factor(tests), basis, tuple(warnings))


def _obstacle(evidence: Evidence) -> str:
    dataset = evidence.dataset
    if len(dataset.components) != 2:
        return "The tests are for two components."
    if dataset.kind == "general":
        return "The points are on neither an isotherm nor an isobar."
    critical = min(c.critical_temperature or float("inf") for c in evidence.compounds)
    if dataset.pressure.max() > _HIGHEST_PRESSURE or dataset.temperature.max() > critical:
        return (
            "The pressure is too high, or a component is supercritical, for activity "
            "coefficients with an ideal or a virial vapour. It takes an equation of state."
        )
    return ""


def _run(name: str, evidence: Evidence, obstacle: str) -> Outcome:
    test = _TESTS[name]
    try:
        if obstacle:
            raise NotApplicable(obstacle)
        found = test.run(evidence)
    except NotApplicable as reason:
        return Outcome(
            name, test.title, "not applicable", comment=str(reason), advisory=test.advisory
        )
    return Outcome(
        name,
        test.title,
        "pass" if found.passed else "fail",
        found.value,
        found.result,
        found.criterion,
        found.variant,
        "" if found.passed else test.advice,
        test.advisory or found.is_weak,
        found.unconfirmed,
        found.details,
        replace(found.chart, title=test.title),
    )
