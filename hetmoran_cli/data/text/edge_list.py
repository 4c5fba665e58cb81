"""Edge lists: a row for each link, with two nodes and perhaps a weight."""

import re
from decimal import Decimal
from itertools import chain
from unicodedata import normalize

from hetmoran_cli.data.links import Links
from hetmoran_cli.data.text import edge_checks
from hetmoran_cli.data.text.decoding import error_at, excerpt
from hetmoran_cli.data.text.edge_columns import (
    Layout,
    find_layout,
    named_ends,
    refuse_row_numbers,
    weight_column,
)
from hetmoran_cli.data.text.numbers import is_number
from hetmoran_cli.data.text.rows import SPACE, Row, Table, column_name, read_table
from hetmoran_cli.model.graph import counted

# How KONECT and SNAP open their files.
_DIRECTION = re.compile(
    r"%\s*(?:(asym)|sym|bip)\s+\w+$|#\s*(?:(directed)|undirected) graph\s*(?:[:(]|$)", re.IGNORECASE
)
# NetworkX ends each row with a dictionary of attributes.
_ATTRIBUTES = re.compile(r"([ \t,;])\{('.*|)\}[ \t]*$", re.MULTILINE)
_SAVETXT = re.compile(r"\d\.\d{18}e\+[01]\d")  # NumPy's default, even for integers
_WEIGHT_ATTRIBUTE = re.compile(r"'weight': (?:np\.\w+\()?'?([^,')\s]*)")


def read_edge_list(name: str, text: str, unweighted: bool = False) -> Links:
    text, notes = _flatten_attributes(text)
    table = read_table(name, text)
    layout = _with_row_names(find_layout(name, table))
    if not layout.body:
        raise error_at(name, table.rows[-1].line, "there are no edges below the header.")
    if not layout.header or not named_ends(layout.header):
        edge_checks.refuse_matrix(name, table, layout)
        refuse_row_numbers(name, layout)
    tails, heads = ([row.cell(column) for row in layout.body] for column in (layout.tail, layout.head))
    if "" in tails or "" in heads:
        row = next(row for row, *ends in zip(layout.body, tails, heads, strict=True) if "" in ends)
        raise error_at(
            name,
            row.line,
            f"{table.shown(row)} does not name two nodes. Separate them as on the other lines, "
            "or start the line with # to skip it.",
        )
    edge_checks.require_even_rows(name, table, layout, unweighted)
    if layout.header is None:
        edge_checks.refuse_unnamed_extras(name, table, layout.body, unweighted)

    if all(_SAVETXT.fullmatch(cell) and float(cell).is_integer() for cell in chain(tails, heads)):
        tails, heads = ([str(int(Decimal(cell))) for cell in side] for side in (tails, heads))
        notes.append("nodes written as floats read as whole numbers")
    links = Links.between(name, tails, heads)
    edge_checks.refuse_odd_labels(table, layout, links)
    edge_checks.refuse_hidden_edges(table, layout, links)
    weight = weight_column(name, layout, unweighted)
    if weight is not None:
        links.weights = [row.cell(weight) for row in layout.body]
    links.lines = [row.line for row in layout.body]
    links.points_may_group = table.separator == ";"
    links.notes = notes + _describe(table, layout, weight, unweighted) + _doubts(table, layout, links)
    links.directed = _declared_direction(name, table, layout, links.notes)
    return links


def _flatten_attributes(text: str) -> tuple[str, list[str]]:
    """Turn `u v {'weight': 2}` into `u v 2`. As in NetworkX, a missing weight is 1."""
    if not text.rstrip().endswith("}") or not _ATTRIBUTES.search(text):
        return text, []
    if not _WEIGHT_ATTRIBUTE.search(text):
        return _ATTRIBUTES.sub("", text), ["no 'weight' among the attributes"]
    missing = 0

    def weight_cell(attributes: re.Match[str]) -> str:
        nonlocal missing
        weight = _WEIGHT_ATTRIBUTE.search(attributes[2])
        missing += weight is None
        return attributes[1] + (weight[1] if weight else "1")

    text = _ATTRIBUTES.sub(weight_cell, text)
    return text, [f"{counted(missing, 'link')} without a weight given 1"] if missing else []


