"""Graphs that need no file: `karate`, `star:10`, `erdos-renyi:100,0.1`, …"""

import math
import re
from array import array
from collections.abc import Callable
from random import Random
from typing import NamedTuple

import numpy as np

from hetmoran_cli.arrays import Ints
from hetmoran_cli.data.formats.attributed import networkx_links
from hetmoran_cli.data.links import Links, numbered, require_size
from hetmoran_cli.errors import InputError

_SEPARATOR = r"\s*[x×,]\s*"
_WHOLE = r"([0-9]{1,18})"
_PAIR = _WHOLE + _SEPARATOR + _WHOLE
_SEED = rf"(?:{_SEPARATOR}{_WHOLE})?"
_SHARE = r"((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e-?[0-9]+)?)"


def _undirected(name: str, nodes: int, tails: Ints, heads: Ints) -> Links:
    return Links(name, numbered(nodes), tails, heads, directed=False)


def _karate(name: str) -> Links:
    import networkx as nx

    links = networkx_links(nx.karate_club_graph(), name)
    links.notes.append("NetworkX's weights, which --unweighted drops")
    return links


def _les_miserables(name: str) -> Links:
    import networkx as nx

    return networkx_links(nx.les_miserables_graph(), name)


def _complete(name: str, nodes: int) -> Links:
    require_size(name, nodes, nodes * (nodes - 1))
    return _undirected(name, nodes, *np.triu_indices(nodes, 1))


def _cycle(name: str, nodes: int) -> Links:
    require_size(name, nodes, 2 * nodes)
    tails = np.arange(nodes if nodes > 2 else nodes - 1)
    return _undirected(name, nodes, tails, (tails + 1) % nodes)


def _grid(name: str, rows: int, columns: int = 1) -> Links:
    require_size(name, rows * columns, 4 * rows * columns)
    node = np.arange(rows * columns).reshape(rows, columns)
    return _undirected(name, node.size, np.append(node[:, :-1], node[:-1]), np.append(node[:, 1:], node[1:]))


def _bipartite(name: str, left: int, right: int) -> Links:
    require_size(name, left + right, 2 * left * right)
    tails, heads = np.divmod(np.arange(left * right), right)
    return _undirected(name, left + right, tails, left + heads)


def _star(name: str, leaves: int) -> Links:
    return _bipartite(name, 1, leaves)


# The two random families make the draws that NetworkX's generators make, and so give the same graphs.
# Its dictionaries would take many times the time and memory of these flat arrays.


def _erdos_renyi(name: str, nodes: int, probability: float, seed: int = 0) -> Links:
    """Batagelj and Brandes' method: jump from one edge to the next along the lower triangle."""
    if probability > 1:
        raise InputError(f"{name}: P is a probability. Make it at most 1.")
    if probability == 1:
        return _complete(name, nodes)
    require_size(name, nodes, round(probability * nodes * (nodes - 1)))
    draw, log_miss = Random(seed).random, math.log(1 - probability)
    places, place, pairs = array("q"), -1, nodes * (nodes - 1) // 2
    while log_miss and (place := place + 1 + int(math.log(1 - draw()) / log_miss)) < pairs:
        places.append(place)
    row_starts = np.cumsum(np.arange(nodes))
    heads = np.searchsorted(row_starts, places, side="right")
    return _undirected(name, nodes, np.asarray(places) - row_starts[heads - 1], heads)


def _barabasi_albert(name: str, nodes: int, edges_each: int, seed: int = 0) -> Links:
    if edges_each >= nodes:
        raise InputError(f"{name}: each new node joins M earlier ones. Make M less than N.")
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


class Family(NamedTuple):
    example: str
    arguments: str
    build: Callable[..., Links]


FAMILIES = {
    "karate": Family("karate", "", _karate),
    "les-miserables": Family("les-miserables", "", _les_miserables),
    "complete": Family("complete:10", _WHOLE, _complete),
    "cycle": Family("cycle:10", _WHOLE, _cycle),
    "path": Family("path:10", _WHOLE, _grid),
    "star": Family("star:10", _WHOLE, _star),
    "grid": Family("grid:3x4", _PAIR, _grid),
    "bipartite": Family("bipartite:3,4", _PAIR, _bipartite),
    "erdos-renyi": Family("erdos-renyi:100,0.1", _WHOLE + _SEPARATOR + _SHARE + _SEED, _erdos_renyi),
    "barabasi-albert": Family("barabasi-albert:100,3", _PAIR + _SEED, _barabasi_albert),
}


def is_built_in(text: str) -> bool:
    """A bare `star` is not, so it may name a file."""
    family, colon, _ = text.partition(":")
    return family in FAMILIES and bool(colon or not FAMILIES[family].arguments)


def built_in_links(text: str) -> Links:
    name, _, given = text.partition(":")
    family = FAMILIES[name]
    match = re.fullmatch(family.arguments, given.strip(), re.IGNORECASE)
    words = [word for word in match.groups() if word] if match else []
    numbers = [int(word) if word.isdecimal() and len(word) < 19 else float(word) for word in words]
    if not match or 0 in numbers[:2]:
        sizes = ", with sizes above 0" if family.arguments else ""
        raise InputError(f"{text!r} is not a built-in graph. Write it like {family.example!r}{sizes}.")
    return family.build(text, *numbers)
