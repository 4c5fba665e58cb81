"""The neutral engine."""

from math import inf

import networkx as nx
import numpy as np
import pytest

from hetmoran_cli.engines import neutral
from hetmoran_cli.engines.interface import GaveUpError, Needs, Settings

from support import engine_for, process_on


def test_a_vanishing_link_is_no_obstacle():
    graph = nx.barbell_graph(20, 3)
    graph[19][20]["weight"] = 1e-18
    coldness = 1 / np.array([degree for _, degree in sorted(graph.degree(weight="weight"))])
    assert engine_for(process_on(graph), "neutral").gains(()) == pytest.approx(
        coldness / coldness.sum(), rel=1e-12
    )


def test_all_nodes_as_seeds_fix_surely():
    (fp,) = engine_for(process_on(nx.path_graph(49)), "neutral").price([tuple(range(49))])
    assert fp.value == fp.ci_low == 1


def test_it_gives_up_where_there_is_no_law_to_vouch_for(monkeypatch):
    monkeypatch.setattr(neutral, "lineage_law", lambda *_: None)
    with pytest.raises(GaveUpError, match="joined so weakly"):
        engine_for(process_on(nx.path_graph(3)), "neutral").price([(0,)])


def test_the_cost_is_finite_only_where_it_can_serve():
    def cost(mutant, **needs):
        return neutral.NeutralEngine.cost(process_on(nx.path_graph(9), mutant), Settings(0), Needs(**needs))

    assert cost(1) < cost(2) == cost(1, times=True) == inf
