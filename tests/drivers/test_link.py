"""Recovery, which is written once for every driver."""

import math
import threading

import pytest
from pytest import approx

from drivers import LinkError, Ports, Quality, RefusedError, SettingsError, VirtualClock
from drivers.instrument import RECONNECT_INTERVAL
from simulators.contract.bench import SETUPS, Bench
from simulators.emulators import Bus, Wiring, make_emulator


def shared_line(model, *temperatures):
    clock = VirtualClock()
    members = [
        make_emulator(model, Wiring(lambda _, t=kelvin: t), clock.monotonic, {"address": address})
        for address, kelvin in enumerate(temperatures, 1)
    ]
    bus = Bus(*members)
    ports = Ports(clock, {"rs485": bus})
    return bus, ports, [ports.open(model, "rs485", {"address": n + 1}) for n in range(len(members))]


@pytest.mark.parametrize("model", ["keysight-34401a", "lakeshore-336", "lauda", "delta-dtb"])
@pytest.mark.parametrize("late", [0.5, 1.1, 1.6, 2.2, 2.6, 3.3, 5.0, 8.0, 30.0])
def test_a_late_reply_is_never_the_next_answer(model, late):
    bench = Bench(model)
    bench.instrument.connect()
    bench.emulator.inject("delay", seconds=late)
    for _ in range(12):
        (reading,) = bench.instrument.measure()
        assert reading.value is None or bench.is_true(reading)
        bench.change()
    assert reading.value is not None


def test_with_no_unmistakable_question_it_waits_the_quiet_time():
    bench = Bench("generic-line", SETUPS["generic-line"][1] | {"timeout": 1, "quiet_time": 7})
    bench.instrument.connect()
    bench.emulator.inject("delay", seconds=6)
    started = bench.clock.monotonic()
    assert bench.is_true(bench.instrument.read()[0])
    assert bench.clock.monotonic() - started == approx(6 + 7, abs=0.1)


@pytest.mark.parametrize("kind", ["drop", "truncate", "split", "garbage", "echo", "corrupt"])
def test_one_fault_costs_no_reading_and_marks_no_gap(kind):
    bench = Bench("eurotherm-modbus")
    bench.instrument.connect()
    for after in range(4):
        bench.emulator.inject(kind, after=after)
        assert all(map(bench.is_true, bench.instrument.read()))
    assert (bench.emulator.applied, bench.instrument.reconnects) == ([kind] * 4, 0)


def test_a_lost_instrument_is_tried_seldom_but_heat_off_at_once():
    bench = Bench("huber")
    bench.instrument.set_temperature(350.0)
    bench.emulator.power_cycle(math.inf)
    assert bench.instrument.read()[0].quality is Quality.NO_REPLY
    bench.emulator.power_cycle()
    bench.wiring.heater.mode, lost_at = "temperature", bench.clock.monotonic()
    assert "No reply" in bench.instrument.read()[0].detail
    assert bench.clock.monotonic() == lost_at
    bench.instrument.heat_off()
    assert bench.wiring.heater.mode == "off" and bench.instrument.reconnects == 1


def test_another_instrument_on_the_same_port_is_not_read():
    bench = Bench("keysight-34401a")
    bench.instrument.connect()
    bench.emulator.unplug(0.0)
    bench.emulator.identity = "HEWLETT-PACKARD,34401A,0,10-5-2"
    (reading,) = bench.instrument.read()
    assert reading.value is None and "Were cables swapped?" in reading.detail
    del bench.emulator.identity
    bench.clock.sleep(RECONNECT_INTERVAL)
    assert bench.is_true(bench.instrument.read()[0])


@pytest.mark.parametrize("model", ["eurotherm-modbus", "eurotherm-bisynch", "delta-dtb"])
def test_instruments_share_a_line_even_when_one_dies(model):
    bus, _, (first, second) = shared_line(model, 300.05, 350.05)
    bus.echoes = True
    second.set_temperature(360.15)
    assert [member.wiring.heater.mode for member in bus.members] == ["off", "temperature"]
    assert (first.read()[0].value, second.read()[0].value) == approx((300.05, 350.05))
    bus.members[0].power_cycle(math.inf)
    assert (first.read()[0].value, second.read()[0].value) == (None, approx(350.05))
    assert (first.connected, second.connected, second.reconnects) == (False, True, 0)


