import re
from itertools import permutations

import pytest

from hetmoran_cli.errors import InputError

CLEAN = "source,target,weight\nann,bob,0.5\nbob,José,2\n"
WORDS = {("ann", "bob"): 0.5, ("José", "bob"): 2}
NUMBERS = {("1", "5"): 1, ("5", "100"): 1}


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n,,\n", ",\n")),
        *(CLEAN.replace(",", mark) for mark in (" ", "\t", ";", "|", ", ", "\xa0", ",\t")),
        CLEAN.replace("é", "e\u0301"),
        CLEAN + "source,target,weight\n",
        "ann bob 0.5\nbob José 2",
        "ann bob 0,5\nbob José 2\n",
        "ann bob 0,5\nbob José 2,0\n",
        "ann bob\t0.5\nbob José\t2\n",
        "ann;bob;0,5\nbob;José;2\n",
        'ann,bob,"0,5"\n"bob" , "José",2\n',
        "sep=;\nSource;TARGET;Weight\nann;bob;0,5\nbob;José;2\n",
        "Friends, from school to work\n\n" + CLEAN,
        "Some friends of mine\nann bob 0.5\nbob José 2\n",
        "who,whom,weight\nann,bob,0.5\nbob,José,2\n",
        "weight,year,to,from\n0.5,2020,ann,bob\n2,2021,bob,José\n",
        ",source,target,weight\n0,ann,bob,0.5\n1,bob,José,2\n",
        ",a,b,weight\n0,ann,bob,0.5\n7,bob,José,2\n",
        '"from" "to" "weight"\n"1" "ann" "bob" 0.5\n"2" "bob" "José" 2\n',
        ",,ann,bob,0.5\n,,bob,José,2\n",
        "# friends\nann,bob,0.5\nbob,José,2\n",
        "# made today\nann bob 0.5 # close\n% another\nbob José 2\n",
        "# source target year weight\nann bob 2020 0.5\nbob José 2021 2\n",
        "ann bob 0.5 2020\nbob José 2 2021\n",
        "ann bob {'weight': 0.5, 'a': 1}\nbob José {'a': 2, 'weight': np.float64(2.0)}\n",
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(load, links, content):
    assert links(load(content)) == WORDS


