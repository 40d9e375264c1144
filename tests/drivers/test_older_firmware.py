"""Instruments that answer only what a reading needs, and meet the rest with silence or an error."""

import pytest
from pytest import approx

from drivers import LinkError, Ports, VirtualClock
from drivers.identity import NAMELESS
from tests.drivers.transcripts import Transcript, block, h, rtu


class Plain(Transcript):
    def __init__(self, table, otherwise=b""):
        super().__init__(table)
        self.otherwise = otherwise

    def write(self, data):
        if data in self.replies:
            super().write(data)
        else:
            self.sent.append(data)
            self.waiting += self.otherwise


def plain(model, table, otherwise=b"", **settings):
    clock, peer = VirtualClock(), Plain(table, otherwise)
    return Ports(clock, {"port": peer}).open(model, "port", settings), peer, clock


EUROTHERM_PV = {h("01 03 00 01 00 01 D5 CA"): h("01 03 02 03 0F F8 B0")}
EUROTHERM = EUROTHERM_PV | {
    h("01 03 80 02 00 02 4C 0B"): h("01 03 04 42 9C 99 9A C4 5E"),
    rtu("01 03 004B 0001"): rtu("01 03 02 0000"),
}
BISYNCH = {b"\x040011PV\x05": block("PV16.4"), b"\x040011SO\x05": block("SO>0000")}
DELTA = {h("01 03 10 00 00 01 80 CA"): h("01 03 02 00 F6 38 02")}
BAD_ADDRESS = h("01 83 02 C0 F1")
LAUDA = {b"IN_PV_00\r\n": b"030.50\r\n"}
LAKE_SHORE = {b"KRDG? A\r\n": b"+351.450\r\n"}
PACE = {b":SENS:PRES?\n": b":SENS:PRES -500.0\n"}
GAUGE = {"reference": "gauge", "ambient_Pa": 1e5}
MKS = {b"@253PR1?;FF": b"@253ACK1.23;FF"}
SI_ANALYTICS = {b"01BV\r\n": b"010.200\r\n"}

# The model, its table, its error reply, its settings, and the value in SI.
CASES = [
    ("eurotherm-modbus", EUROTHERM, BAD_ADDRESS, {}, 351.45),
    ("eurotherm-bisynch", BISYNCH, b"\x04", {}, 289.55),
    ("huber", {b"{M01****\r\n": b"{S011010\r\n"}, b"", {}, 314.27),
    ("julabo", {b"in_pv_00\r": b"15.5\r\n"}, b"-08 INVALID COMMAND\r\n", {}, 288.65),
    ("lauda", LAUDA, b"ERR_3\r\n", {}, 303.65),
    ("delta-dtb", DELTA, BAD_ADDRESS, {}, 297.75),
    ("keysight-34401a", {b"READ?\n": b"+3.358E-03\r\n"}, b"", {}, 3.358e-3),
    ("fluke-1502a", {b"T\r": b"t:   25.587 C\r\n"}, b"", {}, 298.737),
    ("lakeshore-336", LAKE_SHORE | {b"RDGST? A\r\n": b"000\r\n"}, b"", {}, 351.45),
    ("druck-pace", PACE | {b":UNIT:PRES?\n": b":UNIT:PRES MBAR\n"}, b"", GAUGE, 50e3),
    ("vacuubrand-cvc3000", {b"IN_PV_1\r\n": b"0500.1 mbar\r\n"}, b"", {}, 50010),
    ("mks-902b", MKS | {b"@253U?;FF": b"@253ACKMBAR;FF"}, b"@253NAK160;FF", {}, 123),
    ("si-analytics", SI_ANALYTICS, b"", {}, 0.2e-6),
    ("mettler-sics", dict.fromkeys([b"S\r\n", b"SI\r\n"], b"S S 100.00 g\r\n"), b"ES\r\n", {}, 0.1),
    ("sartorius-sbi", {b"\x1bP\r\n": b"+   123.56 g  \r\n"}, b"", {}, 0.12356),
]


