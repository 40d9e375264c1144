"""The tests that every driver must pass against its emulator, open to plug-ins.

class TestMyGauge(DriverContract):
    model = "my-gauge"
"""

from simulators.contract.suite import DriverContract

__all__ = ["DriverContract"]
