"""`transpose`, `weight`, and options that have no effect. The values come from an independent solver."""

import networkx as nx
import pandas as pd
import pytest

import hetmoran_cli as hm

from support import CASES, run, run_json

MIGRATION = pd.read_csv(CASES / "into_from.csv", index_col=0)
CALLS = nx.read_gexf(CASES / "named_weight.gexf")
PLAIN = "a,b\nb,c\nc,a\nc,d\n"
WEIGHTED = "a,b,9\nb,c,1\nc,a,2\nc,d,6\n"


@pytest.mark.parametrize(
    ("name", "flags", "keys", "seed", "value"),
    [
        ("into_from.csv", "--transpose", {"transpose": True}, "south", 0.295513),
        ("named_weight.gexf", "--weight calls", {"weight": "calls"}, "d", 0.535152),
        ("blank_partner.csv", "--largest-component", {"largest_component": True}, "oak", 0.628417),
        (
            "weighted_contacts.csv",
            "--undirected --repeats add",
            {"undirected": True, "repeats": "add"},
            "e",
            0.919724,
        ),
    ],
)
def test_the_option_that_a_message_names_works_everywhere(saved, name, flags, keys, seed, value):
    path, rest = CASES / name, ("--seeds", seed, "--mutant", 1.5)
    assert flags in " ".join(run("simulate", "--graph", path, *rest).stderr.split())
    config = saved("".join(f"{key}: {each}\n" for key, each in {"graph": path, **keys}.items()), "job.yaml")
    answers = [
        run_json("simulate", "--graph", path, *flags.split(), *rest),
        run_json("simulate", config, *rest),
    ]
    for answer in answers:
        assert (answer["fp"], answer["warnings"]) == (pytest.approx(value, abs=1e-6), [])
    assert hm.simulate(path, [seed], mutant=1.5, **keys).fp.value == answers[0]["fp"]


def test_each_graph_of_a_sweep_may_have_its_own(tmp_path, unrendered):
    entries = [{"graph": MIGRATION, "transpose": True}, {"graph": CALLS, "weight": "calls"}]
    done = hm.sweep(graphs=entries, mutant=1.5, start="uniform", out=tmp_path)
    alone = [hm.simulate(**entry, mutant=1.5, start="uniform").fp.value for entry in entries]
    assert (done.table.fp.tolist(), done.warnings) == (pytest.approx(alone), [])


def test_every_graph_of_a_collection_is_transposed(saved, unrendered):
    path = saved("&BX_\n&CSs_\n", "two.d6")
    done = hm.sweep(graphs=path, transpose=True, mutant=2, start="temperature", out=path.parent / "out")
    alone = [
        hm.simulate(saved(line, "one.d6"), transpose=True, mutant=2, start="temperature").fp.value
        for line in path.read_text().split()
    ]
    assert done.table.fp.tolist() == pytest.approx(alone)
    assert all("arcs reversed" in line for line in done.graphs_read)


@pytest.mark.parametrize(
    "corner", ["into\\from", "To/From", "destination | origin", "target", "patch\\source"]
)
def test_a_corner_may_say_that_the_columns_are_the_sources(attempt, saved, corner):
    right, _ = attempt(MIGRATION.to_numpy().T)
    frame = MIGRATION.rename_axis(corner)
    for source in (frame, frame.reset_index(), saved(frame.to_csv())):
        _, told = attempt(source)
        assert f"its corner, '{corner}', says" in told
        graph, told = attempt(source, **told.settings[0])
        order = [graph.labels.index(label) for label in MIGRATION.index]
        assert (graph.weights.toarray()[order][:, order].tolist(), told) == (
            right.weights.toarray().tolist(),
            "",
        )


def test_a_pivot_says_so_by_the_names_of_its_sides(attempt):
    moves = pd.DataFrame({"from": [*"abc"], "to": [*"bca"], "birds": [1, 2, 3]})
    assert "--transpose" in attempt(moves.pivot_table("birds", "to", "from"))[1]
    assert attempt(moves.pivot_table("birds", "from", "to"))[1] == ""


@pytest.mark.parametrize("corner", ["from\\to", "source", "patch", "i\\j", ""])
def test_other_corners_raise_no_doubt(attempt, saved, corner):
    assert attempt(saved(MIGRATION.rename_axis(corner).to_csv()))[1] == ""


def test_the_corner_of_a_symmetric_matrix_does_not_matter(attempt):
    assert attempt((MIGRATION + MIGRATION.T).rename_axis("into\\from"))[1] == ""


