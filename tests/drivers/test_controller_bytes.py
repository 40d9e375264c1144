"""Temperature controllers and baths against the bytes in their manuals."""

import pytest
from pytest import approx

from drivers import RefusedError, SettingsError
from tests.drivers.transcripts import block, fault, h, play, rtu, values

EUROTHERM = {
    rtu("01 03 0001 0003"): rtu("01 03 06 030F 00C8 0000"),
    rtu("01 03 007A 0001"): rtu("01 03 02 2480"),
    rtu("01 03 004B 0001"): rtu("01 03 02 0000"),
    h("01 03 00 01 00 01 D5 CA"): h("01 03 02 03 0F F8 B0"),
    h("01 03 80 02 00 02 4C 0B"): h("01 03 04 42 9C 99 9A C4 5E"),
    rtu("01 03 8006 0002"): rtu("01 03 04 4248 0000"),
    rtu("01 03 0111 0001"): rtu("01 03 02 0000"),
    rtu("01 03 0114 0001"): rtu("01 03 02 0000"),
}


def test_eurotherm_reads_floats():
    controller, _ = play("eurotherm-modbus", EUROTHERM)
    temperature, power = controller.read()
    assert (temperature.value, temperature.resolution, power.value) == approx((351.45, 0.1, 0.5))


@pytest.mark.parametrize(
    ("reply", "celsius"), [("01 03 02 03 0F F8 B0", 78.3), ("01 03 02 FF 85 38 17", -12.3)]
)
def test_eurotherm_reads_signed_words(reply, celsius):
    table = {h("01 03 00 01 00 01 D5 CA"): h(reply)}
    controller, _ = play("eurotherm-modbus", EUROTHERM, table, decimals=1)
    assert values(controller.read()) == approx([celsius + 273.15])


def test_eurotherm_writes_a_set_point_once():
    write = h("01 06 00 02 03 0F 68 FE")
    table = {write: write, rtu("01 03 0002 0001"): [rtu("01 03 02 00C8"), rtu("01 03 02 030F")]}
    controller, peer = play("eurotherm-modbus", EUROTHERM, table, decimals=1)
    controller.set_temperature(351.45)
    controller.set_temperature(351.46)
    assert peer.sent.count(write) == 1


def test_eurotherm_rounds_a_scaled_value():
    write = rtu("01 06 0002 1923")  # 6435, which truncation would make 6434
    table = {write: write, rtu("01 03 0002 0001"): [rtu("01 03 02 0000"), rtu("01 03 02 1923")]}
    controller, peer = play("eurotherm-modbus", EUROTHERM, table, decimals=2)
    controller.set_temperature(64.35 + 273.15)
    assert write in peer.sent


def test_eurotherm_heat_off_is_manual_with_no_output_read_back():
    manual, zero, output = rtu("01 06 0111 0001"), rtu("01 06 0003 0000"), rtu("01 03 0003 0001")
    table = {
        rtu("01 03 0111 0001"): [rtu("01 03 02 0000"), rtu("01 03 02 0001")],
        manual: manual,
        zero: zero,
        output: [rtu("01 03 02 0000"), rtu("01 03 02 01F4")],
    }
    controller, peer = play("eurotherm-modbus", EUROTHERM, table)
    controller.heat_off()
    assert peer.sent[-4:] == [manual, rtu("01 03 0111 0001"), zero, output]
    with pytest.raises(RefusedError, match="reads back as 500"):
        controller.heat_off()


@pytest.mark.parametrize("statuses", [["0020"], ["0000", "0020"], ["0020", "0000"]])
def test_eurotherm_sensor_break_before_or_after_the_value(statuses):
    table = {rtu("01 03 004B 0001"): [rtu(f"01 03 02 {word}") for word in statuses]}
    assert "sensor break" in fault(play("eurotherm-modbus", EUROTHERM, table)[0].read())


def test_eurotherm_never_guesses_its_scaling():
    table = {h("01 03 80 02 00 02 4C 0B"): h("01 83 02 C0 F1")}
    controller, _ = play("eurotherm-modbus", EUROTHERM, table)
    assert "Set `decimals`" in fault(controller.read())
    swapped = {h("01 03 80 02 00 02 4C 0B"): rtu("01 03 04 999A 429C")}
    assert "783 as a word" in fault(play("eurotherm-modbus", EUROTHERM, swapped)[0].read())


