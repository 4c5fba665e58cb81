"""Telling a graph file's format, by its content where that shows it, and handing it to its reader.

To add a format, write its reader in this folder, give it a line in `_TEXT_FORMATS`, and name it in
format_names.py. One that is not text goes in `_BINARY_READERS` and `_binary_format` instead of that table.
"""

import gc
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import PurePosixPath
from typing import NamedTuple

from hetmoran_cli.data.files.archives import ZIP, base_name, unpack
from hetmoran_cli.data.files.decoding import decode
from hetmoran_cli.data.format_names import LAYOUTS
from hetmoran_cli.data.formats import graph6, matlab, multiline, npy, spreadsheet, tgf
from hetmoran_cli.data.formats.gexf import read_gexf
from hetmoran_cli.data.formats.gml import read_gml
from hetmoran_cli.data.formats.graphml import read_graphml
from hetmoran_cli.data.formats.matrix_market import read_matrix_market
from hetmoran_cli.data.formats.pajek import read_pajek
from hetmoran_cli.data.formats.ucinet import read_dl
from hetmoran_cli.data.formats.vna import vna_ties
from hetmoran_cli.data.guess import attributes
from hetmoran_cli.data.guess.decide import table_links
from hetmoran_cli.data.guess.separator import find_separator
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.places import error_at, listed
from hetmoran_cli.data.read_options import ReadOptions, roles_at
from hetmoran_cli.data.tables import printed
from hetmoran_cli.data.tables.direction import sign_of_arcs
from hetmoran_cli.data.tables.table import Table
from hetmoran_cli.data.tables.text import read_table
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import option


class _Format(NamedTuple):
    read: Callable[..., Links]  # from the file's name and text and, if edges have attributes, `weight`
    opens: Callable[[str], object] | None = None  # whether a text starts as only this format does
    suffixes: tuple[str, ...] = ()  # those that no plain table is given, as .net and .graph are
    has_attributes: bool = False


_DL = r"(?i)\s*dl[\s,]+(?:n|nr|nc|nm|format)\b\s*(?:=|\d+\s+(?:nc|format|data|labels))"
_GRAPHML = r"\s*<(?:\?xml|!|(?:\w+:)?graphml|html)"
_TEXT_FORMATS = {
    "mtx": _Format(read_matrix_market, re.compile(r"(?i)\s*%+MatrixMarket").match),
    "gexf": _Format(read_gexf, re.compile(r"(?s)\s*(?:<[?!].*)?<gexf\b").match, (".gexf",), True),
    "graphml": _Format(read_graphml, re.compile(_GRAPHML).match, (".graphml",), True),
    "gml": _Format(read_gml, re.compile(r"(?im)^[ \t]*graph\s*\[").search, (".gml",), True),
    "pajek": _Format(read_pajek, re.compile(r"(?im)^[ \t]*\*vertices\s+\d").search),
    "dl": _Format(read_dl, re.compile(_DL).match),
    "graph6": _Format(graph6.read_graph6, graph6.looks_like_graph6, (".d6", ".g6", ".s6")),
    "tgf": _Format(tgf.read_tgf, suffixes=(".tgf",)),
    "lgl": _Format(multiline.read_lgl, suffixes=(".lgl",)),
    "multiline": _Format(multiline.read_multiline, suffixes=(".multiline_adjlist",), has_attributes=True),
}
_BINARY_READERS = {"npy": npy.read_npy, "mat": matlab.read_mat}
_BINDING_SUFFIXES = {".adjlist": "adjlist", ".metis": "metis"} | {
    suffix: name for name, format in _TEXT_FORMATS.items() for suffix in format.suffixes
}
# From the surest sign of a graph to the weakest, which is how we choose among the files of an archive.
_SUFFIXES = (
    (".edges", ".edgelist", ".gml", ".graphml", ".mtx", ".npy"),
    (*_BINDING_SUFFIXES, ".dl", ".graph", ".net", ".npz", ".paj"),
    (".csv", ".mat", ".tsv", ".xlsx"),
)
GRAPH_SUFFIXES = tuple(suffix for group in _SUFFIXES for suffix in group)

