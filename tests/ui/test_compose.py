import csv

import numpy as np
import pytest

from analysis.composition import convert_basis

DIOL = ("--components", "1,4-butanediol", "water")


def column(path, name, delimiter=","):
    with path.open(encoding="utf-8") as file:
        return [row[name] for row in csv.DictReader(file, delimiter=delimiter)]


def test_butanediol_weighings_give_the_printed_fractions(invoke_json, published):
    path = published / "butanediol_water.weighings.csv"
    found = invoke_json("calibrate", path, *DIOL, "--purity", "1,4-butanediol=99%")
    assert [f"{item['x'][0]:.4f}" for item in found["standards"]] == column(path, "x1_printed")


def test_degree_six_gives_every_printed_fraction(invoke_json, published):
    points = published / "butanediol_water.csv"
    readings = [word for nd in column(points, "nD_liquid") for word in ("--reading", nd)]
    standards = published / "butanediol_water.standards.csv"
    results = invoke_json("compose", standards, "--degree", 6, *readings)["results"]
    printed = [float(x1) for x1 in column(points, "x1")]
    assert [result["x1"] for result in results] == pytest.approx(printed, abs=0.0015)


def test_the_misprinted_titration_is_flagged_and_bends_nothing(invoke_json, published, tmp_path):
    path = published / "acetone_2-propanol.csv"
    pairs = zip(column(path, "x1"), column(path, "NaOH_liquid/mL"), strict=True)
    (tmp_path / "curve.csv").write_text("\n".join(["x1,NaOH/mL", *map(",".join, pairs)]))
    found = invoke_json("compose", tmp_path / "curve.csv", "--reading", "26.0")
    assert [s["value"] for s in found["calibration"]["standards"] if s["flag"]] == [36e-6]
    assert "36.0 mL" in found["warnings"][0]
    assert found["results"][0]["x1"] == pytest.approx(0.504, abs=0.001)
    assert found["calibration"]["methods"][0]["coefficients"][1] == pytest.approx(51.5e-6, abs=1e-7)


def test_crc_ethanol_has_two_answers_and_near_picks_one(invoke_json, outside, tmp_path):
    lines = (outside / "nD_density_20C_CRC_alcohols_water.tsv").read_text("utf-8").splitlines()
    rows = [line.split("\t") for line in lines if "\tEthanol\t" in line]
    (tmp_path / "crc.csv").write_text("\n".join(["w1,nD", *(f"{r[8]},{r[12]}" for r in rows)]))
    words = (
        "compose",
        tmp_path / "crc.csv",
        "--components",
        "ethanol",
        "water",
        "--reading",
        1.3642,
    )
    (both,) = invoke_json(*words)["results"]
    assert (both["x1"], both["u_x1"]) == (None, None)
    assert both["candidates"] == pytest.approx([0.40, 0.86], abs=0.03)
    assert invoke_json(*words, "--near", 0.9)["results"][0]["x1"] == both["candidates"][1]


def test_a_student_notebook_becomes_a_fitted_diagram(invoke_json, outside, tmp_path):
    from analysis import fit
    from analysis.files import read_study

    rows = invoke_json(
        "compose",
        outside / "student_ethanol_cyclohexane_calibration.csv",
        *("--table", outside / "student_ethanol_cyclohexane_run.csv"),
        *("--pressure", "100.02 kPa", "--out", tmp_path / "points.csv"),
    )["rows"]
    lost = [number for number, row in enumerate(rows, 1) if row["left_out"]]
    assert lost == [1, 2, 3, 9, 10, 11, 12, 13]
    (points,) = read_study(tmp_path / "points.csv").datasets
    (azeotrope,) = fit(points, "wilson").mixture.azeotropes(pressure=100020.0)
    assert float(azeotrope.temperature) == pytest.approx(64.2 + 273.15, abs=0.5)
    w = convert_basis(np.ravel(azeotrope.x), points.components, "mole", "mass")
    assert w[0] == pytest.approx(0.324, abs=0.04)


def test_a_calibration_file_serves_in_place_of_its_table(invoke, invoke_json, published, tmp_path):
    table, saved = published / "butanediol_water.standards.csv", tmp_path / "diol.toml"
    made = invoke("calibrate", table, *DIOL, "--out", saved, "--plot", tmp_path / "curve.svg")
    assert "Residual" in made.stdout
    assert "Residuals" in (tmp_path / "curve.svg").read_text("utf-8")
    direct = invoke_json("compose", table, *DIOL, "--reading", 1.41)["results"]
    assert invoke_json("compose", saved, "--reading", 1.41)["results"] == direct
    assert (
        "finished calibration" in invoke("compose", saved, "--degree", 3, "--reading", 1.41).stderr
    )


def test_an_impossible_reading_is_a_result_that_keeps_the_value(invoke_json, published):
    standards = published / "butanediol_water.standards.csv"
    bad, good = invoke_json("compose", standards, "--reading", 13614, "--reading", 1.41)["results"]
    assert (bad["x1"], bad["candidates"]) == (None, [])
    assert bad["readings"] == {"refractive_index": [13614]}
    assert "Did you mean 1.3614?" in bad["message"]
    assert good["status"] == "ok"


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ((), 2, "--reading VALUE or --table"),
        (("--reading", "1.4", "--out", "x.csv"), 2, "--out goes with --table"),
        (("--reading", "1.4", "--temperature", "25 °C"), 2, "--reading-temperature"),
        (("--reading", "nan"), 1, "not a reading"),
        (("--reading", "density=0.9"), 1, "does not use density"),
        (("--reading", "1.4", "--near", "40"), 1, "40 is not a mole fraction"),
        (("--reading", "1.4", "--degree", "12"), 1, "Too few standards"),
        (("--reading", "1.4", "--purity", "water=99%"), 1, "--components"),
    ],
)
def test_bad_input_and_usage(invoke, published, words, status, cause):
    result = invoke("compose", published / "butanediol_water.standards.csv", *words)
    assert (result.exit_code, cause in result.stderr) == (status, True)


def test_the_notebook_is_never_overwritten(invoke, published, tmp_path):
    notebook = tmp_path / "notebook.csv"
    notebook.write_text("T/K,P/kPa,nD\n371,80,1.38\n")
    standards = published / "butanediol_water.standards.csv"
    assert invoke("compose", standards, "--table", notebook, "--out", notebook).exit_code == 1
    assert notebook.read_text() == "T/K,P/kPa,nD\n371,80,1.38\n"


def test_standards_of_several_solutes_are_not_pooled(invoke, tmp_path):
    rows = [f"{name},{x},{1.33 + k * x}" for name, k in (("ethanol", 0.03), ("propanol", 0.05))
            for x in (0, 0.3, 0.6, 1)]  # fmt: skip
    (tmp_path / "long.csv").write_text("\n".join(["Solute,x1,nD", *rows]))
    result = invoke("compose", tmp_path / "long.csv", "--reading", "1.35")
    assert result.exit_code == 1
    assert "several mixtures: ethanol, propanol" in result.stderr
