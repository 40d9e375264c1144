"""The contract, as a base class for pytest."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Mapping
from typing import Any

from drivers import InstrumentError, Quality, RefusedError
from drivers.instrument import RECONNECT_INTERVAL
from simulators.contract.bench import Bench
from simulators.contract.fuzz import fuzz
from simulators.contract.trial import run_trial


def _assert_true(bench: Bench) -> None:
    readings = bench.instrument.measure()
    assert [reading.quantity for reading in readings] == list(bench.instrument.quantities)
    for reading in readings:
        assert reading.quality is Quality.GOOD, reading.detail
        assert bench.is_true(reading), f"{reading} is not {bench.true_value(reading.quantity)}"


def _assert_failed(bench: Bench) -> None:
    reading = bench.instrument.measure()[0]
    assert reading.value is None and reading.quality is not Quality.GOOD, reading
    assert bench.instrument.model in reading.detail, reading


def _assert_raises(kind: type[Exception], call: Callable[..., Any], *arguments: float) -> None:
    try:
        call(*arguments)
    except kind:
        return
    raise AssertionError(f"{call.__name__}{arguments} did not raise {kind.__name__}")


class DriverContract:
    """Subclass it as Test..., and set `model` and any `settings`."""

    model: str
    settings: Mapping[str, Any] = {}

    def _bench(self, via: str | None = None) -> Bench:
        return Bench(self.model, self.settings, via=via)

    def test_works_through_a_real_port(self) -> None:
        with self._bench("any") as bench:
            instrument, wiring = bench.instrument, bench.wiring
            assert instrument.connect()
            _assert_true(bench)
            if "set_temperature" in instrument.abilities:
                instrument.set_temperature(353.15)
                assert wiring.heater.mode == "temperature"
                assert math.isclose(wiring.heater.setpoint, 353.15)
            if "watchdog" in instrument.abilities:
                instrument.feed_watchdog(60)
            if "set_power" in instrument.abilities:
                instrument.set_power(0.35)
                assert wiring.heater.mode == "power" and math.isclose(wiring.heater.power, 0.35)
            if {"set_temperature", "set_power"} & set(instrument.abilities):
                instrument.heat_off()
                assert wiring.heater.mode == "off"
            if "vent" in instrument.abilities:
                instrument.vent()
                assert wiring.pressure.mode == "vent"
            if "set_pressure" in instrument.abilities:
                instrument.set_pressure(40e3)
                assert wiring.pressure.mode == "control"
                assert math.isclose(wiring.pressure.setpoint, 40e3)
                instrument.pressure_off()
                assert wiring.pressure.mode == "off"
            for on in (True, False) if "switch" in instrument.abilities else ():
                instrument.set_switch(on)
                assert wiring.switch.on == on

    def test_reading_changes_nothing(self) -> None:
        bench = self._bench()
        wiring = bench.wiring
        wiring.heater.mode, wiring.pressure.mode, wiring.switch.on = "temperature", "control", True
        before = copy.deepcopy((wiring.heater, wiring.pressure, wiring.switch))
        with bench:
            assert bench.instrument.connect()
            bench.instrument.read()
        assert (wiring.heater, wiring.pressure, wiring.switch) == before

    def test_each_value_is_fresh(self) -> None:
        bench = self._bench()
        for pause in (0.0, 0.3, 600.0, 0.0):
            bench.clock.sleep(pause)
            bench.change()
            _assert_true(bench)

    def test_a_broken_sensor_gives_no_number(self) -> None:
        bench = self._bench()
        _assert_true(bench)
        if bench.instrument.quantities[0] not in ("power", "switch"):  # outputs have no sensor
            bench.truth[bench.instrument.quantities[0]] = None
            _assert_failed(bench)
        bench.change()
        _assert_true(bench)

    def test_a_silent_instrument_fails_in_time(self) -> None:
        bench = self._bench()
        _assert_true(bench)
        bench.emulator.power_cycle(math.inf)
        started = bench.clock.monotonic()
        _assert_failed(bench)
        assert bench.clock.monotonic() - started < 60
        assert not bench.instrument.connected
        if {"set_temperature", "set_power"} & set(bench.instrument.abilities):
            _assert_raises(InstrumentError, bench.instrument.heat_off)

    def test_recovers_from_an_unplug_and_counts_the_gap(self) -> None:
        bench = self._bench()
        _assert_true(bench)
        bench.emulator.unplug()
        _assert_failed(bench)
        bench.emulator.replug()
        bench.clock.sleep(RECONNECT_INTERVAL)
        _assert_true(bench)
        assert bench.instrument.connected and bench.instrument.reconnects == 1

    def test_survives_a_power_cut_between_readings(self) -> None:
        bench = self._bench()
        _assert_true(bench)
        bench.emulator.power_cycle(1.0)
        bench.clock.sleep(5.0)
        bench.change()
        _assert_true(bench)

    def test_works_on_a_line_that_echoes_and_splits(self) -> None:
        bench = self._bench()
        bench.emulator.echoes = bench.emulator.connection != "udp"
        bench.emulator.inject("split", count=1000)
        _assert_true(bench)
        if "set_temperature" in bench.instrument.abilities:
            bench.instrument.set_temperature(333.15)
            assert math.isclose(bench.wiring.heater.setpoint, 333.15)

    def test_an_impossible_set_point_is_refused_and_not_clipped(self) -> None:
        bench = self._bench()
        instrument, wiring = bench.instrument, bench.wiring
        before = copy.deepcopy((wiring.heater, wiring.pressure))
        for value in (-1.0, math.nan, math.inf):
            _assert_raises(RefusedError, instrument.set_temperature, value)
            _assert_raises(RefusedError, instrument.set_pressure, value)
            _assert_raises(RefusedError, instrument.set_power, value)
        _assert_raises(RefusedError, instrument.set_temperature, 3000.0)
        _assert_raises(RefusedError, instrument.set_pressure, 9e8)
        _assert_raises(RefusedError, instrument.set_power, 1.01)
        assert (wiring.heater, wiring.pressure) == before

    def test_seeded_faults_never_pass_a_wrong_value(self) -> None:
        outcome = run_trial(self._bench(), faults=60)
        assert (outcome.hung, outcome.unrecovered, outcome.wrong) == (0, 0, [])

    def test_mangled_replies_raise_only_instrument_errors(self) -> None:
        fuzz(self._bench(), replies=150)