_FOREIGN = {
    "DOT": re.compile(r"(?m)^(?:strict )?(?:di)?graph\b[^\n{]*\{\s*$"),
    "JSON": re.compile(r'\A\s*(?:\{\s*"|\[\s*[\[{])'),
    "GDF": re.compile(r"(?i)\A\s*nodedef>"),
    "DIMACS": re.compile(r"(?m)^p (?:edge|sp|col) \d+ \d+$"),
    "lists in brackets": re.compile(
        r"\A\s*(?:\{\{|\{?(?:Und|D)irectedEdge\[|\[,1\]"  # Mathematica's and R's
        r"|[{\[](?:[\d .]+|[-\w .'<>]+(?:,[-\w .'<>]+)+)[}\]],?\n)"
    ),
    "Cytoscape's tables": re.compile(r'(?i)\A(?!.*(?:source|from))"SUID",.*"shared interaction"'),
}
_FOREIGN_SUFFIXES = (".sif", ".pkl", ".pickle", ".gpickle")
_COMMENT_LINE = re.compile(r"(?m)^[ \t]*(?:[#%]|//).*")
_CLUTTER = re.compile(r"(?i)\.|readme|licen[cs]e")
_GRAPH_SHEET = re.compile(r"(?i).*(?:edge|link|adjacency|matrix|graph|network).*")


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
def read_links(
    name: str, content: bytes, options: ReadOptions | None = None, unweighted: bool = False
) -> Links:
    options = options or ReadOptions()
    members = unpack(name, content)
    if spreadsheet.is_workbook(members) or _is_npz(name, members):
        return _read_zipped(name, members, options, unweighted)
    member = _graph_member(name, list(members))
    links = _read_file(name, PurePosixPath(member).suffix.lower(), members[member], options, unweighted)
    links.heeded |= {"format"}
    if len(members) > 1:
        links.notes.insert(0, f"read {base_name(member)!r} from the archive")
        if member.endswith("edges.csv") and (nodes := members.get(member.replace("edges.csv", "nodes.csv"))):
            _add_node_names(links, nodes)
    return links


def _graph_member(name: str, members: list[str]) -> str:
    if len(members) == 1:
        return members[0]
    if {"[Content_Types].xml", "mimetype"} & set(members):
        raise error_at(name, None, "we do not read this kind of office document.", "Save it as .xlsx or CSV.")
    useful = [member for member in members if not _CLUTTER.match(base_name(member))]
    choices = [[member for member in useful if member.lower().endswith(group)] for group in _SUFFIXES]
    choices.insert(2, [member for member in useful if re.search("(?i)edge|link", base_name(member))])
    # A table beside other files may as well be about the nodes.
    graphs = next(filter(None, choices[:-1]), useful)
    if len(graphs) != 1:
        raise error_at(
            name, None, f"the archive holds {listed(graphs) or 'no graph'}.", "Give one graph file."
        )
    return graphs[0]


def _read_file(name: str, suffix: str, content: bytes, options: ReadOptions, unweighted: bool) -> Links:
    format = options.format or _binary_format(suffix, content)
    if format == "xlsx" or content.startswith(ZIP):
        return _read_zipped(name, unpack(name, content), options, unweighted)
    if format in _BINARY_READERS:
        return _BINARY_READERS[format](name, content)
    if suffix in _FOREIGN_SUFFIXES and not (format or options.columns):
        raise error_at(name, None, f"we do not read {suffix} files.", "Save it as an edge list or GraphML.")
    text, notes = decode(name, content)
    format = format or _text_format(name, suffix, text, options)
    if reader := _TEXT_FORMATS.get(format or ""):
        links = reader.read(name, text, options.weight) if reader.has_attributes else reader.read(name, text)
    elif ties := vna_ties(text):
        links = _read_table(name, ties, options, unweighted)
        links.notes.insert(0, "only the section '*Tie data' read")
        links.sign_of_arcs = "VNA's ties go from one node to another"
    else:
        links = _read_table(name, text, options.adding(ReadOptions(format)) or options, unweighted)
    links.sign_of_arcs = links.sign_of_arcs or sign_of_arcs(_COMMENT_LINE.findall(text[:5000]))
    links.notes[:0] = notes
    return links


