import csv
import json
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
import thermo
from lxml import etree
from pytest import approx

from analysis import AnalysisError, fit
from analysis.export import FORMATS, export, workbook
from analysis.files import ReadOptions, read_study
from analysis.study import Study
from tests.analysis.awkward import MARKUP, isobar, pressures_alone, run, ternary

SAMPLES = Path(__file__).parents[2] / "samples"
CASES = {
    "isobar": lambda: [isobar()],
    "ternary": lambda: [ternary()],
    "close isotherms": lambda: [pressures_alone(330.0), pressures_alone(330.4)],
    "two mixtures": lambda: [isobar(), ternary()],
}


def written(study, path, **options):
    export(study, path, **options)
    return path


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".xml"])
@pytest.mark.parametrize("case", CASES)
def test_data_read_back_to_the_same_fit(tmp_path, case, suffix):
    study = run(*CASES[case]())
    again = read_study(written(study, tmp_path / f"out{suffix}"))
    assert again.simulated
    assert not again.warnings
    for before, after in zip(study.datasets, again.datasets, strict=True):
        assert (after.components, after.kind) == (before.components, before.kind)
        first, second = fit(before, "margules"), fit(after, "margules")
        assert second.parameters == approx(first.parameters, abs=1e-6)
        assert second.standard_errors == approx(first.standard_errors, rel=1e-4)


def test_one_mixture_can_be_picked_from_an_export_of_two(tmp_path):
    path = written(run(isobar(), ternary()), tmp_path / "out.csv")
    assert len(read_study(path, ReadOptions(components=("ethanol", "water"))).datasets) == 1
    with pytest.raises(AnalysisError, match=r"not hexane \+ water"):
        read_study(path, ReadOptions(components=("hexane", "water")))


@pytest.mark.parametrize("case", [*CASES, "no point"])
def test_thermoml_is_valid(tmp_path, outside, case):
    schema = etree.XMLSchema(etree.parse(outside / "thermoml/ThermoML.xsd"))
    path = written(run(*CASES.get(case, list)()), tmp_path / "out.xml")
    assert schema.validate(etree.parse(path)), schema.error_log


@pytest.mark.parametrize("count", [0, 1])
@pytest.mark.parametrize("suffix", FORMATS)
def test_a_run_barely_begun_is_exported_and_marked(tmp_path, suffix, count):
    path = written(run(*[pressures_alone().select([0])] * count), tmp_path / f"out{suffix}")
    if suffix == ".xlsx":
        text = str(list(openpyxl.load_workbook(path)["VLE data"].values))
    else:
        text = path.read_text(encoding="utf-8")
    assert "SIMULATED DATA" in text
    assert "not finished (interrupted)" in text


def test_measured_data_are_not_marked(tmp_path):
    study = Study("ethanol + water", "table.csv", (isobar(),))
    assert not read_study(written(study, tmp_path / "out.csv")).simulated
    assert "Experimental" in written(study, tmp_path / "out.tex").read_text(encoding="utf-8")


