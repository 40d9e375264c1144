import threading

import pytest
from PyQt6.QtCore import QLocale, Qt
from PyQt6.QtGui import QColor

from analysis.errors import AnalysisError
from ui.desktop.common import amounts, theme
from ui.desktop.common.fields import NumberField, QuantityField
from ui.desktop.common.preferences import home, preferences
from ui.desktop.common.widgets import Table
from ui.desktop.common.work import Cancelled, WorkBar


@pytest.mark.parametrize("locale", ["de_DE", "en_US"])
@pytest.mark.parametrize(("typed", "value"), [("1.3614", 1.3614), ("78,25", 78.25), ("", None)])
def test_a_typed_number_means_the_same_in_every_locale(qtbot, locale, typed, value):
    field = NumberField("Reading")
    field.setLocale(QLocale(locale))
    qtbot.keyClicks(field, typed)
    assert field.value() == value


@pytest.mark.parametrize("typed", ["1,013.25", "1 013", "7o.2", "nan"])
def test_other_text_is_kept_and_refused_by_name(qtbot, typed):
    field = NumberField("Pressure")
    qtbot.keyClicks(field, typed)
    with pytest.raises(AnalysisError, match=r"Pressure: .* is not a number"):
        field.value()
    assert field.text() == typed


def test_a_change_of_unit_converts_what_was_typed_and_is_remembered(qtbot):
    entry = QuantityField("Pressure", "pressure")
    qtbot.keyClicks(entry.field, "101,325")
    preferences().set_unit("pressure", "Torr")
    assert entry.field.text() == "760"
    assert entry.value() == pytest.approx(101325)
    preferences.cache_clear()
    assert amounts.amount(101325, "pressure") == "760.00 Torr"


def test_damaged_preferences_fall_back_to_the_defaults():
    (home() / "window.ini").write_text("theme=pink\n[units]\ntemperature=furlong\npressure=a,b\n")
    preferences.cache_clear()
    assert amounts.amount(373.15, "temperature") == "100.00 °C"
    assert amounts.amount(133.3, "pressure") == "0.1333 kPa"
    assert preferences().theme == "system"


@pytest.mark.parametrize("colors", [theme.LIGHT, theme.DARK])
def test_text_has_the_contrast_that_wcag_asks_for(colors):
    def luminance(name):
        channels = QColor(getattr(colors, name)).getRgbF()[:3]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    inks, grounds = ("text", "muted", "accent", "good", "warning", "danger"), ("window", "card")
    washes = [f"{ink}_wash" for ink in inks[2:]]
    pairs = [(ink, ground) for ink in inks for ground in (*grounds, *washes)]
    for pair in [*pairs, ("on_accent", "accent")]:
        darker, lighter = sorted(map(luminance, pair))
        assert (lighter + 0.05) / (darker + 0.05) >= 4.5, pair


def test_cancelled_work_ends_at_its_next_report_and_is_never_delivered(qtbot):
    bar, go_on, seen = WorkBar(), threading.Event(), []

    def work(job):
        go_on.wait()
        try:
            job.progress("half", 0.5)
        except Cancelled:
            seen.append("cancelled")
        return "a port"

    bar.start("Working", work, seen.append, seen.append, lambda made: seen.append(f"undo {made}"))
    qtbot.mouseClick(bar.cancel_button, Qt.MouseButton.LeftButton)
    go_on.set()
    qtbot.waitUntil(lambda: len(seen) == 2)
    assert seen == ["cancelled", "undo a port"]
    assert not bar.busy


@pytest.mark.parametrize("width", [120, 600])
def test_a_table_never_cuts_its_last_number_short(qtbot, width):
    qtbot.addWidget(table := Table("Points"))
    table.show_rows(list("abc"), [["0.1234 ± 0.0012"] * 3])
    table.resize(width, 100)
    table.show()
    assert table.columnWidth(2) >= table.fontMetrics().horizontalAdvance("0.1234 ± 0.0012")
