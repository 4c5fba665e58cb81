"""Rows of cells, from wherever they come."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

import numpy as np

from hetmoran_cli import limits
from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.places import error_at, excerpt
from hetmoran_cli.data.tables.bulk import Bulk, Cells, is_plain_whole
from hetmoran_cli.data.tables.cells import SPACE, split
from hetmoran_cli.data.tables.numbers import plain_numbers
from hetmoran_cli.data.tables.spellings import unify_numbers
from hetmoran_cli.errors import InputError

OPENING_LINES = 2000  # past these, regular rows are read in bulk

_ROW_BYTES = 500  # a row as Python objects, with its share of what is built from it


class Row(NamedTuple):
    line: int
    cells: list[str]
    starts_quoted: bool = False
    is_uncut: bool = False  # `a b` in a CSV file, as against `a,`

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """Rows have no empty cells at their end, and none is empty. Comments keep their line numbers.

    Of a long and regular file, `rows` are only the first. The others are in `bulk`, and are shaped like the
    last of `rows`. So `rows` show the layout, and the methods give whole columns.
    """

    name: str
    rows: list[Row]
    comments: dict[int, str]
    separator: str
    bulk: Bulk | None = None
    header: Row | None = None  # if the source keeps it apart from the rows, as a DataFrame does
    is_text: ClassVar[bool] = True

    def __len__(self) -> int:
        return len(self.rows) + (len(self.bulk.records) if self.bulk else 0)

    @cached_property
    def width(self) -> int:
        """The commonest number of cells; of several, the one that comes last, since titles come first."""
        counts = Counter(len(row.cells) for row in reversed(self.rows) if row.is_uncut or row.cells[1:])
        return max(counts, key=counts.__getitem__, default=1)

    @cached_property
    def widths(self) -> set[int]:
        return {len(row.cells) for row in self.rows}

    @property
    def lines(self) -> Ints:
        lines = np.array([row.line for row in self.rows], dtype=np.int64)
        return np.append(lines, self.bulk.lines) if self.bulk else lines

    def below(self, count: int) -> Self:
        return replace(self, rows=self.rows[count:])

    def without_bulk(self) -> Self:
        """The same table with every row in `rows`."""
        if not self.bulk:
            return self
        text = self.bulk.text[self.bulk.start :].rstrip("\n")
        require_room_for_rows(self.name, text)
        lines = enumerate(text.split("\n"), self.bulk.first_line)
        rest = [Row(number, split(line, self.separator) or []) for number, line in lines]
        return replace(self, rows=self.rows + rest, bulk=None)

    def cells(self, column: int) -> list[str]:
        """Those in `rows`."""
        return [row.cell(column) for row in self.rows]

    def links(self, tail: int, head: int, weight: int | None) -> Links:
        tails, heads = self.column(tail), self.column(head)
        links = Links.between(self.name, tails, heads)
        if not tails.dtype == heads.dtype != object:
            unify_numbers(links)
        links.weights, links.lines = None if weight is None else self.weights(weight), self.lines
        links.points_may_group = self.separator == ";"
        return links

    def column(self, column: int) -> Cells:
        """Strings, or integers that stand for their usual spelling."""
        cells = self.cells(column)
        if not self.bulk:
            return np.array(cells, dtype=object)
        rest = self.bulk.column(column)
        if rest.dtype.kind == "O":
            return np.append(np.array(cells, dtype=object), rest)
        if rest.dtype.kind == "i" and all(map(is_plain_whole, cells)):
            return np.append(np.array(cells, dtype=np.int64), rest)
        return self.without_bulk().column(column)

    def numbers(self, column: int) -> Floats | None:
        """The column's values, if all are numbers in the plainest notation."""
        values = plain_numbers(self.cells(column))
        if values is None or not self.bulk:
            return values
        rest = self.bulk.column(column)
        others = plain_numbers(rest.tolist()) if rest.dtype.kind == "O" else rest
        return None if others is None else np.append(values, others)

    def weights(self, column: int) -> Floats | list[str]:
        """Numbers if the bulk has them already, and otherwise text for `parse_numbers`."""
        parsed = self.bulk and self.separator != ";" and self.bulk.column(column).dtype.kind != "O"
        values = self.numbers(column) if parsed else None
        return list(map(str, self.column(column).tolist())) if values is None else values

    def commented_header(self) -> Row | None:
        """The last comment above the rows, where NumPy and SNAP put the names of the columns."""
        line = max((line for line in self.comments if line < self.rows[0].line), default=None)
        if line is None:
            return None
        text = self.comments[line].lstrip("#%/ \t")
        return Row(line, max((split(text, mark) or [] for mark in (SPACE, self.separator)), key=len))

    def error(self, row: Row, cause: str, advice: str = "") -> InputError:
        return error_at(self.name, row.line, cause, advice)

    def shown(self, row: Row) -> str:
        return excerpt(self.separator.join(row.cells))


def column_name(cell: str) -> str:
    """`Node ID`, `node_id` and `"NodeId"` are one name."""
    return re.sub(r"[\W_]", "", cell.casefold())


def lowered(attributes: Mapping[str, str]) -> dict[str, str]:
    """`Weight` is `weight`, unless there are both."""
    return {key if key.lower() in attributes else key.lower(): value for key, value in attributes.items()}


def require_room_for_rows(name: str, text: str) -> None:
    needed = _ROW_BYTES * text.count("\n") + 20 * len(text)
    limits.require_memory(needed, f"Reading {name}", "Use a smaller file.")
