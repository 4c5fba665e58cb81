"""Mean times from runs: an interval that holds, or a warning."""

import re

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hetmoran_cli as hm
from hetmoran_cli.engines.forward import times as timing
from hetmoran_cli.engines.interface import OneMutant, RandomSeeds
from hetmoran_cli.messages import with_flags
from hetmoran_cli.model.update import Update
from hetmoran_cli.notices import collecting_warnings

from oracles import solve_all_states
from support import assert_agrees, barbell_process, engine_for, process_on, with_chord

PAW = nx.to_numpy_array(nx.lollipop_graph(3, 2))


def timed(process, seeds, **settings):
    with collecting_warnings() as warnings:
        return engine_for(process, "forward", **settings).mean_times(seeds), warnings


def test_a_mean_time_waits_for_the_rare_long_runs():
    times, warnings = timed(process_on(nx.cycle_graph(100), 1.0), (0,), se=0.1)
    assert times.fixation.samples >= 400
    assert_agrees(times.absorption, 100 * 99 / 2)
    assert_agrees(times.fixation, 100 * (100**2 - 1) / 6)
    assert not warnings


@pytest.mark.parametrize("update", Update)
@pytest.mark.parametrize(("mutant", "seeds"), [(2, 8), (0.5, 4)])
def test_a_slow_state_that_few_runs_reach(update, mutant, seeds):
    process, seeds = barbell_process(12, 1e-5, mutant, update), (*range(seeds), *range(13, 13 + seeds))
    truth = engine_for(process, "exact").mean_times(seeds).absorption.value

    times, (warning,) = timed(process, seeds, runs=20)
    assert "lower limit" in warning
    assert "More --runs" in with_flags(warning)
    assert times.absorption.ci_high > truth

    times, warnings = timed(process, seeds, runs=20_000)
    assert_agrees(times.absorption, truth)
    assert times.absorption.se < truth / 3
    assert not any("absorption" in warning for warning in warnings)


def test_unasked_it_runs_until_the_slow_state_is_known():
    process, seeds = barbell_process(30, 1e-6, 2), (*range(8), *range(31, 39))
    times, warnings = timed(process, seeds, se=0.05)
    truth = engine_for(process, "exact").mean_times(seeds)
    assert_agrees(times.absorption, truth.absorption.value)
    assert times.absorption.se < truth.absorption.value / 10
    assert not warnings


def test_a_state_that_outlasts_the_pilot_runs_is_reported(monkeypatch):
    monkeypatch.setattr(timing, "EXTRA_SECONDS", 0.02)
    weights = nx.to_numpy_array(nx.complete_graph(41))
    weights[40, :40] = 1e-12  # It hardly spreads, so from here every run is over at once.
    weights[40, 40] = 1
    weights[:20, 20:40] = weights[20:40, :20] = 0.01
    _, (warning,) = timed(process_on(weights, [5] * 20 + [0.2] * 20 + [1]), (40,), runs=100)
    assert "lasts more than" in warning


@pytest.mark.parametrize("update", Update)
@pytest.mark.parametrize("start", [RandomSeeds(1), OneMutant(np.array([0.1, 0, 0.6, 0, 0.3]))])
def test_from_a_random_start_nodes_count_by_their_fp(start, update):
    chances = getattr(start, "probabilities", np.full(5, 0.2))
    fp, absorption, fixation = (row[[1, 2, 4, 8, 16]] for row in solve_all_states(PAW, 1.5, 1, update))
    times, _ = timed(process_on(PAW, 1.5, update=update), start)
    assert_agrees(times.absorption, chances @ absorption)
    assert_agrees(times.fixation, np.average(fixation, weights=chances * fp))


@pytest.mark.parametrize("method", ["exact", "forward"])
def test_times_of_each_node(method):
    truth = solve_all_states(PAW, 1.5, 1)
    engine = engine_for(process_on(PAW, 1.5), method)
    own_fp = engine.estimate([(node,) for node in range(5)])
    for node, (fp, times) in enumerate(zip(own_fp, engine.times_of_each_node(), strict=True)):
        for estimate, true in zip((fp, *times), truth, strict=True):
            assert_agrees(estimate, true[2**node])


def test_nodes_that_got_too_few_runs_share_one_warning():
    with collecting_warnings() as warnings:
        engine_for(process_on(nx.cycle_graph(20), 1.5), "forward", se=0.05).times_of_each_node(1e-4)
    (warning,) = warnings
    assert "of the 20 nodes may be far off" in warning