@pytest.mark.parametrize(
    ("word", "swapped"), [("00C3", "0000 419C"), ("004E", "0000 429C"), ("0003", "0000 4040")]
)
def test_eurotherm_float_with_swapped_words_does_not_pass_for_zero(word, swapped):
    table = {
        h("01 03 00 01 00 01 D5 CA"): rtu(f"01 03 02 {word}"),
        h("01 03 80 02 00 02 4C 0B"): rtu(f"01 03 04 {swapped}"),
    }
    assert "as a word" in fault(play("eurotherm-modbus", EUROTHERM, table)[0].read())


def test_eurotherm_learns_its_resolution_only_away_from_zero():
    table = {
        h("01 03 00 01 00 01 D5 CA"): [rtu("01 03 02 0000"), rtu("01 03 02 004E")],
        h("01 03 80 02 00 02 4C 0B"): [rtu("01 03 04 0000 0000"), rtu("01 03 04 429C 0000")],
    }
    controller, _ = play("eurotherm-modbus", EUROTHERM, table)
    assert [controller.read()[0].resolution for _ in range(2)] == [0.0, 1.0]


def test_eurotherm_leaves_the_remote_set_point_of_an_earlier_run():
    local = rtu("01 06 0114 0000")
    table = {
        rtu("01 03 0002 0001"): rtu("01 03 02 030F"),
        rtu("01 03 0114 0001"): [rtu("01 03 02 0001")] * 2 + [rtu("01 03 02 0000")],
        local: local,
    }
    controller, peer = play("eurotherm-modbus", EUROTHERM, table, decimals=1)
    controller.set_temperature(351.45)
    assert local in peer.sent


def test_eurotherm_3200_is_not_known_by_an_undefined_register():
    table = {rtu("01 03 007A 0001"): [rtu("01 03 02 1234"), rtu("01 03 02 8000")] * 2}
    assert play("eurotherm-modbus", EUROTHERM, table)[0].connect() == "Eurotherm"


BISYNCH = {
    b"\x040011II\x05": block("II>2480"),
    b"\x040011sb\x05": block("sb0"),
    b"\x040011mA\x05": block("mA0"),
    b"\x040011OP\x05": block("OP12.5"),
    h("04 30 30 31 31 50 56 05"): h("02 50 56 31 36 2E 34 03 18"),
}
SET_22 = h("04 30 30 31 31 02 53 4C 32 32 2E 30 03 02")


def test_bisynch_reads_and_writes():
    # The check byte of "SL22.0" is STX.
    table = {SET_22: h("06"), b"\x040011SL\x05": [block("SL20.0")] * 2 + [block("SL22.0")]}
    controller, peer = play("eurotherm-bisynch", BISYNCH, table)
    assert values(controller.read()) == approx([289.55, 0.125])
    controller.set_temperature(295.15)
    assert SET_22 in peer.sent


def test_bisynch_explains_a_refusal():
    table = {SET_22: h("15"), b"\x040011SL\x05": block("SL20.0"), b"\x040011EE\x05": block("EE8")}
    with pytest.raises(RefusedError, match="outside its limits"):
        play("eurotherm-bisynch", BISYNCH, table)[0].set_temperature(295.15)


def test_bisynch_keeps_the_temperature_without_the_output():
    controller, _ = play("eurotherm-bisynch", BISYNCH, {b"\x040011OP\x05": h("04")})
    assert values(controller.read()) == [approx(289.55), None]


def test_bisynch_needs_one_of_its_two_sensor_break_flags():
    statuses = [block("SO>0010")] * 2 + [block("SO>0020"), h("04")]
    table = {b"\x040011sb\x05": h("04"), b"\x040011SO\x05": statuses}
    controller, _ = play("eurotherm-bisynch", BISYNCH, table)
    assert controller.read()[0].value == approx(289.55)
    assert "reports: sensor break" in fault(controller.read())
    assert "neither sb nor SO" in fault(controller.read())


