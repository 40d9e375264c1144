import ast
import json
import re
from pathlib import Path

import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication, QLabel

import analysis
from analysis.export import FORMATS
from analysis.files import read_study
from tests.ui.desktop.forms_user import FormsUser
from ui.desktop.common.preferences import preferences
from ui.desktop.common.wording import for_window
from ui.desktop.results import ResultsScreen

NAMES = ("acetone", "2-propanol")


@pytest.fixture
def user(qtbot, monkeypatch):
    return FormsUser(qtbot, monkeypatch, ResultsScreen())


@pytest.fixture
def table(published):
    return published / "acetone_2-propanol.csv"


@pytest.fixture
def isobar(table):
    """The 1 atm rows, as a German spreadsheet copies them."""
    rows = [line.split(",") for line in table.read_text(encoding="utf-8").splitlines()[1:10]]
    return "\r\n".join("\t".join(row[1:4]).replace(".", ",") for row in rows)


@pytest.fixture
def fitted(user, isobar):
    user.screen.paste(f"acetone (1) + 2-propanol (2) at 1 atm\nT/°F\tx1\ty1\n{isobar}")
    user.settle()
    user.click("Show the fit")
    return user


def test_a_pasted_table_to_a_fit(user, isobar, table, invoke_json):
    QApplication.clipboard().setText(f"Siedepunkt\tflüssig\tDampf\r\n{isobar}")
    user.bot.keyClick(user.screen, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    user.settle()
    assert user.find("The table as it was read").rows[0] == ("2", "136", ",821", ",923")
    assert "“Column of x1”" in user.screen.table.messages.text()
    assert not user.find("Show the fit").isEnabled()

    user.click("Columns")
    for quantity, heading in (("T", "Siedepunkt"), ("x1", "flüssig"), ("y1", "Dampf")):
        user.choose(f"Column of {quantity}", heading)
    user.click("Units")
    user.choose("Unit of T", "°F")
    for number, name in enumerate(NAMES, 1):
        user.type(f"Component {number}", name)
    user.type("Fixed pressure", "101,325")
    user.settle()
    user.click("Show the fit")
    user.choose("Model", "Margules")
    user.settle()

    (expected, _) = invoke_json("fit", table, "--components", *NAMES, "--model", "margules")["fits"]
    for name, value in expected["parameters"].items():
        assert f"{name} = {value:#.5g}" in user.text()
    liquid = next(s for s in user.screen.diagram.diagram.chart.series if s.label == "Liquid")
    assert (liquid.x[0], liquid.y[0]) == pytest.approx((0.821, (136 - 32) / 1.8))
    preferences().set_unit("temperature", "°F")
    liquid = next(s for s in user.screen.diagram.diagram.chart.series if s.label == "Liquid")
    assert liquid.y[0] == pytest.approx(136)

    user.tab("Table")  # no number outlives the reading that it came from
    user.type("Fixed pressure", "x")
    assert user.screen.shown is None and not user.find("Report…").isEnabled()
    user.settle()
    assert "needs a number" in user.text()


def test_the_report_and_the_constants_are_those_on_the_screen(fitted, tmp_path):
    user, usual = fitted, fitted.screen.shown
    user.tab("Models")
    user.pick_row("Models, the best first", "Wilson")
    user.choose("Objective", "Barker")
    user.settle()
    user.tab("Points")
    user.pick_row("Points", "line 5")
    user.click("Leave out")
    user.settle()
    options = {"objective": "barker"}
    expected = analysis.fit(usual.dataset.select(np.arange(9) != 2), "wilson", **options)
    assert user.screen.shown.fit.parameters == pytest.approx(expected.parameters)

    user.export("Fits", tmp_path / "fit.json")
    (saved,) = json.loads((tmp_path / "fit.json").read_text(encoding="utf-8"))["fits"]
    assert saved["parameters"] == pytest.approx(expected.parameters)
    user.will_name(tmp_path / "report.html")
    user.click("Report…")
    user.settle()
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "as asked: line 5" in page
    assert all(f"{abs(value):.5g}" in page for value in expected.parameters.values())

    user.click("Take back")
    assert user.screen.shown.fit.n_points == 9


def test_every_export_is_written(user, fitted, tmp_path):
    user.choose("Model", "NRTL")
    for suffix, title in (*FORMATS.items(), (".svg", "The figure")):
        assert user.export(title, tmp_path / f"out{suffix}").startswith("Wrote")
    again = read_study(tmp_path / "out.csv").datasets[0]
    assert again.temperature == pytest.approx(user.screen.shown.dataset.temperature)


def test_each_figure_and_each_consistency_test_shows(fitted, table, invoke_json):
    user = fitted
    figures = [
        user.screen.diagram.figure.itemText(n) for n in range(user.screen.diagram.figure.count())
    ]
    labels = set()
    for figure in figures:
        user.choose("Figure", figure)
        labels.add(user.screen.diagram.diagram.chart.y_label)
    assert len(labels) == len(figures) == 6

    user.tab("Consistency")
    expected = invoke_json("check", table, "--components", *NAMES)["sets"][0]["tests"]
    rows = user.find("Consistency tests").rows
    assert [row[1].lstrip("✓✕ ") for row in rows[:-1]] == [t["verdict"] for t in expected.values()]
    for title, verdict, _ in rows:
        user.pick_row("Consistency tests", title.rstrip(" *"))
        assert (user.screen.consistency.plot.chart is None) == (verdict == "not applicable")


def test_sets_are_fitted_alone_or_jointly_with_a_constant_held(user, table, invoke_json):
    user.screen.open_file(table, {"components": list(NAMES)})
    user.settle()
    user.choose("Model", "NRTL")

    def options():
        user.click("Fit all sets of a system at once, with constants a + b/T")
        user.click("For the chosen model alone")
        user.type("Hold constants", "alpha 0.4")
        user.click("Apply")
        assert "needs a number" in user.text()
        user.type("Hold constants", "alpha = 0,4")
        user.click("Apply")

    user.in_dialog("More options", options)
    user.choose("Vapour", "Virial")
    user.choose("Set of points", "253.3")
    user.settle()
    flags = ("--model", "nrtl", "--joint", "--fix", "alpha=0.4", "--vapor", "virial")
    (expected,) = invoke_json("fit", table, "--components", *NAMES, *flags)["fits"]
    assert user.screen.shown.fit.parameters == pytest.approx(expected["parameters"])
    user.tab("Points")
    own = user.screen.shown.fit.residuals.temperature[9:]
    assert [row[8] for row in user.find("Points").rows] == [f"{miss:+.3f}" for miss in own]


def test_a_notebooks_raw_readings_go_through_a_calibration(user, tmp_path):
    """nD is a straight line in x1, so that the compositions are known."""
    standards = "\n".join(f"{x:.1f};{1.377 - 0.02 * x:.4f}" for x in np.linspace(0, 1, 6))
    (tmp_path / "standards.csv").write_text(f"x_acetone;nD\n{standards}")
    rows = ("76.7;1.3753;1.3714", "70.0;1.3726;1.3666", "63.3;1.3669;1.3618", "60.0;13631;1.3599")
    (tmp_path / "notebook.csv").write_text("T/C;nD_liquid;nD_vapour\n" + "\n".join(rows))
    user.will_name(tmp_path / "notebook.csv")
    user.click("Open raw readings…")
    user.type("Fixed pressure", "101.3")
    user.settle()
    assert "need a calibration" in user.text()
    user.will_name(tmp_path / "standards.csv")
    user.click("Open the standards…")
    user.tab("Calibration")
    for number, name in enumerate(NAMES, 1):
        user.type(f"Component {number}", name)
    user.settle()
    user.type("A sample's reading", "1,3670")
    assert user.screen.calibration.answer.text().startswith("x1 = 0.500")
    user.will_name(tmp_path / "standards.csv")
    user.click("Save the calibration…")
    assert "holds your data" in user.text()

    user.tab("Table")
    assert user.find("The table as it was read").rows[3][1] == "Left out"
    assert "The calibration is standards.csv, of acetone + 2-propanol." in user.text()
    assert "1.3631" in user.text()  # what the slip probably meant
    points = user.screen.shown.dataset
    assert points.x[:, 0] == pytest.approx([0.085, 0.22, 0.505], abs=1e-3)
    assert points.y[:, 0] == pytest.approx([0.28, 0.52, 0.76], abs=1e-3)
    assert user.screen.shown.fit is not None
    assert "holds your data" in user.export(FORMATS[".csv"], tmp_path / "notebook.csv")
    assert rows[0] in (tmp_path / "notebook.csv").read_text()


def test_a_prediction_needs_no_data(user):
    user.tab("Predict")
    user.choose("From", "UNIFAC")
    user.type("Component 1", "ethanol")
    user.type("Component 2", "water")
    user.type("Or at pressure", "101,325")
    user.click("Calculate")
    user.settle()
    azeotrope = re.search(r"x1 = (\S+) at (\S+) K", user.screen.predict.notes.text())
    assert float(azeotrope[1]) == pytest.approx(0.894, abs=0.02)  # the handbook's
    assert float(azeotrope[2]) == pytest.approx(351.3, abs=0.3)
    user.type("Or at pressure", "50")
    assert user.screen.predict.table.rows == []


def test_a_users_text_stays_text(user, tmp_path):
    own = tmp_path / "own.toml"
    own.write_text('[compounds."<b>acetone"]\nlike = "acetone"\n')
    user.screen.paste("T/K\tx1\n343\t0.2\n")
    user.type("Compound data", str(own))
    user.type("Component 1", "<b>acetone")
    user.type("Component 2", "2-propanol")
    user.type("Fixed pressure", "101")
    user.settle()
    user.click("Show the fit")
    carrying = [label for label in user.screen.findChildren(QLabel) if "<b>" in label.text()]
    assert carrying and all(label.textFormat() == Qt.TextFormat.PlainText for label in carrying)
    assert "&lt;b&gt;" in user.screen.diagram.diagram._canvas.getAxis("bottom").labelText


def test_no_message_of_analysis_sends_the_user_to_a_command_line_option():

    def texts(node):
        if isinstance(node, ast.JoinedStr):
            yield "".join(p.value if isinstance(p, ast.Constant) else "1" for p in node.values)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value
        elif not isinstance(node, ast.Expr) or not isinstance(node.value, ast.Constant):
            for child in ast.iter_child_nodes(node):
                yield from texts(child)

    files = Path(analysis.__file__).parent.rglob("*.py")
    sources = [text for path in files if "--" in (text := path.read_text(encoding="utf-8"))]
    messages = [text for source in sources for text in texts(ast.parse(source))]
    with_options = [text for text in messages if re.search(r"(?<!\S)\(?--[a-z]", text)]
    assert len(with_options) > 20
    assert "\n".join(text for text in map(for_window, with_options) if "--" in text) == ""