def test_threads_take_turns_on_a_line():
    _, _, instruments = shared_line("eurotherm-bisynch", 300.05, 350.05)
    seen = [set(), set()]

    def poll(number):
        seen[number].update(round(instruments[number].read()[0].value, 2) for _ in range(100))

    threads = [threading.Thread(target=poll, args=(number,)) for number in (0, 1)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert seen == [{300.05}, {350.05}]


def test_one_line_has_one_baud_rate():
    _, ports, _ = shared_line("eurotherm-modbus", 300.0)
    with pytest.raises(SettingsError, match="9600 8N1 and another 9600 8E1"):
        ports.open("delta-dtb", "rs485", {"address": 2})


def test_one_instrument_fills_several_roles():
    bench = Bench("pfeiffer-tpg")
    assert bench.ports.open("pfeiffer-tpg", "bench", {"channel": "1"}) is bench.instrument
    other = bench.ports.open("pfeiffer-tpg", "bench", {"channel": 2})
    assert "no gauge" in other.read()[0].detail
    assert bench.is_true(bench.instrument.read()[0])


def test_ctrl_c_in_an_exchange_leaves_heat_off_sound(monkeypatch):
    bench = Bench("lauda")
    bench.instrument.set_temperature(350.0)

    def interrupt(seconds):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(bench.clock, "sleep", interrupt)
        bench.instrument.read()
    bench.instrument.heat_off()
    assert bench.wiring.heater.mode == "off" and bench.instrument.reconnects == 0


def test_a_set_point_damaged_on_its_way_out_is_put_right(monkeypatch):
    bench = Bench("lauda")
    write, damage = bench.emulator.write, iter([(b"_80.00", b"_90.00")])

    def damaged(data):
        write(data.replace(*next(damage, (b"", b""))) if b"_80.00" in data else data)

    monkeypatch.setattr(bench.emulator, "write", damaged)
    bench.instrument.set_temperature(353.15)
    assert bench.wiring.heater.setpoint == approx(353.15)


def test_a_set_point_that_the_instrument_clips_is_undone(monkeypatch):
    bench = Bench("huber")
    read = bench.emulator._read
    monkeypatch.setattr(bench.emulator, "_read", lambda at: 0x7FFF if at == "31" else read(at))
    with pytest.raises(RefusedError, match="set to 300 but reads back as 250"):
        bench.instrument.set_temperature(573.15)
    assert (bench.wiring.heater.mode, bench.wiring.heater.setpoint) == ("off", approx(293.15))


def test_a_line_that_never_stops_talking_does_not_hang():
    clock = VirtualClock()

    class Babbler:
        def open(self): ...
        def write(self, data): ...
        def due_in(self):
            return 0.0

        def read(self):
            clock.sleep(0.01)
            return b"\xfe" * 100

    with pytest.raises(LinkError, match="without a pause"):
        Ports(clock, {"port": Babbler()}).open("huber", "port").connect()
    assert clock.monotonic() < 10


@pytest.mark.parametrize(("remote", "writes"), [(False, 50), (True, 0)])
def test_write_limited_memory_is_spared(remote, writes):
    bench = Bench("eurotherm-modbus", {"remote_setpoint": remote})
    for step in range(500):
        bench.instrument.set_temperature(350.15 + step // 10)
    assert (bench.emulator.stored_writes, bench.instrument.wear_limited) == (writes, not remote)
    assert bench.wiring.heater.setpoint == approx(399.15)


def test_the_watchdog_stops_a_bath_that_is_not_fed_and_heat_off_disarms_it():
    bench = Bench("huber")
    bath, heater = bench.instrument, bench.wiring.heater
    bath.set_temperature(350.0)
    bath.feed_watchdog(30)
    bath.heat_off()
    bench.clock.sleep(60)
    bath.set_temperature(350.0)
    bath.feed_watchdog(30)
    assert heater.watchdog_deadline == approx(bench.clock.monotonic() + 30, abs=0.1)
    bench.clock.sleep(31)
    assert "Clear it at the unit" in bath.read()[0].detail
    assert heater.mode == "off"
    bath.heat_off()


@pytest.mark.parametrize("model", ["metrohm-titrino", "si-analytics", "anton-paar-dma"])
def test_a_sample_outlasts_an_unplug_in_mid_measurement(model):
    bench = Bench(model)
    bench.emulator.inject("unplug", seconds=100, after=12)
    assert bench.is_true(bench.instrument.measure()[0])
    assert bench.instrument.reconnects == 1


def test_a_measurement_has_a_deadline():
    bench = Bench("metrohm-titrino", {"measure_timeout": 20})
    assert "measure_timeout is 20 s" in bench.instrument.measure()[0].detail
    assert bench.clock.monotonic() < 23
