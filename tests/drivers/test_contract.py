import pytest

from drivers.registry import BUILT_IN
from simulators.contract import DriverContract
from simulators.contract.bench import SETUPS

CASES = [
    pytest.param((model, settings), id=f"{model}-{number}")
    for model in BUILT_IN
    for number, settings in enumerate(SETUPS.get(model, [{}]))
]


class TestBuiltIn(DriverContract):
    @pytest.fixture(autouse=True, params=CASES)
    def choose(self, request):
        self.model, self.settings = request.param
