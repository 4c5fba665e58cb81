"""Text as a table: its rows, comments and separator."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from hetmoran_cli import limits
from hetmoran_cli.data.places import error_at, excerpt
from hetmoran_cli.data.tables.bulk import read_bulk
from hetmoran_cli.data.tables.cells import QUOTED, SPACE, split
from hetmoran_cli.data.tables.numbers import is_number
from hetmoran_cli.data.tables.table import OPENING_LINES, Row, Table, require_room_for_rows

Separator: TypeAlias = str | Callable[[list[str]], str]  # the mark, or what finds it in some of the lines

# Its last line is a row, and no comment.
_OPENING = re.compile(rf"(?:.*\n){{{OPENING_LINES - 1}}} *[^\s#%/,;].*\n")
_SAMPLE = 200  # lines that stand for the rest, to save time
_EXCEL_HINT = re.compile(r'(?i)\s*"?sep=([^"\n])"?[,;\t ]*$', re.MULTILINE)
_FAILED_FORMULA = re.compile(r"^(#N/A|#NAME\?|#(?:REF|VALUE|DIV/0|NUM)!)", re.MULTILINE)
_TRAILING_COMMENT = re.compile(rf"({QUOTED})|\s#(?:\s.*|$)")


def read_table(name: str, text: str, separator: Separator = SPACE) -> Table:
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


def _read_rows(name: str, text: str, separator: Separator) -> Table:
    require_room_for_rows(name, text)
    if failed := _FAILED_FORMULA.search(text):  # it would pass for a comment
        cause = f"{failed[1]} is a spreadsheet's error value."
        raise error_at(name, text.count("\n", 0, failed.start()) + 1, cause, "Mend that cell.")
    lines, comments, shortened = {}, {}, set()
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip().startswith(("#", "%", "//")):
            comments[number] = line.strip()
        elif line.strip(" \t,;"):
            lines[number] = _TRAILING_COMMENT.sub(r"\1", line) if "#" in line else line
            if lines[number] != line and not lines[number].rstrip().endswith('"'):
                shortened.add(number)
    sample = list(lines.values())
    if callable(separator):
        separator = separator(sample[:: len(sample) // _SAMPLE + 1])
    rows = []
    for number, line in lines.items():
        cells = split(line, separator)
        if cells is None:
            raise error_at(name, number, f"a quote in {excerpt(line)} is not closed at the end of its cell.")
        if cells:
            rows.append(Row(number, cells, line.startswith('"'), separator == SPACE or separator not in line))
    if not rows:
        raise error_at(name, None, "the file is empty but for comments and blank rows.")
    if shortened and separator != SPACE:
        _refuse_cut_names(name, rows, shortened)
    if separator == SPACE and lines[rows[0].line].startswith(SPACE) and _start_an_index(*rows[:3]):
        rows[0].cells.insert(0, "")  # pandas leaves the index column unnamed
    # A sheet may start in any column.
    margin = min(next(column for column, cell in enumerate(row.cells) if cell) for row in rows[-_SAMPLE:])
    if margin and not any(any(row.cells[:margin]) for row in rows):
        rows = [row._replace(cells=row.cells[margin:]) for row in rows]
    return Table(name, rows, comments, separator)


def _start_an_index(header: Row, *rows: Row) -> bool:
    wider = all(len(row.cells) == len(header.cells) + 1 for row in rows)
    return wider and [row.cells[0] for row in rows] == ["0", "1"]


def _refuse_cut_names(name: str, rows: list[Row], shortened: set[int]) -> None:
    """A spreadsheet saves `Room # 1` without quotes. It is a comment only if `Room` comes up by itself."""
    whole = {cell for row in rows for cell in (row.cells[:-1] if row.line in shortened else row.cells)}
    for line, cells, *_ in rows:
        if line in shortened and cells[-1] not in whole and not is_number(cells[-1]):
            cause = f"the # after {excerpt(cells[-1])} may start a comment, or be part of the cell."
            raise error_at(name, line, cause, "Quote the cell, or give the comment a line of its own.")