def _with_row_names(layout: Layout) -> Layout:
    """R numbers its rows and leaves that column out of the header."""
    header, rows = layout.header, layout.body
    if not header or any(len(row.cells) != len(header.cells) + 1 for row in rows):
        return layout
    counts = all(row.cells[0] == str(number) for number, row in enumerate(rows, 1))
    # `1 2 5` and `2 3 5` count too, but may be a weighted path.
    if not counts or all(is_number(row.cells[2]) for row in rows):
        return layout
    return layout._replace(
        header=Row(header.line, ["", *header.cells]), tail=layout.tail + 1, head=layout.head + 1
    )


def _declared_direction(name: str, table: Table, layout: Layout, notes: list[str]) -> bool | None:
    for line, comment in table.comments.items():
        if line < layout.body[0].line and (match := _DIRECTION.match(comment)):
            if re.match(r"%\s*bip", comment):
                cause = "KONECT numbers both sides of a bipartite graph from 1."
                raise error_at(name, line, f"{cause} Give them distinct labels and remove this line.")
            notes.append(f"direction from line {line}")
            return bool(match[1] or match[2])
    # Gephi gives each edge a type.
    names = [column_name(cell) for cell in layout.header.cells] if layout.header else []
    if "type" in names:
        column = names.index("type")
        kinds = {row.cell(column).casefold(): row.line for row in reversed(layout.body)}
        if kinds.keys() == {"directed", "undirected"}:
            raise error_at(name, max(kinds.values()), "arcs and edges are mixed. List each edge as two arcs.")
        if kinds.keys() <= {"directed", "undirected"}:
            notes.append("direction from the column 'type'")
            return "directed" in kinds
    return None


def _describe(table: Table, layout: Layout, weight: int | None, unweighted: bool) -> list[str]:
    notes = [f"line {row.line} skipped as a title" for row in layout.titles]
    header = layout.header
    if header:
        notes.append(f"line {header.line} is the header")
    if table.comments:
        notes.append(f"{counted(len(table.comments), 'comment line')} skipped")

    def called(column: int) -> str:
        return excerpt(header.cells[column]) if header and header.cell(column) else str(column + 1)

    if weight is not None and not unweighted:
        notes.append(f"weights from column {called(weight)}")
    width = len((header or layout.body[0]).cells)
    if ignored := [called(column) for column in range(width) if column not in (*layout[3:], weight)]:
        listed = ", ".join(ignored[:5]) + (", …" if len(ignored) > 5 else "")
        notes.append(f"column{'s' if len(ignored) > 1 else ''} {listed} ignored")
    return notes


def _doubts(table: Table, layout: Layout, links: Links) -> list[str]:
    """Readings that are valid, and may not be what the user meant."""
    notes = []
    first = [links.tails[0], links.heads[0]]
    alone = [not ((links.tails[1:] == node) | (links.heads[1:] == node)).any() for node in first]
    if links.lines and len(links.lines) > 2 and all(alone) and not links.labels[first[0]].isdecimal():
        notes.append(
            f"line {links.lines[0]} read as an edge, though its names occur nowhere else "
            "(start it with # if it is a header or title)"
        )
    counts_columns = table.separator != SPACE and layout.body[0].cells in (["0", "1"], ["0", "1", "2"])
    if counts_columns and not layout.header and alone[0]:
        line = layout.body[0].line
        notes.append(f"line {line} read as an edge (start it with # if it is the header that pandas wrote)")
    spellings: dict[str, str] = {}
    for label in links.labels:
        twin = spellings.setdefault(normalize("NFKC", label).casefold().rstrip(".,;:"), label)
        if twin != label:
            return [*notes, f"{excerpt(twin)} and {excerpt(label)} are different nodes"]
    return notes