def test_bisynch_doubles_each_digit_of_the_address():
    controller, _ = play("eurotherm-bisynch", {b"\x041122II\x05": block("II>2480")}, address=12)
    assert controller.connect() == "Eurotherm 2480"


HUBER = {
    b"{M1B****\r\n": b"{S1B0001\r\n",
    b"{M1C****\r\n": b"{S1C0000\r\n",
    b"{M0A****\r\n": b"{S0A0003\r\n",
    b"{M30****\r\n": b"{S30F060\r\n",
    b"{M31****\r\n": b"{S314E20\r\n",
}


@pytest.mark.parametrize(("word", "celsius"), [(b"1010", 41.12), (b"FFCC", -0.52), (b"9C40", 400)])
def test_huber_reads(word, celsius):
    bath, _ = play("huber", HUBER, {b"{M01****\r\n": b"{S01" + word + b"\r\n"})
    assert values(bath.read()) == approx([celsius + 273.15])


@pytest.mark.parametrize("word", [b"C504", b"7FFF"])
def test_huber_special_values_are_no_temperature(word):
    bath, _ = play("huber", HUBER, {b"{M07****\r\n": b"{S07" + word + b"\r\n"}, sensor="process")
    assert "absent" in fault(bath.read())


def test_huber_unknown_address_is_no_serial_number():
    table = {b"{M1B****\r\n": b"{S1B7FFF\r\n", b"{M1C****\r\n": b"{S1C7FFF\r\n"}
    assert play("huber", table)[0].connect() == "Huber"


def test_huber_sets_starts_and_arms_its_watchdog():
    table = {
        b"{M00****\r\n": [b"{S00FFCC\r\n", b"{S0007D0\r\n"],
        b"{M0007D0\r\n": b"{S0007D0\r\n",
        b"{M140001\r\n": b"{S140001\r\n",
        b"{M40003C\r\n": [b"{S40003C\r\n", b"{S407FFF\r\n"],
    }
    bath, peer = play("huber", HUBER, table)
    bath.set_temperature(293.15)
    assert peer.sent[-3:] == [b"{M0007D0\r\n", b"{M00****\r\n", b"{M140001\r\n"]
    bath.feed_watchdog(60)
    with pytest.raises(RefusedError, match="no watchdog"):
        bath.feed_watchdog(60)
    with pytest.raises(RefusedError, match="-40 to 200"):
        bath.set_temperature(500.0)


JULABO = {
    b"version\r": b"JULABO CRYOCOMPACT CF31 VERSION 5.0\r\n",
    b"in_pv_00\r": b"\x1115.5\x13\n",
    b"status\r": b"03 REMOTE START\r\n",
    b"in_sp_00\r": [b"20.0\r\n", b"20.0\r\n", b"55.5\r\n"],
    b"in_mode_05\r": [b"0\r\n", b"1\r\n"],
    b"out_sp_00 55.5\r": b"",
    b"out_mode_05 1\r": b"",
}


@pytest.mark.parametrize("case", ["lower", "upper"])
def test_julabo(case):
    table = {getattr(request, case)(): reply for request, reply in JULABO.items()}
    bath, peer = play("julabo", table, case=case)
    assert values(bath.read()) == approx([288.65])
    bath.set_temperature(328.65)
    assert {b"out_sp_00 55.5\r", b"out_mode_05 1\r"} <= {request.lower() for request in peer.sent}


def test_julabo_status_codes():
    assert "-14" in fault(play("julabo", JULABO, {b"status\r": b"-14 TOO HOT\r\n"})[0].read())
    warned, _ = play("julabo", JULABO, {b"status\r": b"-40 LEVEL WARNING\r\n"})
    assert values(warned.read()) == approx([288.65])
    table = {b"status\r": b"-09 NOT ALLOWED\r\n", b"in_sp_00\r": b"20.0\r\n"}
    with pytest.raises(RefusedError, match="remote control"):
        play("julabo", JULABO, table)[0].set_temperature(328.65)


def test_julabo_code_that_is_not_documented_is_a_fault():
    assert "-12" in fault(play("julabo", JULABO, {b"status\r": b"-12 ALARM\r\n"})[0].read())


