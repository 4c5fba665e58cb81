"""Local runs against exact values and their plain twin, and the traps that they must not fall into."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hetmoran_cli as hm
from hetmoran_cli.engines.approximation import Approximation
from hetmoran_cli.engines.interface import GaveUpError, OneMutant, RandomSeeds
from hetmoran_cli.engines.local import tables
from hetmoran_cli.engines.local.replicates import Replicates
from hetmoran_cli.engines.local.runner import complements
from hetmoran_cli.model.process import Process

from plain_local import plain_run, weighted_run
from support import Z, assert_agrees, cover_process, engine_for, graph_of, islands, process_on, small_cases

WEIGHTS = np.array([[1, 2, 0, 0, 1], [0, 0, 3, 1, 0], [1, 0, 0, 0, 2], [0, 0, 1, 0, 1], [4, 1, 0, 1, 0]])
RESIDENT = [1, 1.5, 0.8, 1, 1.2]
MUTANTS = {
    "mutant-biased": [2, 1.5, 1, 3, 1.3],
    "resident-biased": [0.7, 1.5, 0.5, 1, 1],
    "mixed": [3, 0.5, 1, 2, 0.7],
}
RULES = ["birth-death", "death-birth"]
QUERIES = [(0, 3), (2,), RandomSeeds(1), RandomSeeds(3), OneMutant(np.array([0.5, 0, 0.1, 0.1, 0.3]))]


def assert_matches_exact(process, queries, se=0.003, rse=np.inf):
    found = engine_for(process, "local").estimate(
        queries, lambda fp: min(se, rse * max(fp.value, fp.se)), np.inf
    )
    for fp, truth in zip(found, engine_for(process, "exact").estimate(queries), strict=True):
        assert abs(fp.value - truth.value) <= Z * fp.se + 1e-9 * truth.value
        assert fp.se <= min(se, rse * fp.value)


@pytest.mark.parametrize("update", RULES)
@pytest.mark.parametrize("regime", MUTANTS)
def test_every_kind_of_start_has_its_exact_fp(regime, update):
    assert_matches_exact(process_on(WEIGHTS, MUTANTS[regime], RESIDENT, update), QUERIES, se=0.001)


@pytest.mark.parametrize("update", RULES)
@pytest.mark.parametrize(
    ("regime", "local_run"), [("mutant-biased", plain_run), ("resident-biased", weighted_run)]
)
def test_the_plain_twin_agrees(regime, local_run, update):
    process, generator = process_on(WEIGHTS, MUTANTS[regime], RESIDENT, update), np.random.default_rng(0)
    z = np.exp(Approximation.branching(process).log_z)
    runs = [local_run(process, z, (0, 3), generator) for _ in range(300)]
    (fp,) = engine_for(process, "local").estimate([(0, 3)])
    assert_agrees(fp, np.mean(runs), np.std(runs) / np.sqrt(len(runs)))


def test_the_papers_variants_have_their_exact_fp():
    two_graphs = Process.on(graph_of(WEIGHTS), 1.5, 1.0, mutant_graph=graph_of(WEIGHTS.T))
    loopy = process_on(WEIGHTS, MUTANTS["mixed"], RESIDENT).loopy()
    for process in (two_graphs, loopy, cover_process([{1, 2}, {2, 3}], 5, 0.5)):
        assert_matches_exact(process, [(1,), RandomSeeds(1)])


@settings(max_examples=25)
@given(small_cases("any"), st.sampled_from(RULES))
def test_any_small_process_has_its_exact_fp(case, update):
    assert_matches_exact(process_on(*case, update), [(0,)], se=0.005)


@pytest.mark.parametrize("update", RULES)
def test_a_tiny_fp_keeps_its_digits(update):
    process = process_on(islands([20, 25], [[1, 0.3], [0.1, 1]]), 0.5, update=update)
    assert engine_for(process, "exact").estimate([(0,)])[0].value < 1e-11
    assert_matches_exact(process, [(0,), RandomSeeds(1), RandomSeeds(2)], rse=0.05)


@pytest.mark.parametrize("mutant", [0.999, 1.001, 1 + 1e-7])
def test_near_neutrality_the_error_is_far_below_the_effect(mutant):
    process = process_on(nx.lollipop_graph(5, 4), mutant)
    assert_matches_exact(process, [RandomSeeds(1)], se=abs(mutant - 1) / 50)


@pytest.mark.parametrize("update", RULES)
@pytest.mark.parametrize("mutant", [0.8, 1.2])
def test_threads_change_nothing(mutant, update):
    options = {"mutant": mutant, "update": update, "start": "uniform", "method": "local", "rng": 1}
    assert len({hm.simulate("karate", threads=threads, **options).fp for threads in (1, 3)}) == 1


def test_a_neutral_process_is_answered_exactly():
    assert hm.simulate("karate", start="uniform", method="local").fp.value == pytest.approx(1 / 34)


def trap(sizes, links, mutant):
    return {"graph": islands(sizes, links), "seeds": [0], "mutant": np.repeat(mutant, sizes)}


TRAPS = {
    "two habitats": trap([30, 60], [[1, 0.01], [0.01, 1]], [2, 0.6]),
    "two habitats, the mutants' the deeper": trap([60, 30], [[1, 1e-3], [0.05, 1]], [2, 0.3]),
    "a bottleneck upstream": trap([25, 1], [[1, 1e-12], [1, 0]], [2, 2]),
    "a wide bottleneck upstream": trap([16, 10], [[1, 1e-9], [0.01, 1]], [2, 1]),
    "a hold of middling length": trap([14, 1], [[1, 1e-5], [1, 0]], [2, 2]),
    "two habitats, with a hold of middling length": trap([12, 10], [[1, 1e-3], [0.01, 1]], [2, 0.6]),
}


@pytest.mark.parametrize("name", TRAPS)
def test_survivors_that_do_not_fix_are_declined_or_allowed_for(name):
    truth = hm.simulate(method="exact", **TRAPS[name]).fp.value
    try:
        fp = hm.simulate(method="local", max_steps=2e6, se=0.01, rng=0, **TRAPS[name]).fp
    except hm.InputError as refusal:
        assert {"method": "auto"} in refusal.advice.settings  # noqa: PT017
    else:
        assert abs(fp.value - truth) <= Z * fp.se


@pytest.mark.parametrize(("share", "serves"), [(0.2, True), (5, False)])
def test_rates_too_far_apart_for_exact_sums_are_declined(share, serves):
    process = process_on(np.array([[0, 1, 1], [1, 0, 0], [1, 0, 0.0]]), 1.5)
    pairs = tables.Neighbours.of(process)
    slowed = np.where((pairs.tails == 2) | (pairs.heads == 2), 2 / (share * tables.WIDEST_RATES), 1)
    pairs = pairs._replace(mutant=pairs.mutant * slowed, resident=pairs.resident * slowed)
    try:
        served = bool(tables.local_tables(process, pairs, np.zeros(3), np.ones(3), tilted=False))
    except GaveUpError:
        served = False
    assert served == serves


@given(st.lists(st.permutations(range(6)), min_size=1, max_size=4), st.integers(0, 6))
def test_a_complement_lists_the_other_nodes(orders, size):
    states = np.array([[size, *order] for order in orders], np.uint32)
    for order, (count, *nodes) in zip(orders, complements(states), strict=True):
        assert nodes[:count] == sorted(order[size:])


def test_a_sum_that_one_replicate_carries_gets_a_far_wider_error():
    def error(values):
        replicates = Replicates()
        replicates.add(values)
        return replicates.mean().se

    even, lopsided = np.random.default_rng(0).normal(0.5, 0.1, 400), np.append(np.zeros(399), 4)
    assert error(even) == pytest.approx(even.std() / 20, rel=0.02)
    assert error(lopsided) > 6 * lopsided.std() / 20


@given(st.lists(st.floats(1e-9, 50), min_size=4, max_size=7), st.booleans(), st.integers(1, 3))
def test_the_formula_for_random_seeds_is_the_mean_over_all_sets(heights, favours_residents, k):
    z = Approximation(np.array(heights), favours_residents)
    each = [np.exp(z.log_fp(seeds)) for seeds in combinations(range(len(heights)), k)]
    assert np.exp(z.log_fp(RandomSeeds(k))) == pytest.approx(np.mean(each), rel=1e-9, abs=0)
