"""The emulators against the manuals' bytes, with no driver in between."""

import random

import pytest

from drivers import VirtualClock
from simulators.contract.bench import SETUPS, Bench
from simulators.emulators import BUILT_IN, Wiring, make_emulator

h = bytes.fromhex
ICE = 273.15


def talk(model, sensed, *requests, **settings):
    clock = VirtualClock()
    emulator = make_emulator(model, Wiring(lambda _: sensed), clock.monotonic, settings)
    for request in requests:
        for byte in request:
            emulator.write(bytes([byte]))
    clock.sleep(0.9)
    return emulator.read()


@pytest.mark.parametrize(
    ("model", "sensed", "request_", "reply"),
    [
        ("eurotherm-modbus", 78.3 + ICE, h("01 03 00 01 00 01 D5 CA"), h("01 03 02 03 0F F8 B0")),
        ("eurotherm-modbus", ICE - 12.3, h("01 03 00 01 00 01 D5 CA"), h("01 03 02 FF 85 38 17")),
        ("eurotherm-modbus", 78.3 + ICE, h("0103 8002 0002 4C0B"), h("0103 04 429C999A C45E")),
        ("eurotherm-modbus", ICE, h("01 06 00 02 03 0F 68 FE"), h("01 06 00 02 03 0F 68 FE")),
        ("eurotherm-modbus", ICE, h("01 03 10 00 00 01 80 CA"), h("01 83 02 C0 F1")),
        ("eurotherm-modbus", ICE, h("01 03 00 01 00 01 D5 CB"), b""),
        ("eurotherm-bisynch", 16.4 + ICE, h("04 30303131 5056 05"), h("02 5056 31362E34 03 18")),
        ("eurotherm-bisynch", ICE, h("04 30303131 02 534C 32322E30 03 02"), h("06")),
        ("eurotherm-bisynch", ICE, b"\x040011ZZ\x05", h("04")),
        ("eurotherm-bisynch", ICE, b"\x040022PV\x05", b""),
        ("delta-dtb", 24.6 + ICE, h("01 03 10 00 00 01 80 CA"), h("01 03 02 00 F6 38 02")),
        ("delta-dtb", ICE, h("01 05 08 14 FF 00 CE 5E"), h("01 05 08 14 FF 00 CE 5E")),
        ("huber", 41.12 + ICE, b"{M01****\r\n", b"{S011010\r\n"),
        ("huber", None, b"{M07****\r\n", b"{S07C504\r\n"),
        ("huber", ICE, b"{M0007D0\r\n{M00FFCC\r\n", b"{S0007D0\r\n{S00FFCC\r\n"),
        ("huber", ICE, b"{M01***\r\n", b""),
        ("julabo", ICE, b"version\r", b"JULABO CRYOCOMPACT CF31 VERSION 5.0\r\n"),
        ("julabo", ICE, b"out_sp_00 55.5\r", b""),
        (
            "lauda",
            ICE,
            b"OUT_SP_00 30.5\rOUT_SP_00_30.555\r\nHELLO\n\r",
            b"OK\r\nERR_5\r\nERR_3\r\n",
        ),
        ("keysight-34401a", 3.358e-3, b"READ?\n", b""),
        ("keysight-34401a", None, b"SYST:REM\nREAD?\n", b"+9.90000000E+37\r\n"),
        ("fluke-1502a", 25.587 + ICE, b"DU=H\rt\r", b"DU=H\r\nt:   25.587 C\r\n"),
        ("druck-pace", 1e5, b"*IDN?\n", b"\0*IDN Druck,PACE,1234,01.00.00\n"),
        (
            "druck-pace",
            1e5,
            b":SOUR:PRES 0.5\n:SOUR:PRES?\n",
            b"\0:SOUR:PRES:LEV:IMM:AMPL 0.5000000\n",
        ),
        ("vacuubrand-cvc3000", 5e4, b"OUT_SP_1 500\rIN_PV_1\r", b"0500 mbar\r\n"),
        ("pfeiffer-tpg", 2.0, b"PR1\r\x05", b"\x06\r\n0,2.0000E-02\r\n"),
        ("mks-902b", 164.52, b"@253PR1?;FF@253PR4?;FF", b"@253ACK1.23;FF@253ACK1.234E0;FF"),
        (
            "anton-paar-dma",
            998.0,
            b"start\rgetdataunit\r",
            b"measurement started\rg/cm\xfc;-;\xf8C;-\r",
        ),
        (
            "metrohm-titrino",
            1e-6,
            b"$D\r\n$G\r\n$D\r\n$X\r\n",
            b"Ready;0\r\nOK\r\nBusy;0\r\nE3\r\n",
        ),
        ("si-analytics", 1e-6, b"01RH\r\n02RH\r\n", b"01Ident: TL 7800\r\n"),
        ("mettler-sics", 0.1, b"S\r\ns\r\n", b"S S   100.0000 g\r\nES\r\n"),
        ("sartorius-sbi", 0.12356, b"\x1bP\r\n", b"N     + 123.5600 g  \r\n"),
    ],
)
def test_reply(model, sensed, request_, reply):
    assert talk(model, sensed, request_) == reply


def test_modbus_ascii():
    reply = talk("delta-dtb", 24.6 + ICE, b":010310000002EA\r\n", protocol="ascii")
    assert reply == b":01030400F600C83A\r\n"


def test_a_stream_does_not_pile_up_while_nobody_reads():
    bench = Bench("atago-prm")
    bench.clock.sleep(1.0)
    old = bench.emulator.read()
    bench.change()
    bench.clock.sleep(1e6)
    first, second = bench.emulator.read().splitlines(keepends=True)
    assert first == old != second


@pytest.mark.parametrize("model", BUILT_IN)
def test_mangled_requests_do_not_stop_an_emulator(model):
    for settings in SETUPS.get(model, [{}]):
        bench, requests, dice = Bench(model, settings), [b"\r\n"], random.Random(1)
        write = bench.emulator.write
        bench.emulator.write = lambda data, log=requests, to=write: (log.append(data), to(data))
        bench.instrument.measure()
        if "set_temperature" in bench.instrument.abilities:
            bench.instrument.set_temperature(330.0)
        if "set_pressure" in bench.instrument.abilities:
            bench.instrument.set_pressure(5e4)
        for request in dice.choices(sorted(set(requests)), k=200):
            at = dice.randrange(len(request))
            write(
                request[:at]
                + dice.choice((dice.randbytes(2), b"nan", b"9" * 9))
                + request[at + 1 :]
            )
        bench.emulator.power_cycle()
        bench.clock.sleep(100)
        assert bench.is_true(bench.instrument.measure()[0])
