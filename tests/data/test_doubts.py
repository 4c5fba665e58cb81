"""Whatever changes the graph or the fitness, and may not be meant, is read right or is a warning."""

from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hetmoran_cli as hm
from hetmoran_cli.data.fitness import read_fitness
from hetmoran_cli.data.load import load_graph
from hetmoran_cli.notices import collecting_warnings

EDGES = [(0, 1), (0, 2), (0, 3), (1, 2), (3, 4), (4, 5)]
WEIGHTS = [9, 1, 1, 2, 7, 1]
PARALLEL = EDGES + [(0, 1), (1, 0)] * 2 + [(3, 4)] * 2
CUBIC = [[1, 2, 3], [0, 2, 4], [0, 1, 5], [0, 4, 5], [1, 3, 5], [2, 3, 4]]
FITNESS = {3: 1.1, 5: 3.0, 0: 0.9, 1: 1.2, 4: 2.5, 2: 1.0}


def with_attribute(name, values=WEIGHTS):
    return nx.Graph((u, v, {name: value}) for (u, v), value in zip(EDGES, values, strict=True))


@pytest.fixture
def tables(saved):
    """Rows as a list, a DataFrame, an array and a file."""
    return lambda rows: (
        rows,
        pd.DataFrame(rows),
        np.array(rows),
        saved("".join(" ".join(map(str, row)) + "\n" for row in rows)),
    )


@pytest.fixture
def forms(saved):
    """A NetworkX graph, its edges, and the files that it is saved as."""

    def each(graph):
        yield from (graph, graph.edges(data=True), list(graph.edges(data=True)))
        for generate in (nx.generate_edgelist, nx.generate_gml, nx.generate_graphml):
            yield saved("\n".join(generate(graph)))

    return each


@pytest.mark.parametrize(
    ("graph", "seed", "options", "value"),
    [
        (
            nx.Graph(EDGES),
            5,
            {"fitness": pd.DataFrame(FITNESS.items(), columns=["id", "mutant"]).sort_values("id")},
            0.712643,
        ),
        (with_attribute("value"), 2, {"mutant": 1.5, "weight": "value"}, 0.517933),
        (nx.MultiGraph(PARALLEL), 2, {"mutant": 1.5, "repeats": "add"}, 0.527305),
        (CUBIC, 0, {"mutant": 1.5}, 0.365414),
    ],
)
def test_objects_give_the_value_of_an_independent_solver(graph, seed, options, value):
    result = hm.simulate(graph, [seed], **options)
    assert (result.fp.value, result.warnings) == (pytest.approx(value, abs=1e-6), [])


@pytest.mark.parametrize("name", ["value", "Count", "strength", "w"])
def test_weights_may_have_the_names_that_files_give_them(attempt, forms, name):
    for source in forms(with_attribute(name)):
        graph, told = attempt(source)
        assert graph.digest == load_graph(with_attribute("weight")).digest
        if isinstance(source, Path):
            assert told == ""
            continue
        # NetworkX itself would ignore them.
        assert "was taken for the weights" in told
        (confirmed, said), (ignored, more) = (attempt(source, **advice) for advice in told.settings)
        assert (confirmed.digest, ignored.weighted, said, more) == (graph.digest, False, "", "")


@pytest.mark.parametrize(("name", "values"), [("km", WEIGHTS), ("value", [1, -1] * 3)])
def test_other_numbers_on_edges_are_not_dropped_in_silence(attempt, forms, name, values):
    for source in forms(with_attribute(name, values)):
        graph, told = attempt(source)
        assert f"{name!r} is ignored" in told
        assert not graph.weighted
        assert attempt(source, unweighted=True)[1] == ""


@pytest.mark.parametrize(("name", "values"), [("value", "abcdef"), ("year", [2020] * 6), ("key", WEIGHTS)])
def test_attributes_that_cannot_be_weights_raise_no_doubt(attempt, forms, name, values):
    assert {attempt(source)[1] for source in forms(with_attribute(name, values))} == {""}


def test_a_missing_weight_is_pointed_out(attempt, forms):
    graph = with_attribute("weight")
    graph.add_edge(2, 5)
    for source in forms(graph):
        assert "weight 1 was given to 1 link" in attempt(source)[1]
        assert attempt(source, unweighted=True)[1] == ""


