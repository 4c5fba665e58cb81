"""The forward engine's runs, against exact answers."""

import networkx as nx
import numpy as np
import pytest

import hetmoran_cli as hm
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.forward import single_runs
from hetmoran_cli.engines.interface import OneMutant, RandomSeeds
from hetmoran_cli.model.update import Update

from oracles import death_birth_fp, isothermal_fp, solve_all_states
from support import assert_agrees, cover_process, engine_for, fp_and_times, members, process_on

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
    """Costs that make a run keep to one kernel."""
    free = {"setup_work": 0.0, "flip_work": 0.0}
    costs = {"fire_arrows": {"flip_work": np.inf}, "skip_idle_steps": free}[request.param]
    table = single_runs.arc_table
    monkeypatch.setattr(single_runs, "arc_table", lambda process: table(process)._replace(**costs))


@pytest.mark.parametrize("model", ["birth-death", "loopy", "death-birth"])
@pytest.mark.parametrize("regime", MUTANTS)
@pytest.mark.usefixtures("either_stepper")
def test_both_forward_kernels_count_steps_as_the_exact_engine_does(regime, model):
    case = np.array(WEIGHTS), MUTANTS[regime], RESIDENT
    process = process_on(*case).loopy() if model == "loopy" else process_on(*case, model)
    fp, times = fp_and_times(engine_for(process, "forward", se=0.002), (2,))
    true_fp, true_times = fp_and_times(engine_for(process, "exact"), (2,))
    for estimate, truth in zip((fp, *times), (true_fp, *true_times), strict=True):
        assert_agrees(estimate, truth.value)


@pytest.mark.usefixtures("either_stepper")
def test_runs_at_the_step_limit_are_undecided_and_widen_the_interval():
    process = process_on(nx.cycle_graph(12), 1.5)
    fp, times = fp_and_times(engine_for(process, "forward", runs=2000, max_steps=100), (0,))
    assert 200 < fp.undecided < 1500
    assert fp.ci_low < isothermal_fp(1.5, 1, 12) < fp.ci_high
    assert fp.ci_high - fp.ci_low > fp.undecided / 2000
    assert times == (None, None)


@pytest.mark.parametrize("queries", [[(0,)], [(0,), (1, 2)]])
def test_sampling_ends_when_nothing_can_be_decided(queries):
    fp = engine_for(process_on(nx.cycle_graph(3000), 50), "forward", max_steps=10**5).estimate(queries)[-1]
    assert fp.undecided > fp.samples / 2
    assert fp.ci_high == 1


@pytest.mark.slow
@pytest.mark.usefixtures("either_stepper")
@pytest.mark.parametrize(("update", "steps"), [("birth-death", 5.9615384615), ("death-birth", 5.6935483871)])
def test_trajectories_follow_the_process(update, steps):
    trajectories = hm.simulate(
        "complete:4", [0], mutant=1.75, update=update, trajectories=2000, rng=0
    ).trajectories
    assert {points[0] for points in trajectories} == {(0, 1)}
    assert {points[-1][1] for points in trajectories} == {0, 4}
    assert_agrees(Estimate.from_steps(np.array([points[-1][0] for points in trajectories]), ""), steps)


@pytest.mark.parametrize("update", Update)
@pytest.mark.parametrize("sharing_cost", [0, np.inf])
def test_several_queries_in_shared_runs_or_apart(update, sharing_cost, monkeypatch):
    monkeypatch.setattr("hetmoran_cli.engines.forward.runs.shared_seconds", lambda *_: sharing_cost)
    process = process_on(np.array(WEIGHTS), MUTANTS["mixed"], RESIDENT, update)
    queries = [(), (0,), (1, 3), RandomSeeds(2), OneMutant(np.array([0.5, 0, 0, 0.1, 0.4]))]
    found, truth = (engine_for(process, method).estimate(queries) for method in ("forward", "exact"))
    for estimate, true in zip(found, truth, strict=True):
        assert_agrees(estimate, true.value)


def test_choosing_on_undecided_runs_is_reported(caplog):
    engine_for(process_on(nx.cycle_graph(300), 50), "forward", max_steps=10).gains((0,))
    assert "Pick 2 may be a poor one" in caplog.text


def test_forward_copes_with_rates_far_apart():
    process = cover_process([[1, 4], [1, 2, 4], [3, 5]], 1e9, 0.05)
    seeds = (process.labels.index("S1"),)
    fp, times = fp_and_times(engine_for(process, "forward", se=0.01), seeds)
    true_fp, true_times = fp_and_times(engine_for(process, "exact"), seeds)
    assert_agrees(fp, true_fp.value)
    assert_agrees(times.absorption, true_times.absorption.value)


@pytest.mark.parametrize("mutant", [[1e6, 1, 30, 1, 1], [1e6, 1e-6, 1e5, 1e-7, 1], [9, 0.1, 0.2, 20, 0.05]])
@pytest.mark.usefixtures("either_stepper")
def test_death_birth_under_strong_selection(mutant, monkeypatch):
    monkeypatch.setattr("hetmoran_cli.engines.forward.runs.shared_seconds", lambda *_: 0)
    case = np.array(WEIGHTS) + 0.3 * np.eye(5)[[2, 3, 0, 1, 1]], mutant, RESIDENT, "death-birth"
    engine, truth = engine_for(process_on(*case), "forward", runs=5000), solve_all_states(*case)
    for state, fp in enumerate(engine.estimate([members(state) for state in range(32)])):
        assert_agrees(fp, truth.fp[state])
    fp, times = fp_and_times(engine, (0, 3))
    assert_agrees(fp, truth.fp[0b1001])
    assert_agrees(times.absorption, truth.absorption[0b1001])


@pytest.mark.parametrize("m", [1.5, 1e6])
@pytest.mark.parametrize(
    ("family", "graph"),
    [("complete", nx.complete_graph(30)), ("cycle", nx.cycle_graph(60)), ("star", nx.star_graph(600))],
)
def test_published_death_birth_formulas(family, graph, m):
    (fp,) = engine_for(process_on(graph, m, update="death-birth"), "forward", runs=4000).estimate(
        [RandomSeeds(1)]
    )
    assert_agrees(fp, death_birth_fp(family, m, len(graph)))


@pytest.mark.parametrize("update", Update)
def test_runs_that_change_kernels_on_the_way_keep_the_law(update):
    process = process_on(nx.lollipop_graph(5, 7), 1.2, update=update)
    fp, times = fp_and_times(engine_for(process, "forward", runs=30_000), (11,))
    true_fp, true_times = fp_and_times(engine_for(process, "exact"), (11,))
    for estimate, truth in zip((fp, *times), (true_fp, *true_times), strict=True):
        assert_agrees(estimate, truth.value)


def test_all_nodes_or_none_need_no_runs():
    engine, everyone = engine_for(process_on(nx.cycle_graph(9), 2), "forward"), tuple(range(9))
    zero, one = (Estimate.exactly(value, "forward") for value in (0, 1))
    assert engine.estimate([(), everyone, RandomSeeds(9), RandomSeeds(0)]) == [zero, one, one, zero]
    assert fp_and_times(engine, everyone) == (one, (zero, zero))
    assert not engine.gains(everyone).any()


def test_random_seeds_on_a_large_graph_are_distinct():
    (fp,) = engine_for(process_on(nx.complete_graph(501), 1), "forward", runs=200).estimate(
        [RandomSeeds(500)]
    )
    assert_agrees(fp, 500 / 501)
