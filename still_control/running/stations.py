"""Carrying out polls and commands, each instrument in its own lane so that none stalls another."""

from __future__ import annotations

import heapq
import itertools
import queue
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Protocol

from drivers import Instrument, InstrumentError, Ports, SystemClock, VirtualClock
from still_control.decisions.campaign import Polled
from still_control.decisions.channels import polled_roles
from still_control.decisions.outputs import Command, Outcome
from still_control.setup.rig import Rig

Job = Callable[[], Any]
DESK = ""  # the lane for arithmetic, which is no instrument's name
SAFE_WITHIN = 15.0  # real seconds for each try at an action of the safe state
_NAP = 0.2  # s; on Windows a longer wait on a queue would hold up Ctrl-C


class Stations(ABC):
    """Whatever a job returns arrives in `inbox`, as do the operator's requests."""

    virtual = False

    def __init__(self, rig: Rig, instruments: Mapping[str, Instrument]) -> None:
        self._rig, self._instruments = rig, instruments
        self._polled = list(dict.fromkeys(role.instrument for role in polled_roles(rig)))
        self.inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._received: list[Any] = []

    @abstractmethod
    def now(self) -> float: ...

    @abstractmethod
    def dispatch(self, lane: str, job: Job, *, polling: bool = False) -> None:
        """A poll is dropped if its lane is still busy with the last one."""

    @abstractmethod
    def wait(self, until: float, *, for_polls: bool = False) -> None:
        """Ends early for a request or an outcome, or `for_polls` when they have all come in."""

    @abstractmethod
    def carry_out(self, jobs: Mapping[str, Job], within: float) -> dict[str, Any]:
        """Drop what is queued, do these, and give the results of those that end in time."""

    @abstractmethod
    def close(self) -> None: ...

    def connect(self) -> dict[str, str | InstrumentError]:
        def identify(instrument: Instrument) -> str | InstrumentError:
            try:
                return instrument.connect()
            except InstrumentError as error:
                return error

        jobs = {name: partial(identify, each) for name, each in self._instruments.items()}
        found = self.carry_out(jobs, within=120.0)
        return {name: found.get(name, InstrumentError("It never answered.")) for name in jobs}

    def poll(self) -> None:
        for name in self._polled:
            self.dispatch(name, partial(self._read, name), polling=True)

    def _read(self, name: str) -> Polled:
        readings = tuple(self._instruments[name].read())
        return Polled(self._time_in(name), name, readings, self._instruments[name].reconnects)

    def _time_in(self, lane: str) -> float:
        return self.now()

    def lane(self, command: Command) -> str:
        return self._rig.roles[command.role].instrument

    def execute(self, command: Command) -> Outcome:
        action = getattr(self._instruments[self.lane(command)], command.action)
        try:
            readings = action() if command.value is None else action(command.value)
        except InstrumentError as error:
            return Outcome(command, str(error))
        return Outcome(command, readings=tuple(readings or ()))

    def insist(self, command: Command) -> str:
        """Carry a command out now, in place of whatever is queued. Gives why it failed, or ""."""
        lane, job = self.lane(command), partial(self.execute, command)
        for _ in range(2):
            try:
                outcome = self.carry_out({lane: job}, SAFE_WITHIN).get(lane)
            except Exception as error:  # a faulty driver must not stop the next action
                outcome = error
            if isinstance(outcome, Outcome) and not outcome.error:
                return ""
        return outcome.error if isinstance(outcome, Outcome) else str(outcome or "No answer.")

    def collect(self) -> list[Any]:
        while not self.inbox.empty():
            self._received.append(self.inbox.get())
        received, self._received = self._received, []
        return received

    def _listen(self, seconds: float) -> Any:
        """Wait in real time for one item, or None."""
        try:
            self._received.append(self.inbox.get(timeout=min(max(seconds, 0.0), _NAP)))
        except queue.Empty:
            return None
        return self._received[-1]


def _in_use(rig: Rig) -> list[str]:
    return list(dict.fromkeys(role.instrument for role in rig.roles.values() if not role.typed))


