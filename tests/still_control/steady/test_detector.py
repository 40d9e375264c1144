import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from still_control.errors import StillError
from still_control.steady import Detector
from still_control.steady.history import Series
from still_control.steady.tail import fit_tail
from still_control.steady.trend import fit_trends
from tests.still_control.steady.traces import WINDOW, Score, first_steady, make_trace

HOUR = 3600.0


def sample(signal, duration=2 * HOUR, interval=10.0, noise=0.2, seed=0):
    times = np.arange(0, duration, interval)
    return times, signal(times) + np.random.default_rng(seed).normal(0, noise, times.size)


def level(t):
    return 0.0 * t


def verdicts(times, values, **options):
    detector = Detector(**{"tolerance": 1.0, "window": WINDOW} | options)
    return {t: detector.add(t, v) for t, v in zip(times.tolist(), list(values), strict=True)}


def steady_times(times, values, **options):
    return [t for t, verdict in verdicts(times, values, **options).items() if verdict.steady]


def test_seeded_traces_are_called_rightly_and_soon():
    """The full-size check is benchmarks/steady_state.py."""
    score = Score()
    for seed in range(200_000, 200_126):
        trace = make_trace(seed)
        score.count(trace, first_steady(Detector(1.0, WINDOW), trace.readings()))
    assert (score.traces, score.settling) == (126, 84)
    assert score.wrong <= 0.01 * score.traces
    assert score.missed <= 0.01 * score.traces
    assert score.median_ratio <= 1.4


@pytest.mark.parametrize("time_constant", [60, 300, 1800])
def test_a_clean_decay_is_called_once_a_whole_window_is_within_tolerance(time_constant):
    earliest = time_constant * math.log(100) + WINDOW
    trace = sample(lambda t: 100 * np.exp(-t / time_constant), 3 * HOUR, noise=0)
    assert 0.97 * earliest <= steady_times(*trace, slowest=time_constant)[0] <= 1.1 * earliest


def test_a_drift_is_judged_against_the_slowest_time_constant():
    trace = sample(lambda t: t / 1200)
    assert not steady_times(*trace, slowest=1800)
    assert steady_times(*trace, slowest=600)


@pytest.mark.parametrize("period", [25, 120, 600, 2400])
def test_an_oscillation_larger_than_the_tolerance_is_not_steady(period):
    assert not steady_times(*sample(lambda t: 1.4 * np.sin(2 * np.pi * t / period)))


def test_a_small_oscillation_and_large_noise_are_steady():
    assert steady_times(*sample(lambda t: 0.6 * np.sin(t / 20)))
    assert steady_times(*sample(level, noise=1.5))


def test_a_fast_logger_shows_a_cycle_too():
    times, values = sample(lambda t: 1.5 * np.sin(t / 3), 2400, interval=0.2)
    results = verdicts(times, values)
    assert not any(verdict.steady for verdict in results.values())
    assert "oscillating by 1.5 times" in results[times[-1]].reason


def test_spikes_and_failed_readings_change_neither_verdict_nor_mean():
    times, values = sample(level)
    values[30::40], values[31::120], values[17::25] = 9.9e37, -50.0, np.nan
    results = list(verdicts(times, values).values())
    assert all(verdict.steady for verdict in results[150:])
    assert max(abs(verdict.mean) for verdict in results[150:]) < 0.15
    assert len({verdict.since for verdict in results[150:]}) == 1


def test_frequent_spikes_are_not_lone():
    times, values = sample(level)
    values[5::6] += 8
    assert not steady_times(times, values)


def test_a_step_withdraws_steadiness_within_three_readings_and_it_returns():
    results = verdicts(*sample(lambda t: 4.0 * (t >= HOUR)))
    assert results[HOUR - 10].steady
    assert not any(results[t].steady for t in np.arange(HOUR + 20, HOUR + WINDOW - 30, 10))
    assert results[2 * HOUR - 10].since > HOUR + WINDOW - 30
    assert results[2 * HOUR - 10].mean == pytest.approx(4, abs=0.1)


def test_a_drift_that_sets_in_withdraws_steadiness_before_two_tolerances():
    assert HOUR < steady_times(*sample(lambda t: np.maximum(t - HOUR, 0) / 600))[-1] < HOUR + 1200


def test_silence_withdraws_steadiness_and_the_window_must_refill():
    times, values = sample(level)
    silent = (times >= HOUR) & (times < HOUR + 900)
    results = verdicts(times, np.where(silent, None, values))
    assert results[HOUR].steady
    assert results[HOUR + 330].reason == "waiting for readings"
    assert "after a gap" in results[HOUR + 1000].reason
    assert results[HOUR + 1500].steady
    assert not verdicts(times[~silent], values[~silent])[HOUR + 900].steady


def test_readings_before_a_long_pause_do_not_vouch_for_those_after_it():
    times, values = sample(level, 6 * HOUR)
    logged = (times < HOUR) | (times >= 5 * HOUR)
    after = [t for t in steady_times(times[logged], values[logged]) if t > HOUR]
    assert after[0] >= 5 * HOUR + WINDOW


def test_rounding_is_not_mistaken_for_rest():
    times, values = sample(lambda t: t / 1500, 6 * HOUR, noise=0)
    assert not steady_times(times, 2 * np.round(values / 2), resolution=2)


@pytest.mark.parametrize("resolution", [0.0, 1.0])
@pytest.mark.parametrize("interval", [10, 120, 600])
def test_whole_degrees_may_repeat_for_hours(interval, resolution):
    times, values = sample(lambda t: 172 - 90 * np.exp(-t / 600), 4 * HOUR, interval, noise=0.05)
    results = verdicts(times, np.round(values), resolution=resolution)
    assert not any(verdict.stuck for verdict in results.values())
    last = results[times[-1]]
    assert last.steady
    assert last.mean == 172
    assert last.u_mean >= 1 / math.sqrt(12)


