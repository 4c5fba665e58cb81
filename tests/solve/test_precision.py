"""Small values and small gaps get the work that they need."""

import re

import networkx as nx
import numpy as np
import pytest

import hetmoran_cli as hm
from hetmoran_cli.engines.estimate import Estimate, is_rough
from hetmoran_cli.engines.interface import RandomSeeds, Settings
from hetmoran_cli.solve import precision
from hetmoran_cli.solve.plan import Plan

from support import Z, process_on, run

COMET = nx.complete_graph(14)
COMET.add_edges_from((0, leaf) for leaf in range(14, 30))


def errors_off(fp, **question):
    return abs(fp.value - hm.simulate(COMET, method="exact", **question).fp.value) / fp.se


@pytest.mark.parametrize(("method", "mutant"), [("local", 0.6), ("backward", 0.9), ("forward", 0.9)])
def test_rse_is_met_by_every_sampler(method, mutant):
    question = {"start": "uniform", "mutant": mutant}
    fp = hm.simulate(COMET, method=method, se=0.05, rse=0.08, rng=0, **question).fp
    assert (fp.method, fp.se <= 0.08 * fp.value) == (method, True)
    assert errors_off(fp, **question) < Z


def test_rse_is_met_for_a_value_that_only_local_runs_can_see():
    plan = Plan(process_on(COMET, 0.5), "backward", Settings(0, 0.02, rse=0.04))
    plan.method = "auto"  # as if the backward method had been the cheapest
    fp = precision.resolved(plan, [(0,)])[0]
    assert fp.se <= 0.04 * fp.value
    truth = hm.simulate(COMET, [0], mutant=0.5, method="exact").fp.value
    assert abs(fp.value - truth) <= Z * fp.se


def test_a_tiny_value_is_resolved_unasked_and_keeps_its_digits():
    result = hm.simulate("karate", start="uniform", mutant=0.7, rng=0)
    assert (result.fp.method, is_rough(result.fp)) == ("local", False)
    assert re.search(r"fp = \d\.\d+e-08 \(se \d\.\de-\d\d, 95% interval \d\.\d+e-08 to", repr(result))
    assert result.to_json()["fp"] == result.fp.value


@pytest.mark.parametrize(("se", "rough"), [(0.0099, False), (0.0101, True)])
def test_an_error_above_a_tenth_is_rough(se, rough):
    assert is_rough(Estimate(0.1, se, 0, 1, "local")) == rough


@pytest.mark.parametrize(("value", "text"), [(1.1e-4, "0.0001100 "), (0.9e-4, "9.00e-05 ")])
def test_small_values_take_an_exponent(value, text):
    assert str(Estimate(value, 1e-6, value - 2e-6, value + 2e-6, "local")).startswith(text)


def test_a_small_gap_is_resolved():
    process = process_on(COMET, 1.001)
    truth = hm.simulate(COMET, start="uniform", mutant=1.001, method="exact").fp.value
    plain, told_apart = (
        precision.resolved(Plan(process, "local", Settings(0)), [RandomSeeds(1)], None, reference)[0]
        for reference in (None, 0.998 * truth)
    )
    assert told_apart.value - 0.998 * truth >= 4 * told_apart.se
    assert told_apart.se < plain.se
    assert abs(told_apart.value - truth) < Z * told_apart.se


def test_the_setting_that_is_named_narrows_a_rough_value(monkeypatch):
    monkeypatch.setattr(precision, "SECONDS_PER_VALUE", 1e-3)
    command = "simulate --graph grid:3x4 --seeds 0 --mutant 0.7 --method backward --se 0.02 --rng 0"
    words = run(*command.split()).stdout
    advice = re.search(r"That is .*\. (--r?se \S+) would", words)[1]
    assert "That is" not in run(*command.split(), *advice.split()).stdout


def test_an_rse_that_no_sample_can_meet_is_warned_of(monkeypatch):
    monkeypatch.setattr(precision, "SECONDS_PER_VALUE", 0.01)
    result = hm.simulate(COMET, [0], mutant=0.3, method="forward", rse=0.1, rng=0)
    assert result.fp.is_upper_limit
    assert result.fp.ci_high > hm.simulate(COMET, [0], mutant=0.3, method="exact").fp.value
    assert ["stays above" in warning for warning in result.warnings] == [True]


def test_rse_and_a_given_number_of_runs_exclude_each_other():
    with pytest.raises(hm.InputError, match="cannot both be given"):
        hm.simulate("karate", [0], rse=0.1, runs=100)


@pytest.mark.usefixtures("unrendered")
def test_every_point_of_a_curve_gets_its_verdict(tmp_path):
    options = {"graphs": [COMET], "mutant": [0.7, 0.99, 1.01], "start": "uniform", "rng": 0}
    found, truth = (
        hm.sweep(method=method, out=tmp_path / method, **options).table for method in ("local", "exact")
    )
    assert found.verdict.tolist() == truth.verdict.tolist()
    assert np.all(abs(found.fp - truth.fp) < Z * found.se)
