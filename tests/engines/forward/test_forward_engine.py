"""The forward engine's runs, against exact answers."""

import networkx as nx
import numpy as np
import pytest

from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.forward.single_runs import Stepper
from hetmoran_cli.engines.interface import OneMutant, RandomSeeds

from oracles import isothermal_fp
from support import assert_agrees, cover_process, engine_for, process_on

WEIGHTS = [[1, 2, 0, 0, 1], [0, 0, 3, 1, 0], [1, 0, 0, 0, 2], [0, 0, 1, 0, 1], [4, 1, 0, 1, 0]]
RESIDENT = [1, 1.5, 0.8, 1, 1.2]
MUTANTS = {
    "neutral": RESIDENT,
    "mutant-biased": [2, 1.5, 1, 3, 1.3],
    "resident-biased": [0.7, 1.5, 0.5, 1, 1],
    "mixed": [3, 0.5, 1, 2, 0.7],
}


@pytest.fixture(params=["fire_arrows", "skip_idle_steps"])
def either_stepper(request, monkeypatch):
    saving = {"fire_arrows": 0, "skip_idle_steps": np.inf}[request.param]
    monkeypatch.setattr(Stepper, "_measure_saving", lambda *_: saving)


@pytest.mark.parametrize("loopy", [False, True])
@pytest.mark.parametrize("regime", MUTANTS)
@pytest.mark.usefixtures("either_stepper")
def test_both_forward_kernels_count_steps_as_the_exact_engine_does(regime, loopy):
    process = process_on(np.array(WEIGHTS), MUTANTS[regime], RESIDENT)
    process = process.loopy() if loopy else process
    fp, times = engine_for(process, "forward", se=0.002).price_with_times((2,))
    true_fp, true_times = engine_for(process, "exact").price_with_times((2,))
    for estimate, truth in zip((fp, *times), (true_fp, *true_times), strict=True):
        assert_agrees(estimate, truth.value)


@pytest.mark.usefixtures("either_stepper")
def test_runs_at_the_step_limit_are_undecided_and_widen_the_interval():
    process = process_on(nx.cycle_graph(12), 1.5)
    fp, times = engine_for(process, "forward", runs=2000, max_steps=100).price_with_times((0,))
    assert 200 < fp.undecided < 1500
    assert fp.ci_low < isothermal_fp(1.5, 1, 12) < fp.ci_high
    assert fp.ci_high - fp.ci_low > fp.undecided / 2000
    assert times == (None, None)


@pytest.mark.parametrize("queries", [[(0,)], [(0,), (1, 2)]])
def test_sampling_ends_when_nothing_can_be_decided(queries):
    fp = engine_for(process_on(nx.cycle_graph(3000), 50), "forward", max_steps=10**5).price(queries)[-1]
    assert fp.undecided > fp.samples / 2
    assert fp.ci_high == 1


@pytest.mark.usefixtures("either_stepper")
def test_trajectories_follow_the_process():
    engine = engine_for(process_on(nx.complete_graph(4), 1.75), "forward")
    trajectories = engine.trajectories((0,), 2000)
    assert {points[0] for points in trajectories} == {(0, 1)}
    assert {points[-1][1] for points in trajectories} == {0, 4}
    assert_agrees(Estimate.from_steps(np.array([points[-1][0] for points in trajectories]), ""), 5.9615384615)


@pytest.mark.usefixtures("either_stepper")
def test_forward_prices_several_queries_with_either_kernel():
    process = process_on(np.array(WEIGHTS), MUTANTS["mixed"], RESIDENT)
    queries = [(), (0,), (1, 3), RandomSeeds(2), OneMutant(np.array([0.5, 0, 0, 0.1, 0.4]))]
    found, truth = (engine_for(process, method).price(queries) for method in ("forward", "exact"))
    for estimate, true in zip(found, truth, strict=True):
        assert_agrees(estimate, true.value)


def test_a_mean_time_waits_for_the_rare_long_runs():
    fp, times = engine_for(process_on(nx.cycle_graph(100), 1.0), "forward", se=0.1).price_with_times((0,))
    assert fp.value * fp.samples >= 400
    assert_agrees(times.absorption, 100 * 99 / 2)
    assert_agrees(times.fixation, 100 * (100**2 - 1) / 6)


def test_a_mean_time_without_long_runs_is_not_passed_off_as_sure(caplog):
    _, times = engine_for(process_on(nx.star_graph(1000), 1.1), "forward", runs=20).price_with_times((0,))
    assert times.absorption.se > 0
    assert "Only 0 of 20 runs" in caplog.text


def test_choosing_on_undecided_runs_is_reported(caplog):
    engine_for(process_on(nx.cycle_graph(300), 50), "forward", max_steps=10).gains((0,))
    assert "Pick 2 may be a poor one" in caplog.text


def test_forward_copes_with_rates_far_apart():
    process = cover_process([[1, 4], [1, 2, 4], [3, 5]], 1e9, 0.05)
    seeds = (process.labels.index("S1"),)
    fp, times = engine_for(process, "forward", se=0.01).price_with_times(seeds)
    true_fp, true_times = engine_for(process, "exact").price_with_times(seeds)
    assert_agrees(fp, true_fp.value)
    assert_agrees(times.absorption, true_times.absorption.value)
