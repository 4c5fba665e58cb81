"""An index 0, 1, 2, … may hold the nodes, or only number the rows."""

import networkx as nx
import pandas as pd
import pytest

import hetmoran_cli as hm

SORTED = nx.Graph([(0, 1), (0, 2), (0, 3), (1, 2), (3, 4), (4, 5)])
SHUFFLED = nx.Graph([(4, 5), (3, 4), (0, 3), (0, 2), (1, 2), (0, 1)])
FITNESS = {3: 1.1, 5: 3.0, 0: 0.9, 1: 1.2, 4: 2.5, 2: 1.0}
IN_OWN_ORDER = pd.Series([FITNESS[node] for node in SHUFFLED])


@pytest.mark.parametrize(
    ("key", "rows", "rest", "value"),
    [
        ("mutant", IN_OWN_ORDER, {"seeds": [5]}, 0.712643),
        ("fitness", IN_OWN_ORDER.to_frame("mutant"), {"seeds": [5]}, 0.712643),
        ("seeds", pd.Series([node >= 4 for node in SHUFFLED]), {"mutant": 1.5}, 0.733529),
    ],
)
def test_rows_that_may_be_in_the_graphs_own_order_get_a_warning_whose_advice_works(key, rows, rest, value):
    """The values are from an independent solver."""
    by_index = hm.simulate(SHUFFLED, **{key: rows}, **rest)
    (warning,) = by_index.warnings
    assert warning.where == key
    assert ".rename_axis('node')" in warning.advice
    assert ".set_axis(list(graph))" in warning.advice
    mended = hm.simulate(SHUFFLED, **{key: rows.set_axis(list(SHUFFLED))}, **rest)
    assert (mended.fp.value, mended.warnings) == (pytest.approx(value, abs=1e-6), [])
    confirmed = hm.simulate(SHUFFLED, **{key: rows.rename_axis("node")}, **rest)
    assert (confirmed.fp, confirmed.warnings) == (by_index.fp, [])


def test_a_sweep_warns_too(tmp_path, unrendered):
    (warning,) = hm.sweep(graphs=[SHUFFLED], mutant=IN_OWN_ORDER, start="uniform", out=tmp_path).warnings
    assert "the index 0, 1, 2" in warning


@pytest.mark.parametrize(
    ("graph", "mutant"),
    [
        (SORTED, IN_OWN_ORDER),
        (list(SHUFFLED.edges), IN_OWN_ORDER),
        (SHUFFLED, pd.Series([2.0] * 6)),
        (SHUFFLED, IN_OWN_ORDER.to_dict()),
    ],
)
def test_there_is_no_warning_without_a_second_reading(graph, mutant):
    assert hm.simulate(graph, [5], mutant=mutant).warnings == []


def test_row_numbers_that_are_no_nodes_are_refused():
    graph = nx.relabel_nodes(SORTED, lambda node: node + 1)
    frame = pd.DataFrame([(node + 1, value) for node, value in FITNESS.items()], columns=["node", "fit"])
    with pytest.raises(hm.InputError, match=r"only numbers its rows.*set_index\('node'\)"):
        hm.simulate(graph, [6], mutant=frame["fit"])
    result = hm.simulate(graph, [6], mutant=frame.set_index("node")["fit"])
    assert result.fp.value == pytest.approx(0.712643, abs=1e-6)


def test_unnamed_ascending_scores_get_a_warning_if_their_index_shows_a_sort():
    lowest = pd.Series({3: 9, 1: 5, 5: 7, 0: 4}).sort_values().head(2)
    (warning,) = hm.simulate(SORTED, lowest).warnings
    assert warning.advice == "Give list(series) or list(series.index)."
    result = hm.simulate(SORTED, list(lowest.index))
    assert (result.nodes, result.warnings) == ((0, 1), [])
