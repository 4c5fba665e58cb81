"""The process as a random sequence of arrows that does not depend on the state."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hetmoran_cli.arrays import Floats, Ints, Words
from hetmoran_cli.engines.kernels.compiling import kernel, u64
from hetmoran_cli.engines.kernels.random_numbers import alias_table, below, fill_with_bits, side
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


ArrowTable: TypeAlias = Ints  # an alias table over all arrows, each packed into one number


def split_into_arrows(arcs: Arcs) -> Arrows:
    surplus = arcs.mutant - arcs.resident
    rates = np.concatenate([np.minimum(arcs.mutant, arcs.resident), np.abs(surplus)])
    kinds = np.concatenate([np.full(len(surplus), COPY), np.where(surplus > 0, MUTANT_ONLY, RESIDENT_ONLY)])
    fires = rates > 0
    return Arrows(np.tile(arcs.tails, 2)[fires], np.tile(arcs.heads, 2)[fires], kinds[fires], rates[fires])


def arrow_table(arrows: Arrows) -> ArrowTable:
    """Narrow numbers where the nodes fit, to keep a dense graph's table in the processor's cache."""
    packed = np.empty(len(arrows.rates), packed_type(arrows.heads.max()))
    packed[:] = pack(packed, *(field.astype(np.uint64) for field in arrows[:3]))
    return np.asarray(alias_table(arrows.rates, packed))


def packed_type(last_node: int) -> type[np.unsignedinteger[Any]]:
    return np.uint32 if last_node < 2**15 else np.uint64


@kernel
def pack(table: ArrowTable, tail: Any, head: Any, kind: Any) -> Any:
    """An arrow as one number, to be kept in that table."""
    return (tail << u64(np.iinfo(table.dtype).bits // 2 - 1) | head) << u64(2) | kind


@kernel
def unpack(table: ArrowTable, arrow: Any) -> tuple[Any, Any, Any, Any]:
    """Tail, head, and the bits `gives` and `keeps`."""
    one, node_bits = u64(1), u64(np.iinfo(table.dtype).bits // 2 - 1)
    ends = arrow >> u64(2)
    return ends >> node_bits, ends & (one << node_bits) - one, arrow & one, arrow >> one & one


@kernel
def draw_arrows(table: ArrowTable, counter: Any, batch: Words) -> Any:
    """Returns the advanced counter. Drawing apart from firing lets the cache misses overlap."""
    counter = fill_with_bits(batch, counter)
    for position in range(len(batch)):
        bits = batch[position]
        slot = u64(3) * below(bits, len(table) // 3)
        batch[position] = table[slot + u64(1) + side(bits, table[slot])]
    return counter
