"""An adjacency matrix whose cells are text."""

import re
from typing import NamedTuple

import numpy as np

from hetmoran_cli.data.links import MISSING_NOTE, Links, numbered, require_size
from hetmoran_cli.data.tables.table import Row, Table

_ZERO = re.compile(r"|-?0(?:[.,]0*)?(?:[eE][-+]?0+)?|FALSE|False|false|[-–.]")
MISSING = {"NA", "NaN", "nan", "NAN", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", "None"}


class MatrixLayout(NamedTuple):
    """`rows` have only the entries, and may stop short. `top` and `left` are the labels, if any."""

    rows: list[Row]
    top: list[str] | None
    left: list[str] | None
    corner: str = ""

    @property
    def mirrored(self) -> bool:
        return self.top is not None and sorted(self.top) == sorted(self.left or [])

    @property
    def hollow(self) -> bool:
        return all(is_blank(row.cell(node)) for node, row in enumerate(self.rows))

    @property
    def entries(self) -> set[str]:
        return set().union(*(row.cells for row in self.rows))


def is_blank(cell: str) -> bool:
    return cell in MISSING or bool(_ZERO.fullmatch(cell))


def read_entries(table: Table, square: MatrixLayout) -> Links:
    """From rows to columns, by their positions."""
    entries, size = square.entries, max(len(square.rows), len(square.top or ()))
    zeros = set(filter(is_blank, entries))
    require_size(table.name, size, sum(cell not in zeros for row in square.rows for cell in row.cells))
    tails, heads, weights = [], [], []
    for tail, row in enumerate(square.rows):
        for head, cell in enumerate(row.cells):
            if cell not in zeros:
                tails.append(tail)
                heads.append(head)
                weights.append("1" if cell.casefold() == "true" else cell)
    ends = np.array([tails, heads], dtype=np.int64)
    labels = square.left or square.top or numbered(size)
    links = Links(table.name, labels, ends[0], ends[1], weights, is_matrix=True)
    links.lines = np.array([row.line for row in square.rows])[ends[0]]
    links.points_may_group = table.separator == ";"
    links.notes += [MISSING_NOTE] if entries & MISSING else []
    return links
