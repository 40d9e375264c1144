"""The suite must fail a bad driver, or its passes mean nothing."""

import pytest

from drivers.links.link import Link
from simulators.contract.bench import Bench
from simulators.contract.fuzz import fuzz
from simulators.contract.trial import run_trial


def test_without_resynchronising_late_replies_pass_as_fresh(monkeypatch):
    monkeypatch.setattr(Link, "upset", lambda link, quiet_time: link._unanswered.clear())
    assert run_trial(Bench("delta-dtb"), faults=300).wrong


def test_a_driver_that_is_never_set_up_again_is_reported(monkeypatch):
    monkeypatch.setattr(Link, "upset", lambda link, quiet_time: link._unanswered.clear())
    assert run_trial(Bench("keysight-34401a"), faults=300).unrecovered


def test_a_loose_pattern_is_found_by_fuzzing(monkeypatch):
    monkeypatch.setattr("drivers.instruments.lauda._TEMPERATURE", ".+")
    with pytest.raises(ValueError, match="could not convert"):
        fuzz(Bench("lauda"), replies=150)