@pytest.mark.parametrize(
    "content",
    [
        "1 5\n5 100\n",
        "left right\n1 5\n5 100\n",
        "Karate club\nleft right\n1 5\n5 100\n",
        "Flights from A to B\n1 5\n5 100\n",
        "1 5 {}\n5 100 {}\n",
        "1 5\n5\t100\n",
        "source target time\n1 5 0\n5 100 7\n",
        ",0,1\n0,1,5\n1,5,100\n",
        "".join(f"{u:.18e} {v:.18e}\n" for u, v in [(1, 5), (5, 100)]),
        "1,5.0\n5,100.0\n",
        "1,5\n5,1e+02\n100,5\n",
        "1 5\t1\t2020\n5 100\t1\t2021\n",
        "(1, 5),\n(5, 100)\n",
        "t,a,b\n7,1,5\n9,5,100\n",
        "1,5 # near\n#far,9\n#1,100\n5,100\n",
    ],
)
def test_numbered_nodes_keep_their_gaps(load, links, content):
    graph = load(content)
    assert graph.labels == ("1", "5", "100")
    assert links(graph) == NUMBERS


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("007 NA\nNA 7\n", {"007", "NA", "7"}),
        ("New York,Los Angeles\nLos Angeles,Reno\n", {"New York", "Los Angeles", "Reno"}),
        ("New York\tLos Angeles\nLos Angeles\tReno\n", {"New York", "Los Angeles", "Reno"}),
        ('"Lee, Ann" bob\nbob "say ""hi"""\n', {"Lee, Ann", "bob", 'say "hi"'}),
        ("u v\nv w\n", {"u", "v", "w"}),
        ("source target\ntarget sink\n", {"source", "target", "sink"}),
        ("a b\nb c\nc a\ni j\n", {"a", "b", "c", "i", "j"}),
        ("hub 1\nhub 2\nhub 3\n", {"hub", "1", "2", "3"}),
        ("0 1 1\n1 2 1\n2 0 1\n", {"0", "1", "2"}),
        ('Hall,"Room # 1"\nYard,Hall # a gate\n', {"Hall", "Room # 1", "Yard"}),
        ("[red],$x$\n$x$,=1+1\n", {"[red]", "$x$", "=1+1"}),
    ],
)
def test_labels_stay_as_typed(load, content, labels):
    assert set(load(content).labels) == labels


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "edges.txt: the file is empty"),
        ("# nothing\n", "empty but for comments"),
        ("source,target\n", "line 1: there are no edges"),
        ("a b 1\nb c -2\n", "line 2: on the link from 'b' to 'c', the weight -2 is negative"),
        ("a b 1\n\nb c nan\n", "line 3: on the link from 'b' to 'c', the weight nan is not a finite"),
        ("a b 1e999\nb c 1\n", "line 1: on the link from 'a' to 'b', the weight 1e999 is not a finite"),
        ("a b 1e308\na b 1e308\n", "add up to infinity"),
        ("a b x\nb c y\n", "'x' is not a number"),
        ("a b 1_2\nb c 1\n", "'1_2' is not a number"),
        ("a b 1\nb c\n", "line 2: 'b c' has 2 columns, but line 1 has 3"),
        ("a b\nb c\nx y 1\n", "line 3: 'x y 1' has 3 columns"),
        ("source,target,weight\na,b,0,5\nb,c,1,5\n", "line 2: 'a,b,0,5' has 4 columns"),
        ("source,target,weight\na,b,1\nb,c,\n", "line 3: on the link from 'b' to 'c', the weight is missing"),
        ("a b\nb c\nd\n", "line 3: 'd' does not name two nodes"),
        (",2,0.5\n2,3,1\n3,1,2\n", "line 1: ',2,0.5' does not name two nodes"),
        ("a;b;1,234\nb;c;2\n", "'1,234' may mean 1.234 or 1234"),
        ("a;b;1.234\nb;c;2\n", "'1.234' may mean 1.234 or 1234"),
        ("a b 1\nb a 2\n", "line 2: 'b' to 'a' has weight 2.0, but the reverse has 1.0 (line 1). If the"),
        ("Graph 1\n1 2\n2 3\n", "line 1: 'Graph 1' may be a title or an edge"),
        ("source,target,km\na,b,3\nb,c,4\n", "the column 'km' may or may not hold the weights"),
        ("from,to,km\na,b,NA\nb,c,4\nc,a,5\n", "the column 'km' may or may not hold the weights"),
        ("id,user,friend\n1,a,b\n2,b,c\n", "line 1: the column 'id' may hold nodes, or only number the rows"),
        ("Hall,Room # 1\nHall,Room # 2\n", "line 1: the # after 'Room' may start a comment"),
        ("source,target\n#x,b\na,b\n", "line 2: '#x,b' may be a comment or an edge"),
        ("target,weight\na,3\nb,4\n", "the column 'weight' cannot hold nodes"),
        ("1 -> 2\n2 -> 3\n", "'->' stands where a node should"),
        ("1,2.0\n2,x\n", "'2.0' and '2' may be one node or two"),
        ("a,#b\n#b,c\nc,a\n", "the node '#b' starts like a comment, so line 2 may be an edge"),
        ("a,b\n#N/A,c\n", "line 2: #N/A is a spreadsheet's error value"),
        ('a,b\nb,c\n"c,d\n', "line 3: a quote"),
        ("% bip unweighted\n1 1\n1 2\n", "both sides of a bipartite graph"),
        ("José a\n".encode() + "José b\n".encode("cp1252"), "line 2: this line is not UTF-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "control character"),
    ],
)
def test_a_doubtful_file_is_refused_with_its_cause(load, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(content)


@pytest.mark.parametrize(
    ("cells", "weights"),
    [
        (("1,234", "0,5"), [0.5, 1.234]),
        (("1,234", "0.5"), [0.5, 1234]),
        (("1.234", "2.000,5"), [1234, 2000.5]),
        (("1 234,5", "1e-3"), [0.001, 1234.5]),
    ],
)
def test_a_column_shows_what_its_commas_mean(load, links, cells, weights):
    assert sorted(links(load("a;b;{}\nb;c;{}\n".format(*cells))).values()) == weights


@pytest.mark.parametrize(
    "content",
    ["1 5 friend\n5 100 foe\n", "1 5 -1\n5 100 1\n", "1 5 2\n5 100\n", "u,v,km\n1,5,2\n5,100,3\n"],
)
def test_unweighted_loads_any_third_column(load, links, content):
    assert links(load(content, unweighted=True)) == NUMBERS


@pytest.mark.parametrize("content", ["1 2 3 4\n2 3 4\n3 4\n", "Reno Boston\nNew York Boston\n"])
def test_unweighted_does_not_hide_rows_that_are_not_edges(load, content):
    with pytest.raises(InputError, match="columns"):
        load(content, unweighted=True)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("a b\na b\nb a\n", {}, {("a", "b"): 1}),
        ("a b 1\na b 2\n", {}, {("a", "b"): 3}),
        ("a b 2\nb a 2\n", {}, {("a", "b"): 2}),
        ("a b 2\nb a 3\n", {"directed": True}, {("a", "b"): 2, ("b", "a"): 3}),
        ("a b 2\nb a 3\n", {"unweighted": True}, {("a", "b"): 1}),
        ("a b 2\nb c 0\n", {}, {("a", "b"): 2}),
        ("a b 2\nb c 0\n", {"unweighted": True}, {("a", "b"): 1}),
        ("a a 2\na b 1\n", {}, {("a", "a"): 2, ("a", "b"): 1}),
        ("% asym posweighted\na b 2\nb a 3\n", {}, {("a", "b"): 2, ("b", "a"): 3}),
        ("% asym posweighted\na b 2\nb a 3\n", {"directed": False}, {("a", "b"): 3}),
        ("% sym positive\na b 2\nb a 3\n", {}, {("a", "b"): 5}),
        ("# Directed graph: x.txt\n# FromNodeId\tToNodeId\n2\t1\n", {}, {("2", "1"): 1}),
        ("Quelle;Ziel;Typ;Gewicht\nb;a;Ungerichtet;2\n", {"directed": True}, {("a", "b"): 2}),
        ("Origen,Destino,Tipo\nb,a,Dirigida\n", {}, {("b", "a"): 1}),
        ("u,v,directed\nb,a,TRUE\n", {}, {("b", "a"): 1}),
        ("Source,Target,Type\nb,a,Directed\n", {}, {("b", "a"): 1}),
    ],
)
def test_merging_and_direction(load, links, content, options, expected):
    assert links(load(content, **options)) == expected


def test_repeats_add_up_to_the_same_bits_in_any_order(load):
    rows = ["a b 0.1\n", "a b 0.2\n", "a b 0.3\n"]
    assert len({load("".join(order)).digest for order in permutations(rows)}) == 1


def test_the_notes_say_all_that_was_assumed(load):
    content = "Friends\nfrom,to,weight,note\nJosé,b,1,x\nJosé,b,2,y\nb,c,0,z\n".encode("cp1252")
    assert load(content, largest_component=True).notes == (
        "not UTF-8, so read as cp1252",
        "line 1 skipped as a title",
        "line 2 is the header",
        "weights from column 'weight'",
        "column 'note' ignored",
        "1 link of weight 0 dropped",
        "1 repeated link added up",
        "1 node outside the largest component dropped",
    )


@pytest.mark.parametrize("twin", ["Mill", "mill.", "ｍｉｌｌ"])
def test_nearly_equal_labels_are_pointed_out(load, twin):
    assert "are different nodes" in load(f"mill reed\nreed {twin}\n").describe()


def test_arcs_into_a_sink_load_but_cannot_fix(load):
    with pytest.raises(InputError, match=r"sizes 1, 1, 1.*largest_component=True"):
        load("0 2\n1 2\n", directed=True).require_connected()
