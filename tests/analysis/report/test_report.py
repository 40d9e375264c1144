import base64
from dataclasses import replace

import numpy as np
import pypdf
import pytest
from lxml import etree, html
from pytest import approx

from analysis import AnalysisError, fit
from analysis.composition import Standard, calibrate
from analysis.report import diagrams, write_report
from analysis.report.rounding import concise, printed_variables
from analysis.report.steadiness import thinned
from analysis.study import Study
from tests.analysis.awkward import MARKUP, isobar, pressures_alone, run, ternary


def pictures(page):
    sources = (image.get("src").partition(",") for image in page.iter("img"))
    return [etree.fromstring(base64.b64decode(content)) for _, _, content in sources]


def rows_of(page, caption):
    (grid,) = (grid for grid in page.find_class("grid") if caption in grid[0].text)
    return [[cell.text or "" for cell in row] for row in grid.iter("tr")]


@pytest.fixture(scope="module")
def binary_report(tmp_path_factory):
    standards = [
        Standard(x=(x, 1 - x), readings={"density": [998 - 209 * x + 0.1 * (-1) ** n]})
        for n, x in enumerate(np.linspace(0, 1, 6))
    ]
    study = run(isobar(), calibrations=(calibrate(("ethanol", "water"), standards),))
    path, shares = tmp_path_factory.mktemp("report") / "report.html", []
    fits = write_report(
        study, path, models=["margules", "nrtl"], progress=lambda share, _: shares.append(share)
    )
    return html.parse(path).getroot(), fits, shares


def test_it_has_every_chapter_and_needs_no_other_file(binary_report):
    page, _, shares = binary_report
    assert [heading.text.partition(" ")[2] for heading in page.iter("h2")] == [
        "Summary",
        "Apparatus",
        "Chemicals",
        "Calibration",
        "Results: ethanol + water at 101.32 kPa",
        "Uncertainty budget",
        "The approach to steady state",
        "Warnings",
        "Log",
        "Inputs",
    ]
    assert all(link.startswith(("#", "data:")) for *_, link, _ in page.iterlinks())
    assert shares == sorted(shares) and shares[-1] == 1


def test_its_numbers_are_those_of_the_data_and_the_fit(binary_report):
    page, fits, _ = binary_report
    points, own = isobar(), fit(isobar(), "nrtl")
    assert [found.model for found in fits] == ["nrtl", "margules"]
    assert float(rows_of(page, "The constants")[1][2]) == approx(own.parameters["b12"], rel=1e-4)
    header, *rows = rows_of(page, "The points for")
    assert [float(row[header.index("T/K")]) for row in rows] == approx(
        points.temperature, abs=0.005
    )
    assert rows[3][header.index("y₁")] == "–"
    assert rows_of(page, "by source")[-1] == ["", "combined", "0.05", "0.05", "0.05"]
    assert "azeotrope with x1 = 0.8" in page.text_content()


def test_users_text_stays_text_and_every_figure_is_marked(binary_report):
    page, _, _ = binary_report
    assert not list(page.iter("b"))
    assert page.text_content().count(MARKUP) >= 6
    assert "SIMULATED DATA" in page.find_class("notice")[0].text
    texts = ["".join(picture.itertext()) for picture in pictures(page)]
    assert len(texts) == 6
    assert all("SIMULATED" in text for text in texts)
    assert "<b>&amp;" in texts[-1]


def test_a_ternary_as_pdf(tmp_path):
    write_report(run(ternary()), tmp_path / "report.pdf", models=["margules"])
    pages = pypdf.PdfReader(tmp_path / "report.pdf").pages
    texts = [page.extract_text() for page in pages]
    assert all("SIMULATED" in text for text in texts)
    assert sum(len(page.images) for page in pages) == 4
    for part in (MARKUP, "Ternary diagrams", "γ₃", "The tests are for two components"):
        assert part in " ".join(texts).replace("\n", " ")


def test_a_joint_fit_gives_each_set_its_own_residuals(tmp_path):
    datasets = pressures_alone(310.0), pressures_alone(350.0)
    joint = fit(datasets, "nrtl")
    (chart,) = diagrams.residual_diagrams(datasets[1], joint).values()
    model = joint.mixture.bubble_pressure(datasets[1].x, datasets[1].temperature)
    assert chart.series[0].y == approx(100 * (1 - model.pressure / datasets[1].pressure))
    bubble = diagrams.binary_diagrams(datasets[1], joint)["pxy"].series[1]
    assert bubble.y[0] == approx(41.68, abs=0.05)  # water at 350 K, from the steam tables
    study = Study("two", "table.csv", datasets)
    fits = write_report(study, tmp_path / "r.html", models=["nrtl"], joint=True)
    assert [found.parameters for found in fits] == [approx(joint.parameters)]
    assert "SIMULATED" not in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("datasets", "sentence"),
    [
        ([], "no complete point yet"),
        ([pressures_alone().select([0])], "No model was fitted"),
        ([replace(isobar(), components=("unobtainium", "water"))], "Unknown compound"),
    ],
)
def test_what_cannot_be_fitted_is_still_reported(tmp_path, datasets, sentence):
    assert write_report(run(*datasets, points=()), tmp_path / "r.html", models=["nrtl"]) == []
    assert sentence in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_wrong_suffix_or_model_is_refused_before_any_work(tmp_path):
    with pytest.raises(AnalysisError, match=r"\.html or \.pdf"):
        write_report(run(), tmp_path / "report.doc")
    with pytest.raises(AnalysisError, match="Did you mean nrtl"):
        write_report(run(), tmp_path / "report.html", models=["nrlt"])
    assert not list(tmp_path.iterdir())


def test_thinning_a_trace_keeps_its_spike_and_its_gap():
    values = np.zeros(50_000)
    values[12_345], values[40_001] = 3.0, np.nan
    time, kept = thinned(np.arange(50_000.0), values)
    assert len(kept) < 700
    assert time[kept == 3].tolist() == [12_345]
    assert time[np.isnan(kept)].tolist() == [40_001]


def test_values_are_rounded_to_match_their_uncertainty():
    assert [concise(1.23456, u) for u in (0.0123, 0.06, 0)] == ["1.235(12)", "1.23(6)", "1.235"]
    points = replace(
        isobar().select([0, 1]),
        temperature=np.array([351.23456, 360.5]),
        pressure=np.full(2, 101300.0),
        x=np.array([[0.12345, 0.87655], [0.5, 0.5]]),
        u_x=np.array([[0.0008] * 2, [0.0031] * 2]),
    )
    t, p, x, _ = printed_variables(points)
    assert (t.cells, t.uncertainty) == (["351.23", "360.50"], "0.03")
    assert (p.constant, p.uncertainty) == ("101.30", "0.04")
    assert x.cells == ["0.1235(8)", "0.5000(31)"]
    x = printed_variables(replace(points, u_x=np.array([[0.00008] * 2, [0.00312] * 2])))[2]
    assert (x.cells, x.uncertainty) == (["0.12345(8)", "0.5000(31)"], "0.00008 to 0.0031")


def test_what_holds_for_every_set_is_said_once(tmp_path):
    datasets = [pressures_alone(t).select(slice(0, 5)) for t in (310.0, 350.0)]
    write_report(Study("two", "table.csv", datasets), tmp_path / "r.html", models=["nrtl"])
    text = html.parse(tmp_path / "r.html").getroot().text_content()
    assert (text.count("Too few points"), text.count("after Kang")) == (1, 1)
    assert text.count("Kojima infinite dilution: not applicable") == 2
