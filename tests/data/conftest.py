import pytest

from hetmoran_cli.data.graphs import load_graph


@pytest.fixture
def saved(tmp_path):
    def save(content, name="edges.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def load(saved):
    return lambda content, name="edges.txt", **options: load_graph(saved(content, name), **options)


@pytest.fixture
def links():
    """A graph as {(tail, head): weight}, with each undirected edge once."""

    def as_dict(graph):
        arcs = graph.weights.tocoo()
        return {
            (graph.labels[u], graph.labels[v]): weight
            for u, v, weight in zip(arcs.row, arcs.col, arcs.data, strict=True)
            if graph.directed or u <= v
        }

    return as_dict
