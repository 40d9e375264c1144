"""Telling someone who is away. A slow or failed delivery never holds up the run."""

from __future__ import annotations

import http.client
import json
import threading
import time
import urllib.request
from collections.abc import Callable

from still_control.records.entries import Record

KINDS = ("alarm", "ready", "ended")
TIMEOUT = 10.0  # s
PAUSES = (0.0, 10.0, 60.0)  # s before each try, so that one outlasts a short loss of the network
_HEADERS = {"Content-Type": "application/json", "User-Agent": "still-control"}


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """A redirected POST becomes a GET, which would succeed without its message."""

    def redirect_request(self, *_: object, **__: object) -> None:
        return None


class Webhook:
    def __init__(self, url: str, run: str, on_failure: Callable[[str], None]) -> None:
        self._url, self._run, self._on_failure = url, run, on_failure
        self._sending: list[threading.Thread] = []
        self._closing = threading.Event()

    def send(self, record: Record) -> None:
        if record.kind in KINDS:
            thread = threading.Thread(target=self._post, args=(record,), daemon=True)
            self._sending = [*filter(threading.Thread.is_alive, self._sending), thread]
            thread.start()

    def _post(self, record: Record) -> None:
        # Slack, Teams and Mattermost show "text", and Discord shows "content".
        text = f"{self._run}: {record.text}"
        body = {"event": record.kind, "run": self._run, "time_s": record.time}
        data = json.dumps(body | {"text": text, "content": text}).encode()
        for pause in PAUSES:
            self._closing.wait(pause)
            try:
                request = urllib.request.Request(self._url, data, _HEADERS)
                urllib.request.build_opener(_NoRedirects).open(request, timeout=TIMEOUT).close()
            except (OSError, ValueError, http.client.HTTPException) as error:
                reason = type(error).__name__ if self._url in str(error) else str(error)
            else:
                return
        self._on_failure(f"The webhook did not take a message: {reason}.")

    def close(self) -> None:
        """The tries that are left are made at once."""
        self._closing.set()
        deadline = time.monotonic() + TIMEOUT
        for thread in self._sending:
            thread.join(max(deadline - time.monotonic(), 0.0))
