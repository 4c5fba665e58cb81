"""How each built-in graph is made."""

import math
from array import array
from random import Random

import numpy as np
from numpy.typing import NDArray

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.data.formats.attributed import networkx_links
from hetmoran_cli.data.links import Links, numbered, require_size
from hetmoran_cli.data.places import error_at
from hetmoran_cli.limits import require_memory
from hetmoran_cli.messages import option

_NETWORKX_ARC_BYTES = 300
_SURE_DEGREE = (
    20  # Above it, NetworkX can search without end for a dense regular graph, as for regular:100,90.
)


def _undirected(name: str, nodes: int, tails: Ints, heads: Ints, weights: Floats | None = None) -> Links:
    return Links(name, numbered(nodes), tails, heads, weights, directed=False)


def karate(name: str) -> Links:
    import networkx as nx

    links = networkx_links(nx.karate_club_graph(), name)
    links.notes.append("NetworkX's weights, which " + option(unweighted=True) + " drops")
    return links


def les_miserables(name: str) -> Links:
    import networkx as nx

    return networkx_links(nx.les_miserables_graph(), name)


def complete(name: str, nodes: int) -> Links:
    require_size(name, nodes, nodes * (nodes - 1))
    return _undirected(name, nodes, *np.triu_indices(nodes, 1))


def cycle(name: str, nodes: int) -> Links:
    require_size(name, nodes, 2 * nodes)
    tails = np.arange(nodes if nodes > 2 else nodes - 1)
    return _undirected(name, nodes, tails, (tails + 1) % nodes)


def grid(name: str, rows: int, columns: int = 1) -> Links:
    require_size(name, rows * columns, 4 * rows * columns)
    node = np.arange(rows * columns).reshape(rows, columns)
    return _undirected(name, node.size, np.append(node[:, :-1], node[:-1]), np.append(node[:, 1:], node[1:]))


def bipartite(name: str, left: int, right: int) -> Links:
    require_size(name, left + right, 2 * left * right)
    tails, heads = np.divmod(np.arange(left * right), right)
    return _undirected(name, left + right, tails, left + heads)


def star(name: str, leaves: int) -> Links:
    return bipartite(name, 1, leaves)


def torus(name: str, rows: int, columns: int) -> Links:
    """A side of one or two nodes has no edge to gain by wrapping around."""
    links = grid(name, rows, columns)
    node = np.arange(rows * columns).reshape(rows, columns)
    sides = [side for side in (node, node.T) if len(side) > 2]
    tails = np.concatenate([links.tails, *(side[-1] for side in sides)])
    return _undirected(name, node.size, tails, np.concatenate([links.heads, *(side[0] for side in sides)]))


def superstar(name: str, leaves: int, reservoir: int, k: int) -> Links:
    """Lieberman, Hauert and Nowak (2005). In each leaf: centre → reservoir → chain of k − 2 → centre."""
    if k < 2:
        raise error_at(name, None, "K is the length of a round trip from the centre.", "Make it at least 2.")
    size = reservoir + k - 2
    require_size(name, 1 + leaves * size, leaves * (size + reservoir))
    node = 1 + np.arange(leaves * size).reshape(leaves, size)
    way_back = np.column_stack([node[:, reservoir:], np.zeros(leaves, dtype=int)])
    successors = np.column_stack([np.repeat(way_back[:, :1], reservoir, axis=1), way_back[:, 1:]])
    tails = np.append(np.zeros(leaves * reservoir, dtype=int), node)
    heads = np.append(node[:, :reservoir], successors)
    return Links(name, numbered(1 + node.size), tails, heads, directed=True)


def comet(name: str, nodes: int, head: int) -> Links:
    """Pavlogiannis, Tkadlec, Chatterjee and Nowak (2017): a clique, and leaves on its node 0."""
    if head > nodes:
        raise error_at(name, None, "N counts all the nodes, the head's too.", "Make HEAD at most N.")
    require_size(name, nodes, head * (head - 1) + 2 * (nodes - head))
    tails, heads = np.triu_indices(head, 1)
    leaves = np.arange(head, nodes)
    return _undirected(name, nodes, np.append(tails, np.zeros_like(leaves)), np.append(heads, leaves))


