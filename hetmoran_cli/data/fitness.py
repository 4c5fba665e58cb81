"""Tables of each node's fitness, with the columns node, mutant and (if wanted) resident."""

import logging
import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from hetmoran_cli import limits
from hetmoran_cli.arrays import Floats
from hetmoran_cli.data.files.archives import unpack
from hetmoran_cli.data.files.decoding import decode, read_bytes
from hetmoran_cli.data.formats.spreadsheet import is_workbook, read_sheet
from hetmoran_cli.data.guess.header import PREAMBLE_ROWS
from hetmoran_cli.data.guess.node_column import node_column
from hetmoran_cli.data.guess.separator import find_separator
from hetmoran_cli.data.node_values import warn_of_row_numbers
from hetmoran_cli.data.places import error_at, excerpt
from hetmoran_cli.data.row_numbers import has_row_numbers
from hetmoran_cli.data.tables.cells import SPACE
from hetmoran_cli.data.tables.numbers import parse_numbers
from hetmoran_cli.data.tables.spellings import whole_number
from hetmoran_cli.data.tables.table import Row, Table, column_name
from hetmoran_cli.data.tables.text import read_table
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import joined, nearest
from hetmoran_cli.model.graph import counted
from hetmoran_cli.model.labels import aliases_of

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger(__name__)

_COLUMNS = ("node", "mutant", "resident")
_SHEET = re.compile(r"(?i).*(?:fitness|node).*")
_LIKE_RESIDENT = {"r", "re", "wildtype", "wild", "wt", "native", "baseline"}  # as `_meaning` spells them


def read_fitness(source: "Path | pd.DataFrame", labels: Sequence[str]) -> tuple[Floats, Floats | None]:
    """Mutant fitness, and resident fitness if the table has it, in the order of `labels`."""
    table, notes = _read(source) if isinstance(source, Path) else (_from_frame(source), [])
    name = table.name
    header, label_of = _find_header(table), _label_finder(labels)
    body = [row for row in table.rows if row.line > header.line and row.cells != header.cells]
    columns = _columns(table, header)
    is_by_index = False
    if "node" not in columns:
        further = [at for at in range(len(header.cells)) if at not in columns.values()]
        cells = {at: [label_of(row.cell(at)) for row in body] for at in further}
        has_index = 0 in cells and not (isinstance(source, Path) and header.cells[0])
        if (found := node_column(name, header.cells, cells, labels, has_index)) is None:
            raise _no_header(table, header)
        columns["node"], is_by_index = found, found == 0
    used, rows = {*columns.values()}, _rows_by_node(table, header, body, columns.pop("node"), label_of)

    strangers = sorted(rows.keys() - set(labels), key=lambda node: rows[node].line)
    if missing := [label for label in labels if label not in rows]:
        others = f" and {counted(len(missing) - 1, 'other')}" if len(missing) > 1 else ""
        advice = joined(["Give each node one.", nearest(missing[0], strangers[:10_000])], " ")
        raise error_at(name, None, f"there is no row for node {missing[0]!r}{others}.", advice)

    # Both columns are parsed as one, since either may show what a comma means.
    places = [(row, kind) for row in rows.values() for kind in columns]
    texts = [row.cell(columns[kind]) for row, kind in places]

    def error(place: int, complaint: str, advice: str = "") -> InputError:
        row, kind = places[place]
        return table.error(row, f"the {kind} fitness {complaint}", advice or "Give a finite number above 0.")

    values = parse_numbers(texts, error, points_may_group=table.separator == ";")
    for place in np.flatnonzero(~np.isfinite(values) | (values <= 0))[:1]:
        raise error(int(place), f"is {texts[place]}.")

    if strangers:
        first = f"{excerpt(strangers[0])} on line {rows[strangers[0]].line}"
        notes.append(f"{counted(len(strangers), 'row')} for nodes not in the graph ignored, first {first}")
    if unused := [cell for at, cell in enumerate(header.cells) if cell and at not in used]:
        notes.append(f"columns ignored: {', '.join(map(excerpt, unused[:5]))}")
    if notes:
        log.info("%s: %s", name, "; ".join(notes))
    if is_by_index and has_row_numbers(source):
        warn_of_row_numbers(values.reshape(-1, len(columns)).tolist(), labels, "fitness")
    position = {node: index for index, node in enumerate(rows)}
    mutant, *resident = values.reshape(-1, len(columns))[[position[label] for label in labels]].T.copy()
    return mutant, resident[0] if resident else None


