"""Eurotherm 2000 series on EI-Bisynch (handbook HA026230, chapter 4)."""

from __future__ import annotations

import re
from functools import partial, reduce
from operator import xor

from drivers.driver import Driver, confirm, move_setpoint
from drivers.errors import FaultError, LinkError, RefusedError
from drivers.links.link import show_bytes
from drivers.links.transport import SerialSettings
from drivers.protocols.eurotherm import read_output
from drivers.reading import Reading
from drivers.settings import DISPLAY_UNIT, Setting
from drivers.units import find_unit, last_digit

STX, ETX, EOT, ENQ, ACK, NAK = b"\x02", b"\x03", b"\x04", b"\x05", b"\x06", b"\x15"
_DISPLAYED = r" *([-+]?\d{1,5}\.?\d{0,3}) *"
_HEX_WORD = r">([0-9A-Fa-f]{1,4})"
_SENSOR_BREAK = 1 << 5  # in the status word


def _block_check(body: bytes) -> bytes:
    return bytes([reduce(xor, body)])


def find_value(mnemonic: bytes, data: bytes) -> tuple[int, bytes | None]:
    """The check byte can be any byte at all, so a frame ends exactly one byte after ETX."""
    if data == EOT:
        raise RefusedError(f"It has no parameter {mnemonic.decode()}.")
    frame = re.search(STX + b"(" + mnemonic + b"([ -~]*)" + ETX + b")(.)", data, re.DOTALL)
    if frame is None:
        return 0, None
    if frame[3] != _block_check(frame[1]):
        raise LinkError(f"A reply failed its block check: {show_bytes(frame[0])}.")
    return frame.end(), frame[2]


def _find_acknowledgement(data: bytes) -> tuple[int, bool | None]:
    return (len(data), data.endswith(ACK)) if data.endswith((ACK, NAK)) else (0, None)


class EurothermBisynch(Driver):
    title = "Eurotherm 2000-series controller (EI-Bisynch)"
    serial = SerialSettings(9600, "7E1")
    quantities = ("temperature", "power")
    abilities = ("set_temperature", "set_power")
    options = (Setting("address", 1, "Instrument address.", limits=(0, 99)), DISPLAY_UNIT)
    checksum = True
    wear_limited = True
    pause = 0.02  # it misses a request sent while its check byte is still going out
    quiet_time = 1.0  # replies carry no address, so on a shared line only silence parts them

    def identify(self) -> str:
        return f"Eurotherm {self._get('II', _HEX_WORD)}"

    def probe(self) -> object:
        return self._get("PV")

    def read(self) -> list[Reading]:
        try:
            self._require_sensor()
            temperature = self.reading("temperature", self._get("PV"), self.settings["unit"])
            self._require_sensor()
        except FaultError as fault:
            temperature = self.fault("temperature", str(fault))
        return [temperature, read_output(self, lambda: self._get("OP"))]

    def set_temperature(self, kelvin: float) -> None:
        step = last_digit(self._get("SL"))
        wanted = find_unit(self.settings["unit"], "temperature").from_si(kelvin)
        move_setpoint(
            round(wanted / step) * step,
            lambda: float(self._get("SL")),
            lambda value: self._put("SL", f"{value:.{len(f'{step:g}'[2:])}f}"),
            step,
        )
        self._manual(False)

    def set_power(self, fraction: float) -> None:
        self._manual(True)
        percent = round(100 * fraction, 1)
        self._put("OP", f"{percent:.1f}")
        found = self._get("OP")
        confirm("The output in %", percent, float(found), last_digit(found))

    def _require_sensor(self) -> None:
        """What it shows during a sensor break is undefined, so one of the two flags is needed."""
        broken = self.optional.ask("sb", lambda: float(self._get("sb")))
        if broken is None:
            try:
                broken = int(self._get("SO", _HEX_WORD), 16) & _SENSOR_BREAK
            except RefusedError as refusal:
                raise FaultError(
                    "It has neither sb nor SO, so a sensor break could pass for a temperature."
                ) from refusal
        if broken:
            raise FaultError("It reports: sensor break.")

    def _manual(self, on: bool) -> None:
        if float(self._get("mA")) != on:
            self._put("mA", str(int(on)))
            confirm("Manual mode", on, float(self._get("mA")))

    def _address(self) -> bytes:
        return EOT + "".join(2 * digit for digit in f"{self.settings['address']:02d}").encode()

    def _get(self, mnemonic: str, pattern: str = _DISPLAYED) -> str:
        name = mnemonic.encode()
        text = self.exchange(self._address() + name + ENQ, partial(find_value, name)).decode()
        if not (match := re.fullmatch(pattern, text)):
            raise FaultError(f"It shows {text!r} for {mnemonic}.")
        return match[1]

    def _put(self, mnemonic: str, text: str) -> None:
        body = (mnemonic + text).encode() + ETX
        request = self._address() + STX + body + _block_check(body)
        if not self.exchange(request, _find_acknowledgement):
            code = int(self._get("EE", r">?([0-9A-Fa-f]{1,4})\.?"), 16)
            if code in (0, 7):
                raise LinkError(f"{mnemonic} = {text}, or its answer, was damaged on the way.")
            why = {1: "no such parameter", 2: "it is read-only", 8: "outside its limits"}
            raise RefusedError(f"It refused {mnemonic} = {text}: {why.get(code, f'error {code}')}.")