def test_too_coarse_a_resolution_is_named():
    times, values = sample(level, 3 * HOUR, noise=0)
    last = verdicts(times, values, resolution=10)[times[-1]]
    assert (last.steady, last.eta) == (False, None)
    assert "too coarse" in last.reason


@pytest.mark.parametrize("signal", [level, lambda t: t / 2], ids=["at rest", "while heating"])
def test_a_sensor_whose_noise_vanishes_is_stuck_until_it_moves(signal):
    times, values = sample(signal)
    values = np.round(values, 2)
    values[180:540] = values[180]
    results = list(verdicts(times, values).values())
    assert not any(verdict.stuck for verdict in results[:180] + results[540:])
    assert all(verdict.stuck and not verdict.steady for verdict in results[192:540])


def test_no_change_at_a_fine_resolution_is_stuck():
    results = verdicts(*sample(level, noise=0), resolution=0.01)
    assert results[WINDOW].stuck
    assert not any(verdict.steady for verdict in results.values())


@pytest.mark.parametrize(
    "signal",
    [level, lambda t: np.round(50 * np.exp(-t / 120), 4), lambda t: np.minimum(t, 900) / 2],
    ids=["constant", "decay", "ramp and hold"],
)
def test_a_noiseless_signal_is_not_stuck(signal):
    results = list(verdicts(*sample(signal, noise=0)).values())
    assert not any(verdict.stuck for verdict in results)
    assert results[-1].steady


def test_it_says_what_it_waits_for_and_roughly_how_long():
    results = verdicts(*sample(lambda t: -200 * np.exp(-t / 600)))
    called = next(t for t, verdict in results.items() if verdict.steady)
    assert results[300].reason == "waiting for a whole window of readings"
    assert results[300].eta == pytest.approx(300, abs=30)
    assert results[1200].reason.startswith("still rising")
    assert results[1200].eta == pytest.approx(called - 1200, rel=0.3)
    assert (results[called].since, results[called].eta) == (called, 0)


def test_u_mean_matches_the_scatter_of_the_means():
    scores = []
    for seed in range(60):
        last = verdicts(*sample(level, 1500, seed=seed))[1490]
        scores.append(last.mean / last.u_mean)
    assert 0.7 < np.std(scores) < 1.3


def test_units_and_origins_change_nothing():
    times, values = sample(lambda t: 50 * np.exp(-t / 400))
    moved = steady_times(times + 1.7e9, 101325 - 40 * values, tolerance=40)
    assert [t - 1.7e9 for t in moved] == steady_times(times, values) != []


def test_reset_forgets_and_memory_stays_flat():
    detector, sizes = Detector(1.0, WINDOW), []
    times, values = sample(level, 24 * HOUR, interval=30)
    for half in np.split(np.c_[times, values], 2):
        for time, value in half.tolist():
            detector.add(time, value)
        sizes.append(len(pickle.dumps(detector)))
    assert sizes[1] == pytest.approx(sizes[0], rel=0.01)
    assert detector.verdict.steady
    detector.reset()
    assert not detector.add(0.0, 0.0).steady


@pytest.mark.parametrize(
    "arguments", [(0, 600), (1, -1), (math.nan, 600), (1, 600, 0), (1, math.inf)]
)
def test_impossible_settings_are_refused(arguments):
    with pytest.raises(StillError, match="above zero"):
        Detector(*arguments)


def test_time_may_not_run_backwards():
    with pytest.raises(StillError, match="backwards, from 10 s to 5 s"):
        verdicts(np.array([10.0, 5.0]), [1.0, 1.0])


@given(
    st.lists(
        st.tuples(
            st.sampled_from([0.0, 1e-6, 1.0, 30.0, 200.0, 1e5]),
            st.none() | st.floats() | st.sampled_from([0.0, 0.5, 1.0]),
            st.integers(1, 30),
        ),
        max_size=25,
    ),
    st.sampled_from([None, 1.0, 1e5]),
)
def test_any_readings_get_a_sound_verdict(stretches, slowest):
    detector, time = Detector(1.0, WINDOW, slowest), 0.0
    for wait, value, repeats in stretches:
        for _ in range(repeats):
            time += wait
            verdict = detector.add(time, value)
            assert verdict.steady == (verdict.since is not None) == (verdict.reason == "steady")
            figures = (verdict.eta, verdict.u_mean, verdict.drift_bound)
            assert all(figure is None or 0 <= figure < math.inf for figure in figures)


def test_slopes_and_their_uncertainties_agree_with_scipy():
    times, values = sample(lambda t: t / 500, seed=3)
    values += 0.3 * (-1) ** np.arange(times.size)  # no correlation to allow for
    trends = fit_trends(Series(times, values, np.ones(times.size)), np.array([50, 400]))
    for span, size in enumerate([50, 400]):
        line = stats.linregress(times[-size:], values[-size:])
        assert trends.slope[span] == pytest.approx(line.slope)
        assert trends.noise[span] * trends.leverage[span] == pytest.approx(line.stderr)


def test_a_drift_is_recovered_from_under_a_decay():
    times, values = sample(lambda t: 10 * np.exp(-t / 333) + t / 900, HOUR, noise=0)
    tail = fit_tail(Series(times, values, np.ones(times.size)), slowest=1800, at=600)
    assert tail.slope == pytest.approx(1 / 900, rel=0.01)
    assert tail.left == pytest.approx(10 * math.exp(-600 / 333), rel=0.02)
