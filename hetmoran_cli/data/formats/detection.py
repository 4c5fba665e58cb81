"""Telling a graph file's format, by its content where that shows it."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from hetmoran_cli.data.formats import npy
from hetmoran_cli.data.formats.archives import base_name, unpack
from hetmoran_cli.data.formats.gml import read_gml
from hetmoran_cli.data.formats.graphml import read_graphml
from hetmoran_cli.data.formats.matrix_market import read_matrix_market
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.text.decoding import decode, error_at
from hetmoran_cli.data.text.edge_list import read_edge_list

GRAPH_SUFFIXES = (".csv", ".tsv", ".edges", ".edgelist", ".gml", ".graphml", ".mtx", ".npy", ".npz")
_CLUTTER = re.compile(r"(?i)\.|readme|licen[cs]e")
_XML = re.compile(r"\s*<(?:\?xml|!|(?:\w+:)?graphml|gexf|html)")
_GML = re.compile(r"(?im)^[ \t]*graph\s*\[")
_MATRIX_MARKET = re.compile(r"(?i)\s*%+MatrixMarket")
_FOREIGN = {
    "Pajek": re.compile(r"(?im)^\*vertices\s+\d"),
    "DOT": re.compile(r"(?m)^(?:strict )?(?:di)?graph\b[^\n{]*\{\s*$"),
    "JSON": re.compile(r'\A\s*(?:\{\s*"|\[\s*[\[{])'),
    "DIMACS": re.compile(r"(?m)^p (?:edge|sp|col) \d+ \d+$"),
}
_FOREIGN_SUFFIXES = (".adjlist", ".sif", ".pkl", ".pickle", ".gpickle", ".g6")


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Readers make a small list for every row and no cycles. Searching those doubles their time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def read_links(name: str, content: bytes, unweighted: bool = False) -> Links:
    members = unpack(name, content)
    if members and all(member.endswith(".npy") for member in members) and name not in members:
        return npy.read_npz(name, members)
    member = _graph_member(name, list(members))
    content, suffix = members[member], PurePosixPath(member).suffix.lower()
    if content.startswith(npy.MAGIC):
        return npy.read_npy(name, content)
    if content.startswith(b"PK\x03\x04") and suffix == ".npz":
        return npy.read_npz(name, unpack(name, content))
    if suffix in _FOREIGN_SUFFIXES:
        raise error_at(name, None, f"we do not read {suffix} files. Save it as an edge list or GraphML.")
    text, notes = decode(name, content)
    if len(members) > 1:
        notes.append(f"read {base_name(member)!r} from the archive")
    links = _read_text(name, suffix, text, unweighted)
    links.notes[:0] = notes
    return links


def _graph_member(name: str, members: list[str]) -> str:
    if len(members) == 1:
        return members[0]
    if {"[Content_Types].xml", "mimetype"} & set(members):
        raise error_at(name, None, "this is a spreadsheet or another office document. Save it as CSV.")
    useful = [member for member in members if not _CLUTTER.match(base_name(member))]
    graphs = [member for member in useful if member.lower().endswith(GRAPH_SUFFIXES)] or useful
    if len(graphs) != 1:
        listed = ", ".join(graphs[:5]) + (", …" if len(graphs) > 5 else "")
        raise error_at(name, None, f"the archive holds {listed or 'no graph'}. Give one graph file.")
    return graphs[0]


def _read_text(name: str, suffix: str, text: str, unweighted: bool) -> Links:
    opening = text[:5000]
    if _MATRIX_MARKET.match(opening):
        return read_matrix_market(name, text)
    if suffix == ".graphml" or _XML.match(opening):
        return read_graphml(name, text)
    if suffix == ".gml" or _GML.search(opening):
        return read_gml(name, text)
    if suffix in (".mtx", ".npy", ".npz"):
        raise error_at(
            name, None, f"it does not start as a {suffix} file does. Rename it if it is an edge list."
        )
    for kind, pattern in _FOREIGN.items():
        if pattern.search(opening):
            raise error_at(name, None, f"we do not read {kind}. Save the graph as an edge list or GraphML.")
    return read_edge_list(name, text, unweighted)
