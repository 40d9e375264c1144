import pytest
from pytest import approx

from benchmarks.published_results import SECTIONS, glycol_fits

SLIP = "log γ, van Laar 1-2, x2 = 0.8"


@pytest.mark.parametrize("title", SECTIONS)
def test_published_results_are_reproduced(title):
    rows = list(SECTIONS[title][0]())
    assert rows
    for row in rows:
        if row.what == SLIP:
            assert row.ours == approx([1.1233 / 1.49251**2, row.published[1]], abs=5e-5)
        else:
            assert row.agrees, row


def test_every_glycols_gamma_infinite_is_flagged_as_weak():
    for record, *fits in glycol_fits():
        for fit in fits:
            flag = f"γ∞ of {record['glycol']} in water is weakly determined"
            assert any(flag in warning for warning in fit.warnings), (record, fit.model)
