"""A run in the terminal. The runner has its own thread, so a frozen console cannot stall safety."""

from __future__ import annotations

import math
import queue
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import click

from analysis import AnalysisError
from still_control import Answer, Prompt, Run, Runner, StillError, Update, View
from still_control.running.host import on_termination
from still_control.wording import amount, by_hand, duration
from ui.cli.campaign_output import print_results, run_as_json, shown_path
from ui.cli.output import print_json
from ui.cli.typed_commands import HELP, requests_in

_QUIET = ("answer", "done", "specimen", "set", "target")
_COLOURS = {
    "alarm": "red",
    "refused": "red",
    "warning": "yellow",
    "gap": "yellow",
    "point": "green",
}
STATUS_EVERY = 30.0  # real seconds
TOO_SOON = 2.0  # s; a line this soon after the prompt changed by itself was meant for the last one


def attend(runner: Runner, *, as_json: bool) -> None:
    """Run to the end, then print the results. Raises StillError unless it ended as it should."""
    terminal = _Terminal(runner)
    try:
        with on_termination(runner.stop), ThreadPoolExecutor(1) as pool:
            running = pool.submit(runner.run, terminal.events.put)
            try:
                while not (running.done() and terminal.events.empty()):
                    terminal.take_turn()
            finally:
                runner.stop()
        ending = running.result()
    finally:
        for action in runner.unconfirmed:
            _say(f"\a{by_hand(action)}", fg="white", bg="red", bold=True)
    run = Run.open(runner.path)
    if as_json:
        print_json(run_as_json(run, run.results()))
    else:
        click.echo()
        print_results(run, run.results())
    onward = f"To go on: still-control resume {shown_path(run.path)}"
    if ending.unconfirmed:
        raise StillError("The safe state could not be confirmed. See to the still now.")
    if ending.state == "stopped" and terminal.trouble:
        raise StillError(f"{terminal.trouble} The still is safe. {onward}")
    report = f"For a report: still-control report {shown_path(run.path)} --out report.html"
    _say(f"\n{report if ending.state == 'finished' else onward}")


def _say(text: str, **style: object) -> None:
    with suppress(OSError):  # a closed terminal must not keep the still from its safe state
        click.secho(text, err=True, **style)  # type: ignore[arg-type]


def _lines() -> Iterator[str]:
    """Read below Python's buffer, whose lock a blocked thread would still hold at exit."""
    raw = getattr(getattr(sys.stdin, "buffer", None), "raw", None)
    if raw is None:
        yield from sys.stdin or ()
        return
    pending = b""
    with suppress(OSError, ValueError):
        while chunk := raw.read(4096):
            *whole, pending = (pending + chunk).split(b"\n")
            yield from (line.decode(sys.stdin.encoding, "replace") for line in whole)
    if pending:
        yield pending.decode(sys.stdin.encoding, "replace")


