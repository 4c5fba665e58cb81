"""Lists of contacts, rows that name one node, and direction that a file only mentions."""

from io import StringIO

import pandas as pd
import pytest

from support import CASES

RING = "a b\nb c\nc a\n"
ARCS = {("a", "b"): 1, ("b", "c"): 1, ("c", "a"): 1}
VNA = (
    "*Node data\nID age\na 3\nb 4\nc 5\n*Tie data\nFROM TO\n"
    + RING
    + "*Tie properties\nFROM TO color\na c 3\n"
)


@pytest.mark.parametrize("header", ["t i j", "time source target", "timestamp who whom", "day a b"])
def test_a_header_does_not_change_how_contacts_count(attempt, saved, header):
    rows = (CASES / "contacts_with_header.txt").read_text().replace("\t", " ").partition("\n")[2]
    bare, _ = attempt(saved(rows))
    path = saved(f"{header}\n{rows}")
    for graph, told in map(attempt, (path, pd.read_csv(path, sep=" "))):
        assert (graph.digest, told) == (bare.digest, "")


def test_timed_rows_between_a_source_and_a_target_may_be_arcs(attempt, saved, links):
    _, told = attempt(path := saved("source,target,time\na,b,1\nb,a,2\nb,c,3\n"))
    (arcs, said), (edges, more) = (attempt(path, **advice) for advice in told.settings)
    assert links(arcs) == {("a", "b"): 1, ("b", "a"): 1, ("b", "c"): 1}
    assert (links(edges), said, more) == ({("a", "b"): 2, ("b", "c"): 1}, "", "")


@pytest.mark.parametrize("header", ["", "source,target,weight\n"])
def test_weighted_pairs_add_up_in_either_order_even_if_two_weights_are_equal(attempt, saved, links, header):
    _, told = attempt(path := saved(header + "a,b,30\nb,a,12\nb,c,5\nc,b,5\nc,d,1\n"))
    graph, told = attempt(path, **told.settings[1])
    assert (links(graph), told) == ({("a", "b"): 42, ("b", "c"): 10, ("c", "d"): 1}, "")


def test_a_list_that_mirrors_every_weight_lists_each_edge_twice(load, links):
    graph = load("a,b,3\nb,a,3\nb,c,5\nc,b,5\n", directed=False, repeats="add")
    assert links(graph) == {("a", "b"): 3, ("b", "c"): 5}


@pytest.mark.parametrize(
    "content",
    [
        "source,target\n1,2\n4,\n2,3\n",
        "source,target\n4,\n1,2\n2,3\n",
        "source,target\n1,2\n,4\n2,3\n",
        "source,target\n1,2.0\n4,\n2,3.0\n",
        "source,target,weight\n1,2,1\n4,,\n2,3,1\n",
        "source,target,weight\n1,2,1\n4,,0\n2,3,1\n",
        "source,target\n1,2\n4,\n2,3\n3,\n",
    ],
)
def test_a_row_with_a_blank_partner_lists_a_node(attempt, saved, links, content):
    for source in (
        saved(content),
        saved(content.replace(",", "\t"), "tabs.txt"),
        pd.read_csv(StringIO(content)),
    ):
        graph, told = attempt(source)
        assert (graph.labels, links(graph), told) == (tuple("1234"), {("1", "2"): 1, ("2", "3"): 1}, "")
        assert "without a partner" in graph.describe()


def test_a_blank_partner_may_come_late_in_a_long_file(load):
    graph = load("".join(f"{node},{node + 1}\n" for node in range(3000)) + "9000,\n7,9\n")
    assert (graph.nodes, graph.arcs) == (3002, 6002)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("source,target,weight\na,b,2\nc,,4\nb,d,3\n", "line 3: 'c,,4' does not name two nodes. Fill in"),
        ("source,target\na,b\nc d\nb,d\n", "line 3: 'c d' does not name two nodes"),
        ("source,target\na,\nb,\n", "no row names two nodes"),
    ],
)
def test_a_row_that_was_meant_as_a_link_needs_both_nodes(attempt, saved, content, message):
    graph, told = attempt(saved(content))
    assert graph is None
    assert message in told


def test_na_in_place_of_a_partner_is_pointed_out(attempt, saved):
    content = "source,target\na,b\nc,NA\nd,NA\nb,d\n"
    assert "'NA' was read as a node" in attempt(saved(content))[1]
    graph, told = attempt(saved(content.replace("NA", "")))
    assert (graph.labels, graph.arcs, told) == (tuple("abcd"), 4, "")
    for namibia in ("source,target\nZA,NA\nNA,BW\n", "source,target,weight\nZA,NA,4\nZA,BW,3\n"):
        assert attempt(saved(namibia))[1] == ""


def test_confirming_a_reading_keeps_its_header(attempt, saved):
    graph, told = attempt(path := saved("who,whom,weight\na,b,2\nc,,\nb,d,3\n"))
    confirmed, told = attempt(path, **told.settings[-1])
    assert (confirmed.digest, told) == (graph.digest, "")


@pytest.mark.parametrize(
    "content",
    [
        "# a directed network\n" + RING,
        "% Digraph of calls\n" + RING,
        "Food web (directed)\nfrom to\n" + RING,
        VNA,
    ],
)
def test_direction_that_is_only_mentioned_gets_a_warning(attempt, saved, links, content):
    graph, told = attempt(path := saved(content))
    assert "but it was read as undirected" in told
    (arcs, said), (edges, more) = (attempt(path, **advice) for advice in told.settings)
    assert (links(arcs), edges.digest, said, more) == (ARCS, graph.digest, "", "")


@pytest.mark.parametrize(
    "content",
    [
        "# an undirected network\n" + RING,
        "# non-directed\n" + RING,
        "# not a directed graph\n" + RING,
        "# directed: false\n" + RING,
        "# directed\na b\nb a\nb c\nc b\n",
    ],
)
def test_other_comments_and_mirrored_arcs_raise_no_doubt(attempt, saved, content):
    assert attempt(saved(content))[1] == ""


def test_a_relation_of_a_vna_file_is_chosen_by_name(load, links):
    content = "*Tie data\nFROM TO talks visits\na b 1 2\nb c 0 3\nc a 4 0\n"
    assert links(load(content, directed=True, weight="visits")) == {("a", "b"): 2, ("b", "c"): 3}
