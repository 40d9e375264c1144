import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from benchmarks.published_results import AMINE, TABLES

ACETONE = (TABLES / "acetone_2-propanol.csv", "--components", "acetone", "2-propanol")
ETHANOL = (TABLES / "ethanol_water.csv", "--components", "ethanol", "water")
SAVED = Path(__file__).parent.parent / "samples" / "fits-v1.json"


def test_one_fit_for_each_isobar(invoke_json):
    fits = invoke_json("fit", *ACETONE, "--model", "margules")["fits"]
    assert [fit["pressure_Pa"] for fit in fits] == approx([101325, 253312.5])
    for fit in fits:
        assert fit["aad_temperature_K"] < 0.5
        assert fit["aad_y"] < 0.012
        assert (fit["temperature_K"], fit["aad_pressure_percent"], fit["n_points"]) == (
            None,
            None,
            9,
        )
        assert fit["parameters"].keys() == fit["standard_errors"].keys() == {"A12", "A21"}


def test_the_deuterated_amine_from_a_compound_file(invoke, invoke_json, tmp_path):
    table = (TABLES / "propylamine-d2_hexane.csv", "--components", "propylamine-d2", "hexane")
    options = ("--model", "wilson", "--vapor", "virial")
    assert "compound file" in invoke("fit", *table, *options).stderr
    saved = tmp_path / "amine.json"
    (joint,) = invoke_json(
        "fit", *table, *options, "--compounds", AMINE, "--joint", "--save", saved
    )["fits"]
    assert list(joint["parameters"]) == ["a12", "b12", "a21", "b21"]
    assert joint["aad_pressure_percent"] < 0.3
    row = joint["points"][30]
    condition = ("--temperature", f"{row['temperature_K']} K", "--x", row["x"][0])
    (point,) = invoke_json("predict", "--fit", saved, *condition)["points"]
    assert point["pressure_Pa"] == approx(
        row["pressure_Pa"] - row["residual_pressure_Pa"], rel=1e-9
    )


def test_kamihamas_file(invoke_json, outside):
    path = outside / "ethanol_water_101kPa_Kamihama2012.tsv"
    (fit,) = invoke_json("fit", path, *ETHANOL[1:], "--model", "nrtl")["fits"]
    assert fit["aad_temperature_K"] < 0.15
    assert fit["aad_y"] < 0.0045


@pytest.mark.parametrize("objective", ["least-squares", "barker"])
def test_sommers_wandering_isobar(invoke_json, outside, tmp_path, objective):
    lines = (outside / "CHOL_CHF_Antoine.tsv").read_text(encoding="utf-8").splitlines()
    (own := tmp_path / "own.toml").write_text(
        "".join(
            f'[compounds.{name}.vapor_pressure]\nequation = "antoine"\nlogarithm = "ln"\n'
            f'pressure_unit = "kPa"\ntemperature_unit = "K"\nA = {a}\nB = {b}\nC = {c}\n'
            f'range = ["{low} K", "{high} K"]\n'
            for name, low, high, a, b, c in csv.reader(lines[1:], delimiter="\t")
        )
    )
    (fit,) = invoke_json(
        "fit", outside / "CHOL_CHF_10kPa_Sommer2020.tsv", "--components", "CHOL", "CHF",
        "--compounds", own, "--model", "nrtl", "--objective", objective,
    )["fits"]  # fmt: skip
    assert fit["n_points"] == 13
    assert [limit["value"] for limit in fit["gamma_infinite"]] == approx([1.85, 1.85], abs=0.1)
    assert "CHOL is extrapolated 9.2 K below" in fit["warnings"][0]


def test_a_valley_that_ends_in_an_absurd_gamma_is_passed_over(invoke_json, outside):
    path = outside / "thermoml" / "j.tca.2016.09.005.xml"
    fits = invoke_json("fit", path, "--model", "wilson")["fits"]
    assert all(0.05 < limit["value"] < 20 for fit in fits for limit in fit["gamma_infinite"][:1])
    assert any("were rejected" in warning for warning in fits[0]["warnings"])


