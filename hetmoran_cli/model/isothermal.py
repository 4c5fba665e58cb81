"""The isothermal theorem of Lieberman, Hauert and Nowak (2005)."""

import numpy as np

from hetmoran_cli.arrays import Floats, Ints, Sparse
from hetmoran_cli.model.graph import tails_of
from hetmoran_cli.model.process import Process

_ROUNDING = 1e-12
_IMBALANCE = 1e-9  # as a share of the weakest arc that could be the cause
_PLAIN_IMBALANCE = 1e-6  # as a share of the largest flow: far beyond rounding, so it needs no closer look


def is_isothermal(process: Process) -> bool:
    """Whether the fp of every seed set is provably that of as many seeds on the complete graph.

    It is if mutants have one advantage on every arc, and each node is replaced as fast as it replaces
    others. Then every set gains a mutant that many times as fast as it loses one.

    With competition that argument holds only if the types are equally fit. Otherwise even a cycle
    differs from the complete graph, and we vouch for that graph alone.
    """
    if process.rule.competition and (process.mutant_rates != process.resident_rates).nnz:
        return all(map(_is_complete, (process.mutant_rates, process.resident_rates)))
    arcs = process.arcs.without_loops()
    births, deaths = (np.bincount(ends, arcs.resident, process.nodes) for ends in (arcs.tails, arcs.heads))
    if np.abs(births - deaths).max() > _PLAIN_IMBALANCE * births.max():
        return False
    if not (arcs.resident.all() and _all_equal(arcs.mutant / arcs.resident)):
        return False

    # Equal arcs both ways cancel. Left in, they would hide an imbalance between far weaker ones.
    rates = process.resident_rates
    uneven = rates.multiply(abs(rates - rates.T) > _ROUNDING * rates).tocsr()
    uneven.eliminate_zeros()
    return is_circulation(tails_of(uneven), uneven.indices, uneven.data, process.nodes)


def is_circulation(tails: Ints, heads: Ints, flows: Floats, nodes: int) -> bool:
    """Whether as much flows into each node as out, so exactly that even the weakest flow must balance."""
    outflow, inflow = np.bincount(tails, flows, nodes), np.bincount(heads, flows, nodes)
    imbalance = np.abs(outflow - inflow) + np.finfo(float).eps * outflow
    return bool(imbalance.max() <= _IMBALANCE * flows.min(initial=np.inf))


def _is_complete(rates: Sparse) -> bool:
    nodes = rates.shape[0]
    return rates.nnz == nodes * (nodes - 1) and not rates.diagonal().any() and _all_equal(rates.data)


def _all_equal(values: Floats) -> bool:
    return bool(np.ptp(values) <= _ROUNDING * values.max())