def _read_table(name: str, text: str, options: ReadOptions, unweighted: bool) -> Links:
    if printed.is_printed_whole(text):
        advice = "Save the graph with nx.write_edgelist, or with a line for each edge."
        raise error_at(name, None, "it holds a dict or a list as Python prints it.", advice)
    text = printed.without_row_marks(text)
    edges = printed.first_attributes(text, options.weight or "weight")
    key, missing = attributes.weight_key(name, edges, options.weight), 0
    if printed.starts_with_attributes(text):  # what the user says comes first
        shown = ReadOptions("edgelist", roles_at(0, 1, 2) if key else None, False)
        options = options.adding(shown) or options
    if edges:
        text, missing = printed.without_attributes(text, key)
        options = options._replace(weight=None)
    links = _table_links(read_table(name, printed.without_tuples(text), find_separator), options, unweighted)
    if key is None or links.weights is not None:
        attributes.report(links, edges, key, missing)
    return links


def _binary_format(suffix: str, content: bytes) -> str | None:
    if content.startswith(npy.MAGIC):
        return "npy"
    # The oldest .mat files have no mark, and `save -ascii` writes text.
    return "mat" if matlab.MAGIC.match(content) or (suffix == ".mat" and b"\0\0" in content[:20]) else None


def _text_format(name: str, suffix: str, text: str, options: ReadOptions) -> str | None:
    """None for a plain table whose layout is still open."""
    opening = text[:5000]
    for format, (_, opens, *_) in _TEXT_FORMATS.items():
        if opens and opens(opening):
            return format
    # NetworkX gives the suffix .adjlist to both its kinds of list.
    is_open = not options.columns and (suffix == ".adjlist" or suffix not in _BINDING_SUFFIXES)
    if is_open and (found := multiline.multiline_format(name, text)):
        return found
    if suffix in _BINDING_SUFFIXES:
        return _BINDING_SUFFIXES[suffix]
    if suffix in (".mtx", ".npy", ".npz"):
        cause = f"it does not start as a {suffix} file does."
        raise error_at(name, None, cause, "If it is an edge list, use " + option(format="edgelist") + ".")
    for kind, pattern in _FOREIGN.items():
        if not options.columns and pattern.search(opening):
            raise error_at(
                name, None, f"we do not read {kind}.", "Save the graph as an edge list or GraphML."
            )
    return "tgf" if tgf.looks_like_tgf(text) else None


def _is_npz(name: str, members: Mapping[str, bytes]) -> bool:
    return bool(members) and all(member.endswith(".npy") for member in members) and name not in members


def _read_zipped(name: str, members: Mapping[str, bytes], options: ReadOptions, unweighted: bool) -> Links:
    """The two formats that are archives themselves."""
    if _is_npz(name, members):
        return npy.read_npz(name, members)
    if options.format not in (None, "xlsx", *LAYOUTS):
        raise InputError(
            f"{name} is a spreadsheet, not {options.format}.", "format", advice="Drop the format."
        )
    table = spreadsheet.read_sheet(name, members, _GRAPH_SHEET)
    layout = None if options.format == "xlsx" else options.format
    return _table_links(table, options._replace(format=layout), unweighted)


def _table_links(table: Table, options: ReadOptions, unweighted: bool) -> Links:
    links = table_links(table, options, unweighted)
    links.heeded |= {"format"} if options.format == "metis" else {"format", "header"}
    return links


def _add_node_names(links: Links, content: bytes) -> None:
    """Netzschleuder numbers the nodes in edges.csv, and names them in nodes.csv."""
    with suppress(InputError):
        table = read_table("nodes.csv", decode("nodes.csv", content)[0], find_separator).without_bulk()
        header = [cell.strip(", ").lower() for cell in (table.commented_header() or table.rows[0]).cells]
        if key := next((key for key in ("name", "label") if key in header[1:]), None):
            names = {row.cells[0]: row.cell(header.index(key)) for row in table.rows}
            links.also_called([names.get(label, "") for label in links.labels])
