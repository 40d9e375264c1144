"""Protocols made of lines of text."""

from __future__ import annotations

import re
from dataclasses import dataclass

from drivers.driver import Driver
from drivers.errors import LinkError
from drivers.links.link import show_bytes

ANY_LINE_END = rb"[\r\n]"
XON_XOFF = b"\x11\x13"
SCPI_IDENTITY = r"[^,]*[A-Za-z]{2}[^,]*,[ -~]*,[ -~]*"  # maker, model and more


@dataclass(frozen=True, slots=True)
class LineFramer:
    """Frames the first line, which must match `pattern` unless it matches `skip`.

    A damaged line is never trimmed to fit or passed over: what is left of "78.35" can be "8.35".
    """

    pattern: str
    end: bytes = ANY_LINE_END  # a regular expression
    skip: str | None = None
    encoding: str = "latin-1"
    ignore: bytes = b""
    asked: str = ""
    padding: str = " "

    def __call__(self, data: bytes) -> tuple[int, re.Match[str] | None]:
        used = 0
        for end in re.finditer(self.end, data):
            raw = data[used : end.start()].translate(None, self.ignore)
            used = end.end()
            line = raw.decode(self.encoding, "replace").strip(self.padding)
            if not line:
                continue
            if match := re.fullmatch(self.pattern, line, re.ASCII):
                return used, match
            if self.skip is None or not re.fullmatch(self.skip, line, re.DOTALL):
                asked = f" to {self.asked!r}" if self.asked else ""
                raise LinkError(
                    f"Unexpected reply{asked}: {show_bytes(raw)}. Check the model and the serial "
                    "settings."
                )
        return used, None


class TextDriver(Driver):
    """A driver whose commands and replies are lines."""

    terminator: bytes = b"\r\n"  # sent after each command
    reply_end: bytes = ANY_LINE_END  # a regular expression
    encoding: str = "latin-1"
    ignore: bytes = b""  # bytes that may turn up anywhere, and mean nothing
    padding: str = " "  # characters that mean nothing at either end of a line

    def tell(self, command: str) -> None:
        """Send a command that has no reply. Follow it with a question that confirms it."""
        self.link.send(command.encode(self.encoding) + self.terminator, self.pause)

    def ask(
        self, command: str, pattern: str, *, skip: str | None = None, timeout: float | None = None
    ) -> re.Match[str]:
        """The reply, which must match `pattern` whole. Lines that match `skip` are passed over."""
        request = command.encode(self.encoding) + self.terminator
        return self.exchange(request, self._framer(pattern, skip, command), timeout)

    def synchronize(self, command: str, pattern: str) -> re.Match[str]:
        """Ask, and pass over every line until one matches. This is how `identify` asks."""
        return self.ask(command, pattern, skip=".*")

    def listen(self, pattern: str, *, skip: str | None = None) -> re.Match[str]:
        """The next line, with nothing sent."""
        return self.link.receive(self._framer(pattern, skip), self.settings["timeout"])

    def next_record(self, pattern: str, *, newest: bool = True) -> re.Match[str]:
        """From an instrument that sends unasked: a line that it began after this call.

        The first line to arrive may be partial, or held up on the way with others behind it.
        `newest` takes the last of several that arrive together.
        """
        self.link.flush()
        self.link.receive(self._rest_of_line, self.settings["timeout"])
        if re.split(self.reply_end, self.link.flush())[-1]:
            self.link.receive(self._rest_of_line, self.settings["timeout"])
        record = self.listen(pattern)
        while newest and any(map(bytes.strip, re.split(self.reply_end, self.link.pending)[:-1])):
            record = self.listen(pattern)
        return record

    def _rest_of_line(self, data: bytes) -> tuple[int, bool | None]:
        end = re.search(self.reply_end, data)
        return (end.end(), True) if end else (0, None)

    def _framer(self, pattern: str, skip: str | None, asked: str = "") -> LineFramer:
        return LineFramer(
            pattern, self.reply_end, skip, self.encoding, self.ignore, asked, self.padding
        )