def test_the_text_shows_the_ranking_and_what_the_result_rests_on(invoke):
    result = invoke("fit", *ETHANOL, "--model", "margules", "--model", "van-laar", "--details")
    for part in (
        "ΔAICc",
        "γ1∞",
        "Van Laar, fitted to 21 points",
        "McGarry",
        "Vapour: ideal",
        "line 22",
        "Azeotrope",
    ):
        assert part in result.stdout


def test_options_reach_the_fit(invoke, invoke_json):
    command = ("fit", *ETHANOL, "--model", "margules")
    stated = [
        word for u in ("T=0.05K", "P=0.1%", "x=0.002", "y=0.003") for word in ("--uncertainty", u)
    ]
    (fit,) = invoke_json(
        *command, *stated, "--omit", "line 2", "--omit", 5, "--fix", "A12=0.7", "--log10"
    )["fits"]
    assert (fit["objective"], fit["n_points"]) == ("maximum-likelihood", 19)
    assert fit["fixed_parameters"] == approx({"A12": 0.7 * np.log(10)})
    assert "line 2, line 5" in fit["warnings"][-1]
    natural = invoke_json(*command)["fits"][0]["parameters"]["A12"]
    assert f"{natural / np.log(10):.5f}" in invoke(*command, "--log10").stdout


def test_a_set_that_cannot_be_fitted_does_not_cost_the_others(invoke_json, tmp_path):
    path = tmp_path / "two.csv"
    few = "".join(f"50,{t},{x},\n" for t, x in ((341, 0.15), (338, 0.3), (336, 0.6)))
    path.write_text(ETHANOL[0].read_text() + few)
    result = invoke_json("fit", path, *ETHANOL[1:], "--model", "redlich-kister", "--terms", 4)
    assert len(result["fits"]) == 1
    assert "Too few points" in result["warnings"][-1]


def test_saving_never_overwrites_data(invoke, tmp_path):
    (path := tmp_path / "data.csv").write_text("precious")
    assert invoke("fit", *ETHANOL, "--model", "nrtl", "--save", path).exit_code == 1
    assert path.read_text() == "precious"


def test_printed_constants_are_warned_of_where_conventions_differ(invoke, tmp_path):
    command = ("predict", "--components", "ethanol", "water", "--model", "uniquac", "--x", "0.3")
    command += ("--parameter", "b12=-15", "--parameter", "b21=-160", "--pressure", "1 atm")
    assert "r and q for ethanol" in invoke(*command).stderr
    assert "--log10 changes none" in invoke(*command, "--log10").stderr
    (tmp_path / "sizes.toml").write_text("[compounds.ethanol]\nr = 2.1055\nq = 1.972\n")
    own = invoke(*command, "--compounds", tmp_path / "sizes.toml")
    assert (own.exit_code, own.stderr) == (0, "")


def test_a_ternary_from_three_saved_binaries(invoke, invoke_json, tmp_path):
    from tests.analysis.synthetic import TRIO, measure, mixture
    from tests.analysis.test_ternary import INSIDE, MARGULES, binaries

    paths = [tmp_path / f"{n}.json" for n in range(3)]
    for path, fit in zip(paths, binaries("margules"), strict=True):
        path.write_text(json.dumps({"format": 1, "fits": [fit.as_json()]}), encoding="utf-16")
    command = ("predict", *(word for path in paths for word in ("--fit", path)), "--x", "0.2 0.3")
    (point,) = invoke_json(*command)["points"]
    expected = mixture("margules", MARGULES, TRIO).bubble_temperature([0.2, 0.3, 0.5], 1e5)
    assert point["y"] == approx(expected.y)
    assert len(point["binary_errors"]) == 3
    shown = invoke(*command)
    assert "±y" in shown.stdout
    assert "least to expect" in shown.stderr

    data = measure(mixture("margules", MARGULES | {"C": 0.7}, TRIO), INSIDE, pressure=1e5)
    rows = np.column_stack([data.pressure, data.temperature, data.x[:, :2], data.y[:, :2]])
    np.savetxt(tmp_path / "t.csv", rows, "%.8f", ",", header="P/Pa,T/K,x1,x2,y1,y2", comments="")
    held = [word for path in paths for word in ("--binary", path)]
    (fit,) = invoke_json(
        "fit", tmp_path / "t.csv", "--components", *TRIO, "--model", "margules", *held
    )["fits"]
    assert fit["parameters"] == approx({"C": 0.7}, abs=1e-4)


