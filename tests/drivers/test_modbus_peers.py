"""Our Modbus drivers against pymodbus's server, and our emulators against minimalmodbus."""

import asyncio
import struct
import threading
import time
from contextlib import contextmanager

import minimalmodbus
import pytest
import serial
from pymodbus import FramerType
from pymodbus.client import ModbusTcpClient
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice
from pytest import approx

from drivers import Ports
from simulators.emulators import Wiring, make_emulator
from simulators.serving import Server

FRAMERS = {"rtu": FramerType.RTU, "ascii": FramerType.ASCII, "tcp": FramerType.SOCKET}


def words(value):
    return list(struct.unpack(">2H", struct.pack(">f", value)))


@contextmanager
def pymodbus_server(protocol, registers, coil_is_input=False):
    """Gives the port's URL, and a function that reads holding registers with pymodbus's client."""

    async def mirror_coil(function, start, address, count, current, written):
        # A Delta's run bit is written with function 5 and read with 2: it is one table.
        if coil_is_input and function == 5 and written:
            state["run"] = int(written[0])
        if coil_is_input and function == 2:
            current[:] = [0xFFFF * state["run"]] * len(current)

    def block():
        return [
            SimData(at, values=values, datatype=DataType.REGISTERS)
            for at, values in registers.items()
        ]

    async def start():
        bits = [[SimData(0, count=200, values=0, datatype=DataType.BITS)] for _ in range(2)]
        device = SimDevice(1, (*bits, block(), block()), action=mirror_coil)
        server = ModbusTcpServer(device, framer=FRAMERS[protocol], address=("127.0.0.1", 0))
        await server.serve_forever(background=True)
        return server

    state, loop = {"run": 0}, asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    server = asyncio.run_coroutine_threadsafe(start(), loop).result(20)
    number = server.transport.sockets[0].getsockname()[1]
    try:
        with ModbusTcpClient("127.0.0.1", port=number, framer=FRAMERS[protocol]) as client:
            yield (
                f"socket://127.0.0.1:{number}",
                lambda at, count=1: client.read_holding_registers(at, count=count).registers,
            )
    finally:
        asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result(20)
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


def test_eurotherm_driver():
    floats = words(-12.3) + words(20.0) + words(42.0)
    registers = {1: [0xFF85, 200, 420], 75: [0], 122: [0x2480], 273: [1], 0x8002: floats}
    with pymodbus_server("rtu", registers) as (port, peek), Ports() as ports:
        controller = ports.open("eurotherm-modbus", port)
        assert [reading.value for reading in controller.read()] == approx([260.85, 0.42])
        controller.set_temperature(351.45)
        assert (peek(0x8004, 2), peek(273)) == ([0x429C, 0x999A], [0])
        controller.heat_off()
        assert (peek(3), peek(273)) == ([0], [1])


@pytest.mark.parametrize("protocol", ["rtu", "ascii"])
def test_delta_driver(protocol):
    registers = {0x1000: [246, 200, 4000, 0]}
    with pymodbus_server(protocol, registers, True) as (port, peek), Ports() as ports:
        controller = ports.open("delta-dtb", port, {"protocol": protocol})
        assert controller.read()[0].value == approx(297.75)
        controller.set_temperature(337.45)
        assert peek(0x1001) == [643]
        controller.heat_off()


@pytest.mark.parametrize("protocol", FRAMERS)
def test_generic_driver(protocol):
    registers = {8: words(1.36142)[::-1], 16: [0]}
    with pymodbus_server(protocol, registers) as (port, peek), Ports() as ports:

        def generic(**settings):
            return ports.open("generic-modbus", port, {"protocol": protocol, **settings})

        index = {"quantity": "refractive_index", "type": "float32", "word_order": "low-first"}
        assert generic(register=8, table="input", **index).read()[0].value == approx(1.36142)
        assert "bad address" in generic(register=900, **index).read()[0].detail
        generic(quantity="power", unit="%", scale=0.01, register=16, writable=True).set_power(
            0.6435
        )
        assert peek(16) == [6435]
        valve = generic(quantity="switch", table="coil", register=3, writable=True)
        valve.set_switch(True)
        assert valve.read()[0].value == 1


@contextmanager
def minimalmodbus_client(model, **settings):
    wiring = Wiring(lambda _: 260.85)
    emulator = make_emulator(model, wiring, time.monotonic, settings)
    with Server(emulator) as server, serial.serial_for_url(server.port, timeout=2) as port:
        client = minimalmodbus.Instrument(port, 1, settings.get("protocol", "rtu"))
        yield client, wiring


def test_eurotherm_emulator():
    with minimalmodbus_client("eurotherm-modbus") as (client, wiring):
        assert client.read_register(1, 1, signed=True) == -12.3
        assert client.read_float(0x8002, functioncode=4) == approx(-12.3)
        client.write_float(0x8004, 78.3)
        client.write_register(273, 0, functioncode=6)
        assert (wiring.heater.mode, wiring.heater.setpoint) == ("temperature", approx(351.45))
        with pytest.raises(minimalmodbus.IllegalRequestError, match="address"):
            client.write_register(0x8004, 1, functioncode=6)


@pytest.mark.parametrize("protocol", ["rtu", "ascii"])
def test_delta_emulator(protocol):
    with minimalmodbus_client("delta-dtb", protocol=protocol) as (client, wiring):
        assert client.read_register(0x1000, 1, signed=True) == -12.3
        client.write_register(0x1001, 643, functioncode=6)
        client.write_bit(0x0814, 1)
        assert client.read_bit(0x0814) == 1
        assert wiring.heater.setpoint == approx(337.45)


def test_generic_emulator():
    settings = {"quantity": "power", "unit": "%", "register": 4, "type": "float32"}
    with minimalmodbus_client(
        "generic-modbus", writable=True, word_order="low-first", **settings
    ) as (client, wiring):
        client.write_float(4, 37.5, byteorder=minimalmodbus.BYTEORDER_LITTLE_SWAP)
        assert wiring.heater.power == 0.375
        assert client.read_float(4, byteorder=minimalmodbus.BYTEORDER_LITTLE_SWAP) == 37.5
