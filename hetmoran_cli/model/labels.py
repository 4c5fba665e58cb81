"""Users' node labels, and the one order in which we keep them."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from hetmoran_cli.arrays import Ints
from hetmoran_cli.errors import InputError, suggestion

_NUMBER = re.compile(r"([0-9]{1,100})")
_PLAIN_NUMBERS = re.compile(r"(?:(?:0|[1-9][0-9]{0,17})\n)*+")


def label_order(label: str) -> tuple[list[str | int], str]:
    """Sort key that puts 2 before 10. Results depend on node order, so it must not come from the file."""
    return [int(part) if odd % 2 else part for odd, part in enumerate(_NUMBER.split(label))], label


def canonical_order(labels: Sequence[str]) -> Ints:
    """The positions of the labels, sorted by `label_order`."""
    if _PLAIN_NUMBERS.fullmatch("\n".join(labels) + "\n"):  # most large graphs; ten times as fast
        return np.argsort(np.fromiter(map(int, labels), np.int64, len(labels)))
    return np.array(sorted(range(len(labels)), key=lambda node: label_order(labels[node])), dtype=int)


def find_nodes(labels: Sequence[str], wanted: Iterable[str], key: str) -> tuple[int, ...]:
    """The positions of the labels that the user listed under the setting `key`."""
    position = {label: node for node, label in enumerate(labels)}
    found: dict[str, int] = {}
    for label in wanted:
        if label not in position:
            raise InputError(f"the graph has no node {label!r}.{suggestion(label, labels)}", key)
        if label in found:
            raise InputError(f"node {label!r} is listed twice. List it once.", key)
        found[label] = position[label]
    return tuple(found.values())
