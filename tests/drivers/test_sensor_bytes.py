"""Thermometers and pressure instruments against the bytes in their manuals."""

import pytest
from pytest import approx

from drivers import RefusedError
from tests.drivers.transcripts import fault, play, values


def silent(*commands, end=b"\n"):
    return {command + end: b"" for command in commands}


KEYSIGHT = {b"*IDN?\n": b"HEWLETT-PACKARD,34401A,0,11-5-2\r\n"} | silent(
    b"SYST:REM", b"SYST:LOC", b"CONF:VOLT:DC", b"VOLT:NPLC 10", b"ZERO:AUTO ON"
)


def test_34401a_goes_remote_reads_and_goes_local():
    meter, peer = play("keysight-34401a", KEYSIGHT, {b"READ?\n": b"+3.35800000E-03\r\n"})
    assert values(meter.read()) == approx([3.358e-3])
    meter.close()
    assert peer.sent[0] == b"SYST:REM\n"
    assert (
        b"".join(peer.sent[-5:]) == b"CONF:VOLT:DC\nVOLT:NPLC 10\nZERO:AUTO ON\nREAD?\nSYST:LOC\n"
    )


@pytest.mark.parametrize("reply", [b"+9.90000000E+37\r\n", b"-9.9E37\n"])
def test_34401a_overload(reply):
    assert "Overload" in fault(play("keysight-34401a", KEYSIGHT, {b"READ?\n": reply})[0].read())


def test_another_meter_is_named_and_not_read():
    table = {b"*IDN?\n": b"KEITHLEY INSTRUMENTS INC.,MODEL 2000,1,A19\n", b"READ?\n": b"1.0\n"}
    (reading,) = play("keysight-34401a", KEYSIGHT, table)[0].read()
    assert reading.value is None and "MODEL 2000,1,A19' answers" in reading.detail


def test_keithley_2000_four_wire_ohms():
    table = {
        b"*IDN?\r": b"KEITHLEY INSTRUMENTS INC.,MODEL 2000,1,A19\r",
        b":READ?\r": b"+1.38505500E+02\r",
    } | silent(b":CONF:FRES", b":SENS:FRES:NPLC 5", b":INIT:CONT OFF", end=b"\r")
    assert values(play("keithley-2000", table, function="resistance")[0].read()) == [138.5055]


def test_keithley_2182a():
    identity = "KEITHLEY INSTRUMENTS INC.,MODEL 2182A,4067825,C04  /A02"
    table = {b"*IDN?\n": identity.encode() + b"\n", b":READ?\n": b"-1.81900000E-03\n"} | silent(
        b":SENS:CHAN 1",
        b":SENS:FUNC 'VOLT'",
        b":SENS:VOLT:NPLC 5",
        b":SENS:VOLT:CHAN1:RANG:AUTO 1",
        b":INIT:CONT OFF",
    )
    meter, _ = play("keithley-2182a", table, terminator="lf")
    assert (meter.connect(), values(meter.read())) == (identity, [-1.819e-3])


def test_keithley_2182a_converts_a_thermocouple():
    commands = (b":SENS:FUNC 'TEMP'", b":SENS:TEMP:TC T", b":SENS:TEMP:RJUN:RSEL INT")
    table = {b"*IDN?\r": b"KEITHLEY INSTRUMENTS INC.,MODEL 2182\r", b":READ?\r": b"+7.83E+01\r"}
    others = (b":SENS:TEMP:RJUN:SIM 0", b":UNIT:TEMP C", b":SENS:CHAN 1", b":INIT:CONT OFF")
    settings = {"function": "temperature", "thermocouple": "t", "junction": "internal"}
    meter, peer = play("keithley-2182a", table, silent(*commands, *others, end=b"\r"), **settings)
    assert values(meter.read()) == approx([351.45])
    assert all(command + b"\r" in peer.sent for command in commands)


FLUKE = {b"*IDN?\r": b"t:   25.000 C\r\nHART,1502A,A1,1.10\r\n"} | silent(
    b"SA=0", b"DU=H", end=b"\r"
)


