"""What every reader returns."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Self, TypeAlias

import numpy as np
from scipy.sparse import triu

from hetmoran_cli import limits
from hetmoran_cli.arrays import Flags, Floats, Ints
from hetmoran_cli.data.places import error_at
from hetmoran_cli.data.tables.bulk import Cells
from hetmoran_cli.data.tables.numbers import parse_numbers
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import Message, option
from hetmoran_cli.model.graph import Graph, counted, tails_of
from hetmoran_cli.model.labels import OwnNodes

Entry: TypeAlias = tuple[int, int, str, int]  # tail, head, weight or nothing, and line

MISSING_NOTE = "missing entries read as no link"
_ARC_BYTES = 100  # at the peak of merging


def require_size(name: str, nodes: int, arcs: int) -> None:
    for count, limit, noun in ((nodes, limits.NODES, "nodes"), (arcs, limits.ARCS, "arcs")):
        if count > limit:
            raise error_at(name, None, f"it has {count:,} {noun}, and the limit is {limit:,}.")
    limits.require_memory(_ARC_BYTES * arcs, f"Loading {name}", "Use a smaller graph.")


def numbered(count: int, start: int = 0) -> list[str]:
    return list(map(str, range(start, start + count)))


@dataclass
class Links:
    """Links as a source lists them, repeats and all.

    `weights` may still be text, because if they are ignored they need not hold numbers. `directed` is what
    the source declares, if anything. A matrix declares it by being asymmetric. `aliases` lead from other
    names of nodes to their labels. `doubts` become warnings if this reading is the one that is taken.
    `heeded` are the reading options that had a say, so that the user can be told of any other.
    """

    name: str
    labels: Sequence[str]
    tails: Ints
    heads: Ints
    weights: Floats | list[str] | None = None
    directed: bool | None = None
    lines: Sequence[int] | Ints | None = None
    notes: list[str] = field(default_factory=list)
    is_matrix: bool = False
    is_triangle: bool = False  # one half of a symmetric matrix
    are_contacts: bool = False  # each link is an event, so they add up whichever node is named first
    may_be_arcs: bool = False  # contacts under a header that suits arcs as well
    may_repeat_by_mistake: bool = False  # rows of a table, as against the parallel edges of a multigraph
    points_may_group: bool = False
    aliases: Mapping[str, str] = field(default_factory=dict)
    own_nodes: OwnNodes | None = None
    doubts: list[Message] = field(default_factory=list)
    sign_of_arcs: str = ""  # words that speak of direction, and do not declare it
    corner_to_transpose: str = ""  # that of a matrix, if it says that the columns are the sources
    heeded: frozenset[str] = frozenset()

    @classmethod
    def between(cls, name: str, tails: Sequence[str] | Cells, heads: Sequence[str] | Cells) -> Self:
        """Links whose nodes are whichever labels they mention."""
        if (
            isinstance(tails, np.ndarray)
            and isinstance(heads, np.ndarray)
            and tails.dtype == heads.dtype != object
        ):
            numbers, tails, heads = _renumbered(tails, heads)
            return cls(name, list(map(str, numbers.tolist())), tails, heads)
        position: dict[str, int] = {}
        cells = map(str, chain(tails, heads))
        ends = np.fromiter((position.setdefault(cell, len(position)) for cell in cells), np.int64)
        return cls(name, list(position), ends[: len(tails)], ends[len(tails) :])

    @classmethod
    def listed(cls, name: str, size: int, entries: Sequence[Entry]) -> Self:
        """From a file that numbers its nodes from 1, and may leave out weights of 1."""
        tails, heads, lines = (np.array([entry[at] for entry in entries], np.int64) for at in (0, 1, 3))
        weights = [entry[2] or "1" for entry in entries] if any(entry[2] for entry in entries) else None
        return cls(name, numbered(size, 1), tails, heads, weights, lines=lines)

    @classmethod
    def of(cls, graph: Graph) -> Self:
        arcs = graph.weights if graph.directed else triu(graph.weights, format="csr")
        links = cls(graph.name, graph.labels, tails_of(arcs), arcs.indices, directed=graph.directed)
        links.weights = arcs.data if graph.weighted else None
        links.notes = list(graph.notes)
        return links

    @property
    def are_entries(self) -> bool:
        return self.is_matrix or self.is_triangle

    def has_loops(self) -> bool:
        return bool((self.tails == self.heads).any())

    def are_mutual(self) -> bool:
        """Whether each link has its reverse, and none is a loop."""
        ends = np.array([self.tails, self.heads], dtype=np.int64)
        forth, back = np.sort(ends * len(self.labels) + ends[::-1])
        return np.array_equal(forth, back) and not self.has_loops()

    def doubt(self, cause: str, advice: str) -> None:
        self.doubts.append(Message(cause, advice, self.name))

    def only(self, chosen: Flags, note: str) -> Self:
        """Some of the links, and all the nodes."""
        return replace(self._at(np.flatnonzero(chosen)), notes=[*self.notes, note])

    def without_lone(self, are_lone: Flags) -> Self:
        """Keep the nodes of rows that name only one."""
        note = f"{counted(int(are_lone.sum()), 'row')} without a partner read as no link"
        return self.only(~are_lone, note) if are_lone.any() else self

    def with_directions(self, are_arcs: Sequence[bool | None]) -> Self:
        """What the source says of each link. If some are arcs, each of the others becomes two."""
        if not any(are_arcs):
            return replace(self, directed=False if False in are_arcs else None)
        edges = np.flatnonzero(~np.array(are_arcs, bool) & (self.tails != self.heads))
        both = self._at(np.append(np.arange(len(are_arcs)), edges))
        both.tails[len(are_arcs) :], both.heads[len(are_arcs) :] = self.heads[edges], self.tails[edges]
        return replace(both, directed=True)

    def _at(self, places: Ints) -> Self:
        weights = self.weights
        if weights is not None:
            weights = [weights[at] for at in places] if isinstance(weights, list) else weights[places]
        lines = None if self.lines is None else np.asarray(self.lines)[places]
        return replace(self, tails=self.tails[places], heads=self.heads[places], weights=weights, lines=lines)

    def numbers(self) -> Floats:
        """The weights, which may still be negative or not finite."""
        if isinstance(self.weights, list):
            return parse_numbers(self.weights, self._bad_weight, points_may_group=self.points_may_group)
        return np.ones(len(self.tails)) if self.weights is None else self.weights

    def also_called(self, names: Sequence[str]) -> None:
        """Accept a second name for each node, unless it is empty or shared."""
        uses = Counter(names)
        pairs = zip(names, self.labels, strict=True)
        aliases = {name: label for name, label in pairs if name not in ("", label) and uses[name] == 1}
        # If 2 were one node's label and another's name, a list of nodes could mix the two numberings.
        if not aliases.keys().isdisjoint(self.labels):
            self.notes.append("other names of nodes ignored, as some are labels too")
        elif aliases.keys() - self.aliases.keys():
            self.aliases = {**aliases, **self.aliases}
            name, label = next(iter(aliases.items()))
            self.notes.append(f"nodes also answer to other names, such as {name!r} for {label!r}")

    def prefer_labels(self, names: Sequence[str]) -> None:
        """Label the nodes by these names if they tell all apart. Both sets of names are accepted."""
        others = names
        if len(set(names) - {""}) == len(names):
            self.labels, others = names, self.labels
        self.also_called(others)

    def checked_weights(self) -> Floats:
        if self.weights is None:
            return np.ones(len(self.tails))
        weights = self.numbers()
        for link in np.flatnonzero(~np.isfinite(weights) | (weights < 0))[:1]:
            cause = "negative" if weights[link] < 0 else "not a finite number"
            raise self._bad_weight(int(link), f"{self.weights[link]} is {cause}.")
        return weights

    def line_of(self, link: int) -> int | None:
        return None if self.lines is None else int(self.lines[link])

    def _bad_weight(self, link: int, complaint: str, advice: str = "") -> InputError:
        ends = f"from {self.labels[self.tails[link]]!r} to {self.labels[self.heads[link]]!r}"
        ignoring = option(unweighted=True)
        usual: str = "Give every link a weight of 0 or more, or ignore weights with " + ignoring
        if self.are_entries:  # ignoring weights would make a link of whatever marks its absence
            usual = "Give an adjacency matrix, with a weight above 0 for each link and 0 elsewhere"
        cause = f"on the link {ends}, the weight {complaint}"
        return error_at(self.name, self.line_of(link), cause, advice or usual + ".")


def _renumbered(tails: Ints, heads: Ints) -> tuple[Ints, Ints, Ints]:
    """The distinct numbers in order, and the position among them of each tail and each head."""
    largest = max(tails.max(), heads.max())
    if min(tails.min(), heads.min()) < 0 or largest > 10 * len(tails):
        numbers, ends = np.unique(np.append(tails, heads), return_inverse=True)
        return numbers, ends[: len(tails)], ends[len(tails) :]
    present = np.zeros(largest + 1, dtype=bool)  # small numbers need no sorting
    present[tails] = present[heads] = True
    position = np.cumsum(present, dtype=np.int32) - 1
    return np.flatnonzero(present), position[tails], position[heads]
