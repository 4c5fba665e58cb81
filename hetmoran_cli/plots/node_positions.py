"""Which nodes to draw, and where."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse.csgraph import dijkstra, shortest_path
from scipy.spatial import KDTree

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.model.graph import Graph, tails_of

_LINKS_PER_NODE = 4
_SPRINGS_UP_TO = 1500  # nodes
_ALL_UP_TO, _NEAREST = 10_000, 3_000  # nodes


def nodes_to_draw(graph: Graph, centres: Sequence[int]) -> Ints:
    """All of them or, of a graph that would be a blot, those nearest to the centres."""
    if graph.nodes <= _ALL_UP_TO:
        return np.arange(graph.nodes)
    distances = dijkstra(graph.weights, directed=False, indices=centres, unweighted=True, min_only=True)
    return np.sort(np.argsort(distances, kind="stable")[: max(_NEAREST, len(centres))])


def backbone(graph: Graph) -> tuple[Ints, bool]:
    """The pairs to draw, and whether they are only each node's strongest few: all could make a blot."""
    shares = graph.transitions()
    strengths = (shares + shares.T).tocsr()
    tails, heads = tails_of(strengths), strengths.indices
    kept = np.arange(strengths.nnz)
    if strengths.nnz > 6 * _LINKS_PER_NODE * graph.nodes:
        by_strength = np.lexsort((-strengths.data, tails))
        kept = by_strength[kept - strengths.indptr[tails] < _LINKS_PER_NODE]
    pairs = np.unique(np.sort(np.column_stack([tails[kept], heads[kept]])), axis=0)
    return pairs[pairs[:, 0] != pairs[:, 1]], len(kept) < strengths.nnz


def positions(graph: Graph, links: Ints) -> Floats:
    """Points in the unit square: by graph distance, then by springs, and then pushed apart."""
    generator = np.random.default_rng(0)
    points = _unit_square(_by_distance(graph, generator)) + generator.normal(0, 0.01, (graph.nodes, 2))
    if graph.nodes <= _SPRINGS_UP_TO:
        import networkx as nx

        springs: nx.Graph[int] = nx.empty_graph(graph.nodes)
        springs.add_edges_from(links.tolist())
        relaxed = nx.spring_layout(springs, pos=dict(enumerate(points)), iterations=100, seed=0)
        points = np.array([relaxed[node] for node in range(graph.nodes)])
    return _spread(_unit_square(points))


def _by_distance(graph: Graph, generator: np.random.Generator) -> Floats:
    """Classical scaling of the distances to a few pivots (Brandes and Pich 2006)."""
    pivots = generator.permutation(graph.nodes)[:50]
    distances = shortest_path(graph.weights, "D", directed=False, unweighted=True, indices=pivots).T
    squares = (
        np.minimum(distances, distances[np.isfinite(distances)].max() + 1) ** 2
    )  # A part may be in pieces.
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    return np.asarray(np.linalg.svd(centred, full_matrices=False)[0][:, :2])


def _spread(points: Floats) -> Floats:
    room = 0.55 / np.sqrt(len(points))
    for _ in range(150 if len(points) <= _SPRINGS_UP_TO else 40):
        distances, neighbours = KDTree(points).query(points, range(2, min(len(points), 7) + 1))
        overlap = (room - distances).clip(0) / (distances + 1e-12)
        points = points + 0.4 * ((points[:, None] - points[neighbours]) * overlap[..., None]).sum(axis=1)
    return _unit_square(points)


def _unit_square(points: Floats) -> Floats:
    return np.asarray((points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9))
