import tomllib

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication, QMenu

import drivers
from drivers.links.adapters import PortInfo
from simulators import EXAMPLES, ServedStill
from still_control import Rig, SetupError, StillError
from still_control.setup.roles import ROLES
from tests.ui.desktop.forms_user import FormsUser
from ui.desktop.rig import RigEditor


@pytest.fixture
def user(qtbot, monkeypatch):
    return FormsUser(qtbot, monkeypatch, RigEditor())


def part(user, title, filler=None):
    user.pick_row("Parts of the rig", title)
    if filler:
        user.choose("Filled by", filler)


def reading(user):
    user.click("Test")
    user.settle()
    return user.screen.tester.reading.text()


def test_a_rig_is_set_up_against_simulate(user, tmp_path):
    with ServedStill("acetone-propanol") as served:
        ports = {i.model: i.port for i in Rig.from_text(served.rig_text).instruments.values()}

        part(user, "Temperature", "34401A")
        user.type("Port", ports["keysight-34401a"])
        assert reading(user) == "No reading"
        assert "gives voltage" in user.screen.tester.detail.text()
        assert "“The reading is”" in user.screen.tester.detail.text()
        user.choose("The reading is", "thermocouple")
        user.choose("Thermocouple type", "T")
        user.type("Reference junction", "0")
        value, unit = reading(user).split()
        assert unit == "°C" and 15 < float(value) < 30  # a cold still
        user.type("Upper limit", "95,5")

        part(user, "Pressure", "Druck")
        user.type("Port", ports["druck-pace"])
        user.choose("Reference", "absolute")
        value, unit = reading(user).split()
        assert unit == "kPa" and 95 < float(value) < 105  # open to the air

        part(user, "Manostat", "The same instrument as Pressure")
        part(user, "Heater", "3200 controller (Modbus RTU)")
        user.type("Port", ports["eurotherm-modbus"])
        assert reading(user).endswith("°C")

        user.will_name(tmp_path / "ours.toml")
        user.bot.keyClick(user.screen, Qt.Key.Key_S, Qt.KeyboardModifier.ControlModifier)

    assert "The rig is complete" in user.text()
    rig = Rig.load(tmp_path / "ours.toml")
    assert {i.model: i.port for i in rig.instruments.values()}.items() < ports.items()
    assert rig.roles["manostat"].instrument == rig.roles["pressure"].instrument
    assert rig.roles["thermometer"].maximum == pytest.approx(368.65)
    assert rig.roles["thermometer"].sensor.convert(4.279e-3) == pytest.approx(373.15, abs=0.02)


def test_a_missing_port_is_named_and_an_old_reading_never_outlives_its_settings(user, tmp_path):
    part(user, "Heater", "Huber")
    user.type("Port", str(tmp_path / "unplugged"))
    assert reading(user) == "No reading"
    assert "unplugged" in user.screen.tester.detail.text()
    user.type("Port", str(tmp_path / "other"))
    assert user.screen.tester.reading.text() == ""
    user.screen.set_run_active(True)
    assert not user.find("Test").isEnabled()


def test_a_detected_port_is_picked(user, monkeypatch):
    monkeypatch.setattr(drivers, "list_ports", lambda: [PortInfo("COM7", "R&D adapter")])
    part(user, "Heater", "Lauda")
    menu = user.find("Detected ports").menu()
    QMenu.popup(menu, menu.pos())
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        user.bot.keyClick(menu, key)
    assert user.screen.table["instruments"]["heater"] == {"model": "lauda", "port": "COM7"}


def test_a_problem_leads_to_its_field_and_a_rig_by_eye_needs_only_a_limit(user):
    part(user, "Balance")
    (line,) = user.screen.problems.lines
    assert line.text().startswith("Temperature › Upper limit is missing")
    user.bot.keyClick(line, Qt.Key.Key_Return)
    assert QApplication.focusWidget() is user.find("Upper limit")
    user.bot.keyClicks(QApplication.focusWidget(), "200 F")
    user.bot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
    assert user.find("Upper limit, unit").currentText() == "°F"
    assert user.screen.rig().roles["thermometer"].maximum == pytest.approx(366.483, abs=1e-3)


def test_a_slip_is_refused_rather_than_the_last_good_value_kept(user):
    user.type("Upper limit", "95")
    user.type("Upper limit", "9.5.0")
    with pytest.raises(SetupError, match=r"thermometer\.max"):
        user.screen.rig()


