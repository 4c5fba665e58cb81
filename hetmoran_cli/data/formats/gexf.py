"""Gephi's GEXF. Nodes are labelled by their ids, and answer to their labels too.

NetworkX's reader refuses mixed directions and some types of attribute and of time, and it drops defaults.
"""

from hetmoran_cli.data.formats.attributed import Item, attributed_links, number_text, warn_of_relations
from hetmoran_cli.data.formats.xml_reader import XmlReader
from hetmoran_cli.data.guess.vocabulary import WEIGHT_NAMES
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.places import excerpt
from hetmoran_cli.messages import nearest
from hetmoran_cli.model.graph import counted
from hetmoran_cli.notices import warn

_IS_DIRECTED = {"directed": True, "undirected": False, "mutual": False}


def read_gexf(name: str, text: str, weight: str | None = None) -> Links:
    reader = _Reader(name)
    reader.parse(text)
    # A node may be listed again for another span of time.
    nodes = list({(node.ids, node.attributes["label"]): node for node in reader.nodes}.values())
    nodes += _unlisted_nodes(name, nodes, reader.edges)
    links = attributed_links(
        name, nodes, reader.edges, weight=weight, name_keys=("label",), may_omit_ones=True
    )
    warn_of_relations(name, list(reader.kinds))
    if (reader.graph or {}).get("mode") == "dynamic":
        links.notes.append("times ignored")
    keys = {key for edge in reader.edges for key in edge.attributes}
    names = WEIGHT_NAMES if weight is None else [weight.lower()]
    if line := reader.changes.get(next((key for key in names if key in keys), "")):
        warn(
            "this edge has several weights. Of such an edge we took its own 'weight', or else the last.",
            advice="Export the graph at one point in time, or give each edge one weight.",
            where=f"{name}, line {line}",
        )
    return links.with_directions(reader.directions)


def _unlisted_nodes(name: str, nodes: list[Item], edges: list[Item]) -> list[Item]:
    """GEXF forbids them, but Gephi and NetworkX add them."""
    ids = {node.ids[0] or "" for node in nodes}
    lines = {end: edge.line for edge in reversed(edges) for end in edge.ids if end and end not in ids}
    if lines:
        first = min(lines, key=lines.__getitem__)
        warn(
            f"this edge ends at {excerpt(first)}, which is no node's id. "
            f"We added {counted(len(lines), 'node')} for such ends.",
            advice=f"List them among the nodes, or correct the edges. {nearest(first, ids)}".rstrip(),
            where=f"{name}, line {lines[first]}",
        )
    return [Item(line, (end,), {}) for end, line in lines.items()]


class _Reader(XmlReader):
    """Values stay text, so their declared types do not matter."""

    title = "GEXF"

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.titles: dict[str, str] = {}  # of the edges' attributes, by id
        self.defaults: dict[str, str] = {}
        self.values: dict[str, str] = {}  # of the open edge
        self.changes: dict[str, int] = {}  # the first line where an attribute gets a second value
        self.kinds: dict[str, None] = {}

    def start(self, tag: str, attributes: dict[str, str], parent: str) -> None:
        if tag == "attribute" and self.opened[-1][1].get("class") == "edge":
            key = attributes.get("id", "")
            self.titles[key] = "weight" if key == "weight" else attributes.get("title", key).lower()
        elif tag == "node":
            self.nodes.append(
                Item(self.line, (attributes.get("id"),), {"label": attributes.get("label", "")})
            )
        elif tag == "edge":
            self.add_edge(attributes)
        elif tag == "attvalue" and parent == "attvalues" and self.opened[-2][0] == "edge":
            key = attributes.get("for") or attributes.get("id", "")  # the second is version 1.0's
            self.set_value(self.titles.get(key, key.lower()), attributes.get("value", ""))

    def add_edge(self, attributes: dict[str, str]) -> None:
        kind = attributes.get("type") or (self.graph or {}).get("defaultedgetype") or "undirected"
        if (directed := _IS_DIRECTED.get(kind.lower())) is None:
            advice = "Make it directed, undirected or mutual."
            raise self.error(f"this edge has the type {excerpt(kind)}.", advice)
        ends = attributes.get("source", ""), attributes.get("target", "")
        self.values = {}
        # Listed the other way round, an edge is a parallel edge and not the same one again.
        self.edges.append(Item(self.line, ends if directed else tuple(sorted(ends)), {}))
        self.directions.append(directed)
        self.kinds[excerpt(attributes.get("kind", ""))] = None

    def set_value(self, title: str, value: str) -> None:
        if number_text(self.values.get(title, value)) != number_text(value):
            self.changes.setdefault(title, self.edges[-1].line)
        self.values[title] = value

    def end(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "edge":
            for key in attributes.keys() & {"weight", "label"}:
                self.set_value(key, attributes[key])
            self.values.pop("networkx_key", None)
            self.edges[-1].attributes.update(self.defaults | self.values)
        elif tag == "default" and len(self.opened) > 1 and self.opened[-2][1].get("class") == "edge":
            self.defaults[self.titles.get(self.opened[-1][1].get("id", ""), "")] = "".join(self.text).strip()