class _Terminal:
    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self.events: queue.SimpleQueue[Update | str | None] = queue.SimpleQueue()
        self.trouble = ""
        self._view: View | None = None
        self._current: Prompt | None = None
        self._answered = self._announced = frozenset[int]()
        self._typed: deque[str] = deque()
        self._at_keyboard = bool(sys.stdin and sys.stdin.isatty())
        self._input_ended = False
        self._switched_at = self._status_at = self._rang_at = -math.inf
        self._activity = ""
        threading.Thread(target=self._read_input, daemon=True).start()
        _say("Type `help` for what you can do. Ctrl-C makes the still safe, and stops.")

    def _read_input(self) -> None:
        for line in _lines():
            self.events.put(line.strip())
        self.events.put(None)

    def take_turn(self) -> None:
        with suppress(queue.Empty):
            match event := self.events.get(timeout=0.1):
                case Update():
                    self._show(event)
                case str():
                    self._typed.append(event)
                case None:
                    self._input_ended = True
        self._choose_prompt()
        try:
            while self._typed and self._take(self._typed[0]):
                self._typed.popleft()
        except (StillError, AnalysisError) as error:
            self._typed.popleft()
            _say(str(error), fg="red")
        if self._input_ended and not self._typed and (prompt := self._current):
            self.trouble = self.trouble or f"Nobody is at the keyboard to answer: {prompt.text}"
            self._runner.stop()

    def _show(self, update: Update) -> None:
        view = self._view = update.view
        for record in update.records:
            if record.text and record.kind not in _QUIET:
                text = f"ALARM: {record.text}" if record.kind == "alarm" else record.text
                _say(f"{duration(record.time):>12}  {text}", fg=_COLOURS.get(record.kind))
        self.trouble = " ".join(alarm.text for alarm in view.alarms) or (
            self.trouble if self._input_ended else ""
        )
        now = time.monotonic()
        if view.alarms and now - self._rang_at > (2 if view.alarms[0].loud else 30):
            self._rang_at = now
            with suppress(OSError):
                click.echo("\a" * self._at_keyboard, err=True, nl=False)
        # While someone may be typing, only news interrupts them.
        due = now - self._status_at > STATUS_EVERY and self._current is None
        if view.readings and view.waiting_for and (due or view.activity != self._activity):
            self._print_status(view)

    def _print_status(self, view: View) -> None:
        self._status_at, self._activity = time.monotonic(), view.activity
        roles = self._runner.experiment.rig.roles
        values = [
            "no reading" if reading.value is None else amount(reading.value, roles[name].quantity)
            for name in ("thermometer", "pressure")
            if (reading := view.readings.get(name))
        ]
        eta = f", about {duration(view.eta)}" if view.eta else ""
        state = f"{', '.join(values)}. Waiting for {view.waiting_for}{eta}"
        _say(f"{duration(view.time):>12}  {view.activity}. {state}", dim=True)

    def _open_prompts(self) -> list[Prompt]:
        prompts = self._view.prompts if self._view else ()
        return [
            prompt
            for prompt in prompts
            if prompt.id not in self._answered
            and (prompt.kind == "alarm" or not self._runner.simulated)
        ]

    def _choose_prompt(self) -> None:
        """The prompt in hand stays there, so that a number never lands on another question."""
        prompts, current = self._open_prompts(), self._current
        alarm = prompts and prompts[0].priority == "alarm"
        if current is not None and current not in (prompts[:1] if alarm else prompts):
            self._current, self._switched_at = None, time.monotonic()
            if current not in prompts:
                _say(f"#{current.id} is no longer asked.", fg="yellow")
        if self._current is None and prompts:
            self._turn_to(prompts[0])
        interrupted = False
        for prompt in prompts:
            if prompt.priority != "bench" and prompt.id not in self._announced:
                self._announced |= {prompt.id}
                _say(f"Waiting: #{prompt.id} {prompt.text} (Type #{prompt.id} to turn to it.)")
                interrupted = True
        if interrupted and self._current:  # the last line must be the one that an answer goes to
            self._turn_to(self._current)

    def _turn_to(self, prompt: Prompt) -> None:
        self._current, self._announced = prompt, self._announced | {prompt.id}
        if prompt.problem:
            _say(prompt.problem, fg="red")
        wanted = f"a number{f', in {prompt.unit}' * bool(prompt.unit)}"
        if prompt.unit is None:
            wanted = "Enter" if prompt.choices == ("done",) else " | ".join(prompt.choices)
        checklist = "".join(f"\n    - {item}" for item in prompt.checklist)
        _say(f"#{prompt.id} {prompt.text} [{wanted}]{checklist}", bold=True)

    def _take(self, line: str) -> bool:
        """False leaves the line waiting, as a piped answer does for its prompt."""
        if line.startswith("#"):
            number, _, line = line[1:].partition(" ")
            chosen = next((p for p in self._open_prompts() if str(p.id) == number), None)
            if chosen is None:
                raise StillError(f"There is no open prompt #{number}. Type `status` to list them.")
            self._turn_to(chosen)
            self._switched_at = -math.inf
            return not line or self._answer(line)
        word = line.casefold()
        if word == "help":
            _say(HELP)
        elif word == "stop":
            self._runner.stop()
        elif word == "status":
            if self._view is None:
                return False
            self._print_status(self._view)
            for prompt in self._open_prompts():
                _say(f"  #{prompt.id} {prompt.text}")
            if self._current:
                self._turn_to(self._current)
        elif (requests := requests_in(line)) is not None:
            for request in requests:
                self._runner.request(request)
        else:
            return self._answer(line)
        return True

    def _answer(self, line: str) -> bool:
        prompt = self._current
        if prompt is None and not self._at_keyboard:
            return False
        if prompt is None:
            raise StillError("Nothing is being asked. Type `help` for what you can do.")
        if self._at_keyboard and time.monotonic() - self._switched_at < TOO_SOON:
            raise StillError(f"The question has just changed, so {line!r} was not used.")
        # Enter says only that a job is done: a second press must not agree to heat.
        start = line.casefold() or "done"
        fits = [choice for choice in prompt.choices if choice.startswith(start)]
        self._runner.request(Answer(prompt.id, fits[0] if len(fits) == 1 else line))
        self._answered, self._current = self._answered | {prompt.id}, None
        self._view = None  # the next view has the follow-up question, if there is one
        return True
