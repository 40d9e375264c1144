import shutil

import pytest
from pytest import approx

PAIR = ("--components", "ethanol", "water")


@pytest.fixture
def table(published, tmp_path):
    return shutil.copy(published / "ethanol_water.csv", tmp_path / "table.csv")


def test_check_gives_each_verdict_with_its_variant_and_threshold(invoke, table, tmp_path):
    result = invoke("check", *PAIR, table, "--plot", tmp_path / "tests.svg")
    text = " ".join(result.stdout.split())
    for part in (
        "Redlich-Kister area: pass. D = 1.",
        "to pass, D < 10",
        "cubic",
        "Herington (advisory)",
        "Kojima point: not applicable",
        "Unconfirmed against the original paper",
        "Quality factor: Q = 0.875",
    ):
        assert part in text
    assert "T is column 'T/K', in K." in result.stderr
    assert "Wisniak L-W" in (tmp_path / "tests.svg").read_text(encoding="utf-8")


def test_a_failure_is_still_work_done(invoke_json, table):
    result = invoke_json("check", table, "--components", "water", "ethanol")
    assert result["sets"][0]["tests"]["area"]["verdict"] == "fail"
    assert "seem to be swapped" in result["warnings"][0]


def test_a_file_with_no_units_needs_them_named(invoke, invoke_json, outside):
    command = ("check", outside / "clapeyron_bubble_point.csv", *PAIR)
    assert "--column T=" in invoke(*command).stderr
    named = ("--column", "T=out_T", "--column", "y1=out_y", "--unit", "T=K", "--unit", "P=Pa")
    tests = invoke_json(*command, *named)["sets"][0]["tests"]
    assert (tests["area"]["verdict"], tests["point"]["verdict"]) == ("pass", "fail")
    assert tests["point"]["value"] == approx(0.014, abs=0.001)


def test_kamihamas_own_file(invoke_json, outside):
    path = outside / "ethanol_water_101kPa_Kamihama2012.tsv"
    tests = invoke_json("check", path, *PAIR)["sets"][0]["tests"]
    assert (tests["area"]["verdict"], tests["point"]["verdict"]) == ("pass", "pass")
    (fit,) = invoke_json("fit", path, *PAIR, "--model", "nrtl")["fits"]
    assert fit["aad_temperature_K"] < 0.15
    assert fit["aad_y"] < 0.0045


def test_report_saves_its_figures_and_records_what_was_changed(invoke_json, published, tmp_path):
    out, figures = tmp_path / "new" / "report.html", tmp_path / "figures"
    path = published / "butanediol_water.csv"
    omitted = [word for line in range(7, 17) for word in ("--omit", line)]
    result = invoke_json(
        "report", path, "--components", "1,4-butanediol", "water", "--model", "wilson", *omitted,
        "--objective", "barker", "--out", out, "--figures", figures, "--figure-format", "png",
    )  # fmt: skip
    assert [fit["n_points"] for fit in result["fits"]] == [5]
    for name in ("pxy", "xy", "ln-gamma", "excess-gibbs"):
        assert (figures / f"{name}.png").read_bytes().startswith(b"\x89PNG")
    text = out.read_text(encoding="utf-8")
    for part in ("as asked: line 7", "objective = barker", "SHA-256", "still-control 0."):
        assert part in text


def test_an_export_fits_as_its_source_did(invoke_json, table, tmp_path):
    stated = ("--uncertainty", "T=0.05K", "--uncertainty", "y=0.003")
    (before,) = invoke_json("fit", table, *PAIR, *stated, "--model", "wilson")["fits"]
    assert (
        invoke_json("export", table, *PAIR, *stated, "--out", tmp_path / "t.xml")["n_points"] == 21
    )
    (after,) = invoke_json("fit", tmp_path / "t.xml", "--model", "wilson")["fits"]
    assert after["parameters"] == approx(before["parameters"])


def test_a_failure_to_save_prints_no_json(invoke, table):
    result = invoke(
        "fit", table, *PAIR, "--model", "margules", "--json", "--save", table / "f.json"
    )
    assert (result.exit_code, result.stdout) == (1, "")


def test_the_input_is_never_overwritten(invoke, table):
    content = table.read_bytes()
    result = invoke("export", table, *PAIR, "--out", table)
    assert (result.exit_code, table.read_bytes()) == (1, content)
    assert "is the file being read" in result.stderr


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (("--components", "ethanol", "--json"), 2, "two or three"),
        ((*PAIR, "--unit", "K"), 2, "QUANTITY=UNIT"),
        ((*PAIR, "--pressure", "101"), 1, "needs a number and a unit"),
        ((*PAIR, "methanol"), 1, "3 components need 2 columns"),
        (("--components", "ethanoll", "water"), 1, "Unknown compound"),
    ],
)
def test_bad_options(invoke, table, words, status, message):
    result = invoke("check", table, *words)
    assert result.exit_code == status
    assert message in result.stderr
