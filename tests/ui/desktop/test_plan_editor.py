import shutil

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication, QTabWidget

from simulators import EXAMPLES
from still_control import Experiment, Plan, Rig
from still_control.setup.plan import PlanTable, whole_composition
from tests.ui.desktop.forms_user import FormsUser
from ui.desktop.forms.form import Entry
from ui.desktop.plan import PlanEditor
from ui.desktop.plan.entries import TABS
from ui.desktop.plan.kinds import KINDS
from ui.desktop.plan.mixtures import spread


@pytest.fixture
def user(qtbot, monkeypatch):
    return FormsUser(qtbot, monkeypatch, PlanEditor())


def name_ethanol_and_water(user):
    user.type("Component 1", "ethanol")
    user.type("Component 2", "water")


def test_a_plan_from_nothing_with_its_preview_and_amounts(user, tmp_path):
    user.find("Component 1").setFocus()
    user.type("Component 1", "ethanl")
    user.settle()
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Home, Qt.Key.Key_Return):
        user.bot.keyClick(QApplication.activePopupWidget(), key)
    assert user.find("Component 1").text() == "ethanol"
    user.type("Component 2", "water")
    user.tab("Charges")
    user.in_dialog("Spread evenly…", lambda: (user.type("How many", "2"), user.click("Apply")))
    user.click("Charges, add")
    user.bot.keyClicks(QApplication.focusWidget(), "1,0")
    user.settle()

    # Pure ethanol: 0.7876 g/mL at 22 °C, and it boils at 78.3 °C.
    name, x1, ethanol, water, boils = user.screen.preview.amounts.rows[2]
    assert (name, x1, water) == ("Charge 3", "1", "0.00")
    assert float(ethanol) == pytest.approx(78.76, abs=0.2)
    assert float(boils) == pytest.approx(78.3, abs=0.2)
    _, _, ethanol, water, _ = user.screen.preview.amounts.rows[0]
    assert float(ethanol) / 46.07 / (float(water) / 18.015) == pytest.approx(1 / 3, rel=1e-3)

    user.will_name(tmp_path / "plan.toml")
    user.click("Save")
    plan = Plan.load(tmp_path / "plan.toml").table
    assert plan.components == ("ethanol", "water")
    assert [charge.x[0] for charge in plan.charges] == [0.25, 0.75, 1]


def test_each_kind_of_still_gives_a_plan_that_its_example_rig_can_run(user):
    name_ethanol_and_water(user)
    user.tab("Still")
    for kind in (*reversed(KINDS), "static-cell", "glycol"):
        user.choose("Kind of still", KINDS[kind])
        ours, theirs = user.screen.plan(), Plan.load(EXAMPLES[kind].folder / "plan.toml")
        assert ours.table.control == theirs.table.control.model_copy(update={"warm_up": None})
        assert bool(ours.table.samples.standards) == bool(theirs.table.samples.phases)
        assert user.screen.kind.chosen == kind
    Experiment(Rig.from_text(EXAMPLES["glycol"].rig_text), ours)


def test_own_conditions_are_replaced_only_after_asking(user):
    name_ethanol_and_water(user)
    user.tab("Still")
    user.choose("Kind of still", "manostat")
    user.type("Pressures", "50,5; 101.3")
    user.choose("Pressures, unit", "kPa")
    user.in_dialog(lambda: user.choose("Kind of still", "Static"), lambda: user.click("Cancel"))
    assert user.screen.plan().table.control.targets == pytest.approx((50500, 101300))
    assert user.screen.kind.chosen == "acetone-propanol"


def test_what_the_rig_cannot_do_is_told_in_the_screens_words(user):
    user.screen.load(EXAMPLES["colburn"].folder / "plan.toml")
    user.screen.set_rig(Rig.from_text(EXAMPLES["acetone-propanol"].rig_text))
    user.settle()
    told = " ".join(user.screen.problems.texts())
    assert "Rig › Temperature › Upper limit" in told and "no titrator" in told
    assert "roles." not in told and "typed" not in told
    assert user.screen.preview.diagram.chart.corners[2] == "ethanolamine"


def test_a_mistyped_charge_is_named_and_the_diagram_stays(user):
    name_ethanol_and_water(user)
    user.tab("Charges")
    user.type("Charge 2, x₁", "14")
    user.settle()
    (problem,) = user.screen.problems.texts()
    assert problem.startswith("Charges") and " 2" in problem
    assert user.screen.preview.diagram.chart and user.screen.preview.amounts.rows == []


