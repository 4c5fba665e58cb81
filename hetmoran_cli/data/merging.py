"""The one set of rules that turns links into a graph: what repeats and reverse links count for."""

from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csr_array, triu

from hetmoran_cli.arrays import Floats, Sparse
from hetmoran_cli.data.links import Links, require_size
from hetmoran_cli.data.places import error_at, excerpt
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import Message, option
from hetmoran_cli.model.graph import Graph, counted, tails_of
from hetmoran_cli.model.labels import Labels

_ADD = option(repeats="add")
_IF_ARCS = "If the links are arcs, use " + option(directed=True) + "."
_IF_CONTACTS = " If they are contacts that add up, use " + option(directed=False, repeats="add") + "."
_CONFIRM_EDGES = " Confirm the present reading with " + option(directed=False) + "."


@dataclass
class Merger:
    """Links and the user's settings. After `graph`, `doubts` has what changed it and may not be meant."""

    links: Links
    directed: bool | None = None
    unweighted: bool = False
    repeats: str | None = None
    transpose: bool = False
    notes: list[str] = field(default_factory=list, init=False)
    doubts: list[Message] = field(default_factory=list, init=False)

    def graph(self) -> Graph:
        links = self.links
        require_size(links.name, len(links.labels), len(links.tails))
        repeats = self.repeats or ("add" if links.are_contacts else "once")
        adding = (links.weights is not None or repeats == "add") and not self.unweighted
        arcs = self._arcs(adding)
        has_repeats = arcs.nnz < len(links.tails)
        declared = bool((arcs != arcs.T).nnz) if links.is_matrix else links.directed
        if self._is_directed(declared):
            arcs = self._directed(arcs)
        elif declared or not links.is_matrix:
            has_repeats = has_repeats or bool(self.repeats and triu(arcs.minimum(arcs.T), 1).nnz)
            arcs = self._edges(arcs, declared, adding)
        if self.repeats and not has_repeats:
            self.notes.append("no link repeats")
        if self.directed is not None and declared in (False, self.directed):
            kind = "a directed" if declared else "an undirected"
            self.notes.append(option(directed=self.directed) + f" has no effect on {kind} source")
        if self.directed and declared is False and arcs.nnz and links.line_of(0) and not links.are_entries:
            self._doubt("it says that it is undirected, and was read so.", "To read arcs, change that.")
        if not arcs.nnz:
            raise error_at(links.name, None, "the graph has no edges.")
        if not np.isfinite(arcs.data).all():
            cause = "repeated weights add up to infinity."
            raise error_at(links.name, None, cause, "Scale the weights down.")
        require_size(links.name, len(links.labels), arcs.nnz)
        # Narrow indices made the merging quicker. The kernels are compiled for wide ones.
        arcs.indices, arcs.indptr = arcs.indices.astype(np.int64), arcs.indptr.astype(np.int64)
        labels = Labels(links.labels, links.aliases, links.own_nodes)
        notes = links.notes + self.notes
        return Graph.from_matrix(links.name, labels, arcs, self._is_directed(declared), notes)

    def _is_directed(self, declared: bool | None) -> bool:
        return declared is not False and bool(declared if self.directed is None else self.directed)

    def _arcs(self, adding: bool) -> Sparse:
        """Each distinct link once, in the direction in which it is listed."""
        links, weights = self.links, self._weights()
        tails, heads = links.tails.astype(np.int32, copy=False), links.heads.astype(np.int32, copy=False)
        if zeros := int(np.count_nonzero(weights == 0)):
            self.notes.append(f"{counted(zeros, 'link')} of weight 0 dropped")
            tails, heads, weights = tails[weights > 0], heads[weights > 0], weights[weights > 0]
        arcs = csr_array((weights, (tails, heads)), shape=(len(links.labels),) * 2)
        if repeats := len(tails) - arcs.nnz:
            rule, counts = "added up" if adding else "counted once", arcs.data
            self.notes.append(f"{counted(repeats, 'repeated link')} {rule}")
            if adding:
                # Adding repeats from smallest to largest makes the rounding independent of row order.
                keys = tails.astype(np.int64) * len(links.labels) + heads
                order = np.lexsort((weights, keys))
                places = np.cumsum(np.diff(keys[order], prepend=-1) > 0) - 1
                arcs.data, counts = np.bincount(places, weights[order]), np.bincount(places)
            if counts.min() < counts.max():  # otherwise it makes no difference how they count
                self._doubt_repeats()
        if not adding:
            arcs.data[:] = 1
        return arcs

    def _weights(self) -> Floats:
        if self.unweighted and self.links.weights is not None:
            self.notes.append("weights ignored")
        elif self.unweighted:
            self.notes.append("no weights to ignore")
        try:
            return self.links.checked_weights()
        except InputError:
            if not self.unweighted:
                raise
            return np.ones(len(self.links.tails))

    def _doubt_repeats(self) -> None:
        if self.unweighted or self.links.are_contacts or self.repeats == "add":
            return
        cause = "some links are listed more often than others, and"
        if self.links.weights is None and not self.repeats:
            advice = "If a link should weigh as many as its repeats, use " + _ADD + ". If not, confirm with "
            self._doubt(f"{cause} each was counted once.", advice + option(repeats="once") + ".")
        elif self.links.weights is not None and self.links.may_repeat_by_mistake:
            advice = "Confirm that with " + _ADD + ", or keep one row for each link."
            self._doubt(f"{cause} their weights were added up.", advice)

    def _directed(self, arcs: Sparse) -> Sparse:
        if self.transpose:
            self.notes.append("arcs reversed")
            return arcs.T.tocsr()
        if corner := self.links.corner_to_transpose:
            shown = excerpt(corner).replace("\\\\", "\\")
            cause = f"its corner, {shown}, says that the columns are the sources, but rows were read as such."
            advice = "Use " + option(transpose=True) + ". If the rows are the sources, reword the corner."
            self._doubt(cause, advice)
        return arcs

    def _edges(self, arcs: Sparse, declared: bool | None, adding: bool) -> Sparse:
        """Both arcs of every link."""
        links, back, is_open = self.links, arcs.T.tocsr(), declared is None and self.directed is None
        if declared:
            self.notes.append("arcs read as edges")
        if is_open and links.sign_of_arcs and (arcs != back).nnz:
            self._doubt(f"{links.sign_of_arcs}, but it was read as undirected.", _IF_ARCS + _CONFIRM_EDGES)
        edges = arcs.maximum(back)
        if edges.nnz == 2 * arcs.nnz or not (both := triu(arcs.minimum(back), 1, format="csr")).nnz:
            return edges  # No link is listed both ways.
        unequal = both.multiply(both < edges).tocsr()
        unequal.eliminate_zeros()
        is_mirrored = not (arcs != back).nnz
        are_added = adding and self._add_up_both_ways(declared, is_mirrored, bool(unequal.nnz))
        may_be_arcs = is_open and (links.may_be_arcs or not (are_added or links.are_contacts))
        if unequal.nnz and declared is None and links.weights is not None and (may_be_arcs or not are_added):
            raise self._conflict(arcs, int(tails_of(unequal)[0]), int(unequal.indices[0]))
        if may_be_arcs and not is_mirrored:
            cause = f"it lists {counted(both.nnz, 'pair')} both ways, and was read as undirected."
            may_add = not (are_added or self.unweighted or self.repeats == "once")
            self._doubt(cause, _IF_ARCS + (_IF_CONTACTS if may_add else "") + _CONFIRM_EDGES)
        differing = f"{counted(unequal.nnz, 'edge')} with a different weight each way"
        if are_added:
            self.notes.append(f"{counted(both.nnz, 'edge')} listed in both directions added up")
            if not (links.are_contacts or self.repeats == "add"):
                self._doubt(f"it has {differing}: added up.", "Confirm that with " + _ADD + ".")
            return edges + both + both.T
        if twice := both.nnz - unequal.nnz:
            self.notes.append(f"{counted(twice, 'edge')} listed in both directions counted once")
        if unequal.nnz:
            self.notes.append(f"{differing}: the larger kept")
            self._doubt(f"it has {self.notes[-1]}.", "If another weight is meant, list each edge once.")
        elif declared is False and links.weights is None and not is_mirrored:
            self._doubt_repeats()
        return edges

    def _add_up_both_ways(self, declared: bool | None, is_mirrored: bool, have_unequal: bool) -> bool:
        """Whether u→v and v→u are two links, and not one link that is listed twice."""
        links = self.links
        if links.weights is None:
            return links.are_contacts or not declared
        if links.are_contacts and not links.may_be_arcs:
            return True
        if declared or is_mirrored:
            return False
        if declared is False:
            return links.are_contacts or self.repeats == "add" or have_unequal
        return links.are_contacts or (self.repeats == "add" and self.directed is False)

    def _doubt(self, cause: str, advice: str) -> None:
        if (doubt := Message(cause, advice, self.links.name)) not in self.doubts:
            self.doubts.append(doubt)

    def _conflict(self, arcs: Sparse, u: int, v: int) -> InputError:
        links = self.links
        first, second = sorted(
            int(np.argmax((links.tails == tail) & (links.heads == head))) for tail, head in ((u, v), (v, u))
        )
        u, v = links.tails[second], links.heads[second]
        there = f" (line {links.line_of(first)})" if links.line_of(first) else ""
        cause = f"{links.labels[u]!r} to {links.labels[v]!r} has weight {arcs[u, v]}, but the reverse has"
        advice = _IF_ARCS + _IF_CONTACTS + " Otherwise give each edge one weight."
        return error_at(links.name, links.line_of(second), f"{cause} {arcs[v, u]}{there}.", advice)