def test_names_stay_text(tmp_path):
    study = run(replace(isobar(), components=(MARKUP, "water")))
    with written(study, tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert next(csv.DictReader(file))["component 1"] == f"'{MARKUP}"
    book = openpyxl.load_workbook(written(study, tmp_path / "out.xlsx"))
    cells = [cell for sheet in book for row in sheet for cell in row if "<b>" in str(cell.value)]
    assert len(cells) > 15
    assert {cell.data_type for cell in cells} == {"s"}
    root = ElementTree.parse(written(study, tmp_path / "out.xml"))
    assert root.findtext(".//{*}sCommonName") == MARKUP
    for suffix in (".csv", ".xlsx", ".xml"):
        assert read_study(tmp_path / f"out{suffix}").datasets[0].components[0] == MARKUP


def test_latex_has_a_journals_caption_and_footnote(tmp_path):
    study = run(replace(isobar(), components=(MARKUP, "water")))
    text = written(study, tmp_path / "out.tex").read_text(encoding="utf-8")
    assert r"\&amp; ''50\%'' \$x\_1\textasciicircum{}2\$ \#\{a\}" in text
    assert r"\relax" not in text
    assert r"$T$/K & $p$/kPa & $x_1$ & $y_1$ \\" in text
    assert "$u(T) =$ 0.03~K, $u(p) =$ 0.04~kPa, $u(x_1) =$ 0.0005 to 0.0020" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_compiles(tmp_path):
    export(run(replace(isobar(), components=(MARKUP, "α-pinene")), ternary()), tmp_path / "t.tex")
    paper = r"\documentclass{article}\begin{document}\input{t}\end{document}"
    (tmp_path / "paper.tex").write_text(paper, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert result.returncode == 0, result.stdout


def test_raw_readings_run_on_to_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "ROWS_PER_SHEET", 10)
    book = openpyxl.load_workbook(written(run(), tmp_path / "out.xlsx"))
    sheets = [sheet for sheet in book if sheet.title.startswith("Readings (SIMULATED)")]
    rows = [row for sheet in sheets for row in list(sheet.values)[1:]]
    assert (len(sheets), rows) == (3, [(t, t / 2) for t in range(25)])


def thermo_gammas(entry, x, temperature):
    call = entry["thermo"]
    return getattr(thermo, call["class"])(T=temperature, xs=x, **call["arguments"]).gammas()


def gammas_from_energies(entry, unit, x, t):
    """By the equations printed beside the numbers, and thermo's plain functions."""
    values, span = entry["forms"][f"energies in {unit}"]["values"], range(1, len(x) + 1)
    rt = t * {"cal/mol": 1.98720426, "J/mol": 8.31446262}[unit]
    reduced = np.array(
        [[values.get(f"A{i}{j}", 0) + values.get(f"B{i}{j}", 0) * t for j in span] for i in span]
    )
    reduced /= rt
    if entry["model"] == "nrtl":
        alphas = [[values.get(f"alpha{min(i, j)}{max(i, j)}", 0) for j in span] for i in span]
        return thermo.NRTL_gammas(x, reduced.tolist(), alphas)
    if entry["model"] == "wilson":
        volumes = np.array([values[f"V{i}"] for i in span])
        return thermo.Wilson_gammas(x, (volumes / volumes[:, None] * np.exp(-reduced)).tolist())
    r, q = ([values[f"{size}{i}"] for i in span] for size in "rq")
    return thermo.UNIQUAC_gammas(x, r, q, np.exp(-reduced).tolist())


@pytest.mark.parametrize("case", ["isobar", "ternary", "joint"])
def test_constants_put_into_thermo_give_our_gamma(tmp_path, case):
    datasets = CASES.get(case, lambda: [pressures_alone(310.0), pressures_alone(350.0)])()
    path = written(run(*datasets), tmp_path / "out.json", joint=case == "joint")
    entries = json.loads(path.read_text(encoding="utf-8"))["constants"]
    assert sorted(entry["model"] for entry in entries) == ["nrtl", "uniquac", "wilson"]
    x, t = datasets[0].x[2].tolist(), datasets[0].fixed_temperature or 360.0
    for entry in entries:
        ours = np.exp(fit(datasets, entry["model"]).mixture.model.ln_gamma(x, t))
        assert thermo_gammas(entry, x, t) == approx(ours, rel=1e-9)
        for unit in ("cal/mol", "J/mol"):
            assert gammas_from_energies(entry, unit, x, t) == approx(ours, rel=1e-7)


def test_the_text_gives_equations_units_and_a_line_that_runs(tmp_path):
    text = written(run(isobar()), tmp_path / "out.txt", models=["nrtl"]).read_text(encoding="utf-8")
    assert "τij = aij + bij/T" in text
    assert "cal/mol" in text
    gammas = eval(text.splitlines()[-1].strip(), {"thermo": thermo, "T": 355.0, "xs": [0.3, 0.7]})
    assert np.log(gammas) == approx(fit(isobar(), "nrtl").mixture.model.ln_gamma([0.3, 0.7], 355.0))


def test_the_first_format_of_constants_is_still_what_we_write(tmp_path):
    old = json.loads((SAMPLES / "constants-v1.json").read_text(encoding="utf-8"))
    path = written(run(isobar()), tmp_path / "out.json", models=["nrtl"])
    new = json.loads(path.read_text(encoding="utf-8"))
    (entry,) = old["constants"]
    assert old.keys() <= new.keys()
    assert entry.keys() <= new["constants"][0].keys()
    assert entry["forms"].keys() <= new["constants"][0]["forms"].keys()
    check = entry["check"]
    assert thermo_gammas(entry, check["x"], check["temperature_K"]) == approx(check["gamma"])


@pytest.mark.parametrize("name", ["points-v1.csv", "points-v1.xlsx", "points-v1.xml"])
def test_the_first_exports_still_open(name):
    (points,) = read_study(SAMPLES / name).datasets
    assert (points.components, len(points)) == (("ethanol", "water"), 3)
    assert (points.temperature[0], points.y[0, 0], points.u_x[0, 0]) == approx(
        (368.18, 0.18, 0.002)
    )


def test_a_failure_leaves_the_old_file_and_a_run_is_never_overwritten(tmp_path):
    def broken():
        raise AnalysisError("the run file is damaged")

    study = run()
    (old := tmp_path / "out.xlsx").write_bytes(b"old")
    with pytest.raises(AnalysisError, match="damaged"):
        export(replace(study, raw=(replace(study.raw[0], rows=broken),)), old)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
    old.write_bytes(b"SQLite format 3\0")
    with pytest.raises(AnalysisError, match="never overwritten"):
        export(study, old)
    with pytest.raises(AnalysisError, match=r"must end in one of:\s+\.csv"):
        export(study, tmp_path / "out.doc")