@pytest.mark.parametrize("model", ["fluke-1502a", "fluke-1504"])
@pytest.mark.parametrize(
    ("reply", "kelvin"),
    [
        (b"t:   25.587 C\r\n", 298.737),
        (b"T\r\nt:  212.000 F 14:02:11\r", 373.15),
        (b"t:  298.737 K\r", 298.737),
    ],
)
def test_fluke_checks_the_unit_letter(model, reply, kelvin):
    assert values(play(model, FLUKE, {b"T\r": reply})[0].read()) == approx([kelvin])


def test_fluke_ohms_are_not_a_temperature():
    table = {b"T\r": b"t:  109.735 O\r\n"}
    assert "display unit is O" in fault(play("fluke-1502a", FLUKE, table)[0].read())
    assert values(play("fluke-1502a", FLUKE, table, function="resistance")[0].read()) == [109.735]


def test_lake_shore():
    table = {
        b"*IDN?\r\n": b"LSCI,MODEL336,1,1.0\r\n",
        b"KRDG? A\r\n": b"+351.450\r\n",
        b"RDGST? A\r\n": [b"000\r\n", b"033\r\n"],
    }
    monitor, _ = play("lakeshore-336", table)
    assert values(monitor.read()) == [351.45]
    assert "invalid reading, over range" in fault(monitor.read())


PACE = {
    b"*IDN?\n": b"\0*IDN Druck,PACE,1234,01.00.00\n",
    b":UNIT:PRES?\n": b":UNIT:PRES MBAR\n",
    b":SENS:PRES?\n": b"\0:SENS:PRES 990.0527344\n",
    b":SENS:PRES:BAR?\n": b":SENS:PRES:BAR 0.0000000\n",
}


def test_pace_reads_in_its_own_unit():
    pace, _ = play("druck-pace", PACE, reference="absolute")
    assert pace.connect() == "Druck,PACE,1234,01.00.00"
    assert values(pace.read()) == approx([99005.27344])


def test_pace_gauge_range_needs_the_air_pressure():
    assert "no barometer" in fault(play("druck-pace", PACE, reference="gauge")[0].read())
    odd, _ = play(
        "druck-pace", PACE, {b":SENS:PRES:BAR?\n": b":SENS:PRES:BAR 98\n"}, reference="gauge"
    )
    assert "no air pressure" in fault(odd.read())
    stated, _ = play("druck-pace", PACE, reference="gauge", ambient_Pa=1e5)
    fitted, _ = play(
        "druck-pace", PACE, {b":SENS:PRES:BAR?\n": b":SENS:PRES:BAR 980.0\n"}, reference="gauge"
    )
    assert values(stated.read() + fitted.read()) == approx([199005.27344, 197005.27344])


def test_pace_gauge_range_taken_for_absolute():
    table = {b":SENS:PRES?\n": [b":SENS:PRES -0.02\n", b":SENS:PRES -500.0\n"]}
    pace, _ = play("druck-pace", PACE, table, reference="absolute")
    assert values(pace.read()) == approx([-2.0])
    assert "`reference`" in fault(pace.read())


def test_pace_sets_and_starts():
    header = b":SOUR:PRES:LEV:IMM:AMPL"
    table = {
        b":UNIT:PRES?\n": b":UNIT:PRES BAR\n",
        b":SOUR:PRES?\n": [header + b" 1.0000000\n", header + b" 0.5000000\n"],
        header + b":VENT?\n": header + b":VENT 0\n",
        b":OUTP:STAT?\n": [b":OUTP:STAT 1\n", b":OUTP:STAT 0\n"],
    } | silent(b":SOUR:PRES 0.5", b":OUTP:STAT ON")
    pace, peer = play("druck-pace", PACE, table, reference="absolute")
    pace.set_pressure(50e3)
    assert peer.sent.index(b":SOUR:PRES 0.5\n") < peer.sent.index(b":OUTP:STAT ON\n")
    with pytest.raises(RefusedError, match="Control"):
        pace.set_pressure(50e3)


CVC = {
    b"CVC 3\r\n": b"3\r\n",
    b"IN_VER\r\n": b"CVC 3000 V2.10\r\n",
    b"IN_PV_1\r\n": b"0750.1 Torr\r\n",
    b"IN_ERR\r\n": [b"000000001\r\n", b"000001000\r\n"],
    b"IN_SP_1\r\n": [b"0100 mbar\r\n", b"0100 mbar\r\n", b"0500 mbar\r\n"],
    b"IN_STAT\r\n": b"110021\r\n",
    b"REMOTE 1\r\n": b"1\r\n",
    b"OUT_SP_1 500\r\n": b"0500\r\n",
}


