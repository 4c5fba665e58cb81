"""GML, read more leniently than NetworkX does: edges may repeat, and nodes need no labels."""

import html
import re

from hetmoran_cli import limits
from hetmoran_cli.data.formats.attributed import Item, attributed_links
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.places import error_at, excerpt
from hetmoran_cli.data.tables.table import lowered

_GAP = r"(?:\s++|#[^\n]*+)*+"
_STEP = re.compile(rf'{_GAP}(?:(\w++){_GAP}(\[|"[^"]*+"|[^\s\[\]"]++)|(\])|(\S+)|\Z)')
_ENTITY = re.compile(r"&#?\w{1,10};")


def read_gml(name: str, text: str, weight: str | None = None, *, use_labels: bool = True) -> Links:
    limits.require_memory(20 * len(text), f"Reading {name}", "Use a smaller file.")
    nodes: list[Item] = []
    edges: list[Item] = []
    graphs: list[dict[str, str]] = []
    values: dict[str, str] = {}
    opened: list[tuple[str, int, dict[str, str]]] = []  # each open list's key, line and parent
    line, counted_to = 1, 0
    for step in _STEP.finditer(text):
        key, value, closing, stray = step.groups()
        if key and value != "[":
            values[key] = _unquoted(value) if value[0] == '"' else value
            continue
        line += text.count("\n", counted_to, step.end())
        counted_to = step.end()
        if key:
            opened.append((key.lower(), line, values))
            values = {}
        elif stray or (closing and not opened):
            cause = f"expected a GML key and its value, not {excerpt(stray or closing)}."
            raise error_at(name, line, cause, "Check the quotes and brackets up to here.")
        elif closing:
            kind, start, parent = opened.pop()
            values = lowered(values)
            in_graph = len(opened) == 1 and opened[0][0] == "graph"
            if in_graph and kind == "node":
                nodes.append(Item(start, (values.get("id"),), values))
            elif in_graph and kind == "edge":
                edges.append(Item(start, (values.pop("source", None), values.pop("target", None)), values))
            elif not opened and kind == "graph":
                graphs.append(values)
            values = parent
    if opened:
        raise error_at(name, opened[-1][1], "this [ is never closed.", "Check that the file is complete.")
    if len(graphs) != 1:
        raise error_at(name, None, f"it holds {len(graphs)} GML graphs.", "Give a file with one.")
    declared = graphs[0].get("directed")
    if declared not in (None, "0", "1"):
        raise error_at(name, None, f"'directed' is {declared!r}.", "Make it 0 or 1.")
    directed, keys = None if declared is None else declared == "1", ("label", "name") if use_labels else ()
    return attributed_links(name, nodes, edges, directed, weight=weight, label_keys=keys, name_keys=keys)


def _unquoted(value: str) -> str:
    # Whole entities only: html.unescape alone would also change the "&copy" of an address.
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), value[1:-1])
