"""Which engine answers."""

from math import inf

import networkx as nx
import numpy as np
import pytest

import hetmoran_cli as hm
from hetmoran_cli.engines import choice, neutral
from hetmoran_cli.engines.choice import choose_engine
from hetmoran_cli.engines.interface import Needs, Settings

from support import CASES, assert_agrees, process_on, with_chord


@pytest.mark.parametrize(
    ("graph", "mutant", "needs", "expected"),
    [
        (nx.cycle_graph(30), [1], {}, "neutral"),
        (nx.cycle_graph(30), [1], {"times": True}, "exact"),
        (nx.ladder_graph(15), [1], {"times": True}, "forward"),
        (nx.ladder_graph(9), [2], {}, "exact"),
        (nx.circular_ladder_graph(11), [2], {}, "local"),
        (with_chord(nx.path_graph(22)), [2], {}, "local"),
        (nx.path_graph(200), [2, 0.5], {}, "exact"),
        (nx.cycle_graph(30), [2], {}, "exact"),
        (nx.cycle_graph(200), [2], {}, "local"),  # by its formula
        (nx.path_graph(22), [2], {"gains": True}, "backward"),
        (nx.path_graph(22), [0.5], {"optimal": True}, "exact"),
        (nx.path_graph(30), [0.5], {"gains": True}, "backward"),
        (nx.path_graph(30), [2, 0.5], {"gains": True}, "backward"),
        (nx.star_graph(1000), [2], {"times": True}, "exact"),
    ],
)
def test_auto_picks_an_engine(graph, mutant, needs, expected):
    process = process_on(graph, np.resize(mutant, len(graph)))
    assert choose_engine(process, "auto", Settings(0), Needs(**needs)).method == expected


@pytest.mark.parametrize(
    ("mutant", "method", "needs", "message"),
    [
        ([2], "exact", {}, "at most 22 nodes"),
        ([2], "neutral", {}, "is mutant-biased"),
        ([2], "backward", {"times": True}, "does not count steps"),
        ([0.5], "auto", {"optimal": True}, "^this resident-biased process is too large"),
        ([2, 0.5], "backward", {"optimal": True}, "^the backward method does not serve"),
    ],
)
def test_an_engine_that_cannot_serve_is_refused(mutant, method, needs, message):
    with pytest.raises(hm.InputError, match=message):
        choose_engine(
            process_on(with_chord(nx.path_graph(23)), np.resize(mutant, 23)),
            method,
            Settings(0),
            Needs(**needs),
        )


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
    assert choose_engine(process_on(graph, 1.5), "auto", Settings(0, 0.02, max_steps=1e5)).method != "exact"


def test_where_no_cost_is_known_the_exact_method_is_tried_first(monkeypatch):
    for kind in choice._ENGINES:
        monkeypatch.setattr(kind, "cost", lambda *_: inf)
    chosen = [choose_engine(process_on(nx.ladder_graph(n), 1.5), "auto", Settings(0)).method for n in (9, 15)]
    assert chosen == ["exact", "backward"]


def test_auto_moves_on_when_an_engine_gives_up(monkeypatch):
    monkeypatch.setattr(neutral, "lineage_law", lambda *_: None)
    with pytest.raises(hm.InputError, match=r"neutral method cannot.*auto"):
        hm.simulate("torus:5x6", [0, 1, 2], method="neutral")
    fp = hm.simulate("torus:5x6", [0, 1, 2], method="auto", rng=0).fp
    assert fp.method == "local"
    assert_agrees(fp, 0.1)


def test_a_long_job_says_so_early(caplog):
    def give_up_once_warned(_stage, _share):
        if "of CPU time" in caplog.text:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hm.simulate("karate", [0], mutant=1.1, se=1e-6, method="backward", progress=give_up_once_warned)
