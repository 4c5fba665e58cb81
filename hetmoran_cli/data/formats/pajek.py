"""Pajek's .net files, and .paj projects with one network.

NetworkX's reader needs a line for every vertex, and takes the `*Edges` that usually follow `*Arcs` as arcs.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hetmoran_cli.data.formats.attributed import warn_of_relations
from hetmoran_cli.data.links import Entry, Links, numbered, require_size
from hetmoran_cli.data.places import error_at, excerpt, listed
from hetmoran_cli.data.tables.cells import SPACE
from hetmoran_cli.data.tables.numbers import is_count, node_number
from hetmoran_cli.data.tables.table import Row
from hetmoran_cli.data.tables.text import read_table

_TITLE = re.compile(r"\*(\w*)\s*(?::\s*(\d+)\s*(.*))?")  # as in *Arcs :2 "likes"
_DESCRIPTION = re.compile(r"(?im)^[ \t]*\*description\b.*")
_LINK_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_ABOUT_NODES = ("partition", "vector", "permutation", "cluster", "hierarchy")
_MISSING = re.compile(r"(?i)na|n/a|null|none")
_PARAMETER = re.compile(r"(?i)(?!nan$|inf(?:inity)?$)[a-z_]\w*")


class _Section(NamedTuple):
    title: Row
    network: str
    kind: str
    relation: str
    relation_name: str
    rows: list[Row]


class _Link(NamedTuple):
    entry: Entry
    relation: str
    is_arc: bool


def read_pajek(name: str, text: str) -> Links:
    sections = _network_sections(name, text)
    vertices = [section for section in sections if section.kind == "vertices"]
    if len(vertices) > 1:
        networks = listed([each.network or f"one from line {each.title.line}" for each in vertices])
        cause = f"it holds {len(vertices):,} networks: {networks}."
        raise error_at(name, None, cause, "Save the one that you want alone, as a .net file.")
    if not vertices or not is_count(vertices[0].title.cell(1)):
        raise error_at(name, None, "expected a line such as '*Vertices 5'.", "Put one above the links.")
    title = vertices[0].title
    size = int(title.cell(1))
    first_mode = int(title.cell(2)) if is_count(title.cell(2)) else 0  # the nodes on one side, if bipartite
    require_size(name, size, 0)
    names = numbered(size, 1)
    for row in vertices[0].rows:
        names[node_number(name, row.line, row.cells[0], 1, size)] = row.cell(1) or row.cells[0]

    found: list[_Link] = []
    for section in sections:
        if section.kind == "matrix":
            found += _matrix(name, section, size, first_mode)
        elif section.kind in _LINK_SECTIONS:
            found += _listed(name, section, size)
    titles = {
        section.relation: excerpt(section.relation_name) for section in sections if section.relation_name
    }
    relations = dict.fromkeys(link.relation for link in found if link.relation)
    warn_of_relations(name, [titles.get(relation, relation) for relation in relations])

    links = Links.listed(name, size, [link.entry for link in found])
    links = links.with_directions([link.is_arc for link in found])
    if any(section.kind == "matrix" for section in sections):
        links.is_matrix, links.is_triangle = bool(links.directed), not links.directed
    links.prefer_labels(names)
    return links


def _network_sections(name: str, text: str) -> list[_Section]:
    """A project's partitions and vectors, which have their own line `*Vertices`, are left out."""
    sections = []
    rows: list[Row] = []
    in_network, network = True, ""
    for row in read_table(name, _DESCRIPTION.sub("", text), SPACE).without_bulk().rows:
        if not (title := row.cells[0].startswith("*") and _TITLE.match(" ".join(row.cells))):
            rows.append(row)
            continue
        kind, rows = title[1].lower(), []
        if kind in ("network", *_ABOUT_NODES):
            in_network = kind == "network"
            network = excerpt(" ".join(row.cells[1:])) if row.cells[1:] else ""
        elif kind in _LINK_SECTIONS or (kind == "vertices" and in_network):
            relation = title[2] or (f"the matrix on line {row.line}" if kind == "matrix" else "")
            sections.append(_Section(row, network, kind, relation, title[3] or "", rows))
        elif kind != "vertices":
            raise error_at(name, row.line, f"we do not read {excerpt(row.cells[0])}.", "Remove that section.")
    return sections


def _listed(name: str, section: _Section, size: int) -> Iterator[_Link]:
    """Rows `[relation:] tail head [weight] [drawing]`, or as lists `tail head head …`."""
    is_arc = section.kind.startswith("arcs")
    for row in section.rows:
        relation, cells, weight = section.relation, row.cells, ""
        if cells[0].endswith(":") and len(cells) > 1:
            relation, cells = cells[0][:-1], cells[1:]
        if not section.kind.endswith("list"):
            cells, weight = [*cells, ""][:2], _weight(*cells[2:4])
        tail, *heads = (node_number(name, row.line, cell, 1, size) for cell in cells)
        yield from (_Link((tail, head, weight, row.line), relation, is_arc) for head in heads)


def _weight(cell: str = "", following: str = "") -> str:
    """Empty if a span of time such as `[1-5]` or a parameter such as `c Red` stands in its place."""
    is_parameter = following and _PARAMETER.fullmatch(cell) and not _MISSING.fullmatch(cell)
    return "" if is_parameter or cell.startswith("[") else cell


def _matrix(name: str, section: _Section, size: int, first_mode: int) -> Iterator[_Link]:
    """That of a two-mode network has the first nodes as rows, and the others as columns."""
    cells = [(cell, row.line) for row in section.rows for cell in row.cells]
    is_square = not 0 < first_mode < size or len(cells) == size * size
    rows, columns = (size, size) if is_square else (first_mode, size - first_mode)
    if len(cells) != rows * columns:
        cause = f"expected {rows} × {columns} entries, and {len(cells):,} follow."
        raise error_at(name, section.title.line, cause, "Make the matrix agree with '*Vertices'.")
    for at, (cell, line) in enumerate(cells):
        if cell.strip("0."):
            tail, column = divmod(at, columns)
            weight = "nan" if _MISSING.fullmatch(cell) else cell
            yield _Link((tail, size - columns + column, weight, line), section.relation, is_square)
