"""The acquisition loop: poll, decide, command, commit, and only then show."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any, Protocol

from still_control.decisions.campaign import Campaign, Request
from still_control.decisions.outputs import instruction, safe_commands
from still_control.errors import StillError
from still_control.messages import Answer, Ending, Prompt, Update
from still_control.records.entries import Record
from still_control.records.runfile import RunWriter
from still_control.results.review import Reviewer
from still_control.running.host import kept_awake, on_termination
from still_control.running.stations import DESK, Stations
from still_control.running.webhook import Webhook
from still_control.wording import by_hand

Observer = Callable[[Update], None]

BATCH = 0.1  # real seconds between commits on the virtual clock
POLL_GRACE = 1.0  # s that a cycle waits for its slowest instrument


class StandIn(Protocol):
    """A simulated operator, and the state of the still that it works at."""

    def attend(self, prompts: Sequence[Prompt], now: float) -> Sequence[Answer]: ...

    def act(self, prompt: Prompt, answer: str) -> None: ...

    def observe(self, records: Sequence[Record]) -> None: ...

    def checkpoint(self) -> str | None: ...


class Runner:
    """Made by `start_run` or `resume_run`. `request` and `stop` may be called from any thread."""

    def __init__(
        self, campaign: Campaign, stations: Stations, file: RunWriter, stand_in: StandIn | None
    ) -> None:
        self._campaign, self._stations, self._file = campaign, stations, file
        self._journal = campaign.context.journal
        self.experiment, self.path = campaign.context.experiment, file.path
        self._stand_in = stand_in
        self.simulation: Any = stand_in if stations.virtual else None
        self.simulated = stations.virtual or self.experiment.rig.simulator is not None
        self.unconfirmed: tuple[str, ...] = ()
        self._reviewer = Reviewer(self.experiment)
        self._stopping = self._ending = False
        self._taking_requests = threading.Lock()
        self._shown_at = 0.0
        self._passed_on = 0  # how many of the journal's waiting records have been acted on
        url = self.experiment.rig.webhook
        self._webhook = Webhook(url, self.path.name, self._stations.inbox.put) if url else None

    def request(self, request: Request) -> None:
        """Raises StillError once the run is ending. A bad request is logged as "refused"."""
        with self._taking_requests:
            if self._ending:
                raise StillError("The run has ended, so that was not recorded.")
            self._stations.inbox.put(request)

    def stop(self) -> None:
        """End the run in its safe state. It can be resumed."""
        self._stopping = True
        self._stations.inbox.put(False)  # only to wake the loop

    def run(self, observer: Observer = lambda update: None) -> Ending:
        """Block until the run ends. The rig is put in its safe state on every way out.

        `observer` is called on this thread, and the loop waits for it, so it must be quick.
        """
        with ExitStack() as stack:
            stack.enter_context(on_termination(self.stop))
            stack.callback(self._close)
            try:
                if not self._stations.virtual and not stack.enter_context(kept_awake()):
                    self._journal.write(
                        "warning",
                        "This computer cannot be kept awake from here. Turn its sleep off.",
                    )
                self._loop(observer)
            except BaseException as error:
                cause = str(error) or type(error).__name__
                self._end("interrupted", f"The run was interrupted: {cause}")
                with suppress(Exception):  # the disk may be the very cause
                    self._publish(lambda update: None)
                raise
            state = self._campaign.ended = self._campaign.ended or "stopped"
            self._end(state, f"The run {'is finished' if state == 'finished' else 'was stopped'}.")
            self._publish(observer)
            return Ending(state, self._journal.now, self.unconfirmed)

    def _loop(self, observer: Observer) -> None:
        stations, interval = self._stations, self.experiment.rig.poll
        next_poll = stations.now()
        while not (self._stopping or self._campaign.ended):
            if (now := stations.now()) >= next_poll:
                next_poll += interval * ((now - next_poll) // interval + 1)
                stations.poll()
                stations.wait(now + min(POLL_GRACE, interval / 2), for_polls=True)
            if self._stopping:
                return
            self._cycle()
            if not stations.virtual or time.monotonic() - self._shown_at >= self._batch():
                self._publish(observer)
            if not self._campaign.ended:
                stations.wait(next_poll)

    def _batch(self) -> float:
        """A slow simulation shows every cycle, since the next may be seconds away."""
        speed = self.simulation.pace
        return 0.0 if speed and self.experiment.rig.poll / speed > BATCH else BATCH

    def _cycle(self) -> None:
        campaign, stations, stand_in = self._campaign, self._stations, self._stand_in
        now, (inputs, failures) = stations.now(), self._inputs()
        if failures:
            campaign.record_only(now, inputs)
            raise failures[0]
        if stand_in:
            prompts = campaign.prompts()
            if not any(isinstance(item, Answer) for item in inputs):
                inputs += stand_in.attend(prompts, now)
            for answer in (item for item in inputs if isinstance(item, Answer)):
                for prompt in (prompt for prompt in prompts if prompt.id == answer.prompt):
                    stand_in.act(prompt, answer.text)
        for command in campaign.step(now, inputs):
            stations.dispatch(stations.lane(command), partial(stations.execute, command))
        if self.simulation:
            self.simulation.notice(campaign.prompts())
        if notebook := campaign.reviews.request():
            stations.dispatch(DESK, partial(self._reviewer.review_or_explain, notebook))
        self._pass_on_records()

    def _inputs(self) -> tuple[list[Any], list[Exception]]:
        """What has arrived, and apart from it, whatever a lane has raised."""
        inputs, failures = [], []
        for item in self._stations.collect():
            if isinstance(item, Exception):
                failures.append(item)
            elif isinstance(item, str):
                self._journal.write("warning", item)
            elif item:
                inputs.append(item)
        return inputs, failures

    def _pass_on_records(self) -> None:
        """Before the commit, so that an alarm goes out even if the disk has failed."""
        records = self._journal.records[self._passed_on :]
        self._passed_on += len(records)
        if records and self._stand_in:
            self._stand_in.observe(records)
        if self._webhook:
            for record in records:
                self._webhook.send(record)

    def _publish(self, observer: Observer) -> None:
        journal = self._journal
        checkpoint = self._stand_in.checkpoint() if self._stand_in else None
        if journal.readings or journal.records:
            texts = {"checkpoint": checkpoint} if checkpoint else None
            self._file.commit(journal.readings, journal.records, texts)
        readings, records = journal.take()
        self._passed_on, self._shown_at = 0, time.monotonic()
        observer(Update(self._campaign.view(), tuple(readings), tuple(records)))

    def _end(self, state: str, text: str) -> None:
        """Reach the safe state without the decisions, which may be what has failed."""
        rig, outputs = self.experiment.rig, self._campaign.context.outputs
        unconfirmed = []
        if self._campaign.heater_defies_us:
            unconfirmed.append("Cut the heater's power. (It heats while it says that it is off.)")
        commands = safe_commands(rig)
        last = {command.role: command for command in commands}
        for command in commands:
            if rig.roles[command.role].typed:
                problem = "" if outputs.has(last[command.role]) else "It is worked by hand."
            else:
                problem = self._stations.insist(command)
            if problem:
                unconfirmed.append(f"{instruction(rig, command)} ({problem})")
        self.unconfirmed = tuple(unconfirmed)
        with suppress(Exception):
            self._keep_what_has_arrived()
        for action in unconfirmed:
            self._journal.write("alarm", by_hand(action), key="exit", loud=True)
        if not unconfirmed:
            self._journal.write("safe", "The safe state is confirmed.")
        self._journal.write("ended", text, state=state)
        with suppress(Exception):
            self._pass_on_records()

    def _keep_what_has_arrived(self) -> None:
        """Readings and answers that came in with the stop are recorded; no command goes out."""
        with self._taking_requests:
            self._ending = True
        self._campaign.record_only(self._stations.now(), self._inputs()[0])

    def _close(self) -> None:
        with ExitStack() as stack:
            if self._webhook:
                stack.callback(self._webhook.close)
            stack.callback(self._file.close)
            self._stations.close()
