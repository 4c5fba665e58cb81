"""Replayed logs, for processes that have no ancestor sets."""

import random

import networkx as nx
import numpy as np
import pytest

import hetmoran_cli as hm
from hetmoran_cli.engines.backward import replay_samples
from hetmoran_cli.engines.interface import RandomSeeds
from hetmoran_cli.model.process import Process

from oracles import bipartite_fp, solve_all_states
from plain_walks import arrows_of, replayed_run
from support import Z, assert_agrees, engine_for, graph_of, process_on

WEIGHTS = np.array([[1, 2, 0, 0, 1], [0, 0, 3, 1, 0], [1, 0, 0, 0, 2], [0, 0, 1, 0, 1], [4, 1, 0, 1, 0]])
MUTANT, RESIDENT = [3, 0.5, 1, 2, 0.7], [1, 1.5, 0.8, 1, 1.2]
SIDES = [0] * 40 + [1] * 80
BY_SIDE = (1.6, 0.9), (1, 1.2)


def two_sides():
    return process_on(nx.complete_bipartite_graph(40, 80), *(np.take(fitness, SIDES) for fitness in BY_SIDE))


@pytest.mark.slow
def test_the_kernel_and_its_plain_twin_agree_with_the_solver():
    process, generator = process_on(WEIGHTS, MUTANT, RESIDENT), random.Random(0)
    arrows = arrows_of(process.mutant_rates.toarray(), process.resident_rates.toarray())
    runs = [replayed_run(arrows, {0, 3}, range(4, 44, 4), generator) for _ in range(1200)]
    truth = solve_all_states(WEIGHTS, MUTANT, RESIDENT)[0][0b1001]
    assert None not in runs
    assert np.mean(runs) == pytest.approx(truth, abs=Z * 0.5 / len(runs) ** 0.5)
    assert_agrees(engine_for(process, "backward", se=0.001).estimate([(0, 3)])[0], truth)


def test_runs_go_on_in_continuations(monkeypatch):
    """With no marks left over for runs to end in, every log needs some."""
    begin = replay_samples.Replays.begin

    def without_ending(sample, *arguments):
        sample._ending, sample._plan = 1, sample._plan._replace(memory=sample._plan.memory / 20)
        monkeypatch.setattr(replay_samples, "_FIRST_EVENTS", 1)
        monkeypatch.setattr(replay_samples, "_ROUND_EVENTS", 1)
        begin(sample, *arguments)

    monkeypatch.setattr(replay_samples.Replays, "begin", without_ending)
    (fp,) = engine_for(process_on(WEIGHTS, MUTANT, RESIDENT), "backward", se=0.02).estimate([(0, 3)])
    assert fp.undecided == 0
    assert_agrees(fp, solve_all_states(WEIGHTS, MUTANT, RESIDENT)[0][0b1001])


def test_every_node_and_more_sets_than_a_word_holds():
    sets = [*((node,) for node in range(120)), *(tuple(range(30, 32 + size)) for size in range(70))]
    *found, uniform = engine_for(two_sides(), "backward", se=0.01).estimate([*sets, RandomSeeds(1)])
    truths = [bipartite_fp(SIDES, (80, 40), *BY_SIDE, seeds) for seeds in sets]
    for fp, truth in zip(found, truths, strict=True):
        assert_agrees(fp, truth)
    assert_agrees(uniform, np.mean(truths[:120]))


def test_gains_where_a_mark_has_more_members_than_a_word_holds():
    sides, by_side = [0] * 100 + [1] * 200, ((4, 2), (1, 2.2))
    process = process_on(
        nx.complete_bipartite_graph(100, 200), *(np.take(fitness, sides) for fitness in by_side)
    )
    engine = engine_for(process, "backward", se=0.01)
    for seeds in [(), (0,), (0, 150), (7,)]:
        before, *after = (
            bipartite_fp(sides, (200, 100), *by_side, (*seeds, *more)) for more in [(), (99,), (299,)]
        )
        assert engine.gains(seeds)[[99, 299]] == pytest.approx(np.array(after) - before, abs=(Z + 1) * 0.01)


def test_two_graphs_that_share_no_arc():
    forth = np.roll(np.eye(7), 1, axis=1)
    process = Process.on(graph_of(forth), 1.3, 1.0, mutant_graph=graph_of(np.roll(np.eye(7), 3, axis=1)))
    assert_agrees(
        *(engine_for(process, "backward").estimate([(0, 1, 2)])),
        engine_for(process, "exact").estimate([(0, 1, 2)])[0].value,
    )


def test_undecided_runs_widen_the_interval_and_are_reported():
    options = {
        "graph": "cycle:16",
        "seeds": range(8),
        "mutant": {v: [2, 0.5][v // 8] for v in range(16)},
        "rng": 0,
    }
    truth = hm.simulate(method="exact", **options).fp.value
    result = hm.simulate(method="backward", max_steps=10, **options)
    assert result.fp.ci_low < truth < result.fp.ci_high
    assert result.to_json()["undecided"] > 0
    assert "runs were undecided" in result.warnings[0]


def test_endless_coexistence_is_refused_with_advice_that_works():
    options = {
        "graph": "torus:20x3",
        "seeds": range(30),
        "mutant": {v: [9, 0.1][v // 30] for v in range(60)},
        "rng": 0,
    }
    with pytest.raises(hm.InputError, match=r"coexist.*auto"):
        hm.simulate(method="backward", **options)
    assert hm.simulate(method="auto", max_steps=1e5, **options).fp.undecided


def test_choosing_on_less_than_was_asked_for_is_reported(monkeypatch):
    monkeypatch.setattr(replay_samples, "_KEPT_BYTES", 2**21)
    result = hm.select("karate", 1, m_min=0.8, m_max=1.3, method="backward", se=0.004, rng=0)
    assert "smaller sample" in result.warnings[0]
    assert result.fp.se <= 0.004