def test_julabo_complaint_about_a_command_does_not_hide_an_alarm():
    table = {b"status\r": [b"-08 INVALID COMMAND\r\n", b"-05 WORKING SENSOR ALARM\r\n"]}
    assert "-05" in fault(play("julabo", JULABO, table)[0].read())


LAUDA = {
    b"TYPE\r\n": b"MC\r\n",
    b"IN_PV_00\r\n": b"-012.50\r\n",
    b"STATUS\r\n": b"0\r\n",
    b"IN_SP_00\r\n": [b"020.00\r\n", b"030.50\r\n"],
    b"OUT_SP_00_30.50\r\n": b"OK\r\n",
    b"START\r\n": b"OK\r\n",
    b"IN_MODE_02\r\n": b"ERR_3\r\n",
}


def test_lauda():
    bath, peer = play("lauda", LAUDA)
    assert values(bath.read()) == approx([260.65])
    bath.set_temperature(303.65)
    assert {b"OUT_SP_00_30.50\r\n", b"START\r\n"} <= set(peer.sent)
    table = {b"OUT_SP_00_30.50\r\n": b"ERR_6\r\n", b"IN_SP_00\r\n": b"020.00\r\n"}
    with pytest.raises(RefusedError, match="value not allowed"):
        play("lauda", LAUDA, table)[0].set_temperature(303.65)


DELTA_PV = h("01 03 10 00 00 01 80 CA")
DELTA = {rtu("01 03 1000 0004"): rtu("01 03 08 00F6 00F6 0FA0 FF38")}


@pytest.mark.parametrize("model", ["delta-dtb", "omega-cn7500"])
def test_delta_recorded_bytes(model):
    run = h("01 05 08 14 FF 00 CE 5E")
    table = {
        DELTA_PV: h("01 03 02 00 F6 38 02"),
        rtu("01 03 1001 0001"): rtu("01 03 02 00F6"),
        rtu("01 03 1002 0002"): rtu("01 03 04 0FA0 FF38"),
        rtu("01 02 0814 0001"): [rtu("01 02 01 00"), rtu("01 02 01 01")],
        run: run,
    }
    controller, peer = play(model, DELTA, table)
    assert values(controller.read()) == approx([297.75])
    controller.set_temperature(297.75)
    assert run in peer.sent


@pytest.mark.parametrize("word", ["8002", "8003", "8004", "8006", "8007"])
def test_delta_faults_arrive_as_the_value(word):
    controller, _ = play("delta-dtb", DELTA, {DELTA_PV: rtu(f"01 03 02 {word}")}, negative=True)
    assert "It reports" in fault(controller.read())


def test_delta_negative_values_need_consent():
    table = {DELTA_PV: rtu("01 03 02 FF85")}
    assert "-12.3" in fault(play("delta-dtb", DELTA, table)[0].read())
    assert values(play("delta-dtb", DELTA, table, negative=True)[0].read()) == approx([260.85])


def test_generic_modbus_ascii():
    table = {b":010310000002EA\r\n": b":010304000000F602\r\n"}
    settings = {"register": "0x1000", "type": "int32", "scale": 0.1, "protocol": "ascii"}
    meter, _ = play("generic-modbus", table, quantity="temperature", unit="°C", **settings)
    assert values(meter.read()) == approx([297.75])


def test_generic_modbus_word_order_and_fault_values():
    request = h("01 03 80 02 00 02 4C 0B")
    settings = {"quantity": "temperature", "unit": "C", "register": 0x8002, "type": "float32"}
    high, _ = play("generic-modbus", {request: h("01 03 04 42 9C 99 9A C4 5E")}, **settings)
    low, _ = play(
        "generic-modbus", {request: rtu("01 03 04 999A 429C")}, word_order="low-first", **settings
    )
    assert values(high.read() + low.read()) == approx([351.45, 351.45])
    for word, faults in (("7FC0 0000", []), ("C479 C000", [-999])):
        table = {request: rtu(f"01 03 04 {word}")}
        assert fault(play("generic-modbus", table, fault_values=faults, **settings)[0].read())
    with pytest.raises(SettingsError, match="only the quantities power and switch"):
        play("generic-modbus", writable=True, **settings)
