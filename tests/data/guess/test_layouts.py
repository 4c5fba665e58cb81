"""Which layout a plain table is taken for, and whether the advice about it works."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from hetmoran_cli.data.guess.separator import find_separator
from hetmoran_cli.data.load import load_graph
from hetmoran_cli.data.tables import text as tables

PAW = {("a", "b"): 1, ("a", "c"): 1, ("b", "c"): 1, ("c", "d"): 1}
NEAR_A_BILLION = "a b 1082040961\na c 1082155839\nb c 1082414391\nc d 1082439619\n"


def paw(*labels):
    """A triangle with a tail."""
    label = dict(zip("abcd", map(str, labels), strict=True))
    return {(label[u], label[v]): 1 for u, v in PAW}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("4\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", paw(0, 1, 2, 3)),
        ("0110\n1010\n1101\n0010\n", paw(0, 1, 2, 3)),
        (",1,1,\n1,,1,\n1,1,,1\n,,1,\n", paw(0, 1, 2, 3)),
        (",0.5,2.5\n0.5,,\n2.5,,\n", {("0", "1"): 0.5, ("0", "2"): 2.5}),
        ("Friends\nwho;a;b;c;d\na;;1;1;\nb;1;;1;\nc;1;1;;1\nd;;;1;\n", PAW),
        (",d,c,b,a\na,0,1,1,NA\nb,0,1,NA,1\nc,1,NA,1,1\nd,NA,1,0,0\n", PAW),
        ('"a" "b" "c" "d"\n"a" 0 1 1 0\n"b" 1 0 1 0\n"c" 1 1 0 1\n"d" 0 0 1 0\n', PAW),
        (",X5,X6,X7,X9\n5,0,1,1,0\n6,1,0,1,0\n7,1,1,0,1\n9,0,0,1,0\n", paw(5, 6, 7, 9)),
        (
            "a,b,c\nFALSE,TRUE,FALSE\nFALSE,FALSE,TRUE\nTRUE,FALSE,FALSE\n",
            {("a", "b"): 1, ("b", "c"): 1, ("c", "a"): 1},
        ),
        ("a b c\nb c\nc d\nd\n", PAW),
        ("a: b, c\nb: c\nc: d\n", PAW),
        ("2 3\n1 3\n1 2 4\n3\n", paw(1, 2, 3, 4)),
        ("4\n1 2\n0 2\n0 1 3\n2\n", paw(0, 1, 2, 3)),
        ("2 1 2\n2 0 2\n3 0 1 3\n1 2\n", paw(0, 1, 2, 3)),
        ("% weighted\n3 2 011\n9 2 5\n9 1 5 3 7\n9 2 7\n", {("1", "2"): 5, ("2", "3"): 7}),
        ("4 4\n0 1 1\n0 2 1\n1 2 1\n2 3 1\n", paw(0, 1, 2, 3)),
        (
            "31220 a b 1A 1A\n31220 a c 1A 2B\n31240 b c 1A 2B\n31300 c d 2B 2B\n31300 b a 1A 1A\n",
            PAW | {("a", "b"): 2},
        ),
        ("2020-01-01 10:00,a,b\n2020-01-01 09:00,a,c\n2020-01-02 10:00,b,c\n2020-01-02 10:00,c,d\n", PAW),
        (f"{NEAR_A_BILLION}a b 1082439700\n", PAW | {("a", "b"): 2}),
        ("0,a,b\n1,a,c\n2,b,c\n3,c,d\n", PAW),
        ("0,1\na,b\na,c\nb,c\nc,d\n", PAW),
        ('"x" "y"\n"1" 1 2\n"3" 1 3\n"4" 2 3\n"7" 3 4\n', paw(1, 2, 3, 4)),
        ("false,true,false\ntrue,false,true\nfalse,true,false\n", {("0", "1"): 1, ("1", "2"): 1}),
        (
            "V1,V2,V3,V4\n0,4,5,2\n4,0,0,0\n5,0,0,0\n2,0,0,0\n",
            {("V1", "V2"): 4, ("V1", "V3"): 5, ("V1", "V4"): 2},
        ),
        ("1,2,3\n0\n0\n0\n", {("0", leaf): 1 for leaf in "123"}),
        ("4\n1 2 3\n0\n0\n0\n", {("0", leaf): 1 for leaf in "123"}),
        ("3\n2\n1 3\n2\n", {("1", "2"): 1, ("2", "3"): 1}),
        ("3\n2 3\n1 3\n0 1 2\n", {("0", "3"): 1, ("1", "2"): 1, ("1", "3"): 1, ("2", "3"): 1}),
        ("20 a b\n40 a c\n80 b c\n100 c d\n160 b a\n", PAW | {("a", "b"): 2}),
        ("id,0,1\n0,a,b\n1,a,c\n2,b,c\n3,c,d\n", PAW),
        ("id,1,2\n1,1,2\n2,1,3\n3,2,3\n4,3,4\n", paw(1, 2, 3, 4)),
        ("id,1,2,3\n1,0,1,1\n2,0,2,1\n3,1,2,1\n4,2,3,1\n", paw(0, 1, 2, 3)),
        ("Var1,Var2\na,b\na,c\nb,c\nc,d\n", PAW),
        ("EndNodes_1,EndNodes_2\na,b\na,c\nb,c\nc,d\n", PAW),
        ("Von;Nach\na;b\na;c\nb;c\nc;d\n", PAW),
        ("x1,x2,x3\n1,2,5\n2,3,7\n", {("1", "2"): 5, ("2", "3"): 7}),
        ("first,second,kind\n1,2,x\n1,3,x\n2,3,y\n3,4,y\n", paw(1, 2, 3, 4)),
        ("v,w,kind\n1,2,x\n1,3,x\n2,3,y\n3,4,y\n", paw(1, 2, 3, 4)),
        ("ego,alter,sex,alter_sex\n0,1,f,m\n0,2,f,f\n0,3,f,m\n", {("0", leaf): 1 for leaf in "123"}),
        ("4\n1 2 3\n2 3 1\n3 4 2\n", {("1", "2"): 3, ("2", "3"): 1, ("3", "4"): 2}),
        ("a b\t1\t7\na c\t1\t8\nb c\t1\t8\nc d\t1\t9\n", PAW),
    ],
)
def test_a_table_that_shows_its_layout_reads_quietly(attempt, saved, links, content, expected):
    graph, told = attempt(saved(content))
    assert told == ""
    assert links(graph) == expected


@pytest.mark.parametrize("unweighted", [False, True])
@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("person friend\na b\na c\nb c\nc d\n", PAW),
        ("4 4\n1 2\n1 3\n2 3\n3 4\n", paw(1, 2, 3, 4)),
        ("0,1\n1,2\n1,3\n2,3\n3,4\n", paw(1, 2, 3, 4)),
        ("0 1 2\n1 1 3\n2 2 3\n3 3 4\n", paw(1, 2, 3, 4)),
        ("from to\n1 1 2\n2 1 3\n3 2 3\n4 3 4\n", paw(1, 2, 3, 4)),
        (
            "11 1 2\n11 1 3\n12 2 3\n12 3 4\n17 1 4\n18 2 4\n",
            paw(1, 2, 3, 4) | {("1", "4"): 1, ("2", "4"): 1},
        ),
        ("a b c\nb c\nc d\n", PAW),
        ("node,friends\na,b,c\nb,c\nc,d\n", PAW),
        ("a knows b\na knows c\nb likes c\nc knows d\n", PAW),
        ("id,user,friend\n1,a,b\n2,a,c\n3,b,c\n4,c,d\n", PAW),
        ("1 3\n2\n3\n4\n0\n", dict.fromkeys(zip("001234", "132340", strict=True), 1)),
        ("0 pp 1\n0 pp 2\n0 pp 3\n", {("0", leaf): 1 for leaf in "123"}),
        ("ego,alter,kind\n1,2,kin\n2,3,work\n", {("1", "2"): 1, ("2", "3"): 1}),
        ("0,1,2,3,4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n", paw(1, 2, 3, 4)),
        ("Graph 1\n1 2\n1 3\n2 3\n3 4\n", paw(1, 2, 3, 4)),
    ],
)
def test_advice_leads_to_the_intended_graph(attempt, advice_in, saved, links, content, expected, unweighted):
    _, told = attempt(saved(content), unweighted=unweighted)
    graphs = [attempt(saved(content), unweighted=unweighted, **advice)[0] for advice in advice_in(told)]
    assert expected in [links(graph) for graph in graphs if graph]


@pytest.mark.parametrize(
    "content",
    [
        "0 1\n1 2\n2 3\n3 0\n",
        "1 2 3\n2 3 5\n3 1 4\n1 4 2\n",
        "0 1 0.5\n1 2 1.5\n2 3 2.5\n3 4 3.5\n",
        "1 2 1\n2 3 5\n3 4 2\n4 1 3\n",
        "1 2 1 1999\n2 3 4 2015\n3 4 1 2006\n4 1 1 2016\n",
        "D|E\nE|F\n",
        "0 1 2\n1 0 2\n1 2 5\n2 1 5\n",
        "a,b,10\nb,c,20\nc,d,30\nd,a,40\n",
        "10 20 1\n10 30 2\n20 30 1\n30 40 2\n",
        "a,b,2,2020\nb,c,3,2021\n",
        "# Nodes: 3\n0\t1\n1\t2\n",
        "1 2\n2 3\n3 4\n4 1\n#\n1 3\n",
    ],
)
def test_an_ordinary_edge_list_raises_no_doubt(attempt, saved, content):
    graph, told = attempt(saved(content))
    assert told == ""
    assert (
        graph.digest
        == load_graph(saved(content), columns=["source", "target", "weight"][: 2 + graph.weighted]).digest
    )


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("x,2,b,a\n", {"columns": ["_", "Weight", "TARGET", "source"], "directed": True}, {("a", "b"): 2}),
        (
            "p,q,r,km\nx,a,b,2\ny,b,c,3\n",
            {"columns": ["skip", "source", "target", "weight"]},
            {("a", "b"): 2, ("b", "c"): 3},
        ),
        (
            "a,b,1,5\nb,c,2\n",
            {"columns": ["source", "target", "weight", "decimals"]},
            {("a", "b"): 1.5, ("b", "c"): 2},
        ),
        ("source target\na b\n", {"header": False}, {("a", "b"): 1, ("source", "target"): 1}),
        ("Friends\nx y\na b\n", {"header": True}, {("a", "b"): 1}),
        ("0 1 1\n1 0 1\n1 1 0\n", {"format": "EdgeList"}, {("0", "1"): 1}),
        ("1 2\n2 3\n", {"format": "matrix"}, {("0", "0"): 1, ("0", "1"): 2, ("1", "1"): 3}),
    ],
)
def test_options_overrule_what_a_table_looks_like(load, links, content, options, expected):
    assert links(load(content, **options)) == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("0 1 1 0 1\n1 0 1 0 0\n1 1 0 1 1\n", {}, "no square matrix"),
        (",1,1\n,,1\n,,\n", {"format": "matrix"}, "write out the zeros"),
        (",x,y\na,0,1\nb,1,0\n", {"format": "matrix"}, "different labels"),
        (",a,b,c\na,0,1,2\nb,1,0,x\nc,2,1,0\n", {}, "line 3: on the link from 'b' to 'c'"),
        (",a,b,c\na,0,1,2\nb,1,0,1\nc,2,1,0\nNote,x\n", {}, "no square matrix"),
        ("Ann Lee Bob Ray\nBob Ray Cy Fox\n", {}, "names with spaces"),
        ("Ann Lee Bob Ray\nBob Ray Cy Fox\n", {"unweighted": True}, "names with spaces"),
        ("{1, 2}\n{2, 3}\n", {}, "lists in brackets"),
        ("[1, 2, 0.5]\n[2, 3, 1.5]\n", {}, "lists in brackets"),
        ("{{0, 1, 1}, {1, 0, 1}, {1, 1, 0}}", {}, "lists in brackets"),
        ("UndirectedEdge[1, 2]\nUndirectedEdge[2, 3]\n", {}, "lists in brackets"),
        ("     [,1] [,2]\n[1,]    0    1\n[2,]    1    0\n", {}, "lists in brackets"),
        ('"SUID","name","shared interaction"\n"71","a (pp) b","pp"\n', {}, "Cytoscape"),
        ("nodedef>name,label\n1,a\n2,b\nedgedef>node1,node2\n1,2\n", {}, "GDF"),
        ("a b\n", {"columns": ["time", "source", "target"]}, "names 3 columns"),
        ("3 2\n2\n1 3\n", {"format": "metis"}, "promises 3 rows"),
    ],
)
def test_what_cannot_be_trusted_is_said(attempt, saved, content, options, message):
    assert message in attempt(saved(content), **options)[1]


def test_sorted_numbers_near_a_billion_may_be_weights_if_no_pair_repeats(attempt, saved, links):
    graph, told = attempt(path := saved(NEAR_A_BILLION))
    (as_times, said), (as_weights, more) = (attempt(path, **advice) for advice in told.settings)
    assert links(graph) == links(as_times) == PAW
    assert (links(as_weights)["a", "b"], said, more) == (1082040961, "", "")


def test_contacts_add_up(attempt, saved, links):
    path = saved("t,i,j\n1,a,b\n2,b,a\n2,b,c\n3,a,b\n3,c,c\n")
    graph, told = attempt(path)
    assert (links(graph), told) == ({("a", "b"): 3, ("b", "c"): 1, ("c", "c"): 1}, "")
    assert links(load_graph(path, directed=True))["a", "b"] == 2
    for counting_once in ({"unweighted": True}, {"repeats": "once"}):
        assert links(load_graph(path, **counting_once)) == dict.fromkeys(links(graph), 1)


@st.composite
def graphs(draw):
    """Connected, with a cycle: a tree's numbers fit too many layouts for any reader to tell."""
    size, seed = draw(st.integers(5, 14)), draw(st.integers(0, 10**6))
    graph = nx.compose(nx.cycle_graph(size), nx.gnm_random_graph(size, size, seed))
    weights = draw(st.sampled_from([None, st.integers(1, 9), st.floats(1e-6, 1e6)]))
    if weights is not None:
        nx.set_edge_attributes(graph, {edge: draw(weights) for edge in graph.edges}, "weight")
    return graph


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    graphs(), st.sampled_from(["{}", "1{}", "p{}"]), st.sampled_from(",;\t "), st.booleans(), st.booleans()
)
def test_what_libraries_write_comes_back_or_is_questioned(attempt, saved, plain, label, sep, header, index):
    graph, path = nx.relabel_nodes(plain, label.format), saved("")
    edges, as_pandas = nx.to_pandas_edgelist(graph), {"sep": sep, "header": header, "index": index}
    weighted, matrix = nx.is_weighted(graph), nx.to_pandas_adjacency(graph)
    clear = [
        (graph, lambda: nx.write_edgelist(graph, path, delimiter=sep)),
        (graph, lambda: edges.to_csv(path, sep=sep, index=index)),
        (graph if header or index else plain, lambda: matrix.to_csv(path, **as_pandas)),
        (plain, lambda: np.savetxt(path, matrix, delimiter=sep)),
        *(
            []
            if weighted
            else [(graph, lambda: nx.write_adjlist(graph, path, delimiter=sep.replace(";", " ")))]
        ),
    ]
    for expected, write in clear:
        write()
        found, told = attempt(path)
        assert (found and found.digest, told) == (load_graph(expected).digest, "")
    unnamed = edges.set_axis(range(edges.shape[1]), axis=1)
    doubtful = [
        (graph, lambda: unnamed.to_csv(path, **as_pandas | {"header": header and sep != " "})),
        (graph, lambda: nx.write_weighted_edgelist(graph, path, delimiter=sep)),
        (plain, lambda: np.savetxt(path, nx.to_pandas_edgelist(plain), delimiter=sep)),
    ]
    for expected, write in doubtful:
        write()
        found, told = attempt(path)
        assert told or found.digest == load_graph(expected).digest


