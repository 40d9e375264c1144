import numpy as np
import pyqtgraph as pg
import pytest

from analysis import Dataset, fit
from analysis.files import ReadOptions, read_study
from ui.desktop.common.preferences import preferences
from ui.desktop.diagrams import PhaseDiagram


@pytest.fixture
def diagram(qtbot):
    made = PhaseDiagram()
    qtbot.addWidget(made)
    made.show()
    return made


def dots(diagram):
    items = diagram.findChild(pg.PlotWidget).plotItem.items
    return [item for item in items if isinstance(item, pg.ScatterPlotItem)]


def test_an_isotherm_is_drawn_in_the_users_unit_with_its_suspect_ringed(diagram, published):
    options = ReadOptions(components=("ethylamine", "hexane"))
    points = read_study(published / "ethylamine_hexane.csv", options).datasets[-1]
    points.pressure[9] *= 1.3
    preferences().set_unit("pressure", "mmHg")
    diagram.show_system(points.components, points, fit(points, "wilson"))
    liquid, ring = (item.getData() for item in dots(diagram))
    assert diagram.chart.y_label == "P / mmHg"
    assert liquid[1] == pytest.approx(points.pressure / 133.322, rel=1e-5)
    assert points.x[9, 0] in ring[0]


@pytest.mark.parametrize("size", [(430, 250), (300, 700)])
def test_a_triangle_is_equilateral_and_its_names_fit(diagram, qtbot, size):
    names, x = ("1-propanol", "water", "ethanolamine"), np.array([*np.eye(3), [0.5, 0.2, 0.3]])
    diagram.show_system(names, Dataset(names, np.full(4, 368.0), np.full(4, 1e5), x))
    diagram.resize(*size)
    qtbot.wait(1)
    plot, (liquid,) = diagram.findChild(pg.PlotWidget), dots(diagram)
    places = [liquid.mapToScene(*place) for place in zip(*liquid.getData(), strict=True)]
    pixels = np.array([(place.x(), place.y()) for place in places])
    sides = np.linalg.norm(pixels[:3] - pixels[[1, 2, 0]], axis=1)
    assert sides == pytest.approx(sides[0], rel=0.01)
    assert pixels[3] == pytest.approx(x[3] @ pixels[:3])
    plot.grab()
    for item in plot.plotItem.items:
        if isinstance(item, pg.TextItem):
            assert plot.getViewBox().sceneBoundingRect().contains(item.sceneBoundingRect())
