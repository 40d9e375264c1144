"""What each actuator is meant to be doing, and whether that has been confirmed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from drivers import Reading
from still_control.decisions.journal import Journal
from still_control.decisions.prompts import Prompts, Waiting, advance
from still_control.errors import StillError
from still_control.setup.rig import Rig
from still_control.wording import amount

RETRY = 10.0  # s
REASSERT = 60.0  # s; a valve is not polled, so only this shows a lost link or a power cycle
WATCHDOG = 120.0  # s without a word from us, after which a capable heater stops by itself
UNGUARDED = "If the computer dies, it goes on heating. Fit a hardware cut-out."

Action = Literal[
    "set_temperature",
    "set_power",
    "heat_off",
    "set_pressure",
    "pressure_off",
    "vent",
    "set_switch",
    "feed_watchdog",
    "measure",
]
_QUANTITY = {"set_temperature": "temperature", "set_power": "power", "set_pressure": "pressure"}


@dataclass(frozen=True, eq=False)
class Command:
    """`action` is the driver's method. Pressures are absolute."""

    role: str
    action: Action
    value: float | None = None


@dataclass(frozen=True)
class Outcome:
    command: Command
    error: str = ""
    readings: tuple[Reading, ...] = ()


def safe_commands(rig: Rig) -> list[Command]:
    """The rig's safe state, in its order, for the roles that the rig has."""
    commands = {
        "heat off": Command("heater", "heat_off"),
        "cooling on": Command("cooling_valve", "set_switch", True),
        "cooling off": Command("cooling_valve", "set_switch", False),
        "pressure off": Command("manostat", "pressure_off"),
        "vent": Command("manostat", "vent"),
    }
    return [commands[name] for name in rig.safe_state if commands[name].role in rig.roles]


def instruction(rig: Rig, command: Command) -> str:
    role = rig.roles[command.role]
    if command.action in _QUANTITY and command.value is not None:
        what = {"set_temperature": "heater", "set_power": "heater's power"}.get(command.action)
        value = amount(command.value, _QUANTITY[command.action], role.unit)
        return f"Set the {what or 'pressure'} to {value}."
    return {
        "heat_off": "Switch the heater off.",
        "pressure_off": "Shut the manostat's valves.",
        "vent": "Vent the still to the air.",
    }.get(command.action, f"Turn the {role.title.lower()} {'on' if command.value else 'off'}.")


@dataclass
class Setting:
    command: Command
    since: float  # when the role was last as wanted
    confirmed_at: float | None = None
    error: str = ""
    send_at: float | None = 0.0  # None while on its way
    asking: Waiting[str | None] | None = None


class Outputs:
    """Sends each setting until it is confirmed, or asks the operator where the role is typed."""

    def __init__(self, rig: Rig, journal: Journal, prompts: Prompts) -> None:
        self._rig, self._journal, self._prompts = rig, journal, prompts
        self._watchdog = "watchdog" in rig.abilities("heater")
        self._fed_at = -WATCHDOG
        self._armed = self._warned = False
        self.settings: dict[str, Setting] = {}
        self.commands: list[Command] = []
        self.heating = False  # from asking for heat until heat off is confirmed

    def want(self, command: Command, *, again: bool = False, urgent: bool = False) -> None:
        now, old = self._journal.now, self.settings.get(command.role)
        wanted = (command.action, command.value)
        if old and not again and (old.command.action, old.command.value) == wanted:
            return
        if command.action in _QUANTITY and command.value is not None:
            if refusal := self._rig.refusal(_QUANTITY[command.action], command.value):
                raise StillError(refusal)
            self.heating |= command.role == "heater"
        if old and old.asking:
            old.asking.close()
        since = old.since if old and old.confirmed_at is None else now
        setting = self.settings[command.role] = Setting(command, since)
        if self._rig.roles[command.role].typed:
            setting.asking = self._prompts.ask(
                "set",
                instruction(self._rig, command),
                priority="alarm" if urgent else "still",
                subject={"role": command.role, "action": command.action, "value": command.value},
            )

    def confirmed(self, *roles: str) -> bool:
        settings = (self.settings[role] for role in roles if role in self.settings)
        return all(setting.confirmed_at is not None for setting in settings)

    def has(self, command: Command) -> bool:
        """Whether this is what the role was last confirmed to be doing."""
        setting = self.settings.get(command.role)
        if setting is None:  # never touched, so no less safe than when the run began
            return True
        same = (setting.command.action, setting.command.value) == (command.action, command.value)
        return same and setting.confirmed_at is not None

    def send_again(self, instrument: str) -> None:
        """After a gap: a power cycle may have cost the instrument its set points."""
        for role, setting in list(self.settings.items()):
            if self._rig.roles[role].instrument == instrument and setting.asking is None:
                self.want(setting.command, again=True)

    def accept(self, outcome: Outcome) -> None:
        now, setting = self._journal.now, self.settings.get(outcome.command.role)
        if outcome.command.action == "feed_watchdog":
            self._note_feed(outcome.error)
        if setting is None or setting.command is not outcome.command:
            return
        if not outcome.error:
            if setting.confirmed_at is None:
                self._confirm(setting)
            setting.send_at = now + REASSERT if setting.command.action == "set_switch" else None
            return
        if setting.confirmed_at is not None:
            setting.confirmed_at, setting.since = None, now
        if not setting.error:
            self._journal.write("notice", f"Not confirmed: {outcome.error}")
        setting.error, setting.send_at = outcome.error, now + RETRY

    def _note_feed(self, error: str) -> None:
        """An armed watchdog that can no longer be fed is doing its job."""
        self._armed |= not error
        if not (self._armed or self._warned):
            self._journal.write(
                "warning", f"The heater's watchdog was not set. {error} {UNGUARDED}"
            )
            self._warned = True

    def _confirm(self, setting: Setting) -> None:
        command = setting.command
        setting.confirmed_at, setting.error, setting.asking = self._journal.now, "", None
        setting.send_at = None
        if command.action == "heat_off":
            self.heating = False
            self._armed, self._fed_at = False, -WATCHDOG  # heat off disarms it
        self._journal.write(
            "set",
            instruction(self._rig, command),
            role=command.role,
            action=command.action,
            value=command.value,
        )

    def step(self) -> None:
        now = self._journal.now
        for setting in self.settings.values():
            if setting.asking is not None:
                if advance(setting.asking):
                    self._confirm(setting)
            elif setting.send_at is not None and now >= setting.send_at:
                # A new object, so that a late outcome of an earlier try is told from this one's.
                old = setting.command
                setting.command, setting.send_at = Command(old.role, old.action, old.value), None
                self.commands.append(setting.command)
        # It is left to starve once heat off is wanted, in case that never gets through.
        if self._watchdog and self.heat_wanted and now - self._fed_at >= WATCHDOG / 4:
            self._fed_at = now
            self.commands.append(Command("heater", "feed_watchdog", WATCHDOG))

    @property
    def heat_wanted(self) -> bool:
        return self.heating and self.settings["heater"].command.action != "heat_off"

    def take(self) -> list[Command]:
        taken, self.commands = self.commands, []
        return taken
