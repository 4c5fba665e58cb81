"""What the paper proves, on random small weighted digraphs."""

from itertools import combinations, islice
from math import e

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hetmoran_cli.engines.interface import OneMutant, RandomSeeds
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.greedy import greedy

from support import Z, assert_agrees, engine_for, exact_table, members, process_on, small_cases

ROUNDING = 1e-12


def second_differences(process):
    """How much each node's gain grows when another node is added first."""
    table, states = exact_table(process), np.arange(2**process.nodes)
    for u, v in combinations(1 << np.arange(process.nodes), 2):
        base = states[states & (u | v) == 0]
        yield from table[base | u | v] - table[base | u] - table[base | v] + table[base]


@pytest.mark.parametrize(
    ("regime", "method"),
    [
        ("mutant", "backward"),
        ("resident", "backward"),
        ("neutral", "neutral"),
        ("any", "backward"),
        ("any", "forward"),
    ],
)
@settings(max_examples=20)
@given(data=st.data())
def test_engines_agree_with_the_exact_one(regime, method, data):
    process = process_on(*data.draw(small_cases(regime)))
    n = process.nodes
    sets = [members(data.draw(st.integers(1, 2**n - 1))) for _ in range(3)]
    landing = np.arange(1, n + 1) / (n * (n + 1) / 2)
    queries = [*sets, RandomSeeds(data.draw(st.integers(1, n))), OneMutant(landing)]
    truths = engine_for(process, "exact").estimate(queries)
    for estimate, truth in zip(engine_for(process, method).estimate(queries), truths, strict=True):
        assert_agrees(estimate, truth.value)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("regime", "method"),
    [("mutant", "backward"), ("resident", "backward"), ("any", "backward"), ("any", "forward")],
)
@settings(max_examples=10)
@given(data=st.data())
def test_marginal_gains_agree_with_the_exact_ones(regime, method, data):
    process = process_on(*data.draw(small_cases(regime)))
    seeds = members(data.draw(st.integers(0, 2**process.nodes - 2)))
    # A gain is the difference of two values, each with an error of about `se`.
    sampled = engine_for(process, method, se=0.003).gains(seeds)
    assert sampled == pytest.approx(engine_for(process, "exact").gains(seeds), abs=Z * 0.003 * np.sqrt(2))


@given(small_cases("any"))
def test_fp_is_monotone(case):
    process = process_on(*case)
    table, states = exact_table(process), np.arange(2**process.nodes)
    assert (table[0], table[-1]) == (0, 1)
    for node in range(process.nodes):
        assert (table[states | 1 << node] >= table - ROUNDING).all()


@given(small_cases("mutant"))
def test_mutant_biased_fp_is_submodular(case):
    assert max(second_differences(process_on(*case))) <= ROUNDING


@given(small_cases("resident"))
def test_resident_biased_fp_is_supermodular(case):
    assert min(second_differences(process_on(*case))) >= -ROUNDING


@given(small_cases("neutral"))
def test_neutral_fp_is_additive(case):
    assert max(map(abs, second_differences(process_on(*case)))) <= ROUNDING


@given(small_cases("any"))
def test_the_loopy_form_has_the_same_fp_and_no_fewer_steps(case):
    process = process_on(*case)
    loopy = process.loopy()
    assert np.concatenate(loopy.step_rates()) == pytest.approx(1)
    assert exact_table(loopy) == pytest.approx(exact_table(process), abs=ROUNDING)
    plain, padded = (engine_for(form, "exact").mean_times((0,)).absorption for form in (process, loopy))
    assert padded.value >= plain.value * (1 - ROUNDING)


@given(small_cases("any"), st.randoms(use_true_random=False))
def test_relabelling_changes_nothing(case, generator):
    weights, mutant, resident = case
    order = generator.sample(range(len(weights)), len(weights))
    table = exact_table(process_on(*case))
    relabelled = exact_table(process_on(weights[order][:, order], mutant[order], resident[order]))
    for state, fp in enumerate(relabelled):
        assert fp == pytest.approx(table[sum(1 << order[node] for node in members(state))], abs=ROUNDING)


@given(small_cases("any"), st.floats(1e-6, 1e6))
def test_scaling_all_fitnesses_changes_nothing(case, scale):
    weights, mutant, resident = case
    scaled = exact_table(process_on(weights, mutant * scale, resident * scale))
    assert scaled == pytest.approx(exact_table(process_on(*case)), abs=ROUNDING)


@given(small_cases("mutant"), st.integers(1, 4))
def test_greedy_keeps_its_guarantee(case, k):
    process = process_on(*case)
    engine, k = engine_for(process, "exact"), min(k, process.nodes)
    chosen = tuple(islice(greedy(engine, Constraints.from_labels(process.labels)), k))
    best = max(fp.value for fp in engine.estimate(list(combinations(range(process.nodes), k))))
    assert engine.estimate([chosen])[0].value >= (1 - 1 / e) * best
