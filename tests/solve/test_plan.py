"""Which method answers, and what the plan says of it."""

import json

import networkx as nx
import numpy as np
import pytest

import hetmoran_cli as hm
from hetmoran_cli.engines import neutral

from support import CASES, assert_agrees, run, with_chord


def first_method(graph, mutant, command=hm.simulate, **question):
    question = question or {"seeds": [0]}
    return command(graph, mutant=np.resize(mutant, len(graph)), explain=True, **question).plan[0].method


@pytest.mark.parametrize(
    ("graph", "mutant", "expected"),
    [
        (nx.cycle_graph(30), [1], "neutral"),
        (nx.ladder_graph(9), [2], "exact"),
        (nx.path_graph(200), [2, 0.5], "exact"),
        (nx.cycle_graph(30), [2], "exact"),
        (nx.cycle_graph(200), [2], "local"),  # by its formula
        (nx.circular_ladder_graph(11), [2], "local"),
        (with_chord(nx.path_graph(22)), [2], "local"),
    ],
)
def test_the_method_for_given_seeds(graph, mutant, expected):
    assert first_method(graph, mutant) == expected


@pytest.mark.parametrize(
    ("mutant", "question", "expected"),
    [
        (1.2, {"k": 3}, "backward"),
        (0.99, {"k": 3}, "backward"),
        (0.7, {"k": 3}, "local"),
        (1.2, {"target": 0.99}, "backward"),
        (1.2, {"target": 0.992}, "local"),
    ],
)
def test_the_method_for_choosing(mutant, question, expected):
    assert hm.select("karate", mutant=mutant, explain=True, **question).plan[0].method == expected


@pytest.mark.parametrize(("graph", "expected"), [("cycle:30", "exact"), ("grid:2x15", "forward")])
def test_times_get_a_method_that_counts_steps(graph, expected):
    first, *_, last = hm.simulate(graph, [0], times=True, explain=True).plan
    assert (first.method, last.method) == ("neutral", expected)
    assert last.reason.startswith("for the times")


def test_explain_prints_the_plan_that_the_answer_then_has(tmp_path):
    command = ["select", "--graph", "karate", "--mutant", "1.2", "-k", "2", "--se", "0.02", "--rng", "1"]
    planned = json.loads(run(*command, "--explain", "--json", "--plot", str(tmp_path / "a.png")).stdout)
    answered = json.loads(run(*command, "--json").stdout)
    assert planned["plan"] == answered["plan"]
    assert planned["plan"][0]["method"] == answered["method"]
    assert "fp" not in planned
    assert not list(tmp_path.iterdir())
    assert f"1. {answered['method']}: {answered['plan'][0]['reason']}." in run(*command, "--explain").stdout


@pytest.mark.parametrize("mutant", [1.05, np.resize([0.8, 1.3], 34)])
def test_the_rng_does_not_change_the_plan(mutant):
    assert (
        len({hm.simulate("karate", [0], mutant=mutant, rng=rng, explain=True).plan for rng in range(4)}) == 1
    )


@pytest.mark.slow
@pytest.mark.usefixtures("unrendered")
def test_select_and_sweep_take_the_same_method(tmp_path):
    question = {"mutant": 1.1, "se": 0.01, "rng": 0}
    planned = hm.select("barabasi-albert:1700,2", 2, explain=True, **question).plan[0].method
    swept = hm.sweep(
        graphs="barabasi-albert:1700,2", k=[1, 2], strategies="greedy", out=tmp_path / "s", **question
    )
    assert set(swept.table.method) == {planned}


@pytest.mark.parametrize(
    ("mutant", "question", "message"),
    [
        ([2], {"method": "exact"}, "at most 22 nodes"),
        ([2], {"method": "neutral"}, "is mutant-biased"),
        ([0.5], {"strategy": "optimal"}, "this resident-biased process is too large"),
        ([2, 0.5], {"strategy": "optimal", "method": "backward"}, "the backward method does not serve"),
    ],
)
def test_a_method_that_cannot_serve_is_refused(mutant, question, message):
    with pytest.raises(hm.InputError, match=message):
        first_method(with_chord(nx.path_graph(23)), mutant, hm.select, k=2, **question)


@pytest.mark.slow
def test_rates_far_apart_are_left_to_runs_that_go_forward():
    question = {"graph": "karate", "seeds": [1], "active": [0], "delta": 1e6, "rng": 0}
    chosen, forward = hm.simulate(se=0.02, **question).fp, hm.simulate(method="forward", **question).fp
    assert chosen.method in ("local", "forward")
    assert_agrees(chosen, forward.value, forward.se)
    fp = hm.simulate(CASES / "stiff_karate.txt", [0], mutant=1.5, rng=0).fp
    assert (fp.method, fp.value < 0.015) == ("forward", True)


def test_a_stiff_graph_is_not_left_to_a_slow_exact_solve():
    graph, generator = nx.barabasi_albert_graph(20, 2, seed=0), np.random.default_rng(0)
    nx.set_edge_attributes(graph, {edge: 10 ** generator.uniform(-6, 6) for edge in graph.edges}, "weight")
    assert first_method(graph, [1.5], start="uniform", se=0.02, max_steps=1e5) != "exact"


def test_the_plan_moves_on_when_a_method_gives_up_and_says_so(monkeypatch):
    monkeypatch.setattr(neutral, "lineage_law", lambda *_: None)
    with pytest.raises(hm.InputError, match=r"neutral method cannot.*auto"):
        hm.simulate("torus:5x6", [0, 1, 2], method="neutral")
    result = hm.simulate("torus:5x6", [0, 1, 2], method="auto", rng=0)
    assert [step.method for step in result.plan[:2]] == ["neutral", result.fp.method]
    assert result.plan[0].reason.endswith("but it gave up")
    assert_agrees(result.fp, 0.1)


@pytest.mark.slow
def test_a_target_near_1_is_reached():
    best = hm.select("karate", mutant=1.2, target=0.9999, rng=0)
    assert best.fp.value >= 0.9999 > best.curve[-2].value
