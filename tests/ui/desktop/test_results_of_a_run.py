import json
import shutil
from pathlib import Path

import pytest

from still_control import AddCharge, Exclude, Repeat, Run, amend_run
from tests.ui.desktop.forms_user import FormsUser
from tests.ui.desktop.window_user import SAMPLE
from ui.desktop.results import ResultsScreen, RunDiagram


@pytest.fixture
def user(qtbot, monkeypatch, tmp_path):
    """At a simulated run of one point, to which every amendment goes as the window sends it."""
    path, screen = Path(shutil.copy(SAMPLE, tmp_path)), ResultsScreen()
    user = FormsUser(qtbot, monkeypatch, screen)
    user.sent = []

    def show():
        run = Run.open(path)
        screen.show_results(run.results(), run.experiment, path, run.simulated)

    screen.amendment.connect(
        lambda change: (user.sent.append(change), amend_run(path, change), show())
    )
    user.show_run = show
    show()
    user.settle()
    return user


def test_points_and_charges_are_amended(user):
    advice = user.screen.shown.run.results.advice
    assert advice.text in user.text()
    user.click("Measure it")
    user.in_dialog(
        "Add another…", lambda: (user.type("Mole fraction of acetone", "0,4"), user.click("Add"))
    )
    user.tab("Points")
    user.pick_row("Points", "point 1")
    user.click("Measure again")

    def give_reason():
        user.type("Why? The run and its report keep the reason.", "bumped")
        user.click("Leave out")

    user.in_dialog("Leave out", give_reason)
    user.settle()
    assert user.find("Points").rows[0][:2] == ("point 1", "left out")
    assert "bumped" in user.text() and user.screen.shown.fit is None
    user.click("Take back")
    user.settle()
    assert len(user.screen.shown.dataset) == 1
    assert user.sent == [
        AddCharge(advice.x, advice.target),
        AddCharge((0.4, 0.6)),
        Repeat(1),
        Exclude(1, "bumped"),
        Exclude(1, ""),
    ]


def test_a_simulated_run_is_marked_in_figures_and_saved_fits(user, tmp_path):
    for title, name in (("The figure", "figure.svg"), ("Fits", "fit.json")):
        user.export(title, tmp_path / name)
    assert "SIMULATED" in (tmp_path / "figure.svg").read_text(encoding="utf-8")
    (saved,) = json.loads((tmp_path / "fit.json").read_text(encoding="utf-8"))["fits"]
    assert "simulated" in " ".join(saved["warnings"]).lower()

    user.screen.paste("acetone (1) + methanol (2) at 1 atm\nT/K,x1\n333,0.3\n")
    user.show_run()  # it moves on, but the user is looking at something else
    user.settle()
    assert user.screen.shown.dataset.components == ("acetone", "methanol")
    user.click("Back to the run")
    user.settle()
    assert user.screen.shown.dataset.components == ("acetone", "2-propanol")


def test_the_first_point_is_drawn_on_the_prediction(qtbot, tmp_path):
    run = Run.open(shutil.copy(SAMPLE, tmp_path))
    results = run.results()
    assert len(results.points) == 1
    qtbot.addWidget(diagram := RunDiagram())
    diagram.show_results(results, run.experiment)
    labels = [series.label for series in diagram.chart.series]
    assert labels == ["UNIFAC prediction", "Its dew line", "Liquid", "Vapour"]
