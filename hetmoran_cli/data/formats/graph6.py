"""nauty's graph6, sparse6 and digraph6: one graph on each line, with nodes numbered from 0."""

import re

import numpy as np

from hetmoran_cli import limits
from hetmoran_cli.data.formats.attributed import networkx_links
from hetmoran_cli.data.links import Links, numbered, require_size
from hetmoran_cli.data.places import error_at, excerpt, refusing
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import command

_GRAPH = re.compile(r"(?:>>(?:graph|sparse|digraph)6<<)?([:&]?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*)")
_NETWORKX_LINK_BYTES = 800


def looks_like_graph6(opening: str) -> bool:
    """Only a line of exactly the right length is unlikely to be a title."""
    line = opening.lstrip().partition("\n")[0].rstrip()
    if not (graph := _GRAPH.fullmatch(line)) or not re.fullmatch(r"[:&<>6?-~\n]*", opening.strip()):
        return False
    if all(re.fullmatch(r"\w+\|\w+", row) for row in opening.split()[:50]):  # edges such as D|E
        return False
    return line.startswith((">>", ":", "~")) or len(graph[3]) == _length(graph[1], _size(graph[2]))


class ManyGraphsError(InputError):
    """Keeps the graphs, by line number, for a caller that can use them all."""

    def __init__(self, name: str, lines: dict[int, str]) -> None:
        super().__init__(
            f"it holds {len(lines):,} graphs.",
            advice="Give a file with just one of its lines, or study them all with " + command("sweep") + ".",
            where=name,
        )
        self.name, self.lines = name, lines


def read_graph6(name: str, text: str) -> Links:
    lines = {number: line.strip() for number, line in enumerate(text.splitlines(), 1) if line.strip()}
    if len(lines) > 1:
        raise ManyGraphsError(name, lines)
    return graph6_links(name, text.strip())


def graph6_links(name: str, line: str) -> Links:
    import networkx as nx

    if not (graph := _GRAPH.fullmatch(line)):
        raise error_at(
            name, None, f"{excerpt(line)} is not graph6, sparse6 or digraph6.", "Export the graph again."
        )
    mark, size, body = graph[1], _size(graph[2]), graph[3]
    if sparse := mark == ":":  # each edge takes a node's number and one more bit
        edges = 6 * len(body) // (max(size - 1, 1).bit_length() + 1)
    else:
        edges = sum(body.count(code) * (ord(code) - 63).bit_count() for code in set(body))
    require_size(name, size, edges)
    needed = _NETWORKX_LINK_BYTES * (size + edges) + 20 * len(body)
    limits.require_memory(needed, f"Reading {name}", "Use a smaller graph.")
    if not sparse and len(body) != _length(mark, size):
        cause = (
            f"the graph is damaged: it takes {_length(mark, size):,} characters, and {len(body):,} follow."
        )
        raise error_at(name, None, cause, "Export it again.")
    if not sparse:
        return _matrix_links(name, size, body, directed=mark == "&")
    with refusing(name, "the graph is damaged", "Export it again.", nx.NetworkXError):
        return networkx_links(nx.from_sparse6_bytes(line.encode()), name)  # type: ignore[call-overload]


def _matrix_links(name: str, size: int, body: str, directed: bool) -> Links:
    """The bits are the adjacency matrix, or its lower triangle, row by row.

    NetworkX has no reader for digraph6, and its reader for graph6 is slow over a census.
    """
    codes = np.frombuffer(body.encode(), np.uint8) - np.uint8(63)
    bits = np.unpackbits(codes).reshape(-1, 8)[:, 2:].ravel()
    widths = np.full(size, size) if directed else np.arange(size)
    ends = np.cumsum(widths)
    places = np.flatnonzero(bits[: widths.sum()])
    tails = np.searchsorted(ends, places, side="right")
    return Links(name, numbered(size), tails, places - (ends - widths)[tails], directed=directed)


def _length(mark: str, size: int) -> int:
    """The characters in the matrix of digraph6, or in the triangle of graph6."""
    return ((size * size if mark == "&" else size * (size - 1) // 2) + 5) // 6


def _size(code: str) -> int:
    """Six bits to a character, after the marks of a long number."""
    digits = code[len(code) // 4 :]
    return sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(reversed(digits)))
