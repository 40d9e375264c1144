import pytest
from scipy import constants

from analysis.errors import AnalysisError
from analysis.units import parse_number, parse_quantity


@pytest.mark.parametrize(
    ("text", "quantity", "si"),
    [
        ("95 °C", "temperature", 368.15),
        ("136degF", "temperature", constants.convert_temperature(136, "F", "K")),
        ("2,5 atm", "pressure", 2.5 * constants.atm),
        ("760 torr", "pressure", constants.atm),
        ("14.7 psia", "pressure", 14.7 * constants.psi),
        ("10 min", "time", 600),
        ("40 %", "fraction", 0.4),
        ("1,3614", "refractive_index", 1.3614),
    ],
)
def test_quantities_become_si(text, quantity, si):
    assert parse_quantity(text, quantity) == pytest.approx(si, rel=1e-12)


def test_a_difference_takes_no_offset():
    assert parse_quantity("9 °F", "temperature", difference=True) == pytest.approx(5)


@pytest.mark.parametrize("text", ["95", "95 kPa", "hot"])
def test_a_missing_or_wrong_unit_lists_the_right_ones(text):
    with pytest.raises(AnalysisError, match="°C"):
        parse_quantity(text, "temperature")


@pytest.mark.parametrize("text", ["1,234.5", "nan", "1e999", "1_0", ""])
def test_only_plain_numbers_parse(text):
    with pytest.raises(AnalysisError):
        parse_number(text)
