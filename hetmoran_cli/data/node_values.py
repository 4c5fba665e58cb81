"""A fitness for every node, from a number, a mapping, an array or the name of a node attribute."""

from collections.abc import Mapping, Sequence
from math import inf
from numbers import Real
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.data.places import listed
from hetmoran_cli.data.row_numbers import ByRowNumber
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import nearest, option
from hetmoran_cli.model.graph import Graph, counted
from hetmoran_cli.model.labels import aliases_of, find_nodes, label_order, own_nodes_of
from hetmoran_cli.notices import warn


def by_node(
    fitness: float | str | list[float] | Mapping[str, float], graph: Graph, source: Any, key: str
) -> Floats:
    """In the order of the graph's labels. `source` is what the graph was read from."""
    if isinstance(fitness, str):
        fitness = _attribute(fitness, graph, source, key)
    elif isinstance(fitness, list):
        fitness = _by_position(fitness, graph, source, key)
    elif not isinstance(fitness, Mapping):
        return np.full(graph.nodes, fitness)
    elif isinstance(fitness, ByRowNumber):
        if not fitness.keys() <= {
            *graph.labels,
            *aliases_of(graph.labels),
            *own_nodes_of(graph.labels).by_label,
        }:
            cause = "the index of this Series only numbers its rows, and the nodes are not those numbers."
            raise InputError(cause, key, advice="Index it by node, as with frame.set_index('node')[column].")
        warn_of_row_numbers(list(fitness.values()), graph.labels, key)
    dropped = own_nodes_of(graph.labels).by_label.keys() - set(graph.labels)  # with a smaller component
    names = [name for name in fitness if name not in dropped]
    values = np.full(graph.nodes, np.nan)
    values[list(find_nodes(graph.labels, names, key))] = [fitness[name] for name in names]
    for node in np.flatnonzero(np.isnan(values))[:1]:
        raise InputError(f"node {graph.labels[node]!r} has no fitness.", key, advice="List every node.")
    return values


def warn_of_row_numbers(values: Sequence[Any], labels: Sequence[str], key: str) -> None:
    """Values under the index 0, 1, 2, … may have been listed in the graph's own order, which differs."""
    own, by_number = own_nodes_of(labels), {str(node): value for node, value in enumerate(values)}
    if (
        own.ordered
        and by_number.keys() == own.by_label.keys()
        and [*map(by_number.get, own.by_label)] != [*values]
    ):
        order = listed(list(own.by_label))
        cause = f"the index 0, 1, 2, … was taken for the nodes, but the graph's own order is {order}."
        advice = "If the rows are in that order, use .set_axis(list(graph)). If not, .rename_axis('node')."
        warn(cause, advice=advice, where=key)


def _attribute(name: str, graph: Graph, source: Any, key: str) -> dict[str, float]:
    if not hasattr(source, "adjacency"):
        cause = f"{name!r} is not a number, and only a NetworkX graph has node attributes to name."
        raise InputError(cause, key, advice="Give a number, or a table with " + option("fitness") + ".")
    attributes = {str(node): found for node, found in source.nodes(data=True)}
    known = {str(attribute) for found in attributes.values() for attribute in found}
    if name not in known:
        raise InputError(f"the nodes have no attribute {name!r}.", key, advice=nearest(name, known))
    values = {label: attributes[label].get(name) for label in graph.labels}
    for label, value in values.items():
        if not (isinstance(value, Real) and 0 < float(value) < inf):
            has = f"no {name!r}" if value is None else f"{name!r} {value!r:.60}"
            raise InputError(
                f"node {label!r} has {has}.", key, advice="Give every node a finite number above 0."
            )
    return values


def _by_position(values: Sequence[float], graph: Graph, source: Any, key: str) -> dict[str, float]:
    """A matrix or a NetworkX graph has an order. In any other graph, entry i is for node i."""
    own = own_nodes_of(graph.labels)
    labels = list(own.by_label or graph.labels)
    if len(values) != len(labels):
        sizes = f"{counted(len(values), 'value')} for {counted(len(labels), 'node')}"
        raise InputError(f"there are {sizes}.", key, advice="Give one number, or one for each node.")
    by_number = {str(node): value for node, value in enumerate(values)}
    is_numbered = by_number.keys() == set(labels)
    if not own.ordered:
        if is_numbered:
            return by_number
        advice = "Name each value's node, in a mapping or a Series."
        raise InputError("the nodes are in no order, and are not numbered from 0.", key, advice=advice)
    in_order = dict(zip(labels, values, strict=True))
    by_sorted = dict(zip(sorted(labels, key=label_order), values, strict=True))
    # Python sorts n10 before n2.
    if in_order != by_sorted and not (labels == sorted(labels) == list(own.by_label.values())):
        nodes = "graph.index" if hasattr(source, "columns") else "graph"
        other = "enumerate(values)" if is_numbered else f"zip(sorted({nodes}), values)"
        cause = f"{key} was read in the graph's own order of nodes, which starts {', '.join(labels[:5])}."
        confirm = f"Confirm that with dict(zip({nodes}, values))."
        warn(cause, advice=f"{confirm} If the values are sorted by node, give dict({other}).")
    return in_order