def test_uneven_repeats_count_once_until_they_are_added(attempt, tables, forms):
    multigraph = nx.MultiGraph(PARALLEL)
    added = load_graph(nx.to_numpy_array(multigraph, range(6))).digest
    for group in (tables(list(multigraph.edges())), forms(multigraph)):
        for source in group:
            graph, told = attempt(source)
            assert told.settings == ({"repeats": "add"}, {"repeats": "once"})
            outcomes = [attempt(source, **advice) for advice in told.settings]
            assert [(each.digest, said) for each, said in outcomes] == [(added, ""), (graph.digest, "")]
            assert attempt(source, unweighted=True)[1] == ""


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1), st.booleans())
def test_added_repeats_are_the_matrix_of_the_multigraph(edges, directed):
    multigraph = (nx.MultiDiGraph if directed else nx.MultiGraph)(edges)
    graph = load_graph(edges, format="edgelist", directed=directed, repeats="add")
    assert (graph.weights.toarray() == nx.to_numpy_array(multigraph, sorted(multigraph))).all()


@pytest.mark.parametrize("rows", [EDGES, EDGES * 2, [*EDGES, *(edge[::-1] for edge in EDGES), (5, 5)]])
def test_even_repeats_raise_no_doubt(attempt, tables, rows):
    assert {attempt(source)[1] for source in tables(rows)} == {""}


def test_contacts_may_count_once(load):
    assert not load("20 a b\n40 a c\n80 b c\n100 b a\n", repeats="once").weighted


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([*EDGES, (1, 0)], "1 pair both ways"),
        ([(u, v, 2.5) for u, v in [*EDGES, (1, 0)]], "1 pair both ways"),
        ([(u, v, 2.5) for u, v in [*EDGES, (0, 1)]], "weights were added up"),
        ([(u, v, u % 2) for u, v in EDGES], "weight 0 dropped"),
        (
            [(u, v, 10**9 + 10**8 * w + 7) for (u, v), w in zip(EDGES, WEIGHTS, strict=True)],
            "times of contacts",
        ),
        ([(u, v, 10**12 + 10**11 * at + 7) for at, (u, v) in enumerate(EDGES)], "times of contacts"),
        ([[(node + step) % 7 for step in (1, 2, 4)] for node in range(7)], "lists the neighbours"),
        ([("Ann", "bob"), ("bob", "cy"), ("cy", "ann")], "are different nodes"),
    ],
)
def test_a_doubt_holds_for_files_and_objects_and_its_advice_ends_it(attempt, tables, rows, words):
    for source in tables(rows):
        _, told = attempt(source)
        assert words in told
        assert not any(words in attempt(source, **advice)[1] for advice in told.settings)


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("% asym weighted\na b 2\nb a 3\n", {"directed": False}, "the larger kept"),
        ("% sym weighted\na b 2\nb a 3\n", {}, "--repeats add"),
        ("% sym unweighted\na b\nb a\nb c\n", {}, "--repeats add"),
        ("% sym unweighted\na b\n", {"directed": True}, "says that it is undirected"),
        (
            "source,target,year,weight\na,b,1999,2\n",
            {"columns": ["source", "target", "weight"]},
            "source,target,skip,weight",
        ),
    ],
)
def test_what_overrules_the_file_or_the_user_is_a_warning(attempt, saved, content, options, words):
    graph, told = attempt(saved(content), **options)
    assert graph
    assert words in told


@pytest.mark.parametrize("start", [0, 1])
@pytest.mark.parametrize("degree", [3, 4])
def test_neighbours_of_a_regular_graph_are_no_weighted_edges(attempt, tables, degree, start):
    graph = nx.relabel_nodes(nx.random_regular_graph(degree, 10, seed=1), lambda node: node + start)
    for source in tables([list(graph[node]) for node in sorted(graph)]):
        found, told = attempt(source)
        assert (found.digest, told) == (load_graph(graph).digest, "")


def test_the_lists_of_a_complete_graph_are_no_matrix(tables):
    graph = nx.complete_graph(5)
    rows = [[node, *graph[node]] for node in graph]
    assert {load_graph(source).digest for source in tables(rows)} == {load_graph(graph).digest}


