"""Ancestor sets: the bracket, its errors, and what is kept of a large sample."""

import random

import networkx as nx
import numpy as np
import pytest

import hetmoran_cli as hm
from hetmoran_cli.engines.backward import ancestor_engine, recording
from hetmoran_cli.engines.backward.chains import Chains
from hetmoran_cli.engines.backward.coupling import advance
from hetmoran_cli.engines.backward.table import walk_tables
from hetmoran_cli.engines.backward.walk import BOTH, UPPER
from hetmoran_cli.engines.interface import Needs, Settings
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.engines.lineage import lineage_law
from hetmoran_cli.solve.plan import Plan

from oracles import isothermal_fp, solve_all_states, star_fp
from plain_walks import arrows_of, coupled_chains
from support import Z, assert_agrees, engine_for, process_on

# Node 4 is seldom replaced.
WEIGHTS = np.array(
    [[1, 2, 0, 0, 0.05], [0, 0, 3, 1, 0], [1, 0, 0, 2, 0], [0, 0, 1, 0, 0.05], [4, 1, 0, 1, 0]]
)
MUTANT, RESIDENT = [2, 1.5, 1, 3, 1.3], [1, 1.5, 0.8, 1, 1.2]


def kernel_chains(process, law, count, duration):
    generator = np.random.default_rng(0)
    tags = np.full((count, process.nodes), UPPER, np.uint8)
    tags[np.arange(count), generator.choice(process.nodes, count, p=law)] = BOTH
    chains = Chains(*walk_tables(process), counters(generator, count), tags)
    advance(chains, 1, duration, 1000, None, lambda _share: None)
    return tags == BOTH, tags > 0


@pytest.mark.slow
@pytest.mark.parametrize("duration", [1, 5, 40])
def test_the_kernel_and_its_plain_twin_bracket_the_truth_alike(duration):
    process, count, generator = process_on(WEIGHTS, MUTANT, RESIDENT), 1500, random.Random(0)
    law = lineage_law(*process.lineage_arcs(), 5).probabilities
    arrows = arrows_of(process.mutant_rates.toarray(), process.resident_rates.toarray())
    pairs = [coupled_chains(arrows, law, duration, generator) for _ in range(count)]
    plain = np.mean([[[node in chain for node in range(5)] for chain in pair] for pair in pairs], axis=0)
    tuned = np.mean(kernel_chains(process, law, 8 * count, duration), axis=1)
    truth, error = solve_all_states(WEIGHTS, MUTANT, RESIDENT)[0][1 << np.arange(5)], 0.5 / count**0.5
    assert tuned == pytest.approx(plain, abs=Z * error * (9 / 8) ** 0.5)
    assert (tuned[0] - Z * error / 8**0.5 < truth).all()
    assert (truth < tuned[1] + Z * error / 8**0.5).all()
    assert ((tuned[1] - tuned[0]).max() < Z * error) == (duration == 40)


@pytest.mark.slow
def test_the_start_leaves_no_bias():
    """So short a sample is mostly its start, and many of them show a bias far below one's error."""
    process = process_on(WEIGHTS, MUTANT, RESIDENT)
    singles = [(node,) for node in range(5)]
    found = [engine_for(process, "backward", rng=rng, se=0.5).estimate(singles) for rng in range(150)]
    values = np.array([[fp.value for fp in estimates] for estimates in found])
    truth = solve_all_states(WEIGHTS, MUTANT, RESIDENT)[0][1 << np.arange(5)]
    assert (abs(values.mean(axis=0) - truth) < Z * values.std(axis=0) / len(values) ** 0.5).all()


@pytest.mark.parametrize("mutant", [1.1, 0.97])
def test_chains_that_have_not_met_widen_the_interval_and_are_reported(mutant):
    options = {
        "graph": "cycle:200",
        "seeds": range(0, 200, 20),
        "mutant": mutant,
        "method": "backward",
        "rng": 0,
    }
    options["seeds"] = options["seeds"] if mutant > 1 else range(190)
    truth = isothermal_fp(mutant, len(options["seeds"]), 200)
    result = hm.simulate(max_steps=100, **options)
    assert result.fp.ci_low < truth < result.fp.ci_high
    assert result.fp.ci_high - result.fp.ci_low > result.fp.gap > 0.003
    assert result.to_json()["unmet_chains"] > 0
    assert "had not met" in result.warnings[0]
    patient = hm.simulate(max_steps=1e8, se=0.02, **options)
    assert_agrees(patient.fp, truth)
    assert not patient.warnings


def test_a_hub_with_many_leaves():
    centre, leaf = engine_for(process_on(nx.star_graph(2000), 1.2), "backward", se=0.01).estimate(
        [(0,), (1,)]
    )
    assert_agrees(centre, star_fp(1.2, 2000, 0, True))
    assert_agrees(leaf, star_fp(1.2, 2000, 1, False))


@pytest.mark.slow
def test_a_graph_beyond_the_processors_cache():
    process = process_on(nx.circulant_graph(21_000, [1, 37, 1400]), 1.5)
    assert_agrees(
        engine_for(process, "backward", se=0.03).estimate([(5, 20_500)])[0], isothermal_fp(1.5, 2, 900)
    )


def test_choosing_and_reporting_use_different_samples():
    engine = engine_for(process_on(nx.cycle_graph(30), 1.2), "backward", Needs(bound=True))
    engine.estimate([(0,)])
    chosen, reported = (
        sample.gains((), np.arange(30)) for sample in (engine.choosing_sample(), engine.reporting_sample())
    )
    assert (chosen != reported).mean() > 0.5


def test_a_sample_that_keeps_few_nodes_still_chooses_well_and_bounds(monkeypatch):
    graph = nx.barabasi_albert_graph(16, 1, seed=3)
    best = hm.select(graph, 3, mutant=1.1, strategy="optimal", method="exact").fp.value
    monkeypatch.setattr(recording, "_KEPT_BYTES", 1)
    monkeypatch.setattr(recording, "_FEWEST_KEPT", 6)
    result = hm.select(graph, 3, mutant=1.1, method="backward", rng=0)
    assert_agrees(result.fp, best)
    assert result.upper_bound > best - (Z - 2) * 0.003
    assert (
        len(set(hm.select(graph, 12, mutant=1.1, method="backward", rng=0, exclude=[15]).seeds) - {"15"})
        == 12
    )


def test_replay_takes_over_where_the_lineage_has_no_law(monkeypatch):
    monkeypatch.setattr(ancestor_engine, "lineage_law", lambda *_: None)
    process = process_on(nx.cycle_graph(10), 1.5)
    (fp,) = Plan(process, "backward", Settings(0)).answer(lambda plan: plan.engine.estimate([(0,)]))
    assert_agrees(fp, isothermal_fp(1.5, 1, 10))
