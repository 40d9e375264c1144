"""A rig and a plan together, checked against each other before anything is heated."""

from __future__ import annotations

from collections.abc import Iterator

from analysis import AnalysisError, Dataset, find_compound
from analysis.composition import Calibration, Titration
from still_control.errors import SetupError
from still_control.setup.plan import Plan
from still_control.setup.rig import Rig
from still_control.setup.roles import role_of_signal
from still_control.setup.system import System
from still_control.wording import amount


class Experiment(System):
    """Raises SetupError with every way in which the plan asks for what the rig lacks."""

    def __init__(self, rig: Rig, plan: Plan) -> None:
        super().__init__(plan)
        self.rig = rig
        self.titration: Titration | None = None
        self.reference: Dataset | None = None
        self.signals: tuple[str, ...] = plan.table.samples.signals
        problems = [*self._read_attachments(), *self._of_control(), *self._of_sampling()]
        if problems:
            raise SetupError("The plan, with this rig,", problems)

    @property
    def sample_needs(self) -> list[str]:
        """A sample's readings in bench order: a portion is weighed before it is titrated."""
        once = sorted(self.signals, key=lambda signal: signal == "titrant_volume")
        return once * self.plan.table.samples.replicates

    def misfit(self, calibration: Calibration) -> str:
        """Why a calibration cannot serve this plan, or ""."""
        theirs = [find_compound(name, self.compound_file) for name in calibration.components]
        if [c.cas or c.name for c in theirs] == [c.cas or c.name for c in self.compounds]:
            return ""
        return (
            f"The calibration is of {' + '.join(calibration.components) or 'unnamed components'}, "
            f"and the plan is of {' + '.join(self.plan.table.components)}, in that order."
        )

    def _read_attachments(self) -> Iterator[str]:
        samples, attachments = self.plan.table.samples, self.plan.attachments
        key = "samples.titration"
        try:
            if samples.titration is not None:
                self.titration = Titration.from_table(samples.titration)
                extra = ("titrant_volume", "sample_mass")[: 1 + (self.titration.sample == "mass")]
                if len(self.compounds) == 2 and "signals" not in samples.model_fields_set:
                    self.signals = ()
                self.signals = tuple(dict.fromkeys((*self.signals, *extra)))
            key = "samples.calibration"
            if "calibration" in attachments:
                calibration = Calibration.from_text(attachments["calibration"], self.compound_file)
                self.signals = tuple(calibration.signals)
                if problem := self.misfit(calibration):
                    yield f"{key}: {problem}"
            key = "qualify.reference"
            if "reference" in attachments:
                from analysis.files import ReadOptions, read_study

                options = ReadOptions(components=self.plan.table.components)
                self.reference = read_study(attachments["reference"], options).datasets[0]
        except AnalysisError as error:
            yield from (f"{key}: {line}" for line in str(error).splitlines())

    def _of_control(self) -> Iterator[str]:
        rig, plan, control = self.rig, self.plan.table, self.plan.table.control
        by_temperature = control.jacket is not None or control.mode == "temperature by heater"
        ability = "set_temperature" if by_temperature else "set_power"
        if ability not in rig.abilities("heater"):
            yield f"control: the rig's heater cannot {ability.replace('_', ' its ')}."
        if control.mode.endswith("by manostat") and "manostat" not in rig.roles:
            yield 'control.by: the rig has no manostat. Add one, "typed" if it is set by hand.'
        if "vent" in rig.safe_state and "vent" not in rig.abilities("manostat"):
            yield "safe_state: the rig has no manostat that can vent."

        wanted = [("control.jacket", "temperature", control.jacket)]
        hottest = rig.roles["thermometer"].maximum or 0.0
        for target in control.targets:
            if control.quantity == "pressure":
                wanted.append(("control.targets", "pressure", target))
            elif target >= hottest:
                yield (
                    f"control.targets: {amount(target, 'temperature')} would trip "
                    f"roles.thermometer.max, {amount(hottest, 'temperature')}."
                )
            elif control.by == "heater":
                wanted.append(("control.targets", "temperature", target + control.lead))
        for step in plan.procedure.start:
            wanted.append((f"procedure.start, {step.do}", "pressure", step.pressure))
            if step.do == "boiling check" and control.mode == "temperature by heater":
                yield "procedure.start: a boiling check needs a still whose pressure is held."
            elif step.do == "boiling check" and control.hold == "temperature" and not step.pressure:
                yield "procedure.start: the boiling check needs a `pressure` to boil at."
        for key, quantity, value in wanted:
            if value is not None and (refusal := rig.refusal(quantity, value)):
                yield f"{key}: {refusal}"

        if plan.steady.turnovers:
            if rig.still.receiver_volume is None:
                yield "steady.turnovers: the rig must give still.receiver_volume."
            if "boilup" not in rig.roles and rig.still.boilup_at_full_power is None:
                yield "steady.turnovers: the rig needs a boilup role or still.boilup_at_full_power."
        sensors = (rig.roles[name] for name in ("thermometer", "pressure"))
        slowest = max(role.every if role.typed else rig.poll for role in sensors)
        if plan.steady.window < 3 * slowest:
            yield f"steady.window: must hold three readings, which come every {slowest:g} s."

    def _of_sampling(self) -> Iterator[str]:
        rig, samples = self.rig, self.plan.table.samples
        if not samples.phases:
            if (rig.still.cell_volume or 0) <= rig.still.charge_volume:
                yield "samples: with none drawn, still.cell_volume must exceed the charge's."
            return
        if "sample_volume" in self.signals:
            yield (
                "samples: a live run weighs each titrated portion, or takes a fixed aliquot "
                "through a curve made from standards. Choose one of those."
            )
        for role in map(role_of_signal, self.signals):
            if role not in rig.roles and role != "balance":
                yield f'samples.signals: the rig has no {role}. Add one, "typed" if read by eye.'
