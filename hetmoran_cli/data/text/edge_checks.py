"""Files that would pass for edge lists and mean something else."""

import re

from hetmoran_cli.data.links import Links
from hetmoran_cli.data.text.decoding import error_at, excerpt
from hetmoran_cli.data.text.edge_columns import ADD_HEADER, Layout
from hetmoran_cli.data.text.numbers import is_number
from hetmoran_cli.data.text.rows import SPACE, Row, Table

_ZERO = re.compile(r"0(?:[.,]0*)?(?:[eE][-+]?0+)?")
_WHOLE_WITH_POINT = re.compile(r"(\d+)\.0+")
_UNIX_TIME = re.compile(r"(?:[6-9]\d{8}|1\d{9})(?:\d{3})?")
_ARROW = re.compile(r"<?[-=]+>?|[→↔–—,;:|]")


def refuse_matrix(name: str, table: Table, layout: Layout) -> None:
    """A square of numbers, with or without labels on its top and left."""
    rows = layout.body
    width = table.width
    for size in (width, width - 1):
        if size < 3 or len(rows) - size not in (0, 1) or any(len(row.cells) != width for row in rows[-size:]):
            continue
        square = [row.cells[-size:] for row in rows[-size:]]
        if not all(is_number(cell) for cells in square for cell in cells):
            continue
        hollow = all(_ZERO.fullmatch(cells[column]) for column, cells in enumerate(square))
        binary = {cell for cells in square for cell in cells} <= {"0", "1"}
        mirrored = layout.header and layout.header.cells[-size:] == [row.cells[0] for row in rows]
        if hollow or binary or mirrored or (size > 4 and layout.header is None):
            raise error_at(
                name,
                rows[0].line,
                f"this looks like a {size} × {size} adjacency matrix. Save it as .npy or Matrix Market. "
                f"If it is an edge list, {ADD_HEADER}.",
            )


def require_even_rows(name: str, table: Table, layout: Layout, unweighted: bool) -> None:
    """A row of another width has lost a cell or split one, so its columns cannot be trusted."""
    model = layout.header or layout.body[0]
    odd = [row for row in layout.body if len(row.cells) != len(model.cells)]
    if layout.header and table.separator != SPACE:
        odd = [row for row in odd if len(row.cells) > len(model.cells)]  # the others end in empty cells
    if not odd:
        return
    widths = {len(row.cells) for row in odd}
    # Two widths are rows with and without a weight. More are an adjacency list.
    if unweighted and len(widths) == 1:
        shared = min(*widths, len(model.cells))
        if all(is_number(cell) for row in layout.body for cell in row.cells[shared:]):
            return
    raise error_at(
        name,
        odd[0].line,
        f"{table.shown(odd[0])} has {len(odd[0].cells)} columns, but line {model.line} has "
        f"{len(model.cells)}. Give each row one edge and the same columns, and quote any cell that contains "
        "the separator. If only weights are missing, add them or use --unweighted.",
    )


def refuse_odd_labels(table: Table, layout: Layout, links: Links) -> None:
    labels = set(links.labels)
    comments = {line: text for line, text in table.comments.items() if text[1:2].isalnum()}

    def first_row(label: str) -> Row:
        return next(row for row in layout.body if label in (row.cell(layout.tail), row.cell(layout.head)))

    for label in links.labels:
        if label.isalnum():
            continue
        if _ARROW.fullmatch(label):
            cause = f"{label!r} stands where a node should. Write each edge as two nodes and a weight."
        elif (whole := _WHOLE_WITH_POINT.fullmatch(label)) and whole[1] in labels:
            cause = f"{label!r} and {whole[1]!r} may be one node or two. Spell each node one way."
        elif comments and label.startswith(("#", "%")):
            cause = (
                f"the node {label!r} starts like a comment, so line {min(comments)} may be an edge. "
                "Quote such names, and put a space after the mark of a comment."
            )
        else:
            continue
        raise error_at(links.name, first_row(label).line, cause)


def refuse_hidden_edges(table: Table, layout: Layout, links: Links) -> None:
    """A spreadsheet saves the node `#x` without quotes. `#a,b` is a disabled edge only if `a` is known."""
    if layout.tail or not table.comments:
        return
    labels, first_line = set(links.labels), (layout.header or layout.body[0]).line
    for line, text in table.comments.items():
        cells = [cell.strip() for cell in text[1:].split(table.separator)]
        if line < first_line or not text[1:2].isalpha() or len(cells) != table.width:
            continue
        if cells[0] not in labels and cells[layout.head] in labels:
            cause = f"{excerpt(text)} may be a comment or an edge."
            raise error_at(links.name, line, f"{cause} Quote the first name, or put a space after the mark.")


def refuse_unnamed_extras(name: str, table: Table, rows: list[Row], unweighted: bool) -> None:
    """Without a header, a line of counts passes for an edge, and a time for a weight."""
    first, rest = rows[0], rows[1:]
    if first.cells[-1] == str(len(rest)) and len(rest) > 3:
        labels = {cell for row in rest for cell in row.cells[:2]}
        square = first.cells[:-1] == [str(len(labels))] * 2 and len(rest) > 9
        if square or (first.cells[:-1] == [str(len(labels))] and first.cells[1] not in labels):
            raise error_at(
                name,
                first.line,
                f"{table.shown(first)} may be an edge, or the numbers of nodes and edges. "
                f"Start it with # if it is not an edge, or {ADD_HEADER}.",
            )
    if not unweighted and all(_UNIX_TIME.fullmatch(row.cell(2)) for row in rows):
        raise error_at(
            name,
            first.line,
            f"{first.cells[2]} looks more like a time than a weight. Ignore that column with --unweighted, "
            "or put the header 'source target weight' above the edges.",
        )
