"""Rules for matrices as text: with or without labels on the top and left, and with blanks for zeros."""

import re
from collections.abc import Iterator
from dataclasses import replace

from hetmoran_cli.data.guess.candidate import LIKELY, POSSIBLE, SHOWN, Candidate, Evidence
from hetmoran_cli.data.guess.edge_checks import EDGE_NUMBERS
from hetmoran_cli.data.guess.features import are_placeholders, rise
from hetmoran_cli.data.guess.header import PREAMBLE_ROWS
from hetmoran_cli.data.guess.matrix_labels import are_related, between_labels, is_crosstab, is_long
from hetmoran_cli.data.guess.vocabulary import named_ends
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.places import error_at
from hetmoran_cli.data.read_options import ReadOptions
from hetmoran_cli.data.tables.cells import SPACE
from hetmoran_cli.data.tables.matrix import MISSING, MatrixLayout, is_blank, read_entries
from hetmoran_cli.data.tables.numbers import is_number
from hetmoran_cli.data.tables.table import Row, Table
from hetmoran_cli.messages import option

_FEWEST_LABELS = 3  # two cells rise, or come up again, by chance

_ONE = re.compile(r"1(?:[.,]0*)?(?:[eE][-+]?0+)?|TRUE|True|true")
_FRACTION = re.compile(r"0?[.,]\d*[1-9]\d*|\d\.\d+[eE]-\d+")


def matrix(table: Table, options: ReadOptions) -> Iterator[Candidate]:
    if not table.is_text:
        return  # see objects.py
    top, choice = table.rows[0].cells, ReadOptions("matrix")
    if not _crosstab(table, options.header):
        for square in _squares(table, options.header):
            if evidence := _evidence(square):
                size = len(square.rows)
                yield Candidate(evidence, f"it is a {size} × {size} adjacency matrix", choice)
                return
        # Names over and beside numbers are a matrix even if it is flawed. Reading it will say how.
        if top[0] or are_placeholders(top[1:]) or len({*top} & {*table.cells(0)[1:]}) < _FEWEST_LABELS:
            return
    yield Candidate(SHOWN, "it is an adjacency matrix", choice)


def matrix_links(table: Table, header: bool | None) -> Links:
    square = max(_squares(table, header), key=lambda square: _evidence(square) or 0, default=None)
    is_sure = square and _evidence(square) is SHOWN
    if not (is_sure and square and square.top and (square.left or are_placeholders(square.top))):
        square = _crosstab(table, header) or square
    first, *body = table.rows
    if square is None and header and is_number(first.cells[0]):
        named_corner = first._replace(cells=["node", *first.cells[1:]])
        return matrix_links(replace(table, rows=[named_corner, *body]), header)
    if square is None:
        cause = f"its {len(table):,} rows of up to {max(table.widths):,} cells are no square matrix."
        advice = "Give each node a row and a column, with distinct labels or none, and write out the zeros."
        raise error_at(table.name, None, cause, advice)
    links, (rows, top, left, corner) = read_entries(table, square), square
    if top and left:
        links = between_labels(links, left, top, corner)
    links.notes.append(
        "read as an adjacency matrix" + ("" if top or left else ", with nodes numbered from 0")
    )
    as_labels, as_weights = option(format="matrix", header=True), option(header=False)
    if header is None and top and not rows[0].cell(0) and _may_be_weights(top):
        advice = "Confirm that with " + option(header=True) + ". If they are weights, use " + as_weights
        links.doubt("the first row and column were read as labels.", advice + ".")
    sides = first.cells[1:], table.cells(0)[1:]
    if header is None and not (top or left) and all(len(s) >= _FEWEST_LABELS and rise(s) for s in sides):
        advice = "Confirm that with " + as_weights + ". If they are labels, use " + as_labels
        links.doubt("the first row and column were read as weights.", advice + ".")
    return links


def _may_be_weights(labels: list[str]) -> bool:
    counts = are_placeholders(labels) and len(labels) > _FEWEST_LABELS
    return all(map(is_number, labels)) and "0" not in labels and not counts


def _is_entry(cell: str) -> bool:
    return is_number(cell) or bool(_ONE.fullmatch(cell)) or is_blank(cell)


def _is_corner(cell: str) -> bool:
    """And not the start of an edge, or a first entry."""
    return cell in ("", "-", "–", ".") or not _is_entry(cell)


def _crosstab(table: Table, header: bool | None) -> MatrixLayout | None:
    """Nodes over and beside numbers, where a node may lack its row or its column."""
    widest = max(table.widths)
    start = next(at for at, row in enumerate(table.rows) if len(row.cells) >= widest - 1)
    if header is False or start >= PREAMBLE_ROWS or widest < 3 or is_long(len(table), widest):
        return None
    first, *body = table.without_bulk().rows[start:]
    corner, *top = first.cells if len(first.cells) == widest else ["", *first.cells]  # R has no corner
    if (not _is_corner(corner) or len(first.cells) < widest) and not all(map(_is_corner, top)):
        return None
    if table.separator == SPACE and any(len(row.cells) != widest for row in body):
        return None  # spaces cannot show which cell is blank
    rows, left = [Row(row.line, row.cells[1:]) for row in body], [row.cells[0] for row in body]
    if not corner and all(map(is_number, top)) and not any(row.cell(at) for at, row in enumerate(rows)):
        return None  # the blank corner starts a blank diagonal
    opening = [["" if is_blank(cell := row.cell(at)) else cell for at in range(len(top[:3]))] for row in rows]
    layout = MatrixLayout(rows, top, left, corner)
    return layout if is_crosstab(left, top, corner, opening) and all(map(_is_entry, layout.entries)) else None


