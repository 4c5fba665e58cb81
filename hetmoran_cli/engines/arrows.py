"""The process as a random sequence of arrows that does not depend on the state."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hetmoran_cli.arrays import Floats, Ints, Words
from hetmoran_cli.engines.jit import kernel, u64
from hetmoran_cli.engines.sampling import STRIDE, alias_table, below, scramble, side
from hetmoran_cli.model.process import Arcs

# An arrow u→v sets x[v] = (x[u] & x[v]) | (x[u] & gives) | (x[v] & keeps). Its kind is those two bits.
GIVES, KEEPS = 1, 2
RESIDENT_ONLY, COPY, MUTANT_ONLY = 0, GIVES, GIVES | KEEPS

BATCH = 256


class Arrows(NamedTuple):
    tails: Ints
    heads: Ints
    kinds: Ints
    rates: Floats


class ArrowTable(NamedTuple):
    """An alias table over all arrows, each packed into one word."""

    thresholds: NDArray[np.uint32]
    packed: Words


def split_into_arrows(arcs: Arcs) -> Arrows:
    surplus = arcs.mutant - arcs.resident
    rates = np.concatenate([np.minimum(arcs.mutant, arcs.resident), np.abs(surplus)])
    kinds = np.concatenate([np.full(len(surplus), COPY), np.where(surplus > 0, MUTANT_ONLY, RESIDENT_ONLY)])
    fires = rates > 0
    return Arrows(np.tile(arcs.tails, 2)[fires], np.tile(arcs.heads, 2)[fires], kinds[fires], rates[fires])


def arrow_table(arrows: Arrows) -> ArrowTable:
    thresholds, choices = alias_table(arrows.rates)
    packed = (arrows.tails << 32 | arrows.heads << 2 | arrows.kinds).astype(np.uint64)
    return ArrowTable(thresholds, packed[choices].ravel())


@kernel
def unpack(arrow: Any) -> tuple[Any, Any, Any, Any]:
    """Tail, head, and the bits `gives` and `keeps`."""
    return arrow >> u64(32), u64(np.uint32(arrow)) >> u64(2), arrow & u64(1), (arrow >> u64(1)) & u64(1)


@kernel
def draw_arrows(table: ArrowTable, counter: Any, batch: Words) -> Any:
    """Fill the batch and return the advanced counter. Short separate loops vectorise and pipeline well."""
    thresholds, packed = table
    for position in range(len(batch)):
        counter += STRIDE
        batch[position] = scramble(counter)
    for position in range(len(batch)):
        bits = batch[position]
        slot = below(bits, len(thresholds))
        batch[position] = packed[u64(2) * slot + side(bits, thresholds[slot])]
    return counter
