from simulators.simulation import Simulation
from still_control import read_study
from still_control.running.start import take_up
from still_control.running.webhook import Webhook
from tests import runs


def begin_and_stop(runner):
    runs.drive(runner, lambda view: runner.stop())


def test_no_webhooks_address_reaches_a_report_or_an_export(tmp_path, monkeypatch):
    monkeypatch.setattr(Webhook, "send", lambda self, record: None)
    path = tmp_path / "run.still"
    first, second = (runs.rig(webhook=f"http://127.0.0.1:9/secret{n}") for n in (1, 2))
    begin_and_stop(runs.short_demo(path, rig=first))
    world = Simulation(runs.DEMO, 1, second, None)
    begin_and_stop(take_up(path, rig=second, world=world, stand_in=world))
    study = read_study(path)
    published = str([study.inputs, study.log, *(list(table.rows()) for table in study.raw)])
    assert published.count("webhook: left out") == 2
    assert "secret" not in published
