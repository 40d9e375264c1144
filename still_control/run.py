"""A stored run, for reading and for amending when no runner has it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from still_control.decisions import agenda
from still_control.records.amendments import Amendment, record_of
from still_control.records.entries import Logged, Record
from still_control.records.notebook import Notebook
from still_control.records.runfile import RunReader, RunWriter
from still_control.results.review import Results, Reviewer
from still_control.setup.experiment import Experiment
from still_control.setup.plan import Plan
from still_control.setup.rig import Rig

_ATTACHMENTS = ("compounds", "calibration", "reference")


def texts_of(experiment: Experiment) -> dict[str, str]:
    return {"rig": experiment.rig.text, "plan": experiment.plan.text, **experiment.plan.attachments}


def experiment_in(texts: Mapping[str, str], records: Sequence[Record]) -> Experiment:
    rigs = [texts["rig"], *(record.data["text"] for record in records if record.kind == "rig")]
    attachments = {name: texts[name] for name in _ATTACHMENTS if name in texts}
    return Experiment(
        Rig.from_text(rigs[-1], "The run's rig"),
        Plan.from_text(texts["plan"], attachments, "The run's plan"),
    )


@dataclass(frozen=True, eq=False)
class Run:
    """A run as it stood when opened. `state` is running, interrupted, stopped or finished."""

    path: Path
    experiment: Experiment
    records: tuple[Record, ...]
    state: str
    simulated: bool

    @classmethod
    def open(cls, path: str | Path) -> Run:
        with RunReader(path) as file:
            texts, records = file.texts(), file.records()
            state = Notebook.of(records).state
            if state == "running" and not file.is_being_written():
                state = "interrupted"
        experiment = experiment_in(texts, records)
        simulated = "simulation" in texts or experiment.rig.simulator is not None
        return cls(Path(path), experiment, tuple(records), state, simulated)

    @property
    def complete(self) -> bool:
        """Finished, with no charge or repeat added since."""
        notebook = Notebook.of(self.records)
        remaining = agenda.remaining(self.experiment.plan.table, notebook)
        return self.state == "finished" and not remaining and not notebook.pending()

    def readings(self) -> Iterator[Logged]:
        with RunReader(self.path) as file:
            yield from file.readings()

    def results(self) -> Results:
        return Reviewer(self.experiment).review(Notebook.of(self.records))


def amend_run(path: str | Path, *amendments: Amendment) -> None:
    """Add all of these to a run, or none. A running one takes `Runner.request` instead."""
    with RunWriter(path) as file:
        records, time = file.records(), file.last_time()
        experiment, notebook = experiment_in(file.texts(), records), Notebook.of(records)
        added = []
        for amendment in amendments:
            added.append(record_of(amendment, experiment, notebook, time))
            notebook.apply(added[-1])
        if text := Reviewer(experiment).review(notebook).new_calibration:
            made = "A calibration was made from the standards."
            added.append(Record(time, "calibration", made, {"text": text}))
        file.commit(records=added)
