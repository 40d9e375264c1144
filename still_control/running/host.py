"""What a run needs of the computer: to stay awake, and to be told when it must end."""

from __future__ import annotations

import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

# SIGHUP is a closed terminal, and SIGBREAK is Ctrl-Break on Windows.
_ENDINGS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")


@contextmanager
def on_termination(stop: Callable[[], None]) -> Iterator[None]:
    """Call `stop` in place of dying, so that a second Ctrl-C cannot cut the safe state short."""
    with ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in _ENDINGS if hasattr(signal, name)):
                # One that is ignored, as under nohup, stays ignored.
                if signal.getsignal(number) is not signal.SIG_IGN:
                    before = signal.signal(number, lambda *_: stop())
                    restore.callback(signal.signal, number, before or signal.SIG_DFL)
        yield


@contextmanager
def kept_awake() -> Iterator[bool]:
    """Gives False where the system offers no way to hold off sleep."""
    from wakepy import keep

    with ExitStack() as stack:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            mode = stack.enter_context(keep.running(on_fail="pass"))
        yield bool(mode.active)
