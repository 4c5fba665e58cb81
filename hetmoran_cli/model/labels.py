"""Users' node labels, and the one order in which we keep them."""

import re
from collections.abc import Iterable, Sequence

from hetmoran_cli.errors import InputError, suggestion

_NUMBER = re.compile(r"([0-9]{1,100})")


def label_order(label: str) -> tuple[list[str | int], str]:
    """Sort key that puts 2 before 10. Results depend on node order, so it must not come from the file."""
    return [int(part) if odd % 2 else part for odd, part in enumerate(_NUMBER.split(label))], label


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
