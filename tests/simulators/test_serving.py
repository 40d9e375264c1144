import sys
import threading
import time
from pathlib import Path

import pytest
import serial

from drivers import Ports
from simulators.emulators import Bus, Wiring, make_emulator
from simulators.serving import Server


def fast():
    return 1e6 * time.monotonic()


def test_a_fast_world_does_not_hurry_the_stream():
    emulator = make_emulator("atago-prm", Wiring(lambda _: 1.36), fast)
    started = time.monotonic()
    with Server(emulator) as server, serial.serial_for_url(server.port, timeout=20) as port:
        assert port.readline().endswith(b"\r\n")
        assert time.monotonic() - started >= emulator.interval


def test_a_fast_world_does_not_hurry_the_watchdog():
    wiring = Wiring(lambda _: 300.0)
    with Server(make_emulator("huber", wiring, fast)) as server, Ports() as ports:
        bath = ports.open("huber", server.port)
        bath.set_temperature(350.0)
        bath.feed_watchdog(150)
        assert bath.read()[0].value == 300.0
        assert (wiring.heater.mode, wiring.heater.watchdog_deadline) == ("temperature", None)


def test_a_bus_is_served_under_the_callers_lock():
    lock, held = threading.Lock(), set()

    def sense(quantity):
        held.add(lock.locked())
        return 1e4

    members = [make_emulator("mks-902b", Wiring(sense), fast, {"address": n}) for n in (1, 2)]
    with Server(Bus(*members), lock, via="tcp") as server, Ports() as ports:
        assert server.port.startswith("socket://127.0.0.1:")
        for address in (1, 2):
            reading = ports.open("mks-902b", server.port, {"address": address}).read()[0]
            assert reading.value == pytest.approx(1e4, abs=1)
    assert held == {True}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no ptys")
def test_closing_leaves_nothing_behind():
    with Server(make_emulator("huber", Wiring(lambda _: 300.0), fast)) as server:
        assert Path(server.port).exists()
    assert not Path(server.port).parent.exists()
