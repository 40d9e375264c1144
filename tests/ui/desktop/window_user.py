"""Someone at the main window, who has only the mouse and the keyboard."""

import re
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QAbstractButton, QApplication, QFileDialog

from analysis.composition import Standard, calibrate
from simulators import EXAMPLES
from ui.desktop import launcher

SAMPLE = Path(__file__).parents[2] / "samples" / "run-v1.still"  # simulated, with one point
PATIENCE = 120_000  # ms; only a failing test waits so long

BY_EYE = """
format = 1
[still]
open_below = "90 °C"
[roles]
thermometer = { instrument = "typed", unit = "°C", max = "95 °C" }
pressure = { instrument = "typed", unit = "mmHg" }
heater = { instrument = "typed" }
refractometer = { instrument = "typed", resolution = 0.0001 }
"""
ONE_POINT = """
format = 1
title = "<b>Acetone</b> & 2-propanol"
components = ["acetone", "2-propanol"]
charges = [0.3]
control = { hold = "nothing", targets = ["760 mmHg"], power = "30 %" }
steady = { window = "10 min", fixed_wait = "1 min" }
samples = { calibration = "line.toml" }
"""


def straight_line(x1):
    return 1.3772 - 0.0184 * x1


def write_typed_setup(folder, index=straight_line):
    """A rig that is all read by eye, and a plan whose calibration is `index` exactly."""
    standards = [
        Standard(x=(n / 10, 1 - n / 10), readings={"refractive_index": [index(n / 10)]})
        for n in range(11)
    ]
    calibrate(["acetone", "2-propanol"], standards).save(folder / "line.toml")
    (folder / "rig.toml").write_text(BY_EYE, encoding="utf-8")
    (folder / "plan.toml").write_text(ONE_POINT, encoding="utf-8")


def make_example_typed(monkeypatch, folder, index=straight_line):
    """The same, on the simulator's clock. The user need not type what its dials show."""
    write_typed_setup(folder, index)
    plan = ONE_POINT.replace('"line.toml"', f"'{folder / 'line.toml'}'")
    example = replace(EXAMPLES["acetone-propanol"], rig_text=BY_EYE, plan_text=plan)
    monkeypatch.setitem(EXAMPLES, example.name, example)


def shorten_example(monkeypatch, charges):
    example = EXAMPLES["acetone-propanol"]
    plan = re.sub(r"(?m)^charges = .*$", f"charges = {charges}", example.plan_text)
    monkeypatch.setitem(EXAMPLES, example.name, replace(example, plan_text=plan))


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.session = qtbot, window, window.session

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def find(self, text, within=None):
        buttons = (within or self.window).findChildren(QAbstractButton)
        shown = (b for b in buttons if b.isVisible() and b.isEnabled())
        return next((b for b in shown if b.text().replace("&", "").startswith(text)), None)

    def click(self, text, within=None):
        self.wait(lambda: self.find(text, within))
        found = self.find(text, within)
        near_its_start = found.rect().center()
        near_its_start.setX(8)
        self.qtbot.mouseClick(found, Qt.MouseButton.LeftButton, pos=near_its_start)

    def go_to(self, screen):
        self.click(screen, self.window.screens.rail)

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.qtbot.keyClick(QApplication.focusWidget() or self.window, key, modifier)

    def enter(self, text):
        self.qtbot.keyClicks(QApplication.focusWidget(), text)
        self.press(Qt.Key.Key_Return)

    @contextmanager
    def answering(self, *, press=None, click=None, enter=()):
        """Deal with the dialog that opens inside the block. Afterwards the window is active."""
        seen, timer = [], QTimer()

        def answer():
            if (dialog := QApplication.activeModalWidget()) is None or not dialog.isActiveWindow():
                return
            timer.stop()
            seen.append(dialog)
            try:
                if press:
                    self.press(press)
                for text in enter:
                    if isinstance(dialog, QFileDialog):
                        dialog.findChild(object, "fileNameEdit").setFocus()
                    self.press(Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
                    self.enter(text)
                if click:
                    self.click(click, dialog)
                assert not dialog.isVisible()
            finally:
                if dialog.isVisible():
                    dialog.reject()

        timer.timeout.connect(answer)
        timer.start(5)
        yield
        self.wait(lambda: seen)
        if self.window.isVisible():
            self.window.activateWindow()
            self.wait(lambda: self.window.isActiveWindow() or self.window.isHidden())

    def practise(self):
        """In real time, so that the run cannot get ahead of a slow test. Gives the simulation."""
        with patch.object(launcher, "PRACTICE_SPEED", 1.0):
            self.click("Try a simulated still")
            self.wait(lambda: self.session.view)
        return self.session.simulation

    def practise_until_heating(self):
        """Gives the heater, with the run back in real time."""
        simulation = self.practise()
        heater, observe = simulation.laboratory.still.heater, simulation.observe

        def slow_down(records):
            observe(records)
            if heater.mode != "off" and heater.power:
                simulation.speed, simulation.observe = 1.0, observe

        simulation.observe, simulation.speed = slow_down, None
        self.wait(lambda: simulation.speed == 1 and self.session.view.targets.get("heater_power"))
        return heater

    def practise_as_operator(self):
        self.click("I will be the operator")
        self.click("Try a simulated still")
        self.wait(lambda: self.session.view)

    def start_typed_run(self, folder, wait=True):
        self.window.setup.rig.load(folder / "rig.toml")
        self.window.setup.plan.load(folder / "plan.toml")
        with self.answering(enter=["typed"]):
            self.click("3. Start the run")
        self.wait(lambda: self.session.view or not wait)

    def next_question(self):
        """The panel on the Run screen that asks something new, once it has the keyboard."""
        now = self.window.run.now

        def asking():
            panel = now.still if now.still.prompt else now.bench
            by_itself = panel is now.still and not now.bench.holds_focus
            if panel.awaits_answer and not (panel.holds_focus or by_itself):
                self.press(Qt.Key.Key_F2)
            return panel if panel.awaits_answer and panel.holds_focus else None

        self.wait(lambda: asking() or not self.session.live)
        return asking()

    def work_by_keyboard(self, readings, until=lambda prompt: False):
        """Type the next of `readings[words of the question]`, and confirm all else."""
        while (panel := self.next_question()) and not until(panel.prompt):
            if panel.prompt.unit is None:
                for _ in panel.boxes:
                    self.press(Qt.Key.Key_Space)
                self.press(Qt.Key.Key_Return)
            else:
                texts = next(texts for key, texts in readings.items() if key in panel.prompt.text)
                self.enter(texts.pop(0) if len(texts) > 1 else texts[0])
        return panel
