"""Rules for tables with a row for each node and its neighbours."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

import numpy as np

from hetmoran_cli.data.guess.candidate import LIKELY, POSSIBLE, SHOWN, Candidate, Evidence
from hetmoran_cli.data.guess.vocabulary import named_ends
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.read_options import ReadOptions
from hetmoran_cli.data.tables.neighbour_lists import has_colons, read_metis, read_neighbours
from hetmoran_cli.data.tables.numbers import is_count
from hetmoran_cli.data.tables.table import OPENING_LINES, Table
from hetmoran_cli.errors import InputError

_FEWEST_LISTS = 5  # fewer edges often pass for lists of neighbours by chance


def metis(table: Table, options: ReadOptions) -> Iterator[Candidate]:
    """A line of counts, and rows that agree with it and with each other. A node's row may be blank."""
    first = table.rows[0].cells
    size = int(first[0]) if is_count(first[0]) else 0
    if options.header is not False and size / 2 < len(table) - 1 <= size:
        with suppress(InputError):
            if len(first) <= 4 and read_metis(table).are_mutual():
                yield Candidate(SHOWN, "it is a METIS graph", ReadOptions("metis"))


def adjlist(table: Table, options: ReadOptions) -> Iterator[Candidate]:
    """No two rows start alike, and the other cells start rows of their own."""
    names, header = set(table.rows[0].cells), options.header
    if header is None:  # A first row that shares no name with the others is a header.
        alone = all(names.isdisjoint(row.cells) for row in table.rows[1:OPENING_LINES])
        header = alone and not any(map(is_count, names)) and not has_colons(table)
    body = table.below(header)
    if table.header or not body.rows or (header and len(body.widths) == 1 and not has_colons(body)):
        return  # named columns
    names_edges = header and (options.weight or named_ends(table.rows[0].cells) == (0, 1))
    if names_edges and _are_edges_and_lone_nodes(table):
        return
    if evidence := SHOWN if has_colons(body) else _of_adjlist(body):
        if evidence > POSSIBLE and any(neighbours(table, options)):
            evidence = POSSIBLE
        elif header and options.header is None:
            evidence = min(evidence, LIKELY)
        statement = "each row is a node and then its neighbours"
        yield Candidate(evidence, statement, ReadOptions("adjlist", header=header or None))


def _are_edges_and_lone_nodes(table: Table) -> bool:
    return len({len(row.cells) for row in table.rows if row.is_uncut or row.cells[1:]}) == 1


def _of_adjlist(table: Table) -> Evidence | None:
    if max(table.widths) < 2 or table.widths == {2} or not _has_distinct_nodes(table):
        return None
    if not _has_distinct_nodes(table := table.without_bulk()):
        return None
    rows, nodes, seconds = table.rows, {*table.cells(0)}, {*table.cells(1)}
    arcs = {(row.cells[0], cell) for row in rows for cell in row.cells[1:]}
    if not all(head in nodes for _, head in arcs):
        # A leaf may have no row, but a column of weights is not among the nodes at all.
        ragged = len(table.widths) > 1 and not (nodes | seconds).isdisjoint(table.cells(2))
        return POSSIBLE if ragged or len(table.widths) > 2 else None
    mutual = all((head, tail) in arcs and head != tail for tail, head in arcs)
    alone = any(len(row.cells) == 1 for row in rows[2:] or rows)  # the first two may count nodes and edges
    if alone or (mutual and len(rows) > 3):  # three rows may be a weighted triangle
        return SHOWN
    unlike_weights = table.widths != {3} or len({*table.cells(2)}) == len(rows) >= _FEWEST_LISTS
    return POSSIBLE if unlike_weights or (mutual and len(seconds) < len(rows)) else None


def _has_distinct_nodes(table: Table) -> bool:
    """In the first column, and among the neighbours in each row."""
    lists = chain([table.cells(0)], (row.cells[1:] for row in table.rows))
    return all(len({*nodes} - {""}) == len(nodes) for nodes in lists)


def neighbours(table: Table, options: ReadOptions) -> Iterator[Candidate]:
    """Every cell is the number of another row, which lists this one in turn."""
    if table.header or not _may_list_neighbours(_below_count(table, options.header)):
        return
    with suppress(InputError):
        links = neighbours_links(table, options.header)
        size, are_pairs = len(links.labels), table.widths == {2}
        if links.has_loops() or len(np.unique(links.tails * size + links.heads)) < len(links.tails):
            return
        if links.are_mutual():
            evidence = SHOWN if not are_pairs else LIKELY if len(table) >= _FEWEST_LISTS else POSSIBLE
        elif not are_pairs and len(np.unique(links.heads)) == size >= _FEWEST_LISTS:
            evidence = POSSIBLE
        else:
            return
        yield Candidate(evidence, "row i lists the neighbours of node i", ReadOptions("neighbours"))


def neighbours_links(table: Table, header: bool | None) -> Links:
    table = _below_count(table, header).without_bulk()
    has_degrees = 1 not in table.widths and all(row.cells[0] == str(len(row.cells) - 1) for row in table.rows)
    start = 0 if any("0" in row.cells[has_degrees:] for row in table.rows) else 1
    return read_neighbours(table, start, has_degrees)


def _below_count(table: Table, header: bool | None) -> Table:
    """The rows of the nodes, which may follow a line with their number."""
    if header is None and table.rows[0].cells == [str(len(table) - 1)] and len(table) > 2:
        # It may instead be a leaf whose neighbour has that number, and then there is one node more.
        cells = {cell for row in table.rows[1:] for cell in row.cells}
        header = str(len(table) - ("0" in cells)) not in cells
    return table.below(bool(header))


def _may_list_neighbours(table: Table) -> bool:
    """Quick tests, which spare long edge lists and matrices a full reading."""
    for row in table.rows[:OPENING_LINES]:
        if len({*row.cells[1:]}) < len(row.cells) - 1 or not all(map(is_count, row.cells)):
            return False
    if len(table) == len(table.rows):
        return len(table) > 2
    columns = [values for column in range(table.width) if (values := table.numbers(column)) is not None]
    if len(columns) < table.width or (start := max(map(np.max, columns)) + 1 - len(table)) not in (0, 1):
        return False
    return not any((values == start + np.arange(len(table))).any() for values in columns)