@pytest.fixture
def with_attributes(saved):
    """Every format and object in which edges have named values. `weight` holds the wrong ones."""
    graph = nx.Graph(
        (u, v, {"weight": each["years"], "Calls": each["calls"]}) for u, v, each in CALLS.edges(data=True)
    )
    frame = nx.to_pandas_edgelist(graph)
    writers = {
        "txt": nx.generate_edgelist,
        "gml": nx.generate_gml,
        "graphml": nx.generate_graphml,
        "gexf": nx.generate_gexf,
        "adjlist": nx.generate_multiline_adjlist,
    }
    files = [saved("\n".join(write(graph)), f"calls.{ending}") for ending, write in writers.items()]
    files += [saved(frame.to_csv(), "calls.csv")]
    files += [saved(frame.to_csv(header=["who", "whom", *frame.columns[2:]], index=False), "who.csv")]
    return [
        *files,
        graph,
        graph.edges(data=True),
        list(graph.edges(data=True)),
        frame,
        frame.to_records(index=False),
    ]


@pytest.mark.parametrize("name", ["Calls", "calls"])
def test_weights_may_be_named_wherever_edges_have_names_for_their_values(with_attributes, name):
    for source in with_attributes:
        result = hm.simulate(source, ["d"], mutant=1.5, weight=name)
        assert (result.fp.value, result.warnings) == (pytest.approx(0.535152, abs=1e-6), [])


def test_a_mistyped_weight_is_refused_with_the_nearest_name(with_attributes):
    for source in with_attributes:
        with pytest.raises(hm.InputError, match=r"(?i)^weight: .* has no .* 'cals'.* nearest is 'calls'"):
            hm.simulate(source, ["d"], weight="cals")


def test_an_edge_without_the_named_weight_is_pointed_out(attempt, saved):
    graph = nx.Graph([(0, 1, {"calls": 4}), (1, 2, {})])
    for source in (graph, saved("\n".join(nx.generate_gexf(graph)), "calls.gexf")):
        assert "weight 1 was given to 1 link" in attempt(source, weight="calls")[1]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("source,target,n\na,b,1\n", {"weight": "source"}, "'source' cannot hold the weights"),
        ("source,target,n,n\na,b,1,2\n", {"weight": "n"}, "does not show which column is 'n'"),
        ("a,b,m,n\nx,y,1,2\n", {"weight": "n", "columns": ["a", "b", "m"]}, "gives it another role"),
    ],
)
def test_a_weight_that_clashes_is_refused(attempt, saved, content, options, message):
    graph, told = attempt(saved(content), **options)
    assert graph is None
    assert message in told


def test_a_number_names_a_column_only_in_a_header(attempt, saved, links):
    graph, told = attempt(saved(WEIGHTED), weight="9")
    assert links(graph)["a", "b"] == 9
    assert "--weight 9 has no effect" in told
    graph, told = attempt(saved("from,to,2019,2020\na,b,1,2\nb,c,3,4\n"), weight="2020")
    assert (links(graph), told) == ({("a", "b"): 2, ("b", "c"): 4}, "")


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        (WEIGHTED, {"repeats": "once"}, "--repeats once has no effect on links with weights"),
        (PLAIN, {"repeats": "add", "unweighted": True}, "--repeats add has no effect beside --unweighted"),
        (PLAIN, {"transpose": True}, "--transpose has no effect on undirected graphs"),
        (PLAIN, {"weight": "calls"}, "--weight calls has no effect"),
        ("karate", {"weight": "calls"}, "--weight calls has no effect"),
        (MIGRATION.to_numpy(), {"weight": "calls"}, "--weight calls has no effect"),
        (CALLS, {"weight": "calls", "unweighted": True}, "--weight calls has no effect beside --unweighted"),
        ("star:3", {"format": "gml"}, "--format gml has no effect"),
        (nx.path_graph(3), {"columns": ["source", "target"]}, "--columns source,target has no effect"),
        (CASES / "described.net", {"header": True}, "--header has no effect"),
    ],
)
def test_an_option_that_cannot_be_heeded_gets_a_warning(attempt, saved, source, options, words):
    graph, told = attempt(saved(source) if isinstance(source, str) and "\n" in source else source, **options)
    assert graph
    assert words in told


def test_the_advice_on_an_unheeded_option_does_what_was_meant(attempt, saved, links):
    _, told = attempt(path := saved(WEIGHTED + "a,b,1\n"), repeats="once")
    graph, told = attempt(path, repeats="once", **told.settings[-1])
    assert (graph.weighted, told) == (False, "")
    _, told = attempt(path := saved("a,b\nb,c\n"), transpose=True)
    graph, told = attempt(path, transpose=True, **told.settings[-1])
    assert (links(graph), told) == ({("b", "a"): 1, ("c", "b"): 1}, "")


@pytest.mark.parametrize(
    ("options", "note"),
    [
        ({"unweighted": True}, "no weights to ignore"),
        ({"repeats": "add"}, "no link repeats"),
        ({"largest_component": True}, "largest_component=True has no effect"),
        ({"directed": False}, "directed=False has no effect"),
    ],
)
def test_an_option_that_asks_for_what_is_so_anyway_gets_a_note(attempt, options, note):
    graph, told = attempt("star:3", **options)
    assert told == ""
    assert note in graph.describe()