def _squares(table: Table, header: bool | None) -> Iterator[MatrixLayout]:
    """Every way to take titles and labels off the table that leaves a square, those with labels first."""
    if table.widths == {1} and all(re.fullmatch(f"[01]{{{len(table)}}}", row.cells[0]) for row in table.rows):
        yield MatrixLayout(
            [Row(row.line, list(row.cells[0])) for row in table.without_bulk().rows], None, None
        )
    widest = max(table.widths)
    if not widest - 1 <= len(table) <= widest + PREAMBLE_ROWS:
        return
    rows = table.without_bulk().rows
    for start, first in enumerate(rows[:PREAMBLE_ROWS]):
        for has_top in (True, False) if header is None else (header,):
            for has_left in (True, False):
                body = rows[start + has_top :]
                if square := _square(first if has_top else None, body, has_left, table.separator != SPACE):
                    yield square
        counts_nodes = set(first.cells) == {str(len(rows) - start - 1)} and len(first.cells) < min(3, widest)
        is_title = len(first.cells) != widest and not any(map(is_number, first.cells[1:] or first.cells))
        if not (counts_nodes or is_title):
            return


def _square(top: Row | None, body: list[Row], has_left: bool, may_have_blanks: bool) -> MatrixLayout | None:
    size = len(body)
    if size < 2 or (top and not size <= len(top.cells) <= size + has_left):
        return None
    if top and size < len(top.cells) and not _is_corner(top.cells[0]):
        return None
    rows = [Row(row.line, row.cells[1:]) for row in body] if has_left else body
    left = [row.cells[0] for row in body] if has_left else None
    square = MatrixLayout(rows, top and top.cells[-size:], left, "".join(top.cells[:-size]) if top else "")
    widths = {len(row.cells) for row in rows}
    if max(widths) > size or any(len({*side} - {""}) < size for side in (square.top, square.left) if side):
        return None
    if widths == {size} and "" not in square.entries:
        return square
    # With no labels on top, only an empty diagonal shows that no blank row or column went missing.
    if top is None:
        return square if may_have_blanks and square.hollow and max(widths) == size else None
    if all(map(is_blank, square.entries)):
        return None
    if has_left and len(top.cells) == size:  # a first row with no corner may be an edge like the others
        return square if may_have_blanks and max(widths) == size > 2 else None
    return square if may_have_blanks or square.mirrored else None


def _evidence(square: MatrixLayout) -> Evidence | None:
    (rows, top, left, _), size = square, len(square.rows)
    entries = square.entries - MISSING
    others = {cell for cell in entries if not is_blank(cell) and not _ONE.fullmatch(cell)}
    if top and any(map(_FRACTION.search, filter(is_number, top))):
        return None  # these are weights
    named = top is not None and not are_placeholders(top)
    if named and square.mirrored:  # a flawed entry is then reported as such
        return SHOWN if sum(not is_number(cell) for cell in others) < len(entries) / 2 else None
    if not all(map(is_number, others)) or (top and left and not are_related(left, top)):
        return None
    if top and named and (named_ends(top) or (any(map(is_number, top)) and not square.hollow)):
        return None
    if size == 2:
        return (SHOWN if top else POSSIBLE) if square.hollow and bool(top) == bool(left) else None
    # As edges, the first two columns would be nodes, and the others weights.
    cut = 1 if left else 2
    nodes = {cell for row in rows for cell in row.cells[:cut]}
    weights = {cell for row in rows for cell in row.cells[cut:]}
    is_laplacian = all(any(cell.startswith("-") for cell in cells & others) for cells in (nodes, weights))
    if square.hollow or not others or is_laplacian or (not left and any(map(_FRACTION.fullmatch, nodes))):
        return SHOWN
    if any(len(row.cells) < size for row in rows):
        return POSSIBLE if top and left else None
    grid = [row.cells for row in rows]
    symmetric = square.mirrored or grid == [list(column) for column in zip(*grid, strict=True)]
    zero_weights = any(is_blank(cell) for cells in grid for cell in cells[2:])
    if size > EDGE_NUMBERS:
        return SHOWN if symmetric or zero_weights else LIKELY
    # Four rows `u v weight year` are square too, but their years are longer than their weights.
    alike = size > 3 and min(len(cells[3]) for cells in grid) <= max(len(cells[2]) for cells in grid)
    return POSSIBLE if symmetric or (not (top or left) and (zero_weights or alike)) else None