def _from_frame(frame: "pd.DataFrame") -> Table:
    """With its index first, unless a column is called `node`. Its first row is line 1."""
    header, rows = list(map(str, frame.columns)), frame.to_numpy(object).tolist()
    if "node" not in map(_meaning, header):
        header = ["" if frame.index.name is None else str(frame.index.name), *header]
        rows = [[node, *row] for node, row in zip(frame.index, rows, strict=True)]
    lines = enumerate([header, *rows])
    return Table("the fitness table", [Row(line, list(map(str, cells))) for line, cells in lines], {}, ",")


def _read(path: Path) -> tuple[Table, list[str]]:
    name, content = path.name, read_bytes(path, limits.FILE_BYTES)
    members = unpack(name, content)
    if is_workbook(members):
        return read_sheet(name, members, _SHEET).without_bulk(), []
    text, notes = decode(name, next(iter(members.values())) if len(members) == 1 else content)
    return read_table(name, text, find_separator).without_bulk(), notes


def _meaning(cell: str) -> str:
    return column_name(cell).replace("fitness", "").removesuffix("id").removesuffix("s")


def _find_header(table: Table) -> Row:
    candidates = [*table.rows[:PREAMBLE_ROWS], *filter(None, [table.commented_header()])]
    # A title may mention nodes and mutants too, but is unlikely to be as wide as the rows.
    header = max(
        candidates,
        key=lambda row: (len({*map(_meaning, row.cells)} & {*_COLUMNS[:2]}), len(row.cells) == table.width),
    )
    cells, rows = header.cells, [row for row in table.rows if row.line > header.line]
    # R's write.table leaves out the cell above the names of its rows. A comma may be a decimal one.
    wider = {(len(row.cells), row.starts_quoted) for row in rows} == {(len(cells) + 1, True)}
    return (
        header._replace(cells=["", *cells])
        if wider and header.starts_quoted and table.separator != ","
        else header
    )


def _columns(table: Table, header: Row) -> dict[str, int]:
    names = [_meaning(cell) for cell in header.cells]
    for column in _COLUMNS:
        if names.count(column) > 1:
            raise table.error(header, f"two columns are called {column!r}.", "Keep one.")
    if "mutant" not in names:
        raise _no_header(table, header)
    # Ignoring a misspelt optional column would silently give every resident fitness 1.
    near = get_close_matches("resident", names, n=1, cutoff=0.75) or sorted(_LIKE_RESIDENT & {*names})
    if "resident" not in names and near:
        cell = excerpt(header.cells[names.index(near[0])])
        raise table.error(header, f"the column {cell} may mean 'resident'.", "Rename or remove it.")
    return {column: names.index(column) for column in _COLUMNS if column in names}


def _no_header(table: Table, header: Row) -> InputError:
    return table.error(
        header, f"expected the header 'node,mutant' or 'node,mutant,resident', not {table.shown(header)}."
    )


def _label_finder(labels: Sequence[str]) -> Callable[[str], str]:
    """From a cell to the label that it stands for, if any."""
    label = {**aliases_of(labels), **dict(zip(labels, labels, strict=True))}
    return lambda cell: label.get(cell) or label.get(whole_number(cell), cell)


def _rows_by_node(
    table: Table, header: Row, body: list[Row], column: int, label_of: Callable[[str], str]
) -> dict[str, Row]:
    rows: dict[str, Row] = {}
    for row in body:
        surplus = len(row.cells) - len(header.cells)
        if surplus > 0 or (surplus and table.separator == SPACE):
            cause = f"{table.shown(row)} has {counted(len(row.cells), 'column')}, but the header has"
            advice = "Fill every column, and quote any cell that contains the separator."
            raise table.error(row, f"{cause} {len(header.cells)}.", advice)
        if not (node := label_of(row.cell(column))):
            raise table.error(row, f"{table.shown(row)} names no node.", "Add it, or remove the row.")
        if node in rows:
            raise table.error(row, f"node {node!r} is on line {rows[node].line} too.", "Keep one row.")
        rows[node] = row
    return rows