class RealStations(Stations):
    """Real ports and real time, with a thread for each lane. A shared port has its own lock."""

    def __init__(self, rig: Rig, start: float = 0.0) -> None:
        self._clock = SystemClock(rig.simulator.speed if rig.simulator else 1.0)
        self._origin = self._clock.monotonic() - start
        self._ports = Ports(self._clock)
        super().__init__(rig, {n: rig.instruments[n].open(self._ports) for n in _in_use(rig)})
        self._lanes: dict[str, queue.SimpleQueue[tuple[int, Job, Any] | None]] = {}
        self._polling: set[str] = set()
        self._epoch = 0  # jobs of an earlier one are dropped

    def now(self) -> float:
        return self._clock.monotonic() - self._origin

    def connect(self) -> dict[str, str | InstrumentError]:
        """The run's clock stands still meanwhile."""
        before = self.now()
        found = super().connect()
        self._origin += self.now() - before
        return found

    def _queue(self, lane: str, job: Job, deliver: Callable[[Any], None]) -> None:
        if lane not in self._lanes:
            self._lanes[lane] = queue.SimpleQueue()
            threading.Thread(target=self._work, args=(lane,), name=lane, daemon=True).start()
        self._lanes[lane].put((self._epoch, job, deliver))

    def _work(self, lane: str) -> None:
        while entry := self._lanes[lane].get():
            epoch, job, deliver = entry
            if epoch == self._epoch:
                try:
                    result = job()
                except Exception as error:  # the runner raises it, and makes the still safe
                    result = error
                deliver(result)

    def dispatch(self, lane: str, job: Job, *, polling: bool = False) -> None:
        def deliver_poll(result: Any) -> None:
            self._polling.discard(lane)
            self.inbox.put(result)

        if not polling:
            self._queue(lane, job, self.inbox.put)
        elif lane not in self._polling:
            self._polling.add(lane)
            self._queue(lane, job, deliver_poll)

    def wait(self, until: float, *, for_polls: bool = False) -> None:
        while (left := until - self.now()) > 0 and (self._polling or not for_polls):
            item = self._listen(left / self._clock.speed)
            if item is not None and not isinstance(item, Polled):
                return

    def carry_out(self, jobs: Mapping[str, Job], within: float) -> dict[str, Any]:
        self._epoch += 1
        results: dict[str, Any] = {}
        arrivals = threading.Semaphore(0)

        def deliver(lane: str, result: Any) -> None:
            results[lane] = result
            arrivals.release()

        for lane, job in jobs.items():
            self._queue(lane, job, partial(deliver, lane))
        deadline = time.monotonic() + within
        while len(results) < len(jobs) and time.monotonic() < deadline:
            arrivals.acquire(timeout=_NAP)
        return dict(results)

    def close(self) -> None:
        self._epoch += 1
        for lane in self._lanes.values():
            lane.put(None)
        self._ports.close()


class World(Protocol):
    """The simulated side of a run on the virtual clock."""

    @property
    def pace(self) -> float | None:
        """Times real time, or None for as fast as it goes."""

    def peer(self, port: str, now: Callable[[], float]) -> Any: ...

    def advance(self, time: float) -> None: ...


class VirtualStations(Stations):
    """Emulators and a virtual clock, so that a run repeats exactly.

    Each port has a clock of its own, which a job may take ahead of the run's. Its result is held
    back until the run catches up, just as if a thread had been busy with it.
    """

    virtual = True

    def __init__(self, rig: Rig, world: World, start: float = 0.0) -> None:
        self._world, self._now = world, start
        self._clocks: dict[str, VirtualClock] = {}
        self._ports: dict[str, Ports] = {}
        by_port, instruments = {}, {}
        for name in _in_use(rig):
            port = rig.instruments[name].port
            if port not in by_port:
                clock = by_port[port] = VirtualClock(start)
                self._ports[port] = Ports(clock, {port: world.peer(port, clock.monotonic)})
            self._clocks[name] = by_port[port]
            instruments[name] = rig.instruments[name].open(self._ports[port])
        super().__init__(rig, instruments)
        self._due: list[tuple[float, int, Any]] = []
        self._order = itertools.count()
        self._polled_until: dict[str, float] = {}
        self._paced_at = time.monotonic()

    def now(self) -> float:
        return self._now

    def _time_in(self, lane: str) -> float:
        return self._clocks[lane].monotonic() if lane != DESK else self._now

    def _run(self, lane: str, job: Job) -> Any:
        if lane != DESK:
            self._clocks[lane].sleep(self._now - self._time_in(lane))
        return job()

    def dispatch(self, lane: str, job: Job, *, polling: bool = False) -> None:
        if polling and self._polled_until.get(lane, 0.0) > self._now:
            return
        result = self._run(lane, job)
        heapq.heappush(self._due, (self._time_in(lane), next(self._order), result))
        if polling:
            self._polled_until[lane] = self._time_in(lane)

    def wait(self, until: float, *, for_polls: bool = False) -> None:
        if for_polls:
            until = min(until, max(self._polled_until.values(), default=0.0))
        outcomes = (due for due, _, result in self._due if not isinstance(result, Polled))
        until = max(min(until, min(outcomes, default=until)), self._now)
        while (speed := self._world.pace) and self._now < until:
            early = (until - self._now) / speed - (time.monotonic() - self._paced_at)
            if early <= 0:  # a debt of more than a moment is forgiven, not raced through
                self._paced_at = time.monotonic() + max(early, -_NAP)
                break
            if self._listen(early) is not None:
                until = min(until, self._now + (time.monotonic() - self._paced_at) * speed)
                self._paced_at = time.monotonic()
                break
        self._now = until
        if not for_polls:  # nothing looks at the still in that moment
            self._world.advance(until)
        while self._due and self._due[0][0] <= until:
            self._received.append(heapq.heappop(self._due)[2])

    def carry_out(self, jobs: Mapping[str, Job], within: float) -> dict[str, Any]:
        return {lane: self._run(lane, job) for lane, job in jobs.items()}

    def close(self) -> None:
        for ports in self._ports.values():
            ports.close()
