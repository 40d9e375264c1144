import pytest

from analysis.composition import StandardsOptions, open_calibration


@pytest.fixture(scope="session")
def ethanol_water(published):
    options = StandardsOptions(components=("ethanol", "water"))
    return open_calibration(published / "ethanol_water.standards.csv", options).calibration


@pytest.fixture(scope="session")
def butanediol(published):
    options = StandardsOptions(components=("1,4-butanediol", "water"), temperature=299.75)
    return open_calibration(published / "butanediol_water.standards.csv", options).calibration
