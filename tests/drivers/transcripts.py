"""A peer that plays literal bytes, for tests that a reader can compare with the manuals."""

import math

import minimalmodbus

from drivers import Ports, VirtualClock

h = bytes.fromhex


def rtu(text):
    """A Modbus frame that no manual prints, with its CRC from another library."""
    return h(text) + minimalmodbus._calculate_crc(h(text))


def block(text):
    """An EI-Bisynch reply."""
    check = 3
    for byte in text.encode():
        check ^= byte
    return b"\x02" + text.encode() + bytes([3, check])


class Transcript:
    """Answers the listed requests, and no others. A list of replies is played in turn."""

    def __init__(self, *tables):
        self.replies = {
            request: list(reply) if isinstance(reply, list) else [reply]
            for table in tables
            for request, reply in table.items()
        }
        self.sent = []
        self.waiting = b""

    def open(self):
        pass

    def write(self, data):
        assert data in self.replies, f"not in the transcript: {data!r} ({data.hex(' ')})"
        self.sent.append(data)
        replies = self.replies[data]
        self.waiting += replies.pop(0) if len(replies) > 1 else replies[0]

    def read(self):
        data, self.waiting = self.waiting, b""
        return data

    def due_in(self):
        return 0.0 if self.waiting else math.inf


class Stream:
    """Sends the chunks unasked, one a second, over and over."""

    def __init__(self, clock, *chunks):
        self.clock, self.chunks, self.count = clock, chunks, 0

    def open(self):
        pass

    def read(self):
        if self.due_in() > 0:
            return b""
        self.count += 1
        return self.chunks[(self.count - 1) % len(self.chunks)]

    def due_in(self):
        return self.count + 1 - self.clock.monotonic()


def play(model, *tables, **settings):
    peer = Transcript(*tables)
    return Ports(VirtualClock(), {"port": peer}).open(model, "port", settings), peer


def stream(model, *chunks, **settings):
    clock = VirtualClock()
    return Ports(clock, {"port": Stream(clock, *chunks)}).open(model, "port", settings)


def values(readings):
    return [reading.value for reading in readings]


def fault(readings):
    """The detail of a main reading that the instrument itself failed."""
    assert (readings[0].value, readings[0].quality) == (None, "fault"), readings[0]
    return readings[0].detail
