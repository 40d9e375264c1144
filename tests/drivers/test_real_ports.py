"""The back ends, on ptys and loopback ports that each test opens for itself."""

import errno
import os
import sys
import time

import pytest
import pyvisa
import serial
from pytest import approx

from drivers import LinkError, Ports, SerialSettings, VirtualClock
from drivers.links import adapters
from drivers.links.adapters import PortInfo
from drivers.links.link import Link
from drivers.links.visa import VisaPort
from drivers.protocols.text import LineFramer
from simulators.contract.bench import Bench
from simulators.emulators import Wiring, make_emulator
from simulators.serving import Server

needs_pty = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no ptys")
PTY = pytest.param("pty", marks=needs_pty)
QUICK = {"quiet_time": 0.02}


def wait_until(condition):
    deadline = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def bath(kelvin, model="huber"):
    return Server(make_emulator(model, Wiring(lambda _: kelvin), time.monotonic))


@pytest.mark.parametrize("via", [PTY, "tcp"])
@pytest.mark.parametrize("model", ["eurotherm-bisynch", "keysight-34401a"])
def test_unplug_and_replug(model, via):
    with Bench(model, QUICK | {"timeout": 0.5}, via=via) as bench:
        assert bench.is_true(bench.instrument.read()[0])
        with bench.lock:
            bench.emulator.unplug()
        wait_until(lambda: bench.instrument.measure()[0].value is None)
        with bench.lock:
            bench.emulator.replug()
            bench.change()
        wait_until(lambda: bench.is_true(bench.instrument.measure()[0]))
        assert bench.instrument.reconnects >= 1


@needs_pty
@pytest.mark.parametrize("form", ["{}", "ASRL{}::INSTR", "usb:FT1"])
def test_an_adapter_is_found_again_by_its_serial_number(form, monkeypatch):
    with bath(350.15) as after, bath(300.15) as stranger, Ports() as ports:
        with bath(350.15) as before:
            plugged = [PortInfo(before.port, "", "FT1"), PortInfo(stranger.port, "", "FT2")]
            monkeypatch.setattr(adapters, "list_ports", lambda: plugged)
            instrument = ports.open("huber", form.format(before.port), QUICK)
            assert instrument.read()[0].value == approx(350.15)
        del plugged[0]
        assert "No adapter with serial number FT1" in instrument.measure()[0].detail
        plugged.append(PortInfo(after.port, "", "FT1"))
        assert instrument.measure()[0].value == approx(350.15)


def test_sockets_of_one_adapter_are_told_apart(monkeypatch):
    plugged = [PortInfo("COM3", "", "FT4", "1.0"), PortInfo("COM4", "", "FT4", "1.1")]
    monkeypatch.setattr(adapters, "list_ports", lambda: plugged)
    adapter = adapters.Adapter("com4")
    assert adapter.device() == "com4"
    plugged[:] = [PortInfo("COM7", "", "FT4", "1.0"), PortInfo("COM8", "", "FT4", "1.1")]
    assert adapter.device() == "COM8"
    with pytest.raises(LinkError, match="COM7 and COM8 share"):
        adapters.Adapter("usb:FT4").device()


@needs_pty
@pytest.mark.parametrize("model", ["huber", "keysight-34401a"])
def test_a_busy_port(model):
    with bath(300.15, model) as server, Ports() as first, Ports() as second:
        first.open(model, server.port).connect()
        with pytest.raises(LinkError, match=r"is busy\. Close the program"):
            second.open(model, server.port).connect()


@needs_pty
@pytest.mark.parametrize("form", ["{}", "ASRL{}::INSTR"])
def test_a_missing_port(form, tmp_path):
    with pytest.raises(LinkError, match="There is no port"):
        Ports().open("huber", form.format(tmp_path / "tty")).connect()


@pytest.mark.parametrize(("platform", "advice"), [("linux", "dialout"), ("win32", "is busy")])
def test_a_missing_permission(platform, advice, monkeypatch):
    error = serial.SerialException(errno.EACCES, os.strerror(errno.EACCES))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        message = str(adapters.explain_open_failure("port", error))
    assert advice in message


def test_serial_settings_reach_the_port(monkeypatch):
    asked = {}

    def refuse(device, **settings):
        asked.update(settings)
        raise serial.SerialException("stop here")

    monkeypatch.setattr(serial, "serial_for_url", refuse)
    with pytest.raises(LinkError):
        Ports().open("julabo", "no-such-port").connect()
    wanted = {"baudrate": 4800, "bytesize": 7, "parity": "E", "stopbits": 1, "rtscts": True}
    assert wanted.items() <= asked.items()


def test_a_gpib_instrument_is_read_only_when_asked_and_cleared_after_a_timeout(monkeypatch):
    log = []
    replies = [pyvisa.VisaIOError(pyvisa.constants.StatusCode.error_timeout), b"+1.5E-03"]

    class Resource:
        def open_resource(self, name, open_timeout):
            return self

        def clear(self):
            log.append("clear")

        def write_raw(self, data):
            log.append("write")

        def read_raw(self):
            log.append("read")
            if isinstance(reply := replies.pop(0), Exception):
                raise reply
            return reply

    clock = VirtualClock()
    monkeypatch.setattr(pyvisa, "ResourceManager", Resource)
    monkeypatch.setattr("drivers.links.visa.time", clock)
    link = Link("gpib", VisaPort("GPIB0::22::INSTR", SerialSettings()), clock)
    link.open()
    link.send(b"READ?\n")
    with pytest.raises(LinkError, match="No reply"):
        link.receive(LineFramer(".+"), 1.0)
    link.upset(0.5)
    link.send(b"READ?\n")
    assert link.receive(LineFramer(".+"), 1.0)[0] == "+1.5E-03"
    assert log == ["clear", "write", "read", "clear", "write", "read"]