def test_steps_and_a_titration_are_entered(user):
    user.type("Component 1", "water")
    user.type("Component 2", "ethanolamine")
    user.tab("Samples")

    def titration():
        user.type("Component titrated", "ethanolamine")
        user.click("Apply")
        assert "Titrant's strength is missing" in user.text()
        user.type("Titrant's strength", "0,5")
        user.click("Apply")

    user.in_dialog("Titration", titration)
    user.tab("Steps")
    user.click("At the end, add")
    user.bot.keyClicks(QApplication.focusWidget(), "Vent")
    plan = user.screen.plan().table
    assert plan.samples.titration == {"analyte": "ethanolamine", "concentration": "0.5 mol/L"}
    assert [step.do for step in plan.procedure.finish] == ["vent"]


def test_own_vapour_pressures_are_entered_without_toml(user, tmp_path):
    name_ethanol_and_water(user)

    def antoine():
        user.type("Name", "water")
        user.choose("Vapour pressure", "Antoine")
        user.choose("Logarithm", "log10")
        user.choose("P is in", "bar")
        user.choose("T is in", "K")
        for name, value in zip("ABC", ("4,6543", "1435.264", "-64.848"), strict=True):
            user.type(name, value)
        user.will_name(tmp_path / "ours.toml")
        user.click("Save")

    user.in_dialog("Edit the compound data", antoine)
    user.settle()
    bubble = next(s for s in user.screen.preview.diagram.chart.series if "prediction" in s.label)
    assert bubble.y[0] + 273.15 == pytest.approx(1435.264 / (4.6543 - 0.0057166) + 64.848, abs=1e-3)
    user.screen.save(tmp_path / "plan.toml")
    assert Plan.load(tmp_path / "plan.toml").table.compounds == "ours.toml"


def test_own_boiling_points_are_fitted_and_the_data_show_their_source(user, tmp_path):
    table = tmp_path / "water.csv"  # steam-table values
    table.write_text("t/°C,p/kPa\n40,7.385\n60,19.946\n80,47.414\n100,101.42\n", encoding="utf-8")
    name_ethanol_and_water(user)

    def fit():
        user.type("Liquid", "water")
        user.type("Table of T and P", str(table))
        user.in_dialog("Fit", lambda: user.click("Use it"))

    def edit():
        user.in_dialog("Fit to boiling points…", fit)
        user.will_name(tmp_path / "ours.toml")
        user.click("Save")

    def look():
        QApplication.activeModalWidget().findChild(QTabWidget).setCurrentIndex(1)
        assert "fitted to 4 boiling points" in user.text()
        boils = next(row[1] for row in user.find("Properties").rows if row[0].startswith("Boils"))
        assert float(boils.split()[0]) == pytest.approx(373.124, abs=0.02)
        user.click("Close")

    user.in_dialog("Edit the compound data", edit)
    user.settle()
    user.in_dialog("The compounds' data…", look)


def test_a_plan_saved_elsewhere_still_finds_its_files(user, tmp_path):
    folder = shutil.copytree(EXAMPLES["ethanol-water"].folder, tmp_path / "first")
    user.screen.load(folder / "plan.toml")
    user.screen.save(tmp_path / "plan.toml")
    assert (
        Plan.load(tmp_path / "plan.toml").attachments == Plan.load(folder / "plan.toml").attachments
    )


@pytest.mark.parametrize("example", EXAMPLES)
def test_looking_at_a_plan_changes_nothing(user, example):
    user.screen.load(EXAMPLES[example].folder / "plan.toml")
    for title in TABS:
        user.tab(title)
    user.settle()
    assert user.screen.problems.texts() == [] and not user.screen.modified
    assert user.screen.plan().text == EXAMPLES[example].plan_text


def test_every_key_of_a_plan_has_a_field():
    table = {"components": ["a"]}
    fields = {i.path for items in TABS.values() for i in items(table) if isinstance(i, Entry)}
    fields |= {("control", "hold"), ("control", "by"), ("chemicals",)}  # the kind of still sets two
    for name, field in PlanTable.model_fields.items():
        inner = getattr(field.annotation, "model_fields", None)
        wanted = {(name, key) for key in inner} if inner else set()
        assert wanted <= fields and any(path[0] == name for path in fields), wanted - fields


@pytest.mark.parametrize("size", [2, 3])
def test_an_even_spread_is_always_a_list_of_mixtures(size):
    for count in range(2, 41):
        charges = [whole_composition(x) for x in spread(count, size, with_pure=False)]
        standards = [whole_composition(x) for x in spread(count, size, with_pure=True)]
        assert len(set(charges)) >= count and min(map(min, charges)) > 0
        assert sum(max(x) == 1 for x in standards) == size
