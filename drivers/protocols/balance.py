"""What balances share: a weighing is used once, so no later reading would show up a bad one."""

from __future__ import annotations

from drivers.protocols.text import TextDriver
from drivers.reading import Reading


class Balance(TextDriver):
    quantities = ("mass",)
    abilities = ("measure",)
    reply_end = rb"\r\n"
    timeout = 2.0
    measure_timeout = 30.0

    def weigh(self) -> Reading | None:
        """None while the weight is not stable."""
        raise NotImplementedError

    def read(self) -> list[Reading]:
        return [self.weigh() or self.fault("mass", "It is busy, or the weight is not stable.")]

    def collect(self) -> list[Reading] | None:
        """Two stable weights that agree, in place of the checksum that these protocols lack."""
        first, second = self.weigh(), self.weigh()
        if first is None or second is None or first.value is None or second.value is None:
            return None
        agree = abs(first.value - second.value) < 2.5 * first.resolution
        return [second] if agree and first.resolution == second.resolution else None
