"""Many graphs from one entry: graph6 files and patterns."""

from collections import Counter

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hetmoran_cli as hm
from hetmoran_cli.data.collection import load_collection


def write_graph6(path, graphs):
    path.write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))
    return path


def atlas(nodes):
    return [graph for graph in nx.graph_atlas_g() if len(graph) == nodes]


def test_the_census_of_six_nodes_has_the_published_counts(tmp_path):
    """Alcalde Cuesta et al. (2017), doi:10.1371/journal.pone.0180549."""
    graphs = atlas(6)
    source = write_graph6(tmp_path / "six.g6", graphs)
    result = hm.sweep(graph=source, mutant=[1.001, 2, 100], start="uniform", out=tmp_path / "out")
    assert "44 of 156 graphs are not connected" in result.warnings[0]
    assert [path.name for path in result.files] == ["results.csv", "verdicts.csv", "sweep.png", "sweep.pdf"]
    kinds = result.table.groupby("dataset").verdict.agg(lambda verdicts: ", then ".join(verdicts.unique()))
    assert Counter(kinds) == {
        "neither": 5,
        "amplifies": 100,
        "suppresses, then amplifies": 6,
        "suppresses": 1,
    }
    assert result.to_json()["classes"] == {
        "birth-death": {"neither": 5, "amplifier": 100, "transient suppressor": 6, "suppressor": 1}
    }
    (name,) = kinds.index[kinds == "suppresses"]
    assert result.verdicts.set_index("dataset")["class"][name] == "suppressor"
    assert nx.is_isomorphic(graphs[int(name.removeprefix("six:")) - 1], nx.from_graph6_bytes(b"El^g"))
    assert result.table.query("dataset == @name and mutant == 2").fp.item() == pytest.approx(0.507076388040)


def test_strategies_on_many_graphs_get_one_figure_and_no_table_each(tmp_path):
    source = write_graph6(tmp_path / "five.g6", filter(nx.is_connected, atlas(5)))
    result = hm.sweep(graph=source, k=[1, 2], strategies="greedy,random", out=tmp_path / "out")
    assert (len(result.table), len(result.files), result.warnings) == (21 * 2 * 2, 3, [])
    assert hm.plot(result.folder) == result.files[1:]


@pytest.mark.usefixtures("unrendered")
def test_a_pattern_names_its_files_apart_and_takes_in_new_ones(tmp_path, cells_run):
    folder = tmp_path / "odd [name]"

    def write_path(name, nodes):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        nx.write_edgelist(nx.path_graph(nodes), folder / name, data=False)

    for name, nodes in {"n10/g.txt": 10, "n4/g.txt": 4, ".hidden/g.txt": 3}.items():
        write_path(name, nodes)
    (folder / "study.yaml").write_text("graphs: ['*/g.txt']\nstart: uniform\nout: out\n")
    assert hm.sweep(folder / "study.yaml").table.dataset.tolist() == ["n4/g", "n10/g"]
    write_path("n5/g.txt", 5)
    assert hm.sweep(folder / "study.yaml").table.fp.tolist() == pytest.approx([1 / 4, 1 / 5, 1 / 10])
    assert len(cells_run) == 3
    (folder / "n4/g.txt").unlink()
    assert hm.sweep(folder / "study.yaml").table.dataset.tolist() == ["n5/g", "n10/g"]
    assert len(cells_run) == 3


@given(st.lists(st.tuples(st.integers(0, 9), st.floats(0, 1), st.booleans()), min_size=1, max_size=5))
def test_a_collection_holds_the_graphs_that_networkx_wrote(tmp_path_factory, recipes):
    graphs = [nx.path_graph(2), *(nx.gnp_random_graph(nodes, share, seed=1) for nodes, share, _ in recipes)]
    writers = [nx.to_sparse6_bytes if sparse else nx.to_graph6_bytes for *_, sparse in [[False], *recipes]]
    path = tmp_path_factory.getbasetemp() / "some.g6"
    path.write_bytes(
        b"".join(write(graph, header=False) for write, graph in zip(writers, graphs, strict=True))
    )
    connected = {f":{line}": g for line, g in enumerate(graphs, 1) if len(g) > 1 and nx.is_connected(g)}
    read = load_collection(path, unweighted=False, largest_component=False)
    assert read.keys() == connected.keys()
    for ending, graph in connected.items():
        assert (read[ending]().weights.toarray() == nx.to_numpy_array(graph)).all()
    cores = load_collection(path, unweighted=False, largest_component=True)
    assert [build().nodes for build in cores.values()] == [
        max(map(len, nx.connected_components(graph))) for graph in graphs if graph.edges
    ]


def test_too_many_graphs_are_refused_before_one_is_built(tmp_path, monkeypatch):
    """Of the 11 graphs on four nodes, only the 6 that are connected count."""
    files = [write_graph6(tmp_path / name, atlas(4)) for name in ("a.g6", "b.g6")]
    question = {"mutant": [1, 2], "start": "uniform", "dry_run": True, "out": tmp_path / "out"}
    monkeypatch.setattr("hetmoran_cli.limits.GRID_CELLS", 24)
    assert len(hm.sweep(graphs=files, **question).new) == 24
    monkeypatch.setattr("hetmoran_cli.limits.GRID_CELLS", 23)
    monkeypatch.setattr("hetmoran_cli.data.collection.Merger", None)
    with pytest.raises(hm.InputError, match="the grid has 24 cells"):
        hm.sweep(graphs=files, **question)
    monkeypatch.setattr("hetmoran_cli.limits.GRID_CELLS", 3)
    monkeypatch.setattr("hetmoran_cli.sweeps.panels.load_scenarios", None)
    with pytest.raises(hm.InputError, match="the grid has 4 cells"):
        hm.sweep(graphs=tmp_path / "*.g6", **question)


def test_a_damaged_line_is_named(tmp_path):
    (tmp_path / "many.g6").write_text("Bw\n\nE?\n")
    with pytest.raises(hm.InputError, match=r"many.g6:3: the graph is damaged"):
        hm.sweep(graph=tmp_path / "many.g6", start="uniform", out=tmp_path / "out")
