"""Where a sample of local runs is blind, plain runs overrule it, and it forecasts no cost."""

import networkx as nx
import numpy as np
import pytest

import hetmoran_cli as hm
from hetmoran_cli.engines.approximation import FAR_GREATER, _resident_hold
from hetmoran_cli.engines.local import sample as rule
from hetmoran_cli.solve import precision

from known_chains import Model, codes_of_groups, distinct_codes
from proving_ground import Problem
from support import Z, engine_for, islands, process_on

WEAK = process_on(islands([10, 12], [[1, 0.3], [0.1, 1]]), 0.5)  # fp is about 1e-7.
LINE, HABITAT_AFAR = np.eye(42, k=1) + np.eye(42, k=-1), np.repeat([0.2, 3, 0.2], 14)


def groups(sizes, links, mutant, resident, seeds=None, update="birth-death"):
    model = Model(
        islands(sizes, np.maximum(links, 1e-60)), np.repeat(mutant, sizes), np.repeat(resident, sizes), update
    )
    return Problem(0, "", model, seeds, codes_of_groups(sizes))


def sample_of(process, growth=3):
    sample = engine_for(process, "local")._tuning.new_sample((0,), np.random.default_rng(0))
    for _ in range(growth):
        sample.grow(4)
    return sample


def holds(fp, truth):
    margin = (Z - 2) * fp.se
    return fp.ci_low - margin <= truth <= fp.ci_high + margin


def test_a_habitat_that_mutants_hold_for_ages_gives_a_wide_interval_and_a_warning():
    links = [[1, 0.15, 0.07], [0.0006, 1, 0.0004], [0.01, 0.015, 1]]
    problem = groups([10, 14, 16], links, [0.4, 1.6, 0.4], [0.4, 0.4, 1.6])
    assert problem.true_fp() == pytest.approx(1.955150e-5, rel=1e-6)
    found = hm.simulate(method="local", rng=0, **problem.question())
    assert found.fp.ci_low <= 1.955150e-5 <= found.fp.ci_high
    assert any("undecided" in warning for warning in found.warnings)


def test_a_habitat_that_no_run_from_the_start_reaches_is_seen_too():
    problem = Problem(0, "", Model(LINE, HABITAT_AFAR, np.ones(42), "birth-death"), [0], distinct_codes(42))
    sample = sample_of(process_on(LINE, HABITAT_AFAR))
    assert (sample.plain.won, sample.plain.undecided, sample.may_be_healthy) == (0, 0, False)
    assert sample.estimates()[0].ci_high > problem.true_fp()


@pytest.mark.parametrize("rng", range(4))
def test_mutants_that_fill_a_clique_may_still_lose_it(rng):
    problem = groups([15, 300], [[1, 1e-5], [1e-4, 1]], [1.2, 1.2], [1.0, 1.0], seeds=[1])
    fp = hm.simulate(method="local", se=0.01, rng=rng, **problem.question()).fp
    assert holds(fp, problem.true_fp())


def test_mutants_that_cannot_cross_one_node_do_not_count_as_winners():
    problem = groups([14, 1, 40], [[1, 1, 0], [1, 0, 1], [0, 1, 1]], [2, 1e-7, 2], [1.0] * 3, seeds=[0])
    fp = hm.simulate(method="local", max_steps=1e5, se=0.01, rng=1, **problem.question()).fp
    assert fp.ci_low <= problem.true_fp() < 0.01


def test_weighted_runs_that_all_fix_allow_for_a_loss():
    links = [[1, 0.00115, 0.00033], [0.00012, 1, 0.00332], [0.00012, 0, 0]]
    problem = groups([3, 2, 35], links, [0.986, 0.607, 1.774], [1.0] * 3, [*range(20)], "positional-voter")
    assert holds(hm.simulate(method="local", rng=1, **problem.question()).fp, problem.true_fp())


def test_an_rse_that_only_plain_runs_could_reach_ends_with_a_warning(monkeypatch):
    monkeypatch.setattr(precision, "SECONDS_PER_VALUE", 0.5)
    found = hm.simulate(LINE, [0], mutant=HABITAT_AFAR, method="local", rse=0.1, rng=0)
    assert found.fp.is_upper_limit
    assert ["stays above" in warning for warning in found.warnings] == [True]


def test_the_interval_allows_for_a_loss_that_no_run_has_shown():
    sample = sample_of(process_on(nx.complete_graph(60), np.linspace(1.499, 1.501, 60)), growth=1)
    fp = sample.estimates()[0]
    assert fp.value == pytest.approx(1 / 3, abs=0.01)
    assert fp.ci_low <= fp.value - 2.99 / sample.plain.runs


@pytest.mark.parametrize(("share", "is_healthy"), [(0.99, True), (1.01, False)])
def test_too_small_an_effective_sample_gives_no_upper_limit_and_no_cost(share, is_healthy, monkeypatch):
    sample = sample_of(WEAK)
    monkeypatch.setattr(rule, "LEAST_EFFECTIVE_SIZE", share * sample.weighted.effective_size)
    fp, (truth,) = sample.estimates()[0], engine_for(WEAK, "exact").estimate([(0,)])
    assert fp.value == pytest.approx(truth.value, abs=Z * sample.weighted.estimate().se)
    assert (fp.ci_high < 3 * truth.value) == is_healthy
    assert (fp.ci_high == sample.plain.by_count().ci_high) != is_healthy
    assert (sample.seconds_for(0.01) < np.inf) == is_healthy


@pytest.mark.parametrize(("share", "is_healthy"), [(0.99, True), (1.01, False)])
def test_one_plain_run_that_lasts_too_long_overrules_the_weights(share, is_healthy):
    sample = sample_of(WEAK)
    sample.plain.longest = share * rule.LONGEST_PLAIN_RUN * sample.weighted.events_per_fixation
    assert sample.is_healthy == is_healthy


@pytest.mark.parametrize(("times", "is_healthy"), [(0.2, False), (0.9, True), (1.1, True), (3, False)])
def test_plain_runs_that_win_too_seldom_or_too_often_are_believed(times, is_healthy):
    sample = sample_of(process_on(nx.lollipop_graph(6, 3), 0.95), growth=4)
    sample.plain.won = round(times * sample.estimates()[0].value * sample.plain.runs)
    assert sample.is_healthy == is_healthy
    assert is_healthy or sample.estimates()[0] == sample.plain.by_count()


@pytest.mark.parametrize(("ratio", "hold"), [(0.99, 5), (1.01, 3)])
def test_far_stronger_mutants_need_outweigh_only_the_largest_habitat(ratio, hold):
    path = np.eye(6, k=1) + np.eye(6, k=-1)
    residents = np.array([1, 1, 0, 1, 1, 1.0])
    mutants = np.array([0, 0, ratio * FAR_GREATER * 5, 0, 0, 0])
    assert _resident_hold(process_on(path, 1.5), mutants, residents) == hold
