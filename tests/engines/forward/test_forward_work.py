"""What the forward engine says of its own work: cost, progress and finer estimates."""

from math import inf

import networkx as nx
import numpy as np
import pytest

from hetmoran_cli.engines.interface import Needs

from oracles import isothermal_fp
from support import assert_agrees, engine_for, process_on


def cost(process, pilot_seconds=1, needs=None, **settings):
    return engine_for(process, "forward", needs, **settings).cost(pilot_seconds)


def test_the_cost_follows_the_job():
    process = process_on(nx.cycle_graph(40), 1.5)
    assert cost(process, se=0.001) == pytest.approx(25 * cost(process, se=0.005))
    assert cost(process, threads=1) == cost(process, threads=3)
    assert cost(process, runs=10) < cost(process) < cost(process, needs=Needs(gains=True)) / 10
    assert cost(process) < cost(process_on(nx.cycle_graph(400), 1.5))


def test_idle_steps_cost_nothing():
    assert (
        cost(process_on(nx.to_numpy_array(nx.karate_club_graph(), weight=None), [1e6] + [1] * 33), 0.02) < 5
    )


def test_the_cost_is_unknown_until_the_pilot_runs_have_had_time():
    engine = engine_for(process_on(nx.star_graph(100), 1.1), "forward")
    assert engine.cost(1e-4) == inf
    assert engine.cost(1) < inf


def test_runs_that_head_for_the_step_limit_are_costly_but_need_not_be_waited_for():
    lasting = process_on(nx.barbell_graph(20, 0), [5] * 20 + [0.2] * 20)
    assert 100 < cost(lasting, 0.5) < inf


def test_refining_reaches_a_finer_error_within_its_time():
    engine = engine_for(process_on(nx.complete_graph(8), 0.5), "forward", se=0.05)
    (first,), (second,) = (engine.estimate([(0,)], lambda _: 2e-4, 3) for _ in range(2))
    assert_agrees(first, isothermal_fp(0.5, 1, 8))
    assert first.se <= 2e-4
    assert first != second
    assert engine.estimate([(0,)], lambda _: 1e-9, 0.01)[0].se > 1e-5


def test_progress_is_the_share_of_the_whole_job():
    reports = []
    engine = engine_for(
        process_on(nx.cycle_graph(20), 2), "forward", progress=lambda *args: reports.append(args)
    )
    engine.estimate([(0,)])
    stages, shares = zip(*reports, strict=True)
    assert len(set(stages)) == 1
    assert np.diff(shares).min() > -0.1
    assert shares[-1] == 1
