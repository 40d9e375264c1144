"""The questions and the Samples screen: a typed number reaches the sample that it was meant for."""

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QAbstractButton, QApplication

from still_control import AddCharge, Run
from tests.ui.desktop.window_user import make_example_typed, write_typed_setup
from ui.desktop import prompts

READINGS = {"temperature": ["70.25"], "pressure": ["760"], "L1": ["1.3726"], "V1": ["1.3680"]}


def until_the_samples_wait(user):
    user.practise_as_operator()
    user.work_by_keyboard(READINGS, until=lambda prompt: prompt.priority == "bench")


def row_of(user, name):
    return next(row for row in user.window.samples.table.rows if row[0] == name)


def choose(user, name):
    table = user.window.samples.table
    cell = table.visualItemRect(table.item(table.rows.index(row_of(user, name)), 0))
    user.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=cell.center())


def test_samples_are_read_in_any_order_corrected_and_left_out(user, monkeypatch, tmp_path):
    make_example_typed(monkeypatch, tmp_path)
    until_the_samples_wait(user)
    user.go_to("Samples")
    choose(user, "V1")
    user.enter("1,3680")
    user.wait(lambda: row_of(user, "V1")[3] == "1.36800")
    assert row_of(user, "L1")[1:] == ("To read", "", "")
    user.press(Qt.Key.Key_F12)
    user.wait(lambda: not user.session.live)

    choose(user, "L1")
    with user.answering(enter=["13762", "1.3762"]):  # the first is queried
        user.click("Enter…")
    user.wait(lambda: row_of(user, "L1")[2].startswith("0.054"))
    with user.answering(enter=["1.3726"]):
        user.click("Correct…")
    user.wait(lambda: row_of(user, "L1")[2].startswith("0.2500"))
    assert row_of(user, "L1")[3] == "1.37260*"
    assert not isinstance(QApplication.focusWidget(), QAbstractButton)  # for a stray Enter to press
    stored = Run.open(user.session.path).results().specimens["L1"].readings["refractive_index"]
    assert [(reading.original, reading.value) for reading in stored] == [(1.3762, 1.3726)]

    with user.answering(enter=["it bumped"]):
        user.click("Leave out point 1")
    user.wait(lambda: user.session.results.points[0].problem == "it bumped")
    user.click("Take point 1 back in")
    user.wait(lambda: user.session.results.points[0].status == "ok")

    (other := tmp_path / "other").mkdir()
    write_typed_setup(other, lambda x1: 1.3772 - 0.0115 * x1)
    with user.answering(enter=[str(other / "line.toml")]):
        user.click("Use another")
    with user.answering(click="Use it"):
        pass
    user.wait(lambda: row_of(user, "L1")[2].startswith("0.4000"))


def test_an_ambiguous_sample_is_settled_by_the_user(user, monkeypatch, tmp_path):
    make_example_typed(monkeypatch, tmp_path, lambda x1: 1.3730 - 0.04 * (x1 - 0.25) ** 2)
    user.practise_as_operator()
    user.work_by_keyboard(READINGS | {"L1": ["1.3729"]})
    assert "settle point 1 on Samples" in user.window.run.now.waiting.text()
    user.go_to("Samples")
    assert row_of(user, "L1")[1:3] == ("⚠ Ambiguous", "")
    choose(user, "L1")
    user.click("x₁ = 0.2000")
    user.wait(lambda: user.session.results.points[0].x)
    assert user.session.results.points[0].x[0] == pytest.approx(0.2, abs=0.003)


def test_a_question_stays_until_answered_and_a_double_press_answers_one(
    user, monkeypatch, tmp_path
):
    make_example_typed(monkeypatch, tmp_path)
    until_the_samples_wait(user)
    now = user.window.run.now
    user.click("1 more", now.bench)
    assert "V1" in now.bench.text.text()
    user.qtbot.keyClicks(now.bench.field, "1.36")
    user.session.send(AddCharge((0.5, 0.5)))  # so that the still wants something too
    user.wait(lambda: now.still.prompt)
    user.enter("80")
    user.wait(lambda: user.session.notebook.specimens["V1"].readings)
    assert user.session.notebook.specimens["V1"].readings["refractive_index"][0].value == 1.368

    user.wait(lambda: "L1" in now.bench.text.text())
    monkeypatch.setattr(prompts, "DOUBLE_PRESS", 3600.0)
    user.enter("13726")
    user.wait(lambda: now.bench.prompt.kind == "query")
    user.press(Qt.Key.Key_Return)
    assert now.bench.awaits_answer


def test_the_bench_never_catches_a_number_that_was_meant_for_the_still(user, monkeypatch, tmp_path):
    make_example_typed(monkeypatch, tmp_path)
    user.practise_as_operator()
    now = user.window.run.now
    user.work_by_keyboard(READINGS, until=lambda prompt: "Draw" in prompt.text)
    user.press(Qt.Key.Key_Return)
    user.wait(lambda: now.still.prompt and "heater off" in now.still.prompt.text)
    user.press(Qt.Key.Key_Return)
    user.wait(lambda: now.bench.prompt and not now.still.prompt)
    assert not now.bench.holds_focus
    user.session.send(AddCharge((0.5, 0.5)))
    user.wait(lambda: now.still.prompt)
    assert now.still.holds_focus
    user.press(Qt.Key.Key_F2)
    assert now.bench.field.hasFocus()
