"""What a Eurotherm does alike on Modbus and on EI-Bisynch."""

from __future__ import annotations

from collections.abc import Callable

from drivers.driver import Driver
from drivers.errors import FaultError, RefusedError
from drivers.reading import Reading


def read_output(driver: Driver, query: Callable[[], float | str]) -> Reading:
    """The power, from a query that gives %. One that fails must not cost the temperature."""
    try:
        percent = driver.optional.ask("output", query)
    except (FaultError, RefusedError) as error:
        return driver.fault("power", str(error))
    if percent is None:
        return driver.fault("power", "It does not give its output.")
    return driver.reading("power", percent, "%")
