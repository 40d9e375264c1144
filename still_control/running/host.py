"""What a run needs of the computer: to stay awake, and to be told when it must end."""

from __future__ import annotations

import ctypes
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

# SIGHUP is a closed terminal, and SIGBREAK is Ctrl-Break on Windows.
_ENDINGS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")
# Ctrl-Z, or a background job's use of the terminal, would freeze us with the heater on.
_SUSPENSIONS = ("SIGTSTP", "SIGTTIN", "SIGTTOU")
_CTRL_CLOSE_EVENT = 2


@contextmanager
def on_termination(stop: Callable[[], None]) -> Iterator[None]:
    """Call `stop` in place of dying, so that a second Ctrl-C cannot cut the safe state short."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    with _on_console_close(stop), ExitStack() as restore:
        for name in (*_ENDINGS, *_SUSPENSIONS) if on_main_thread else ():
            number = getattr(signal, name, None)
            # One that is ignored, as under nohup, stays ignored.
            if number and signal.getsignal(number) is not signal.SIG_IGN:
                handler = (lambda *_: stop()) if name in _ENDINGS else signal.SIG_IGN
                before = signal.signal(number, handler)
                restore.callback(signal.signal, number, before or signal.SIG_DFL)
        yield


@contextmanager
def _on_console_close(stop: Callable[[], None]) -> Iterator[None]:
    """Windows ends the process when this handler returns, or after 5 s. So it waits for the run.

    A signal handler is no use here: it would run only after the process had been ended.
    """
    if (windows := getattr(ctypes, "windll", None)) is None:
        yield
        return
    ended = threading.Event()

    def handle(event: int) -> bool:
        if event == _CTRL_CLOSE_EVENT:
            stop()
            ended.wait()
        return event == _CTRL_CLOSE_EVENT

    prototype = getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE)(ctypes.c_int, ctypes.c_uint32)
    handler = prototype(handle)
    windows.kernel32.SetConsoleCtrlHandler(handler, True)
    try:
        yield
    finally:
        ended.set()
        windows.kernel32.SetConsoleCtrlHandler(handler, False)


@contextmanager
def kept_awake() -> Iterator[bool]:
    """Gives False where the system offers no way to hold off sleep."""
    from wakepy import keep

    with ExitStack() as stack:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            mode = stack.enter_context(keep.running(on_fail="pass"))
        yield bool(mode.active)