@pytest.mark.parametrize(("model", "table", "error", "settings", "value"), CASES)
def test_a_reading_needs_no_optional_query(model, table, error, settings, value):
    for otherwise in {b"", error}:
        instrument, _, clock = plain(model, table, otherwise, **settings)
        assert instrument.read()[0].value == approx(value)
        started = clock.monotonic()
        assert instrument.read()[0].value == approx(value)
        assert clock.monotonic() - started < 0.5  # it does not wait for them every time


@pytest.mark.parametrize(("model", "settings"), [(case[0], case[3]) for case in CASES])
def test_silence_to_everything_is_no_instrument(model, settings):
    instrument, _, _ = plain(model, {}, **settings)
    with pytest.raises(LinkError, match="No reply"):
        instrument.connect()
    assert instrument.identity is None


@pytest.mark.parametrize(
    ("model", "table", "settings"),
    [
        ("eurotherm-modbus", EUROTHERM_PV, {"decimals": 1}),
        ("lakeshore-336", LAKE_SHORE, {}),
        ("druck-pace", PACE, GAUGE),
        ("mks-902b", MKS, {}),
        ("metrohm-titrino", {b"$Q(EP1)\r\n": b"1.234\r\n"}, {}),
    ],
)
def test_no_number_without_a_query_that_it_depends_on(model, table, settings):
    assert plain(model, table, **settings)[0].read()[0].value is None


def test_a_titration_is_not_started_without_a_status():
    titrator, peer, _ = plain("si-analytics", SI_ANALYTICS)
    assert titrator.measure()[0].value is None and b"01SM\r\n" not in peer.sent


def test_a_reading_says_that_there_was_no_status():
    bath, _, _ = plain("lauda", LAUDA)
    assert bath.connect() == NAMELESS and "no status" in bath.read()[0].detail


def test_one_lost_status_does_not_hide_a_fault():
    bath, _, _ = plain("lauda", LAUDA | {b"STATUS\r\n": [b"", b"-1\r\n"]})
    assert "reports a fault" in bath.read()[0].detail


def test_a_status_that_was_answered_is_needed_from_then_on():
    bath, peer, clock = plain("lauda", LAUDA | {b"STATUS\r\n": b"0\r\n"})
    assert bath.read()[0].value == approx(303.65)
    del peer.replies[b"STATUS\r\n"]
    for _ in range(3):
        assert bath.read()[0].value is None
        clock.sleep(10)


def test_a_status_that_was_missed_is_tried_again_but_ever_less_often():
    bath, peer, clock = plain("lauda", LAUDA)
    for _ in range(360):
        assert bath.read()[0].value == approx(303.65)
        clock.sleep(10)
    assert peer.sent.count(b"STATUS\r\n") < 10
    peer.replies[b"STATUS\r\n"] = [b"-1\r\n"]
    clock.sleep(3600)
    assert "reports a fault" in bath.read()[0].detail


def test_an_instrument_that_is_switched_on_late_keeps_its_name():
    bath, _, _ = plain("lauda", LAUDA | {b"TYPE\r\n": [b"", b"MC\r\n"], b"STATUS\r\n": b"0\r\n"})
    assert bath.connect() == "Lauda MC"


def test_a_named_instrument_is_not_replaced_by_a_nameless_one():
    bath, peer, _ = plain("lauda", LAUDA | {b"TYPE\r\n": b"MC\r\n"})
    bath.connect()
    del peer.replies[b"TYPE\r\n"]
    with pytest.raises(LinkError, match="TYPE"):
        bath.connect()


def test_heat_off_needs_no_read_back_that_the_model_lacks():
    bath, peer, _ = plain("lauda", LAUDA | {b"STOP\r\n": b"OK\r\n"})
    bath.heat_off()
    assert b"STOP\r\n" in peer.sent


def test_nameless_instruments_on_one_line_do_not_keep_each_other_out_of_step():
    table = DELTA | {rtu("02 03 1000 0001"): rtu("02 03 02 00F6")}
    clock = VirtualClock()
    ports = Ports(clock, {"rs485": Plain(table)})
    both = [ports.open("delta-dtb", "rs485", {"address": address}) for address in (1, 2)]
    for _ in range(2):
        started = clock.monotonic()
        assert [controller.read()[0].value for controller in both] == approx([297.75] * 2)
    assert clock.monotonic() - started < 0.5
