"""Beginning a run, or taking one up again."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from importlib.metadata import version
from pathlib import Path

from drivers import Ports
from still_control.decisions.campaign import Campaign
from still_control.decisions.channels import Channels
from still_control.decisions.journal import Journal
from still_control.decisions.outputs import UNGUARDED, Command
from still_control.errors import SetupError, StillError
from still_control.records.notebook import Notebook
from still_control.records.runfile import RunWriter, refuse_to_overwrite
from still_control.run import experiment_in, texts_of
from still_control.running.runner import Runner, StandIn
from still_control.running.stations import RealStations, Stations, VirtualStations, World
from still_control.setup.experiment import Experiment
from still_control.setup.plan import Plan
from still_control.setup.rig import Rig
from still_control.setup.roles import ROLES


def start_run(plan: Plan, rig: Rig, path: str | Path) -> Runner:
    """Connect every instrument, and create the run file. Nothing is heated until `Runner.run`.

    Raises SetupError with every instrument's problem. An existing file is never overwritten.
    """
    return begin(Experiment(rig, plan), Path(path))


def resume_run(path: str | Path, *, rig: Rig | None = None, agree: bool = False) -> Runner:
    """Continue a stopped or killed run. `rig` replaces its own, as when a port has changed.

    It asks before heating again, unless you `agree` here, and waits for steady state afresh.
    """
    return take_up(Path(path), rig=rig, agree=agree)


def begin(
    experiment: Experiment,
    path: Path,
    *,
    world: World | None = None,
    stand_in: StandIn | None = None,
    texts: Mapping[str, str] | None = None,
) -> Runner:
    refuse_to_overwrite(path)
    with ExitStack() as on_failure:
        stations = _stations(experiment.rig, world, 0.0)
        on_failure.callback(stations.close)
        identities = _connect(stations)
        file = RunWriter.create(path, texts_of(experiment) | dict(texts or {}))
        on_failure.callback(file.close)
        campaign = Campaign(experiment, Notebook(), stations.now())
        _introduce(campaign, "started", "The run has started.", identities)
        on_failure.pop_all()
    return Runner(campaign, stations, file, stand_in)


def take_up(
    path: Path,
    *,
    rig: Rig | None = None,
    agree: bool = False,
    world: World | None = None,
    stand_in: StandIn | None = None,
) -> Runner:
    with ExitStack() as on_failure:
        file = RunWriter(path)
        on_failure.callback(file.close)
        texts, records = file.texts(), file.records()
        if "simulation" in texts and world is None:
            raise StillError(f"{path} is a simulated run. Continue it with `still-control resume`.")
        experiment, notebook = experiment_in(texts, records), Notebook.of(records)
        if rig is not None:
            _check_replacement(experiment.rig, rig, notebook)
            experiment = Experiment(rig, experiment.plan)
        # The clock goes on from where it stopped, whatever the wall clock has done meanwhile.
        stations = _stations(experiment.rig, world, file.last_time() + experiment.rig.poll)
        on_failure.callback(stations.close)
        try:
            identities = _connect(stations)
        except SetupError as error:
            raise SetupError(
                "The rig", error.problems, _heat_off(experiment.rig, stations)
            ) from None
        campaign = Campaign(experiment, notebook, stations.now(), agreed=agree)
        if rig is not None:
            campaign.context.journal.write("rig", "The rig file was replaced.", text=rig.text)
        _introduce(campaign, "resumed", "The run was resumed, after a gap.", identities)
        on_failure.pop_all()
    return Runner(campaign, stations, file, stand_in)


def _check_replacement(old: Rig, new: Rig, notebook: Notebook) -> None:
    if bool(new.simulator) != bool(old.simulator):
        raise StillError("A run cannot mix simulated instruments with real ones.")
    # Every point is recomputed from its raw readings with the one sensor that is in force.
    for name in ("thermometer", "pressure"):
        in_force = notebook.sensors.get(name, old.roles[name].sensor_table)
        if new.roles[name].sensor_table != in_force and (notebook.points or notebook.sensors):
            raise StillError(
                f"This rig's roles.{name}.sensor differs from the run's, and would change the "
                "points already measured. If the old one was wrong, correct it first with "
                "`still-control points --sensors`. If the sensor was swapped, start a new run."
            )


def _heat_off(rig: Rig, stations: Stations) -> str:
    """A kill may have left the heater on, and it must not wait for the other instruments."""
    if rig.roles["heater"].typed or stations.insist(Command("heater", "heat_off")):
        return "If the run was killed, the heater may still be on: check it by hand."
    return "The heater is off."


def _stations(rig: Rig, world: World | None, start: float) -> Stations:
    return RealStations(rig, start) if world is None else VirtualStations(rig, world, start)


def _connect(stations: Stations) -> dict[str, str]:
    found = stations.connect()
    problems = [
        f"instruments.{name}: {result}"
        for name, result in found.items()
        if not isinstance(result, str)
    ]
    if problems:
        raise SetupError("The rig", problems)
    return {name: str(identity) for name, identity in found.items()}


def _introduce(campaign: Campaign, kind: str, text: str, identities: Mapping[str, str]) -> None:
    experiment, journal = campaign.context.experiment, campaign.context.journal
    journal.write(kind, text, instruments=dict(identities), version=version("still-control"))
    if "calibration" in experiment.plan.attachments and journal.notebook.calibration is None:
        text = f"The calibration is {experiment.plan.table.samples.calibration}."
        journal.write("calibration", text, text=experiment.plan.attachments["calibration"])
    if journal.notebook.alarm:
        journal.write("warning", f"The run last ended in an alarm: {journal.notebook.alarm}")
    for caution in _cautions(experiment):
        journal.write("warning", caution)


def _cautions(experiment: Experiment) -> Iterator[str]:
    rig = experiment.rig
    if "watchdog" not in rig.abilities("heater"):
        yield f"This heater has no watchdog. {UNGUARDED}"
    if experiment.plan.table.control.hold != "nothing" and rig.roles["pressure"].maximum is None:
        yield "No pressure turns this closed still's heat off. Give roles.pressure a `max`."
    for role in (rig.roles["thermometer"], rig.roles["pressure"]):
        if not (role.sensor and (role.sensor.uncertainty or role.sensor.raw_uncertainty)):
            yield (
                f"The rig states no uncertainty for the {role.title.lower()}, so each point's will "
                f"count only its noise. Give roles.{role.name}.sensor an `uncertainty`."
            )


def try_role(rig: Rig, name: str) -> tuple[str, float | None]:
    """The identity of a role's instrument, and its reading in SI. It changes no set point.

    The reading is None for an actuator that measures nothing. Raises if it gives no good one.
    """
    role = rig.roles[name]
    if role.typed:
        raise StillError(f"The {role.title.lower()} is read by eye, so there is nothing to test.")
    channels = Channels(rig, Journal(Notebook(), 0.0))
    with Ports() as ports:
        for each in (*(rig.roles[other] for other in role.needs), role):
            if each.typed:
                raise StillError(f"It needs a reading of the {each.title.lower()}, which is typed.")
            instrument = rig.instruments[each.instrument].open(ports)
            identity = instrument.connect()
            if each.name == "titrator":  # a reading would start a titration
                return identity, None
            for reading in instrument.read():
                if reading.quantity == each.raw_quantity:
                    logged = channels.add(0.0, each, reading, each.name)
                    if logged.value is None:
                        raise StillError(logged.detail)
    if channels.value(name) is None and ROLES[name].use != "actuator":
        raise StillError(f"{identity} gives no {role.raw_quantity}. Check its settings.")
    return identity, channels.value(name)