def test_cvc_3000():
    controller, peer = play("vacuubrand-cvc3000", CVC)
    assert values(controller.read()) == approx([750.1 * 133.322368])
    assert "fault: sensor" in fault(controller.read())
    controller.set_pressure(50e3)
    assert b"OUT_SP_1 500\r\n" in peer.sent
    with pytest.raises(RefusedError, match="1 to 1060 mbar"):
        controller.set_pressure(107e3)


def test_cvc_3000_in_the_older_mode():
    table = {b"IN_PV_1\r\n": b"0500 hPa\r\n", b"IN_ERR\r\n": [b"0000\r\n", b"0010\r\n"]}
    controller, _ = play("vacuubrand-cvc3000", CVC, table)
    assert values(controller.read()) == [50e3]
    assert "0010" in fault(controller.read())


ACK, NAK, ENQ = b"\x06\r\n", b"\x15\r\n", b"\x05"
TPG = {b"\x03": b"", b"AYT\r\n": ACK, b"UNI\r\n": ACK, b"PR1\r\n": ACK}
TPG_362 = b"TPG 362,PTG28290,44990000,010100,010100\r\n"


@pytest.mark.parametrize(
    ("unit", "pascal"), [(0, 2), (1, 2.666447), (2, 0.02), (3, 2.666447e-3), (4, 2)]
)
def test_tpg_units(unit, pascal):
    gauge, _ = play(
        "pfeiffer-tpg", TPG, {ENQ: [TPG_362] * 2 + [b"%d\r\n" % unit, b"0,2.0000E-2\r\n"]}
    )
    assert values(gauge.read()) == approx([pascal])


@pytest.mark.parametrize(("unit", "status"), [*((0, status) for status in range(1, 7)), (5, 0)])
def test_tpg_sends_a_number_with_every_fault(unit, status):
    data = [b"%d\r\n" % unit, b"%d,2.0000E-2\r\n" % status]
    assert fault(play("pfeiffer-tpg", TPG, {ENQ: [TPG_362] * 2 + data * 2})[0].read())


def test_tpg_26x_refuses_ayt():
    table = {b"AYT\r\n": b"0,1.0E+03,5,2.0E-02\r\n" + NAK, b"TID\r\n": ACK, ENQ: b"TPR,noSEn\r\n"}
    assert play("pfeiffer-tpg", TPG, table)[0].connect() == "TPG 26x"


def test_mks():
    table = {
        b"@253MD?;FF": b"@253ACK902B;FF",
        b"@253SN?;FF": b"@253ACK0825123456;FF",
        b"@253U?;FF": b"@253ACKTORR;FF",
        b"@253PR4?;FF": [b"@001ACK9.999E2;FF@253ACK1.234E0;FF", b"@253NAK160;FF"],
    }
    gauge, _ = play("mks-902b", table)
    assert values(gauge.read()) == approx([1.234 * 133.322368])
    assert "NAK160" in fault(gauge.read())


@pytest.mark.parametrize(("model", "pascal"), [(b"902B", 123.0), (b"974B", None)])
def test_mks_takes_pr1_in_place_of_pr4_only_on_a_902(model, pascal):
    answers = {
        b"MD": b"ACK" + model,
        b"SN": b"ACK1",
        b"U": b"ACKMBAR",
        b"PR4": b"NAK",
        b"PR1": b"ACK1.23",
    }
    table = {b"@253%s?;FF" % query: b"@253%s;FF" % reply for query, reply in answers.items()}
    assert values(play("mks-902b", table)[0].read()) == [pascal]


def test_generic_scpi_reads_a_pace():
    table = {b"*IDN?\n": PACE[b"*IDN?\n"], b":SENS:PRES?\n": PACE[b":SENS:PRES?\n"]}
    settings = {"quantity": "pressure", "unit": "mbar", "query": ":SENS:PRES?", "field": 2}
    gauge, peer = play(
        "generic-scpi", table, silent(b":UNIT:PRES MBAR"), setup=[":UNIT:PRES MBAR"], **settings
    )
    assert values(gauge.read()) == approx([99005.27344])
    assert peer.sent[-2] == b":UNIT:PRES MBAR\n"
