"""What every reader returns, and the one set of rules that turns it into a graph."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from scipy.sparse import csr_array, triu

from hetmoran_cli import limits
from hetmoran_cli.arrays import Floats, Ints, Sparse
from hetmoran_cli.data.text.decoding import error_at
from hetmoran_cli.data.text.numbers import parse_numbers
from hetmoran_cli.errors import InputError
from hetmoran_cli.model.graph import Graph, counted, tails_of

_ARC_BYTES = 100  # at the peak of merging

# What files call their weights, likeliest first.
WEIGHT_NAMES = ("weight", "value", "strength", "count", "w", "wt")


def require_size(name: str, nodes: int, arcs: int) -> None:
    for count, limit, noun in ((nodes, limits.NODES, "nodes"), (arcs, limits.ARCS, "arcs")):
        if count > limit:
            raise error_at(name, None, f"it has {count:,} {noun}, and the limit is {limit:,}.")
    limits.require_memory(_ARC_BYTES * arcs, f"Loading {name}", "Use a smaller graph.")


def numbered(count: int, start: int = 0) -> list[str]:
    return [str(node) for node in range(start, start + count)]


@dataclass
class Links:
    """Links as a source lists them, repeats and all.

    `weights` may still be text, because with --unweighted it need not hold numbers. `directed` is what
    the source declares, if anything. A matrix declares it by being asymmetric.
    """

    name: str
    labels: Sequence[str]
    tails: Ints
    heads: Ints
    weights: Floats | list[str] | None = None
    directed: bool | None = None
    lines: Sequence[int] | None = None
    notes: list[str] = field(default_factory=list)
    is_matrix: bool = False
    points_may_group: bool = False

    @classmethod
    def between(cls, name: str, tails: Sequence[str], heads: Sequence[str]) -> Self:
        """Links whose nodes are whichever labels they mention."""
        position = {label: node for node, label in enumerate(dict.fromkeys([*tails, *heads]))}
        ends = np.array([[position[label] for label in side] for side in (tails, heads)], dtype=np.int64)
        return cls(name, list(position), ends[0], ends[1])

    @classmethod
    def of(cls, graph: Graph) -> Self:
        arcs = graph.weights if graph.directed else triu(graph.weights, format="csr")
        links = cls(graph.name, graph.labels, tails_of(arcs), arcs.indices, directed=graph.directed)
        links.weights = arcs.data if graph.weighted else None
        links.notes = list(graph.notes)
        return links

    def to_graph(self, *, directed: bool | None = None, unweighted: bool = False) -> Graph:
        require_size(self.name, len(self.labels), len(self.tails))
        notes = list(self.notes)
        arcs = self._arcs(unweighted, notes)
        declared = bool((arcs != arcs.T).nnz) if self.is_matrix else self.directed
        if directed and declared is False:
            notes.append("--directed has no effect on an undirected source")
        directed = declared is not False and bool(declared if directed is None else directed)
        if not directed:
            arcs = self._edges(arcs, declared, notes)
        if not arcs.nnz:
            raise error_at(self.name, None, "the graph has no edges.")
        if not np.isfinite(arcs.data).all():
            raise error_at(self.name, None, "repeated weights add up to infinity. Scale the weights down.")
        require_size(self.name, len(self.labels), arcs.nnz)
        return Graph.from_matrix(self.name, self.labels, arcs, directed, notes)

    def _arcs(self, unweighted: bool, notes: list[str]) -> Sparse:
        """Each distinct link once, in the direction in which it is listed."""
        try:
            weights = self._checked_weights()
        except InputError:
            if not unweighted:
                raise
            weights = np.ones(len(self.tails))
        if unweighted and self.weights is not None:
            notes.append("weights ignored")
        if zeros := int(np.count_nonzero(weights == 0)):
            notes.append(f"{counted(zeros, 'link')} of weight 0 dropped")
        size = len(self.labels)
        keys, weights = (self.tails.astype(np.int64) * size + self.heads)[weights > 0], weights[weights > 0]
        # Adding repeats from smallest to largest makes the rounding independent of row order.
        order = np.lexsort((weights, keys))
        distinct, arc = np.unique(keys[order], return_inverse=True)
        adding = self.weights is not None and not unweighted
        totals = np.bincount(arc, weights[order]) if adding else np.ones(len(distinct))
        if repeats := len(keys) - len(distinct):
            notes.append(f"{counted(repeats, 'repeated link')} {'added up' if adding else 'counted once'}")
        return csr_array((totals, np.divmod(distinct, size)), shape=(size, size))

    def _edges(self, arcs: Sparse, declared: bool | None, notes: list[str]) -> Sparse:
        """Both arcs of every link."""
        if self.is_matrix and not declared:
            return arcs
        if declared:
            notes.append("arcs read as edges")
        forth, back = triu(arcs, 1, format="csr"), triu(arcs.T, 1, format="csr")
        both = forth.minimum(back)
        unequal = both.multiply(both != forth.maximum(back)).tocsr()
        unequal.eliminate_zeros()
        if twice := both.nnz - unequal.nnz:
            notes.append(f"{counted(twice, 'edge')} listed in both directions counted once")
        edges = arcs.maximum(arcs.T)
        if not unequal.nnz:
            return edges
        if declared is None:
            raise self._conflict(arcs, int(tails_of(unequal)[0]), int(unequal.indices[0]))
        rule = "the larger kept" if declared else "added up"
        notes.append(f"{counted(unequal.nnz, 'edge')} with a different weight each way: {rule}")
        return edges if declared else edges + unequal + unequal.T

    def _checked_weights(self) -> Floats:
        if self.weights is None:
            return np.ones(len(self.tails))
        weights = self.weights
        if isinstance(weights, list):
            weights = parse_numbers(weights, self._bad_weight, points_may_group=self.points_may_group)
        for link in np.flatnonzero(~np.isfinite(weights) | (weights < 0))[:1]:
            cause = "negative" if weights[link] < 0 else "not a finite number"
            raise self._bad_weight(int(link), f"{self.weights[link]} is {cause}.")
        return weights

    def _bad_weight(self, link: int, complaint: str) -> InputError:
        ends = f"from {self.labels[self.tails[link]]!r} to {self.labels[self.heads[link]]!r}"
        return error_at(
            self.name,
            self.lines[link] if self.lines else None,
            f"on the link {ends}, the weight {complaint} "
            "Give every link a weight of 0 or more, or ignore weights with --unweighted.",
        )

    def _conflict(self, arcs: Sparse, u: int, v: int) -> InputError:
        first, second = sorted(
            int(np.argmax((self.tails == tail) & (self.heads == head))) for tail, head in ((u, v), (v, u))
        )
        u, v = self.tails[second], self.heads[second]
        there = f" (line {self.lines[first]})" if self.lines else ""
        return error_at(
            self.name,
            self.lines[second] if self.lines else None,
            f"{self.labels[u]!r} to {self.labels[v]!r} has weight {arcs[u, v]}, but the reverse has "
            f"{arcs[v, u]}{there}. If these are arcs, use --directed. Otherwise give each edge one weight.",
        )
