"""Answers on graphs with twins: against the unmerged system, and against published formulas."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from hetmoran_cli.engines.interface import GaveUpError, OneMutant, RandomSeeds

from oracles import bipartite_fp, isothermal_fp, star_fp
from support import (
    engine_for,
    fp_and_times,
    islands,
    members,
    on_all_states,
    process_on,
    processes_with_twins,
)


def assert_exact(estimate, truth, engine):
    assert (
        estimate.ci_low == estimate.ci_high == pytest.approx(float(truth), rel=engine.relative_error, abs=0)
    )
    assert engine.relative_error < 1e-10


@settings(max_examples=40)
@given(processes_with_twins())
def test_merged_and_unmerged_agree(process):
    nodes = process.nodes
    queries = [members(state) for state in range(1, 2**nodes)]
    queries += [RandomSeeds(2), OneMutant(np.arange(nodes) / sum(range(nodes)))]

    def answers(engine):
        answers = (fp_and_times(engine, query) for query in queries)
        values = [e.value for fp, times in answers for e in (fp, *times)]
        return [*values, *engine.gains(()), *engine.gains((1,))]

    assert answers(engine_for(process, "exact")) == pytest.approx(answers(on_all_states(process)), rel=1e-10)


@settings(max_examples=40)
@given(processes_with_twins().filter(lambda process: process.nodes > 4))
def test_random_and_best_sets_agree_with_a_list_of_all_sets(process):
    engine = engine_for(process, "exact")

    def fps(sets):
        return [fp.value for fp in engine.estimate(list(sets))]

    assert fps([RandomSeeds(3)]) == pytest.approx([np.mean(fps(combinations(range(process.nodes), 3)))])
    free = np.arange(2, process.nodes)
    best = engine.best_set((1, 2, 3), (1,), free)
    allowed = [(1, *pair) for pair in combinations(free.tolist(), 2)]
    assert best in allowed
    assert fps([best]) == pytest.approx([max(fps(allowed))], rel=1e-12)


@pytest.mark.parametrize(("leaves", "m"), [(1000, "11/10"), (1000, "7/8"), (5000, "2"), (5000, "63/64")])
def test_a_large_star(leaves, m):
    m = Fraction(m)
    engine = engine_for(process_on(nx.star_graph(leaves), float(m)), "exact")
    centre, leaf, both, uniform = engine.estimate([(0,), (7,), (0, 1, 2), RandomSeeds(1)])
    assert_exact(centre, star_fp(m, leaves, 0, 1), engine)
    assert_exact(leaf, star_fp(m, leaves, 1, 0), engine)
    assert_exact(both, star_fp(m, leaves, 2, 1), engine)
    assert_exact(uniform, (centre.value + leaves * leaf.value) / (leaves + 1), engine)


@pytest.mark.parametrize("mutant", [(2, 1.5), (0.125, 0.25), (3, 0.25)])
def test_a_complete_bipartite_graph_in_every_regime(mutant):
    sides, resident = [0] * 50 + [1] * 80, (1, 1.25)
    process = process_on(
        nx.complete_bipartite_graph(50, 80), np.take(mutant, sides), np.take(resident, sides)
    )
    engine = engine_for(process, "exact")
    for seeds in [(0,), (3, 60, 61)]:
        truth = bipartite_fp(sides, (80, 50), map(Fraction, mutant), map(Fraction, resident), seeds)
        assert_exact(engine.estimate([seeds])[0], truth, engine)


@pytest.mark.parametrize("m", [2, 0.1])
def test_two_islands_of_fifty_are_isothermal(m):
    weights = islands([50, 50], [[1, 1e-9], [1e-9, 1]])
    engine = engine_for(process_on(weights, m), "exact")
    assert_exact(engine.estimate([(0, 99)])[0], isothermal_fp(m, 2, 100), engine)


def test_the_time_to_fix_on_a_large_complete_graph():
    engine = engine_for(process_on(1 - np.eye(400)), "exact")
    assert_exact(engine.mean_times((0,)).fixation, 399**2, engine)


def test_no_seeds_and_all_seeds_are_certain():
    engine = engine_for(process_on(nx.star_graph(30), 0.5), "exact")
    estimates = engine.estimate([(), tuple(range(31)), RandomSeeds(31)])
    assert [(fp.ci_low, fp.ci_high) for fp in estimates] == [(0, 0), (1, 1), (1, 1)]


def test_gains_keep_their_digits_where_fp_rounds_to_one():
    gains = engine_for(process_on(1 - np.eye(200), 2), "exact").gains(tuple(range(100)))
    assert gains[99:101] == pytest.approx([0, 2.0**-101], rel=1e-10, abs=0)


def test_below_the_range_of_floats_there_is_only_an_upper_limit(caplog):
    engine = engine_for(process_on(nx.star_graph(1000), 0.5), "exact")
    fp, times = fp_and_times(engine, (1,))
    assert 0 == fp.ci_low < fp.ci_high < 1e-280
    assert times.fixation is None
    assert times.absorption.value > 1
    engine.gains(())
    assert "too small for the exact method" in caplog.text


def test_a_stalemate_is_solved_until_it_outlasts_the_range_of_floats():
    def fp_of_an_island(link):
        weights, mutant = np.kron([[1, link], [link, 1]], np.ones((40, 40))), np.repeat([1e12, 1], 40)
        return engine_for(process_on(weights, mutant, mutant[::-1]), "exact").estimate([tuple(range(40))])[0]

    assert fp_of_an_island(1e-3).ci_low == pytest.approx(0.5, rel=1e-11)  # by symmetry
    with pytest.raises(GaveUpError, match="stays in some states"):
        fp_of_an_island(1e-10)
