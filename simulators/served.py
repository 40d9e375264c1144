"""A simulated still behind real ports, for a run in another process.

The instruments speak their own protocols. The operator listens on one more loopback port, where
each line of JSON gets one in reply.
"""

from __future__ import annotations

import json
import socket
import socketserver
import threading
import tomllib
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict
from typing import Any

import tomli_w

from drivers import SystemClock
from simulators.catalog import find_example
from simulators.serving import Server
from simulators.simulation import Simulation
from still_control import Answer, Prompt, Rig
from still_control.records.entries import Record

LOOPBACK = "127.0.0.1"
_TICK = 0.005  # real seconds between steps of the physics
_LONGEST_LINE = 1 << 20


class ServedStill:
    """Serves until `close`. `rig_text` is the rig file that reaches it."""

    def __init__(
        self, example: str, *, seed: int = 1, speed: float = 1.0, rig: Rig | None = None
    ) -> None:
        rig = rig or Rig.from_text(find_example(example).rig_text)
        self.simulation = Simulation(example, seed, rig, speed)
        self._clock, self._lock = SystemClock(speed), threading.RLock()
        self._origin = self._clock.monotonic()
        self._stopping = threading.Event()
        table = tomllib.loads(rig.text)
        with ExitStack() as stack:
            ports = {}
            for port in dict.fromkeys(spec.port for spec in rig.instruments.values()):
                line = self.simulation.peer(port, self.now)
                ports[port] = stack.enter_context(Server(line, self._lock)).port
            for spec in table.get("instruments", {}).values():
                spec["port"] = ports[spec["port"]]
            desk = stack.enter_context(self._desk())
            threading.Thread(target=desk.serve_forever, args=(0.05,), daemon=True).start()
            stack.callback(desk.shutdown)
            table["simulator"] = {"port": desk.server_address[1], "speed": speed}
            physics = threading.Thread(target=self._run_physics, daemon=True)
            physics.start()
            stack.callback(physics.join)
            stack.callback(self._stopping.set)
            self._resources = stack.pop_all()
        self.rig_text = tomli_w.dumps(table)

    def now(self) -> float:
        return self._clock.monotonic() - self._origin

    def _run_physics(self) -> None:
        while not self._stopping.wait(max(_TICK, min(0.2, 1 / self._clock.speed))):
            with self._lock:
                self.simulation.advance(self.now())

    def _desk(self) -> socketserver.TCPServer:
        reply = self._reply

        class Handler(socketserver.StreamRequestHandler):
            disable_nagle_algorithm = True

            def handle(self) -> None:
                try:
                    while line := self.rfile.readline(_LONGEST_LINE):
                        self.wfile.write(json.dumps(reply(json.loads(line))).encode() + b"\n")
                except (OSError, ValueError, KeyError, TypeError):
                    return  # not one of our runs, or one that has gone

        desk = socketserver.ThreadingTCPServer((LOOPBACK, 0), Handler)
        desk.daemon_threads = True
        return desk

    def _reply(self, message: dict[str, Any]) -> list[dict[str, Any]]:
        with self._lock:
            self.simulation.observe([Record(**record) for record in message.get("records", ())])
            if "answer" in message:
                self.simulation.act(Prompt(**message["prompt"]), message["answer"])
            if "prompts" not in message:
                return []
            prompts = [Prompt(**prompt) for prompt in message["prompts"]]
            return [asdict(answer) for answer in self.simulation.attend(prompts, self.now())]

    def close(self) -> None:
        self._resources.close()

    def __enter__(self) -> ServedStill:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class RemoteOperator:
    """The run's end of the operator's port. If the simulator has gone, nobody answers."""

    def __init__(self, port: int) -> None:
        self._port = port
        self._line: Any = None

    def attend(self, prompts: Sequence[Prompt], now: float) -> list[Answer]:
        listed = [asdict(prompt) for prompt in prompts]
        return [Answer(**answer) for answer in self._send({"prompts": listed})] if listed else []

    def act(self, prompt: Prompt, answer: str) -> None:
        self._send({"prompt": asdict(prompt), "answer": answer})

    def observe(self, records: Sequence[Record]) -> None:
        self._send({"records": [asdict(record) for record in records]})

    def checkpoint(self) -> None:
        return None

    def _send(self, message: dict[str, Any]) -> list[dict[str, Any]]:
        try:
            if self._line is None:
                with socket.create_connection((LOOPBACK, self._port), timeout=5) as connection:
                    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self._line = connection.makefile("rwb")
            self._line.write(json.dumps(message).encode() + b"\n")
            self._line.flush()
            return list(json.loads(self._line.readline(_LONGEST_LINE)))
        except (OSError, ValueError, TypeError):
            self._line = None
            return []
