"""Refractometers, the density meter, titrators and balances against their manuals' bytes."""

import pytest
from pytest import approx

from tests.drivers.transcripts import fault, h, play, stream, values

PRM_100 = b"1.36142,18.52,18.52,00.00,00.00,00.00,00.00, 20.1,Brix"
PRM_2000 = b"1.36142,18.520,18.520,18.520,00.000, 20.10,0"


@pytest.mark.parametrize("record", [PRM_100, PRM_2000])
@pytest.mark.parametrize("end", [b"\r", b"\n", b"\r\n"])
def test_atago_records(record, end):
    meter = stream(
        "atago-prm", record[3:] + end + record[:9], record[9:] + end, *[record + end] * 9
    )
    assert values(meter.read()) == approx([1.36142, 293.25])


def test_atago_takes_the_newest_of_records_that_were_held_up():
    old = PRM_100.replace(b"1.36142", b"1.33300") + b"\r\n"
    meter = stream("atago-prm", old * 3 + PRM_100 + b"\r\n")
    assert meter.read()[0].value == 1.36142


@pytest.mark.parametrize("record", [b"18.5,20.1\r\n", PRM_100[1:] + b"\r\n"])
def test_atago_other_records_give_no_number(record):
    assert stream("atago-prm", record).read()[0].value is None


def vaisala(measurement, model="vaisala-pr33", **settings):
    def packet(number, request):
        return h(f"80 00 00 0{number} 00 00 00 0{request} 00 00 00 00")

    table = {packet(n, 3): h(f"8000000{n}") + b"SensorSerial = 7\n" for n in (1, 2)}
    stale = h("80000002") + b"nD = 1.33300\n"
    table |= {packet(n, 4): stale + h(f"8000000{n}") + measurement for n in (3, 4)}
    return play(model, table, **settings)[0].read()


@pytest.mark.parametrize("model", ["vaisala-pr23", "vaisala-pr33"])
def test_vaisala_keys_come_in_any_case_and_order(model):
    reply = b't\t=20.05\r\nNew\r\nCCD = 1, 2\r\nND=1.36142\r\nStatus = "Normal Operation"\r\n'
    assert values(vaisala(reply, model)) == approx([1.36142, 293.2])


@pytest.mark.parametrize(
    "reply",
    [b"Error = 0\n", b'Status = "Normal Operation"\n', b'Status = "Prism coated"\nnD = 1.36\n'],
)
def test_vaisala_faults(reply):
    assert fault(vaisala(reply))


def test_vaisala_status_can_be_waived():
    assert values(vaisala(b"nD = 1.36142\nStatus = OK\n", good_status="")) == [1.36142, None]


def test_vaisala_need_not_send_a_status():
    index, _ = vaisala(b"nD = 1.36142\n")
    assert index.value == 1.36142 and "no status" in index.detail


DMA = {
    b"getid\r": b"serial number: 80000000\rDMA 4500M V1.70.6534.40\rprotocol version: 2.00\r",
    b"finished\r": [b"Measurement %s\r" % s for s in (b"finished", b"not finished", b"finished")],
    b"start\r": b"measurement started\r",
    b"getdatahead\r": b"Density;Specific Gravity;Density Temperature;Density Condition\r",
    b"getdataunit\r": b"g/cm\xfc;-;\xf8C;-\r",
    b"getdata\r": [b"0.998203;1.0;20.001;valid\r", b"0.000892;0.000894;20.001;valid\r"],
}


def test_dma_gives_the_new_result_and_not_one_left_over():
    assert values(play("anton-paar-dma", DMA)[0].measure()) == approx([0.892, 293.151])


def test_dma_columns_are_found_by_header():
    table = {
        b"getdatahead\r": b"Density Temperature;Specific Gravity;Density\r",
        b"getdataunit\r": b"\xf8C;-;kg/m\xfc\r",
        b"getdata\r": b"20.001;0.790000;789.24\r",
    }
    assert values(play("anton-paar-dma", DMA, table)[0].read()) == approx([789.24, 293.151])


def test_dma_refusal():
    meter, _ = play("anton-paar-dma", DMA, {b"start 3\r": b"invalid method\r"}, method=3)
    assert "invalid method" in fault(meter.measure())


def metrohm(variable=b"EP1", after=b"12.3456\r\n", busy=b"Busy;0\r\n"):
    return {
        b"$D\r\n": [b"Ready;0\r\n"] * 3 + [busy] * 2 + [b"Ready;0\r\n"],
        b"$G\r\n": b"OK\r\n",
        b"$Q(%s)\r\n" % variable: [b"9.8765\r\n"] * 2 + [after],
    }


@pytest.mark.parametrize(("model", "variable"), [("titrino", b"EP1"), ("dosimat", b"VOLUME")])
def test_metrohm(model, variable):
    titrator, peer = play(f"metrohm-{model}", metrohm(variable))
    assert values(titrator.measure()) == approx([12.3456e-6])
    assert peer.sent.count(b"$G\r\n") == 1
    assert "last result" in titrator.read()[0].detail


@pytest.mark.parametrize("before", [b"0", b"---", b"9.87654321012"])
def test_metrohm_number_format_is_not_assumed(before):
    table = {b"$Q(EP1)\r\n": [before + b"\r\n"] * 2 + [b"12\r\n"]}
    assert values(play("metrohm-titrino", metrohm(), table)[0].measure()) == approx([12e-6])


