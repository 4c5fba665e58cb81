"""The rates of a process, and the drift of G, laid out for runs that touch only the mutants."""

from typing import Any, NamedTuple, Self

import numpy as np
from scipy.sparse import csr_array

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.interface import GaveUpError
from hetmoran_cli.engines.kernels.random_numbers import alias_table
from hetmoran_cli.model.graph import tails_of
from hetmoran_cli.model.process import Process

WIDEST_RATES = 2.0**32  # Within this ratio, the sum of a million powers of 2 is exact.

_NODE = np.dtype(
    [
        ("padding", np.float64),  # its group's rate over its own
        ("drift", np.float64),  # LG / G, were it the only mutant
        ("height", np.float64),
        *((name, np.uint32) for name in ("first", "degree", "group")),
    ],
    align=True,
)
_LINK = np.dtype(
    [
        ("collision", np.float64),  # corrects the drift, as a share of G, if the neighbour is a mutant too
        ("birth_chance", np.float64),  # that a resident neighbour is replaced, and not the mutant
        ("node", np.uint32),
        ("threshold", np.uint32),  # The links of a node are also the slots of its alias table.
        ("outcomes", np.uint32, 2),
    ]
)


class Neighbours(NamedTuple):
    """Each pair (u, v) with an arc either way, in both orders, and the rates from u to v."""

    bounds: Ints
    tails: Ints
    heads: Ints
    reverse: Ints  # where (v, u) stands
    mutant: Floats
    resident: Floats

    @classmethod
    def of(cls, process: Process) -> Self:
        arcs, shape = process.arcs.without_loops(), (process.nodes, process.nodes)
        bounds = np.searchsorted(arcs.tails, np.arange(process.nodes + 1))
        numbers = csr_array((np.arange(1.0, len(arcs.tails) + 1), arcs.heads, bounds), shape)
        pairs = (numbers + csr_array((np.full(numbers.nnz, 0.5), arcs.heads, bounds), shape).T).tocsr()
        pairs.sort_indices()
        arc = pairs.data.astype(np.int64)  # 0 where only the reverse arc exists
        reverse = csr_array((np.arange(pairs.nnz), pairs.indices, pairs.indptr), shape).tocsc().data
        rates = (np.append(0, rates)[arc] for rates in (arcs.mutant, arcs.resident))
        return cls(pairs.indptr, tails_of(pairs), pairs.indices, reverse, *rates)

    def drifts(self, log_z: Floats) -> tuple[Floats, Floats]:
        """What a mutant u and a resident v add to LG / G under Birth-death: by a birth, and by a death."""
        births = self.mutant * np.expm1(log_z)[self.heads]
        return births, (self.resident * np.expm1(-log_z)[self.heads])[self.reverse]


class LocalTables(NamedTuple):
    """A mutant is picked by its group, whose members all have their rate padded to one power of 2."""

    nodes: Any
    links: Any
    rates: Floats  # of each group's members
    firsts: Ints  # where each group's members begin


class Competition(NamedTuple):
    """What death-Birth needs besides: there, the rates into a node are divided by their sum."""

    mutant: Floats  # by link
    resident: Floats
    into: Floats  # by node: R from all its neighbours
    loops: Floats  # [node, type]: M and R from itself
    gain: Floats  # z − 1
    loss: Floats  # 1/z − 1


def local_tables(
    process: Process, pairs: Neighbours, log_z: Floats, heights: Floats, tilted: bool
) -> tuple[LocalTables, Competition | None]:
    """If `tilted`, a node turns mutant z times as fast as it would, and back 1/z times as fast."""
    tilt, competition = np.exp(log_z * tilted), process.rule.competition
    births = pairs.mutant * tilt[pairs.heads]
    events = births + pairs.resident[pairs.reverse] / tilt[pairs.tails]
    rates = np.bincount(pairs.tails, events)
    if not rates.max() <= WIDEST_RATES * rates.min():
        raise GaveUpError(
            "some nodes change billions of times as often as others: too uneven for local runs."
        )
    drifts = np.add(*pairs.drifts(log_z))

    # The groups that most events fall in come first, since they are searched in order.
    exponents = np.ceil(np.log2(rates)).astype(np.int64)
    sizes = np.bincount(exponents - exponents.min())
    padded = 2.0 ** (np.arange(len(sizes)) + exponents.min())
    order = np.argsort(-sizes * padded, kind="stable")[: np.count_nonzero(sizes)]
    groups = np.zeros(len(sizes), np.uint32)
    groups[order] = np.arange(len(order))

    nodes = np.empty(process.nodes, _NODE)
    nodes["padding"], nodes["group"] = 2.0**exponents / rates, groups[exponents - exponents.min()]
    nodes["drift"], nodes["height"] = np.bincount(pairs.tails, drifts), heights
    nodes["first"], nodes["degree"] = pairs.bounds[:-1], np.diff(pairs.bounds)

    links = np.zeros(len(events), _LINK)
    links["node"] = pairs.heads
    np.divide(births, events, out=links["birth_chance"], where=events > 0)
    if not competition:
        links["collision"] = -(drifts + drifts[pairs.reverse]) / (events + events[pairs.reverse])
    slots = alias_table(events, np.arange(len(events), dtype=np.uint32), pairs.bounds).reshape(-1, 3)
    links["threshold"], links["outcomes"] = slots[:, 0], slots[:, 1:]

    firsts = (np.cumsum(sizes[order]) - sizes[order]).astype(np.uint64)
    tables = LocalTables(nodes, links, padded[order], firsts)
    if not competition:
        return tables, None
    loops = np.column_stack([process.mutant_rates.diagonal(), process.resident_rates.diagonal()])
    into = np.bincount(pairs.heads, pairs.resident).astype(float)
    return tables, Competition(pairs.mutant, pairs.resident, into, loops, np.expm1(log_z), np.expm1(-log_z))
