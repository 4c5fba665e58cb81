"""Graphs that list nodes and edges with attributes: GML, GraphML and NetworkX's own."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from hetmoran_cli.data.guess.attributes import weigh, weigh_networkx
from hetmoran_cli.data.links import Links, require_size
from hetmoran_cli.data.places import error_at, excerpt, listed
from hetmoran_cli.data.tables.table import lowered
from hetmoran_cli.notices import warn

if TYPE_CHECKING:
    import networkx as nx


class Item(NamedTuple):
    """A node, whose `ids` are its own, or an edge, whose `ids` are its ends. Attributes are lower case."""

    line: int
    ids: tuple[str | None, ...]
    attributes: dict[str, str]


def attributed_links(
    name: str,
    nodes: Sequence[Item],
    edges: Sequence[Item],
    directed: bool | None = None,
    *,
    weight: str | None = None,
    label_keys: Sequence[str] = (),
    name_keys: Sequence[str] = (),
    may_omit_ones: bool = False,
) -> Links:
    """Labels come from the first of `label_keys` that tells all nodes apart, or else from the ids.

    Nodes answer to the attributes in `name_keys` as well. With `may_omit_ones`, weights of 1 are left out.
    """
    links = _between_ids(name, nodes, edges, directed)
    for key in label_keys:
        labels = [node.attributes.get(key, "") for node in nodes]
        if len(set(labels) - {""}) == len(nodes):
            links.labels = labels
            links.notes.append(f"nodes named by {key!r}")
            break
        if any(labels):
            links.notes.append(f"node attribute {key!r} ignored, as some are missing or repeated")

    for key in name_keys:
        links.also_called([node.attributes.get(key, "") for node in nodes])

    weigh(links, [edge.attributes for edge in edges], weight, may_omit_ones=may_omit_ones)
    return links


def _between_ids(name: str, nodes: Sequence[Item], edges: Sequence[Item], directed: bool | None) -> Links:
    position: dict[str | None, int] = {}
    for line, (node,), _ in nodes:
        if not node:
            raise error_at(name, line, "this node has no id.", "Give it one.")
        if node in position:
            raise error_at(name, line, f"two nodes are called {excerpt(node)}.", "Rename one.")
        position[node] = len(position)
    ends = np.array([position.get(end, -1) for edge in edges for end in edge.ids], dtype=np.int64)
    for at in np.flatnonzero(ends < 0)[:1]:
        end = edges[at // 2].ids[at % 2]
        cause = f"ends at {excerpt(end)}, which is no node's id" if end else "lacks a source or target"
        raise error_at(name, edges[at // 2].line, f"this edge {cause}.", "Add what is missing.")
    links = Links(name, [str(node) for node in position], ends[0::2], ends[1::2], directed=directed)
    links.lines = [edge.line for edge in edges]
    return links


def warn_of_relations(name: str, relations: Sequence[str]) -> None:
    """A file may hold several kinds of link on the same nodes, such as friends and foes."""
    if len(relations) > 1:
        cause = f"its {len(relations):,} relations ({listed(relations)}) were merged into one graph."
        warn(cause, advice="To study one of them, save it alone.", where=name)


def networkx_links(graph: "nx.Graph[Any]", name: str | None = None, weight: str | None = None) -> Links:
    name = name or str(graph.name or "graph")
    require_size(name, len(graph), graph.number_of_edges())
    label = {node: str(node) for node in graph}
    nodes = [Item(0, (text,), {}) for text in label.values()]
    edges = [
        Item(0, (label[tail], label[head]), as_text(attributes))
        for tail, head, attributes in graph.edges(data=True)
    ]
    links = _between_ids(name, nodes, edges, graph.is_directed())
    weigh_networkx(links, [edge.attributes for edge in edges], weight)
    return links


def as_text(attributes: Mapping[Any, Any]) -> dict[str, str]:
    texts = {}
    for key, value in attributes.items():
        is_flag = isinstance(value, bool) and str(key).lower() != "weight"
        texts[str(key)] = str(value) if is_flag else number_text(value)
    return lowered(texts)


def number_text(value: Any) -> str:
    """Fractions, booleans and NumPy's numbers as the floats that they stand for."""
    try:
        return repr(float(value))
    except (TypeError, ValueError, OverflowError):
        return str(value)