def test_metrohm_faults():
    assert "no result" in fault(play("metrohm-titrino", metrohm(after=b"E2\r\n"))[0].measure())
    titrator, _ = play("metrohm-titrino", metrohm(busy=b"Busy;010-119\r\n"))
    assert "burette unit" in fault(titrator.measure())
    table = {b"$D\r\n": b"Ready;0\r\n", b"$L(Acid)\r\n": b"E1\r\n"}
    assert "no method called 'Acid'" in fault(
        play("metrohm-titrino", table, method="Acid")[0].measure()
    )


def test_a_titration_that_never_ran_does_not_give_the_last_result():
    titrator, _ = play("metrohm-titrino", metrohm(after=b"9.8765\r\n", busy=b"Ready;0\r\n"))
    assert "left from before" in fault(titrator.measure())


def test_a_titration_is_not_started_twice_when_its_answer_is_lost():
    table = {
        b"$G\r\n": b"",
        b"$D\r\n": [b"Ready;0\r\n"] * 3 + [b"Busy;0\r\n"] * 4 + [b"Ready;0\r\n"],
    }
    titrator, peer = play("metrohm-titrino", metrohm(), table)
    assert values(titrator.measure()) == approx([12.3456e-6])
    assert peer.sent.count(b"$G\r\n") == 1


@pytest.mark.parametrize(("reply", "millilitres"), [(b"010.200", 0.2), (b"01V=12.34", 12.34)])
def test_si_analytics_removes_the_address(reply, millilitres):
    table = {
        b"01RH\r\n": b"01Ident: TL 7800\r\n",
        b"01RS\r\n": [b"01STATUS:READY\r\n", b"01STATUS:dosing\r\n", b"01Y\r\n01STATUS:READY\r\n"],
        b"01SM\r\n": b"",
        b"01BV\r\n": reply + b"\r\n",
    }
    titrator, _ = play("si-analytics", table)
    assert titrator.connect() == "TL 7800"
    assert values(titrator.measure()) == approx([millilitres * 1e-6])


def mettler(reply):
    return play("mettler-sics", {b"I4\r\n": b'I4 A "123"\r\n', b"S\r\n": reply})[0]


@pytest.mark.parametrize(
    ("reply", "kilograms"),
    [(b"S S     100.00 g\r\n", 0.1), (b"     5.00 g\r\nS S     -12.5 mg\r\n", -12.5e-6)],
)
def test_mettler(reply, kilograms):
    assert values(mettler(reply).read()) == approx([kilograms])


@pytest.mark.parametrize("reply", [b"S D 1.234 g", b"S I", b"S +", b"S -", b"EL", b"S S 12 PCS"])
def test_mettler_has_no_weight(reply):
    assert fault(mettler(reply + b"\r\n").read())


def test_a_weighing_needs_two_weights_that_agree():
    balance = mettler([b"S S     700.00 g\r\n", b"S S     100.00 g\r\n"])
    assert values(balance.measure()) == approx([0.1])


def sartorius(record):
    return play("sartorius-sbi", {b"\x1bx1_\r\n": b"LE2202S\r\n", b"\x1bP\r\n": record + b"\r\n"})[
        0
    ]


@pytest.mark.parametrize(
    ("record", "grams"),
    [(b"+   123.56 g  ", 123.56), (b"N     -   123.56 g  ", -123.56), (b"+  123.5[6]g  ", 123.56)],
)
def test_sartorius(record, grams):
    (reading,) = sartorius(record).read()
    assert (reading.value, reading.resolution) == approx((grams / 1000, 1e-5))


@pytest.mark.parametrize(
    "record",
    [
        b"+   123.56    ",
        b"      High    ",
        b"   Err 054    ",
        b"Stat  +      054 g  ",
        b"      --      ",
    ],
)
def test_sartorius_has_no_weight(record):
    assert fault(sartorius(record).read())


def test_sartorius_notices_a_lost_digit():
    assert sartorius(b"+   13.56 g  ").read()[0].value is None


INDEX = {"quantity": "refractive_index"}


@pytest.mark.parametrize(
    ("line", "settings"),
    [
        (PRM_100 + b"\r", {"field": 1, "separator": ","}),
        (b"\x02001, 1.36142, 20.1\r\n\x04", {"field": 2, "separator": ","}),
        (b"Probe 7;1,36142;20,0\n", {"field": 2, "separator": ";", "decimal_comma": True}),
        (b"Sample 7\r\nT = 20.0\r\nnD = 1.36142\r\n", {"pattern": r"nD = (\S+)"}),
    ],
)
def test_generic_line(line, settings):
    assert values(stream("generic-line", line, **INDEX, **settings).read()) == [1.36142]


def test_generic_line_takes_the_first_press_of_a_print_key():
    meter = stream("generic-line", b"1.3614\r\n", b"1.4\r\n", print_key=True, **INDEX)
    assert values(meter.measure()) == [1.3614]


@pytest.mark.parametrize(
    ("line", "settings", "cause"),
    [
        (b"1,3614", {}, "decimal_comma"),
        (b"1.361", {"decimal_comma": True}, "decimal_comma"),
        (b"1.3614", {"field": 2}, "field"),
        (b"13614", {}, "not a liquid's refractive index"),
        (b"nan", {}, "No refractive index"),
        (b"1.3614 LOW", {"field": 1, "fault_pattern": "LOW|HIGH"}, "It reports '1.3614 LOW'"),
    ],
)
def test_generic_line_says_why_there_is_no_number(line, settings, cause):
    meter, _ = play("generic-line", {b"R\r\n": line + b"\r\n"}, trigger="R", **INDEX, **settings)
    (reading,) = meter.read()
    assert reading.value is None and cause in reading.detail