def test_the_sample_of_a_saved_fit_predicts_its_own_points(invoke_json):
    row = json.loads(SAVED.read_bytes())["fits"][0]["points"][2]
    (point,) = invoke_json("predict", "--fit", SAVED, "--x", row["x"][0])["points"]
    assert point["y"] == approx(row["calculated_y"])
    (dew,) = invoke_json("predict", "--fit", SAVED, "--y", point["y"][0])["points"]
    assert dew["x"] == approx(row["x"])
    far = invoke_json("predict", "--fit", SAVED, "--temperature", "450 K", "--x", 0.5)
    assert any("outside the temperatures of their data" in warning for warning in far["warnings"])


def test_predict_with_printed_constants(invoke, invoke_json):
    model = ("--components", "1-propanol", "water", "--model", "margules", "--log10")
    command = ("predict", *model, "--parameter", "A12=1.0856", "--parameter", "A21=0,5702")
    result = invoke_json(*command, "--temperature", "95 °C", "--x", "0,5")
    assert np.log10(result["points"][0]["gamma"]) == approx([0.1426, 0.2714], abs=1e-4)
    assert "two liquids" in result["warnings"][0]
    flash = invoke(*command, "--temperature", "95 °C", "--pressure", "800 mmHg", "--charge", 0.001)
    assert "T/°C  P/mmHg" in flash.stdout
    assert "all liquid" in flash.stderr


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (("predict",), 2, "Give --fit"),
        (("predict", "--fit", ETHANOL[0]), 1, "not a saved fit"),
        (("predict", "--fit", SAVED, "--x", 30), 1, "not a composition"),
        (("predict", "--fit", SAVED, "--vapor", "virial"), 2, "its own"),
        (("predict", *ETHANOL[1:], "--model", "nrtl", "--pressure", "1atm"), 1, "tau12 is missing"),
        (("predict", *ETHANOL[1:], "--model", "unifac", "--pressure", "1"), 1, "a unit"),
        (("fit", *ETHANOL, "--omit", 99), 1, "No point is called"),
        (("fit", *ETHANOL, "--uncertainty", "T=0.1"), 1, "a unit"),
        (("compound", "TEA"), 1, "ambiguous"),
        (("compound", "water", "--fit", ETHANOL[0]), 1, "pure liquid"),
    ],
)
def test_bad_input(invoke, words, status, cause):
    result = invoke(*words)
    assert (result.exit_code, cause in result.stderr) == (status, True), result.stderr


def test_compound(invoke, invoke_json, tmp_path):
    assert invoke_json("compound", "water")["boiling_temperature_K"] == approx(373.124, abs=1e-3)
    assert "extrapolated" in invoke("compound", "1,4-butanediol", "--temperature", "98 °C").stderr
    assert "3% lower" in invoke("compound", "MEA", "--temperature", "95 °C").stderr
    assert "ethylene glycol" in invoke_json("compound", "glycol", "--search")["matches"]
    saved = tmp_path / "own.toml"
    fitting = (
        "compound",
        "mine",
        "--fit",
        AMINE.parent / "water-boiling-points.csv",
        "--save",
        saved,
    )
    assert invoke_json(*fitting)["aad_percent"] < 0.05
    assert invoke(*fitting).exit_code == 1
    assert "373.15 K" in invoke("compound", "mine", "--compounds", saved).stdout


def test_an_azeotrope_has_an_interval_that_holds_the_handbook_value(invoke, published):
    names = ("--components", "ethanol", "water")
    text = invoke("fit", published / "ethanol_water.csv", *names, "--model", "nrtl").stdout
    found = re.search(r"x1 = (\S+) \(95 % interval (\S+) to (\S+)\).* cross y = x at (\S+)", text)
    best, low, high, crossing = map(float, found.groups())
    assert 0.85 < low < best < high < 0.93
    assert low < 0.894 < high  # at 1 atm
    assert crossing == pytest.approx(0.894, abs=0.01)
