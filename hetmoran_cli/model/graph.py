"""A weighted digraph with the user's labels."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from hetmoran_cli.arrays import Floats, Ints, Sparse
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import joined, option
from hetmoran_cli.model.labels import canonical_order, relabelled


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def tails_of(matrix: Sparse) -> Ints:
    """The row of each stored entry; `matrix.indices` holds its column."""
    return np.arange(matrix.shape[0]).repeat(matrix.indptr[1:] - matrix.indptr[:-1])


def with_values(matrix: Sparse, values: Floats) -> Sparse:
    """The same arcs with other numbers on them."""
    # SciPy's constructor checks the arcs again, which on a small graph is most of the work.
    other = object.__new__(type(matrix))
    vars(other).update(vars(matrix), data=values)
    return other


def digest_of(labels: Sequence[str], *matrices: Sparse) -> str:
    """SHA-256 of labels and arcs, whatever file they came from."""
    digest = hashlib.sha256(json.dumps(list(labels)).encode())
    for matrix in matrices:
        for array, dtype in ((matrix.indptr, "<i8"), (matrix.indices, "<i8"), (matrix.data, "<f8")):
            digest.update(array.astype(dtype).tobytes())
    return digest.hexdigest()


@dataclass(frozen=True, eq=False)
class Graph:
    """`weights[u, v]` is the raw weight of the arc u→v. An undirected edge is two arcs.

    `notes` are short phrases about what was merged or dropped on the way from the source.
    """

    name: str
    labels: tuple[str, ...]
    weights: Sparse
    directed: bool
    notes: tuple[str, ...] = ()

    @classmethod
    def from_matrix(
        cls, name: str, labels: Sequence[str], weights: Sparse, directed: bool, notes: Sequence[str] = ()
    ) -> Self:
        """Put nodes and arcs in canonical order, so that equal graphs give equal results."""
        order = canonical_order(labels)
        ordered = csr_array(weights, dtype=np.float64, copy=True)
        in_order = relabelled(labels, labels)
        if (np.diff(order) < 0).any():
            ordered = ordered[order][:, order]
            in_order = relabelled(labels, map(labels.__getitem__, order.tolist()))
        ordered.sum_duplicates()
        ordered.eliminate_zeros()
        return cls(name, in_order, ordered, directed, tuple(notes))

    @property
    def nodes(self) -> int:
        return len(self.labels)

    @property
    def arcs(self) -> int:
        return int(self.weights.nnz)

    @property
    def weighted(self) -> bool:
        return bool((self.weights.data != 1).any())

    @cached_property
    def digest(self) -> str:
        return digest_of(self.labels, self.weights)

    @cached_property
    def is_connected(self) -> bool:
        return bool(connected_components(self.weights, connection="strong", return_labels=False) <= 1)

    def transitions(self) -> Sparse:
        """w(u, v): each row of weights as a probability distribution."""
        tails = tails_of(self.weights)
        # Scaling by a power of two is exact, and keeps the row sums finite.
        largest = np.zeros(self.nodes)
        np.maximum.at(largest, tails, self.weights.data)
        _, exponents = np.frexp(largest)
        scaled = np.ldexp(self.weights.data, -exponents[tails])
        return with_values(self.weights, scaled / np.bincount(tails, scaled)[tails])

    def temperatures(self) -> Floats:
        """Each node's in-weight, Σ w(u, v) over u: how often it is replaced when all are equally fit."""
        return np.asarray(self.transitions().sum(axis=0))

    def without_weights(self) -> Self:
        if not self.weighted:
            return self
        ones = with_values(self.weights, np.ones(self.arcs))
        return replace(self, weights=ones, notes=(*self.notes, "weights ignored"))

    def largest_component(self) -> Self:
        """The largest strongly connected component; of several, the one with the first label."""
        if self.is_connected:
            return self
        _, component = connected_components(self.weights, connection="strong")
        sizes = np.bincount(component)
        kept = np.flatnonzero(component == component[np.argmax(sizes[component])])
        note = f"{counted(self.nodes - len(kept), 'node')} outside the largest component dropped"
        labels = relabelled(self.labels, (self.labels[node] for node in kept))
        weights = self.weights[kept][:, kept]
        return self.from_matrix(self.name, labels, weights, self.directed, (*self.notes, note))

    def require_connected(self, in_pieces_too: bool = False) -> None:
        """Refuse a graph on which neither type is sure to take over."""
        if self.nodes < 2 or (in_pieces_too and not self.arcs):
            left = counted(self.nodes, "node") if self.nodes < 2 else "no link"
            raise InputError(
                f"{self.name} leaves {left} to work on.",
                advice="The process needs at least two that can reach each other.",
            )
        if self.is_connected or in_pieces_too:
            return
        count, component = connected_components(self.weights, connection="strong")
        sizes = np.sort(np.bincount(component))[::-1]
        listed = ", ".join(f"{size:,}" for size in sizes[:8]) + (", …" if count > 8 else "")
        remedy = "Keep the largest with " + option(largest_component=True)
        if self.directed:
            remedy += ", or read the arcs as edges with " + option(directed=False)
        raise InputError(
            f"{self.name} is not strongly connected, so some nodes can never reach others, and only a "
            + option("deadline")
            + f" has an answer. Its {count:,} components have sizes {listed}.",
            advice=remedy + ".",
        )

    def describe(self) -> str:
        """One line that lets the user check that we read what they meant."""
        loops = self.weights.diagonal()
        loop_count = int(np.count_nonzero(loops))
        with np.errstate(over="ignore"):
            total = self.weights.sum() if self.directed else (self.weights.sum() + loops.sum()) / 2
        links = counted(self.arcs, "arc")
        if not self.directed:
            links = f"{counted((self.arcs + loop_count) // 2, 'edge')} ({links})"
        facts = [
            counted(self.nodes, "node"),
            links,
            "directed" if self.directed else "undirected",
            f"weighted (total {total:,.10g})" if self.weighted else "unweighted",
        ]
        if loop_count:
            facts.append(counted(loop_count, "self-loop"))
        return joined([f"{self.name}: {', '.join(facts)}", *self.notes], "; ")
