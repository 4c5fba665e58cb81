"""GraphML, with the names that yEd, Cytoscape and Graph Online show for nodes."""

import re

from hetmoran_cli.data.formats.attributed import Item, attributed_links
from hetmoran_cli.data.formats.xml_reader import XmlReader
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.tables.table import lowered

_DRAWN = "drawn text"  # what yEd and Graph Online write in a node


def read_graphml(name: str, text: str, weight: str | None = None) -> Links:
    reader = _Reader(name)
    reader.parse(text)
    # igraph and yEd make up the ids n0, n1, … and keep the user's names in an attribute.
    made_up = all(re.fullmatch(r"n\d+", node.ids[0] or "") for node in reader.nodes)
    labels, names = ("name", "label") if made_up else (), ("name", "label", "shared name", _DRAWN)
    edges = [Item(line, ends, lowered(values)) for line, ends, values in reader.edges]
    links = attributed_links(name, reader.nodes, edges, weight=weight, label_keys=labels, name_keys=names)
    return links.with_directions(reader.directions)


class _Reader(XmlReader):
    title = "GraphML"

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.key_names: dict[str, str] = {}
        self.edge_defaults: dict[str, str] = {}

    def start(self, tag: str, attributes: dict[str, str], parent: str) -> None:
        if parent == "NodeLabel":  # its text comes before its children
            self.add_drawn_text()
        elif tag == "key":
            key = attributes.get("id", "")
            self.key_names[key] = attributes.get("attr.name", key)
        elif tag == "node" and parent == "graph":
            drawn = attributes.get("mainText", "")
            self.nodes.append(Item(self.line, (attributes.get("id"),), {_DRAWN: drawn}))
        elif tag == "edge" and parent == "graph":
            self.add_edge(attributes)

    def add_edge(self, attributes: dict[str, str]) -> None:
        # The second is Graph Online's.
        own = attributes.pop("directed", None) or attributes.pop("isDirect", None)
        declared = own or (self.graph or {}).get("edgedefault")
        self.directions.append(declared.lower() in ("directed", "true", "1") if declared else None)
        ends = attributes.pop("source", None), attributes.pop("target", None)
        self.edges.append(Item(self.line, ends, self.edge_defaults | attributes))

    def add_drawn_text(self) -> None:
        if self.nodes and not self.nodes[-1].attributes[_DRAWN]:
            self.nodes[-1].attributes[_DRAWN] = " ".join("".join(self.text).split())

    def end(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "NodeLabel":
            self.add_drawn_text()
        if tag not in ("data", "default"):
            return
        parent, about = self.opened[-1]
        value = "".join(self.text).strip()
        if parent == "key" and about.get("for", "all") in ("edge", "all"):
            self.edge_defaults[self.key_names.get(about.get("id", ""), "")] = value
        elif parent in ("node", "edge") and (items := self.nodes if parent == "node" else self.edges):
            key = attributes.get("key", "")
            title = self.key_names.get(key, key)
            items[-1].attributes[title.lower() if parent == "node" else title] = value