# Too many states for the exact method, but there are formulas.
CYCLE = {
    "graph": with_chord(nx.cycle_graph(50)),
    "seeds": [0],
    "mutant": 1,
    "se": 0.2,
    "rng": 0,
    "times": True,
}


@pytest.mark.parametrize("method", ["auto", "backward", "local", "forward"])
@pytest.mark.parametrize("question", [{"seeds": [0]}, {"start": "uniform"}, {"each_node": True}])
def test_asking_for_times_does_not_change_fp(method, question):
    question = {"graph": "karate", "mutant": 3, "method": method, "se": 0.02, "rng": 0} | question
    with_times = hm.simulate(**question, times=True, time_limit=0.05)
    assert with_times.fp == hm.simulate(**question).fp
    assert with_times.times.absorption.method == "forward"


@pytest.mark.parametrize("points", [{"start": "uniform"}, {"k": 1, "strategies": ["degree"]}])
def test_a_sweep_takes_fp_and_times_from_different_methods(points, tmp_path):
    grid = {"graph": "complete:5", "mutant": 1, "method": "neutral", "times": True, "out": tmp_path}
    (row,) = hm.sweep(**grid, **points).table.itertuples()
    assert (row.method, row.fixation_steps) == ("neutral", pytest.approx(16))


def test_the_runs_behind_fp_also_give_the_times():
    result = hm.simulate("karate", [0], mutant=2, runs=500, times=True, time_limit=1e-9, rng=0)
    assert result.times.absorption.samples == 500
    assert result.times.fixation.samples == round(500 * result.fp.value)


def test_the_times_keep_to_their_limit_and_more_time_mends_the_warning():
    hurried, patient = (hm.simulate(**CYCLE, time_limit=seconds) for seconds in (0.002, 1))
    assert hurried.times.absorption.samples < patient.times.absorption.samples / 10
    assert "lower limit" in hurried.warnings[0]
    assert "Raise --time-limit" in with_flags(hurried.warnings[0])
    assert not patient.warnings
    assert_agrees(patient.times.absorption, 50 * 49 / 2)
    assert_agrees(patient.times.fixation, 50 * (50**2 - 1) / 6)


@pytest.mark.parametrize(
    ("settings", "time_limit", "advice"),
    [({}, 1e-5, "--time-limit"), ({"max_steps": 1000}, 60, "--max-steps")],
)
def test_a_run_that_does_not_end_leaves_a_lower_limit(settings, time_limit, advice):
    process, seeds = process_on(nx.star_graph(60), 1.1), tuple(range(30))
    with collecting_warnings() as warnings:
        assert engine_for(process, "forward", **settings).mean_times(seeds, time_limit) == (None, None)
    least = float(re.search(r"at least (\S+),", warnings[0])[1])
    assert 0 < least < engine_for(process, "exact").mean_times(seeds).absorption.value
    assert advice in with_flags(warnings[0])


def test_threads_do_not_change_where_the_time_runs_out():
    one, four = (hm.simulate(**CYCLE, time_limit=0.002, threads=n).times for n in (1, 4))
    assert one == four


@pytest.mark.parametrize(("runs", "doubted"), [(5_000, True), (100_000, False)])
def test_a_mean_of_few_fixations_is_doubted(runs, doubted):
    times, warnings = timed(process_on(nx.complete_graph(10), 0.5), (0,), runs=runs)
    assert (times.fixation.samples < 30) == doubted
    assert any("to fixation" in warning for warning in warnings) == doubted


@given(st.lists(st.integers(1, 10**6), min_size=2), st.integers(0, 5), st.sampled_from([1, 1e200]))
def test_lengths_added_in_parts_have_their_mean_and_error(steps, split, scale):
    steps, lengths = np.array(steps, float), timing.Lengths()
    for part in np.split(steps * scale, [split]):
        lengths.add(part)
    se = max(steps.std(ddof=1) / len(steps) ** 0.5, steps.mean() / len(steps))
    assert (lengths.mean(0).value, lengths.mean(0).se) == pytest.approx((steps.mean() * scale, se * scale))


@pytest.mark.parametrize("update", Update)
def test_runs_give_the_mean_time_to_extinction(update):
    process = process_on(PAW, 1.5, update=update)
    truth = engine_for(process, "exact").mean_times((1,)).extinction.value
    assert_agrees(timed(process, (1,))[0].extinction, truth)


@pytest.mark.parametrize("method", ["exact", "forward"])
def test_mutants_on_every_node_never_die_out(method):
    times = engine_for(process_on(PAW, 1.5), method).mean_times(tuple(range(5)))
    assert (times.fixation.value, times.extinction) == (0, None)
