"""Text as a table of rows and cells."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from hetmoran_cli import limits
from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.data.text.bulk import Bulk, Cells, is_plain_whole, read_bulk
from hetmoran_cli.data.text.cells import QUOTED, SPACE, find_separator, split
from hetmoran_cli.data.text.decoding import error_at, excerpt
from hetmoran_cli.data.text.numbers import is_number, plain_numbers

PREAMBLE_ROWS = 30  # how far down a header may be
OPENING_LINES = 2000  # past these, regular rows are read in bulk

_ROW_BYTES = 500  # a row as Python objects, with its share of what is built from it
# Its last line is a row, and no comment.
_OPENING = re.compile(rf"(?:.*\n){{{OPENING_LINES - 1}}} *[^\s#%/,;].*\n")
_EXCEL_HINT = re.compile(r'(?i)\s*"?sep=([^"\n])"?[,;\t ]*$', re.MULTILINE)
_FAILED_FORMULA = re.compile(r"^(#N/A|#NAME\?|#(?:REF|VALUE|DIV/0|NUM)!)", re.MULTILINE)
_TRAILING_COMMENT = re.compile(rf"({QUOTED})|\s#(?:\s.*|$)")


class Row(NamedTuple):
    line: int
    cells: list[str]
    starts_quoted: bool = False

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

    def __len__(self) -> int:
        return len(self.rows) + (len(self.bulk.records) if self.bulk else 0)

    @cached_property
    def width(self) -> int:
        """The commonest number of cells; of several, the one that comes last, since titles come first."""
        return Counter(len(row.cells) for row in reversed(self.rows)).most_common(1)[0][0]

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
        _require_room_for_rows(self.name, text)
        lines = enumerate(text.split("\n"), self.bulk.first_line)
        rest = [Row(number, split(line, self.separator) or []) for number, line in lines]
        return replace(self, rows=self.rows + rest, bulk=None)

    def column(self, column: int) -> Cells:
        """Strings, or integers that stand for their usual spelling."""
        cells = [row.cell(column) for row in self.rows]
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
        values = plain_numbers([row.cell(column) for row in self.rows])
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

    def shown(self, row: Row) -> str:
        return excerpt(self.separator.join(row.cells))


def column_name(cell: str) -> str:
    """`Node ID`, `node_id` and `"NodeId"` are one name."""
    return re.sub(r"[\W_]", "", cell.casefold())


def read_table(name: str, text: str, separator: str | None = None) -> Table:
    if (count := text.count("\n")) > 2 * limits.ARCS:
        raise error_at(name, None, f"it has {count:,} lines, and the limit is {limits.ARCS:,} arcs.")
    if hint := _EXCEL_HINT.match(text):
        text, separator = "\n" * hint[0].count("\n") + text[hint.end() :], hint[1]
    if count > 2 * OPENING_LINES and (opening := _OPENING.match(text)):
        table = _read_rows(name, opening[0], separator)
        sample = [row.cells for row in table.rows if row.line > OPENING_LINES // 2]
        # Comments and blank lines may fill the opening, which then shows nothing.
        full = len(sample) == OPENING_LINES // 2
        if full and (bulk := read_bulk(name, text, opening.end(), table.separator, sample)):
            return replace(table, bulk=bulk)
    return _read_rows(name, text, separator)


def _require_room_for_rows(name: str, text: str) -> None:
    needed = _ROW_BYTES * text.count("\n") + 20 * len(text)
    limits.require_memory(needed, f"Reading {name}", "Use a smaller file.")


def _read_rows(name: str, text: str, separator: str | None) -> Table:
    _require_room_for_rows(name, text)
    if failed := _FAILED_FORMULA.search(text):  # it would pass for a comment
        cause = f"{failed[1]} is a spreadsheet's error value. Mend that cell."
        raise error_at(name, text.count("\n", 0, failed.start()) + 1, cause)
    lines, comments, shortened = {}, {}, set()
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip().startswith(("#", "%", "//")):
            comments[number] = line.strip()
        elif line.strip(" \t,;"):
            lines[number] = _TRAILING_COMMENT.sub(r"\1", line) if "#" in line else line
            if lines[number] != line and not lines[number].rstrip().endswith('"'):
                shortened.add(number)
    sample = list(lines.values())
    separator = separator or find_separator(sample[:: len(sample) // 200 + 1])
    rows = []
    for number, line in lines.items():
        cells = split(line, separator)
        if cells is None:
            raise error_at(name, number, f"a quote in {excerpt(line)} is not closed at the end of its cell.")
        if cells:
            rows.append(Row(number, cells, line.startswith('"')))
    if not rows:
        raise error_at(name, None, "the file is empty but for comments and blank rows.")
    if shortened and separator != SPACE:
        _refuse_cut_names(name, rows, shortened)
    if separator == SPACE and lines[rows[0].line].startswith(SPACE) and _start_an_index(*rows[:3]):
        rows[0].cells.insert(0, "")  # pandas leaves the index column unnamed
    # A sheet may start in any column.
    margin = min(next(column for column, cell in enumerate(row.cells) if cell) for row in rows[-200:])
    if margin and not any(any(row.cells[:margin]) for row in rows):
        rows = [row._replace(cells=row.cells[margin:]) for row in rows]
    return Table(name, rows, comments, separator)


def _start_an_index(header: Row, *rows: Row) -> bool:
    wider = all(len(row.cells) == len(header.cells) + 1 for row in rows)
    return wider and [row.cells[0] for row in rows] == ["0", "1"]


def _refuse_cut_names(name: str, rows: list[Row], shortened: set[int]) -> None:
    """A spreadsheet saves `Room # 1` without quotes. It is a comment only if `Room` comes up by itself."""
    whole = {cell for row in rows for cell in (row.cells[:-1] if row.line in shortened else row.cells)}
    for line, cells, _ in rows:
        if line in shortened and cells[-1] not in whole and not is_number(cells[-1]):
            cause = f"the # after {excerpt(cells[-1])} may start a comment, or be part of the cell."
            raise error_at(name, line, f"{cause} Quote the cell, or give the comment a line of its own.")