@pytest.mark.parametrize(
    ("row", "last"),
    [
        *(
            ("{u} {v}", last)
            for last in ("", "007 1", "+7 1", "-0 1", "2.0 9", "x 1", "# 1 2", "1 2 3", "\n1 2")
        ),
        *(("{u},{v},{w}", last) for last in ("", "1,2,-1.5", "1,2,1_0", "1,2,", '1,2,"0,5"', "1, 02,1")),
        *(('"n{u}",n{v}', last) for last in ("source,target", "//a,b", " a , b ", '"a,b', "a,", '"a"b,c')),
        ("{u};{v};{u}", "1;2;1.234"),
        ("{t}\t{u}\t{v}", ""),
        ("{before} {after}", ""),
    ],
)
def test_reading_in_bulk_changes_nothing(attempt, saved, monkeypatch, row, last):
    ends = np.random.default_rng(0).integers(1, 900, (2 * tables.OPENING_LINES + 9, 2))
    lines = [
        row.format(
            u=u, v=u + v, w=u / v, t=20 * (at // 9), before=(at - 1) % len(ends), after=(at + 1) % len(ends)
        )
        for at, (u, v) in enumerate(ends)
    ]
    path = saved("\n".join(["source,target"] * ("n" in row) + [*lines, last]))
    assert last or tables.read_table("", path.read_text(), find_separator).bulk

    def outcome():
        graph, told = attempt(path)
        return graph and (graph.digest, graph.notes), told

    in_bulk = outcome()
    monkeypatch.setattr(tables, "read_bulk", lambda *_: None)
    assert in_bulk == outcome()


@pytest.mark.parametrize("missing", ["", "NaN", "NA"])
@pytest.mark.parametrize("start", [20, 1_500_000_000])
@pytest.mark.parametrize("row", ["{t},{i},{j}", "{i},{j},{t}", "{t}\t{i}\t{j}", "{t} {i} {j}"])
@pytest.mark.parametrize("gap", [0, 7])
def test_contacts_with_a_missing_time_are_never_silently_edges(missing, start, row, gap, saved, attempt):
    pairs = [(1, 2), (2, 3), (1, 3), (3, 4)] * 4
    times = [missing if at == gap else start + 20 * (at // 2) for at in range(len(pairs))]
    text = "\n".join(row.format(t=t, i=i, j=j) for t, (i, j) in zip(times, pairs, strict=True))
    graph, said = attempt(saved(text))
    assert said or graph.weights.data.tolist() == [4] * 8