def test_a_mercury_manometer_read_by_eye(user):
    user.type("Upper limit", "95")
    part(user, "Pressure")
    user.choose("The reading is", "mercury")
    user.choose("Unit of its scale", "mm")
    user.type("Mercury's temperature", "0")
    user.type("Latitude / °", "45,5")
    gauge = user.screen.rig().roles["pressure"]
    assert gauge.sensor.convert(gauge.unit.to_si(760)) == pytest.approx(101325, rel=1e-4)


def test_a_change_of_mind_loses_no_setting(user):
    user.screen.set_text(EXAMPLES["othmer"].rig_text)
    before = user.screen.rig()
    part(user, "Coolant", "Nothing")
    assert "coolant" not in user.screen.rig().roles
    user.choose("Filled by", "I read it by eye")
    user.choose("Filled by", "Any Modbus")
    after = user.screen.rig()
    assert after.roles["coolant"].minimum == before.roles["coolant"].minimum
    own = [rig.instruments[rig.roles["coolant"].instrument] for rig in (before, after)]
    assert own[0] == own[1]


@pytest.mark.parametrize("example", EXAMPLES)
def test_looking_at_a_rig_changes_nothing(user, example):
    user.screen.set_text(EXAMPLES[example].rig_text)
    for role in (*tomllib.loads(EXAMPLES[example].rig_text)["roles"], "still", "general"):
        user.screen.show_page(role)
    assert not user.screen.modified and user.screen.problems.texts() == []
    assert user.screen.text() == EXAMPLES[example].rig_text


def test_every_model_can_be_chosen_for_some_role(user):
    offered = set()
    for role in ROLES:
        user.screen.show_page(role)
        offered |= {user.screen.filler.itemText(n) for n in range(user.screen.filler.count())}
    assert {model.title for model in drivers.models().values()} <= offered


def test_saving_keeps_unknown_keys_and_a_copy_of_the_comments(user, tmp_path):
    path = tmp_path / "rig.toml"
    text = "# checked in May\n" + EXAMPLES["othmer"].rig_text + "\n[simulator]\nport = 5000\n"
    path.write_text(text, encoding="utf-8")
    user.screen.load(path)
    user.type("Upper limit", "120")
    user.click("Save")
    assert Rig.load(path).simulator.port == 5000
    assert Rig.load(path).roles["thermometer"].maximum == pytest.approx(393.15)
    assert (tmp_path / "rig.toml.bak").read_text(encoding="utf-8") == text


def test_a_failed_save_or_a_wrong_file_loses_nothing(user, tmp_path):
    user.type("Upper limit", "95")
    (tmp_path / "no folder").touch()
    user.will_name(tmp_path / "no folder" / "rig.toml")
    user.click("Save")
    assert "cannot be written" in user.screen.messages.text() and user.screen.modified
    with pytest.raises(StillError, match="not a rig file"):
        user.screen.load(EXAMPLES["othmer"].folder / "plan.toml")
    assert user.find("Upper limit").text() == "95"


def test_tab_goes_down_the_page(user):
    user.screen.set_text(EXAMPLES["othmer"].rig_text)
    part(user, "Name and safety")
    user.click("Safe state, add")
    user.find("Name").setFocus()
    visited = []
    for _ in range(10):
        user.bot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        visited.append(QApplication.focusWidget().accessibleName())
    assert visited[:4] == ["Read every", "Read every, unit", "Action 1, do", "Action 1, remove"]
    assert visited[-1] == "Action 3, remove"


def test_unsaved_changes_can_be_saved_on_the_way_out(user, tmp_path):
    user.type("Upper limit", "95")
    user.will_name(None)  # the file dialog is cancelled
    user.in_dialog("New", lambda: user.click("Save"))
    assert user.find("Upper limit").text() == "95"
    user.will_name(tmp_path / "rig.toml")
    user.in_dialog("New", lambda: user.click("Save"))
    assert user.find("Upper limit").text() == ""
    assert Rig.load(tmp_path / "rig.toml").roles["thermometer"].maximum == pytest.approx(368.15)


def test_an_optional_setting_can_be_taken_back(user):
    part(user, "Heater", "3200 controller (Modbus RTU)")
    user.choose("Decimals", "1")
    assert "decimals = 1" in user.screen.text()
    user.choose("Decimals", "Not set")
    assert "decimals" not in user.screen.text()