def test_uneven_lists_of_neighbours_are_read_as_advised(attempt):
    graph = nx.Graph(EDGES)
    lists = [list(graph[node]) for node in range(6)]
    (advice,) = attempt(lists)[1].settings
    assert load_graph(lists, **advice).digest == load_graph(graph).digest
    assert (
        load_graph([[node, *graph[node]] for node in graph], format="adjlist").digest
        == load_graph(graph).digest
    )


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["who", "whom", "km"], {("a", "b"): 5, ("b", "c"): 4}),
        (["Whom", "WHO", "flow_in"], {("b", "a"): 8, ("c", "b"): 9}),
        (["who", "whom"], {("a", "b"): 1, ("b", "c"): 1}),
        (["day", "who", "whom"], {("a", "b"): 2, ("b", "c"): 1}),
    ],
)
def test_columns_may_go_by_the_names_in_the_header(saved, links, names, expected):
    frame = pd.DataFrame(
        {"km": [2, 3, 4], "day": [1, 2, 2], "whom": [*"bbc"], "Flow in": [1, 7, 9], "who": [*"aab"]}
    )
    table = frame.to_csv(index=False)
    for source in (frame, table, f"Roads\n{table}", f"# {table}", frame.to_csv()):
        graph = load_graph(saved(source) if isinstance(source, str) else source, columns=names, directed=True)
        assert links(graph) == expected


@pytest.mark.parametrize(
    ("content", "names", "words"),
    [
        ("who,whom,km\na,b,2\n", ["who", "whom", "kms"], "nearest is 'km'"),
        ("1 2\n2 3\n", ["1", "2"], "no header"),
        ("a b\nb c\n", ["source", "traget"], "nearest is 'target'"),
    ],
)
def test_a_name_that_the_header_lacks_is_refused(load, content, names, words):
    with pytest.raises(hm.InputError, match=words) as refusal:
        load(content, columns=names)
    assert refusal.value.key == "columns"


def fitness_of(source):
    with collecting_warnings() as warnings:
        mutant, _ = read_fitness(source, list("012345"))
    return dict(enumerate(mutant)), len(warnings)


@pytest.mark.parametrize("name", ["id", "Name", "label", "vertex", "node_id"])
def test_a_column_of_nodes_beats_old_row_numbers(saved, name):
    frame = pd.DataFrame(FITNESS.items(), columns=[name, "mutant"])
    for table in (frame, frame.sort_values("mutant"), frame.astype(float), frame.set_index(name)):
        assert fitness_of(table) == fitness_of(saved(table.to_csv())) == (FITNESS, 0)


def test_row_numbers_that_reset_index_keeps_come_last():
    frame = pd.DataFrame(FITNESS.items(), columns=["id", "mutant"]).sort_values("id").reset_index()
    assert fitness_of(frame) == fitness_of(pd.DataFrame({"mutant": FITNESS}).reset_index()) == (FITNESS, 0)
    assert fitness_of(frame.rename(columns={"id": "gene"}))[1] == 1


@pytest.mark.parametrize("other", [{"rank": range(6)}, {"name": list("abcdef")}, {"id": range(1, 7)}])
def test_an_index_beside_what_may_be_nodes_is_questioned(other):
    frame = pd.DataFrame({"mutant": FITNESS}).assign(**other)
    assert fitness_of(frame) == (FITNESS, 1)
    assert fitness_of(frame.rename_axis("node")) == (FITNESS, 0)


@pytest.mark.parametrize("label", [int, "-abcde".__getitem__])
def test_an_array_warns_unless_the_nodes_are_sorted(label):
    graph = nx.relabel_nodes(nx.Graph([(3, 1), (3, 2), (1, 4), (4, 5), (2, 1)]), label)
    values, in_order = [3, 1, 1, 1.2, 1], nx.Graph()
    in_order.add_nodes_from(sorted(graph))
    in_order.add_edges_from(graph.edges)
    (warning,) = hm.simulate(graph, [label(1)], mutant=values).warnings
    assert "dict(zip(sorted(graph), values))" in warning
    for source, mutant in ((graph, dict(zip(sorted(graph), values, strict=True))), (in_order, values)):
        result = hm.simulate(source, [label(1)], mutant=mutant)
        assert (result.fp.value, result.warnings) == (pytest.approx(0.398433, abs=1e-6), [])
