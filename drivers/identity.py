"""Who is on the line: the instrument that was there before, or one that will not say."""

from __future__ import annotations

import contextlib

from drivers.driver import Driver
from drivers.errors import FaultError, LinkError, NoReplyError, RefusedError, UnansweredError

NAMELESS = "An instrument that gives no identity"


def identify(driver: Driver, known: str | None) -> str:
    """The identity. Raises LinkError if nothing answers, or if it is not the one `known`."""
    named = known not in (None, NAMELESS)
    identity = _ask(driver, must_answer=named)
    if identity == known:
        return identity
    if named:
        raise LinkError(f"{identity!r} answers in place of {known!r}. Were cables swapped?")
    if identity == NAMELESS:  # older firmware, or is nothing there?
        with contextlib.suppress(FaultError, RefusedError, UnansweredError):
            driver.probe()
    # Twice, or a damaged, lost or left-over answer could be remembered as the identity.
    if (again := _ask(driver, must_answer=False)) != identity:
        raise LinkError(f"It named itself {identity!r} and then {again!r}. Check the cable.")
    return identity


def _ask(driver: Driver, *, must_answer: bool) -> str:
    try:
        return driver.identify()
    except (NoReplyError, RefusedError) as error:
        if must_answer:
            raise LinkError(str(error)) from error
        driver.link.hush(driver.settings["quiet_time"])  # only silence parts it from a late reply
        return NAMELESS
