import time

import pytest
from pytest import approx

from drivers.links.adapters import PortInfo
from simulators.emulators import Wiring, make_emulator
from simulators.serving import Server


def serve(model, value, **settings):
    return Server(make_emulator(model, Wiring(lambda _: value), time.monotonic, settings))


@pytest.mark.parametrize(
    ("model", "quantity", "value", "unit", "shown"),
    [
        ("eurotherm-modbus", "temperature", 351.45, "K", "78.3 °C"),
        ("huber", "temperature", 314.27, "K", "41.12 °C"),
        ("pfeiffer-tpg", "pressure", 99000.0, "Pa", "99.000 kPa"),
        ("mettler-sics", "mass", 0.1, "kg", "100.0000 g"),
        ("keysight-34401a", "voltage", 3.358e-3, "V", "3.358 mV"),
    ],
)
def test_read(invoke, invoke_json, model, quantity, value, unit, shown):
    with serve(model, value) as server:
        main = invoke_json("read", model, server.port)["readings"][0]
        assert (main["quantity"], main["value"], main["unit"]) == (quantity, approx(value), unit)
        assert f"{quantity}: {shown}\n" in invoke("read", model, server.port).stdout


def test_read_takes_settings_and_shows_the_bytes_apart_from_the_json(invoke):
    with serve("delta-dtb", 297.75, protocol="ascii", address=7) as server:
        settings = ("--set", "protocol=ascii", "--set", "address=7")
        result = invoke("read", "delta-dtb", server.port, *settings, "--bytes", "--json")
    assert result.stdout.startswith("{") and "297.75" in result.stdout
    assert "|:070310000001E5..|" in result.stderr


def test_a_fault_is_an_error_and_no_number(invoke):
    with serve("huber", None) as server:
        result = invoke("read", "huber", server.port, "--json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "sensor is absent" in result.stderr


def test_a_silent_instrument(invoke):
    with serve("delta-dtb", 300.0, address=2) as server:
        result = invoke(
            "read", "delta-dtb", server.port, "--set=timeout=0.05", "--set=quiet_time=0"
        )
    assert result.exit_code == 1
    assert "No reply to 01 03" in result.stderr and "the address" in result.stderr


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (("read", "hubber", "port"), 1, "Did you mean 'huber'?"),
        (("read", "huber", "port", "--set", "baud"), 2, "KEY=VALUE"),
        (("read", "huber", "port", "--set", "baudrate=300"), 1, "Did you mean 'baud'?"),
        (("read", "huber", "port", "--set", "baud=300", "--set", "baud=600"), 1, "whole number"),
        (("models", "laude"), 1, "Did you mean 'lauda'?"),
    ],
)
def test_bad_input(invoke, words, status, cause):
    result = invoke(*words)
    assert result.exit_code == status and cause in result.stderr


def test_models(invoke, invoke_json):
    listed = {model["name"]: model for model in invoke_json("models")["models"]}
    assert listed["julabo"]["serial"] == {"baud": 4800, "framing": "7E1", "handshake": "rtscts"}
    assert all(name in invoke("models").stdout for name in ("huber", "generic-scpi"))
    assert "reference (required)" in invoke("models", "druck-pace").stdout


def test_ports(invoke, invoke_json, monkeypatch):
    monkeypatch.setattr("ui.cli.ports.list_ports", lambda: [PortInfo("COM7", "FT232R", "A5XK")])
    assert "COM7  usb:A5XK      FT232R" in invoke("ports").stdout
    assert invoke_json("ports")["ports"][0]["serial_number"] == "A5XK"
    monkeypatch.setattr("ui.cli.ports.list_ports", list)
    assert "No serial ports" in invoke("ports").stdout
