"""Seeded link faults thrown at a driver, with every good reading checked against the truth."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from drivers import InstrumentError, Reading, models
from drivers.instrument import RECONNECT_INTERVAL
from simulators.contract.bench import Bench
from simulators.emulators.line import FAULTS

# These alter a reply's bytes, so that with no checksum they can leave another valid reply.
_CORRUPTIONS = {"corrupt", "garbage", "truncate"}
_LONGEST_DELAY = 12.0  # s: beyond the timeout and the quiet time of most drivers together
_LONGEST_CALL = 240.0  # s on the virtual clock; a titration takes a quarter of it


@dataclass
class Outcome:
    faults: int = 0
    corruptions: int = 0
    failed: int = 0  # calls that gave a failed reading or an error
    hung: int = 0
    unrecovered: int = 0
    wrong: list[str] = field(default_factory=list)
    exposed: list[str] = field(default_factory=list)  # wrong through corruption, with no checksum


def run_trial(bench: Bench, faults: int) -> Outcome:
    """Each round strikes one call with one to three faults, and then makes calls with none."""
    outcome, emulator, random = Outcome(), bench.emulator, bench.random
    # Modbus TCP leaves its checksum to the network, and these faults strike above that.
    checksum = models()[bench.instrument.model].checksum and emulator.connection != "tcp"
    calls = calls_of(bench)
    bench.instrument.connect()
    while outcome.faults < faults and not outcome.unrecovered:
        kinds = random.choices(FAULTS, k=random.choice((1, 1, 1, 2, 3)))
        emulator.applied.clear()
        for kind in kinds:
            seconds = random.uniform(0.05, _LONGEST_DELAY)
            emulator.inject(kind, seconds=seconds, after=random.choice((0, 0, 1, 2, 4)))
        # Two more calls follow at once, since a late reply does its harm to the next question.
        for call in (random.choice(calls), random.choice(calls), calls[0]):
            bench.change()
            started = bench.clock.monotonic()
            right = call()
            outcome.hung += bench.clock.monotonic() - started > _LONGEST_CALL
            outcome.failed += right is None
            if right is False:
                corrupted = not checksum and _CORRUPTIONS.intersection(emulator.applied)
                story = f"{call.__name__} after {emulator.applied}: {emulator.damaged!r}"
                (outcome.exposed if corrupted else outcome.wrong).append(story)
        emulator.clear_faults()
        outcome.faults += len(emulator.applied)
        outcome.corruptions += sum(kind in _CORRUPTIONS for kind in emulator.applied)
        bench.clock.sleep(3 * _LONGEST_DELAY + RECONNECT_INTERVAL + 60)
        bench.change()
        outcome.unrecovered += calls[0]() is not True
    return outcome


def calls_of(bench: Bench) -> list[Callable[[], bool | None]]:
    """Each gives True if it was right, False if it was wrong, and None if it owned to failing."""
    instrument, wiring, random = bench.instrument, bench.wiring, bench.random

    def judge(readings: list[Reading]) -> bool | None:
        if not all(bench.is_true(reading) for reading in readings if reading.value is not None):
            return False
        return all(reading.value is not None for reading in readings) or None

    def measure() -> bool | None:
        return judge(instrument.measure())

    def read() -> bool | None:
        return judge(instrument.read())

    def confirmed(command: Callable[[], None], holds: Callable[[], bool]) -> bool | None:
        cuts = bench.emulator.applied.count("power")
        try:
            command()
        except InstrumentError:
            return None
        # A power cut just after the read-back undoes a command that was truly confirmed.
        return holds() or (None if bench.emulator.applied.count("power") > cuts else False)

    def set_temperature() -> bool | None:
        kelvin, heater = random.uniform(290, 400), wiring.heater
        return confirmed(
            lambda: instrument.set_temperature(kelvin),
            lambda: heater.mode == "temperature" and abs(heater.setpoint - kelvin) <= 0.051,
        )

    def set_power() -> bool | None:
        power = random.uniform(0.01, 1)
        return confirmed(
            lambda: instrument.set_power(power),
            lambda: wiring.heater.mode == "power" and abs(wiring.heater.power - power) <= 5.1e-4,
        )

    def heat_off() -> bool | None:
        return confirmed(instrument.heat_off, lambda: wiring.heater.mode == "off")

    def set_pressure() -> bool | None:
        pascal, control = random.uniform(5e3, 1e5), wiring.pressure
        return confirmed(
            lambda: instrument.set_pressure(pascal),
            lambda: control.mode == "control" and abs(control.setpoint - pascal) <= 50.1,
        )

    def pressure_off() -> bool | None:
        return confirmed(instrument.pressure_off, lambda: wiring.pressure.mode == "off")

    def vent() -> bool | None:
        return confirmed(instrument.vent, lambda: wiring.pressure.mode == "vent")

    def set_switch() -> bool | None:
        on = not wiring.switch.on
        return confirmed(lambda: instrument.set_switch(on), lambda: wiring.switch.on == on)

    by_ability = {
        "set_temperature": [set_temperature, heat_off],
        "set_power": [set_power, heat_off],
        "set_pressure": [set_pressure, pressure_off],
        "vent": [vent],
        "switch": [set_switch],
    }
    calls = [measure] if "measure" in instrument.abilities else [measure, read]
    return calls + [
        call for ability in instrument.abilities for call in by_ability.get(ability, ())
    ]