def fan(name: str, blades: int, size: int, weight: float = 1) -> Links:
    """Allen et al. (2020): cliques, each of whose nodes is joined to the hub with the given weight."""
    require_size(name, 1 + blades * size, blades * size * (size + 1))
    node = 1 + np.arange(blades * size).reshape(blades, size)
    first, second = np.triu_indices(size, 1)
    tails, heads = np.append(np.zeros_like(node), node[:, first]), np.append(node, node[:, second])
    return _undirected(name, 1 + node.size, tails, heads, _weights(name, tails == 0, weight))


def islands(name: str, count: int, size: int, weight: float) -> Links:
    """The complete graph, with the given weight between islands, and 1 within them."""
    links = complete(name, count * size)
    weights = _weights(name, links.tails // size != links.heads // size, weight)
    return _undirected(name, count * size, links.tails, links.heads, weights)


def _weights(name: str, chosen: NDArray[np.bool_], weight: float) -> Floats:
    if not 0 < weight < math.inf:
        raise error_at(name, None, "WEIGHT must be above 0 and finite, such as 0.1.")
    return np.where(chosen, float(weight), 1.0)


def _require_probability(name: str, probability: float) -> None:
    if probability > 1:
        raise error_at(name, None, "P is a probability.", "Make it at most 1.")


def watts_strogatz(name: str, nodes: int, degree: int, probability: float, seed: int = 0) -> Links:
    import networkx as nx

    _require_probability(name, probability)
    if degree % 2 or degree >= nodes:
        raise error_at(
            name, None, "each node has K/2 neighbours on each side.", "Make K even, and less than N."
        )
    _require_room_for_networkx(name, nodes, degree)
    graph = nx.watts_strogatz_graph(nodes, degree, probability, seed)
    return _undirected(name, nodes, *np.transpose(list(graph.edges)))


def regular(name: str, nodes: int, degree: int, seed: int = 0) -> Links:
    import networkx as nx

    if nodes * degree % 2 or degree >= nodes:
        raise error_at(
            name, None, "no graph has N nodes of degree D.", "Make D less than N, and N or D even."
        )
    _require_room_for_networkx(name, nodes, degree)
    if degree > max(nodes / 2, _SURE_DEGREE):
        graph = nx.complement(nx.random_regular_graph(nodes - 1 - degree, nodes, seed))
    else:
        graph = nx.random_regular_graph(degree, nodes, seed)
    return _undirected(name, nodes, *np.transpose(list(graph.edges)))


def _require_room_for_networkx(name: str, nodes: int, degree: int) -> None:
    require_size(name, nodes, nodes * degree)
    require_memory(_NETWORKX_ARC_BYTES * nodes * (degree + 2), f"Building {name}", "Use a smaller graph.")


# These two families make the draws that NetworkX's generators make, and so give the same graphs.
# Its dictionaries would take many times the time and memory of these flat arrays.


def erdos_renyi(name: str, nodes: int, probability: float, seed: int = 0) -> Links:
    """Batagelj and Brandes' method: jump from one edge to the next along the lower triangle."""
    _require_probability(name, probability)
    if probability == 1:
        return complete(name, nodes)
    require_size(name, nodes, round(probability * nodes * (nodes - 1)))
    draw, log_miss = Random(seed).random, math.log(1 - probability)
    places, place, pairs = array("q"), -1, nodes * (nodes - 1) // 2
    while log_miss and (place := place + 1 + int(math.log(1 - draw()) / log_miss)) < pairs:
        places.append(place)
    row_starts = np.cumsum(np.arange(nodes))
    heads = np.searchsorted(row_starts, places, side="right")
    return _undirected(name, nodes, np.asarray(places) - row_starts[heads - 1], heads)


def barabasi_albert(name: str, nodes: int, edges_each: int, seed: int = 0) -> Links:
    if edges_each >= nodes:
        raise error_at(name, None, "each new node joins M earlier ones.", "Make M less than N.")
    require_size(name, nodes, 2 * edges_each * (nodes - edges_each))
    choose = Random(seed).choice
    # Each node's targets and then as many copies of itself, so a uniform choice goes by degree.
    ends = array("i", [0] * edges_each + [*range(1, edges_each + 1)])
    for node in range(edges_each + 1, nodes):
        targets: set[int] = set()
        while len(targets) < edges_each:
            targets.add(choose(ends))
        ends.extend(targets)
        ends.extend([node] * edges_each)
    tails, heads = np.asarray(ends).reshape(-1, 2, edges_each).swapaxes(0, 1)
    return _undirected(name, nodes, tails.ravel(), heads.ravel())
