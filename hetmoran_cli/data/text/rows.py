"""Cutting text into rows and cells, whatever separates them."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

from hetmoran_cli import limits
from hetmoran_cli.data.text.decoding import error_at, excerpt
from hetmoran_cli.data.text.numbers import is_number

SPACE = " "
PREAMBLE_ROWS = 30  # how far down a header may be

_ROW_BYTES = 500  # a row as Python objects, with its share of what is built from it
_EXCEL_HINT = re.compile(r'(?i)\s*"?sep=([^"\n])"?[,;\t ]*$', re.MULTILINE)
_FAILED_FORMULA = re.compile(r"^(#N/A|#NAME\?|#(?:REF|VALUE|DIV/0|NUM)!)", re.MULTILINE)
_QUOTED = r'"(?:[^"]|"")*+"'
_TRAILING_COMMENT = re.compile(rf"({_QUOTED})|\s#(?:\s.*|$)")
_SPACES_AND_DECIMAL_COMMA = re.compile(r"(?:[^\s,]+\s+){2,}-?[\d.]+,\d+(?:[eE][-+]?\d+)?(?:\s.*)?")
_SPACES_AND_DECIMAL_COMMAS = re.compile(r"[^\s,]+(?:\s+-?[\d.]+(?:,\d+)?)+")


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """Rows have no empty cells at their end, and none is empty. Comments keep their line numbers."""

    rows: list[Row]
    comments: dict[int, str]
    separator: str

    @cached_property
    def width(self) -> int:
        """The commonest number of cells; of several, the one that comes last, since titles come first."""
        return Counter(len(row.cells) for row in reversed(self.rows)).most_common(1)[0][0]

    def commented_header(self) -> Row | None:
        """The last comment above the rows, where NumPy and SNAP put the names of the columns."""
        line = max((line for line in self.comments if line < self.rows[0].line), default=None)
        if line is None:
            return None
        text = self.comments[line].lstrip("#%/ \t")
        return Row(line, max((_split(text, mark) or [] for mark in (SPACE, self.separator)), key=len))

    def shown(self, row: Row) -> str:
        return excerpt(self.separator.join(row.cells))


def column_name(cell: str) -> str:
    """`Node ID`, `node_id` and `"NodeId"` are one name."""
    return re.sub(r"[\W_]", "", cell.casefold())


def read_table(name: str, text: str) -> Table:
    if (count := text.count("\n")) > 2 * limits.ARCS:
        raise error_at(name, None, f"it has {count:,} lines, and the limit is {limits.ARCS:,} arcs.")
    limits.require_memory(_ROW_BYTES * count + 20 * len(text), f"Reading {name}", "Use a smaller file.")
    if hint := _EXCEL_HINT.match(text):
        text = "\n" * hint[0].count("\n") + text[hint.end() :]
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
    separator = hint[1] if hint else _find_separator(sample[:: len(sample) // 200 + 1])
    rows = []
    for number, line in lines.items():
        cells = _split(line, separator)
        if cells is None:
            raise error_at(name, number, f"a quote in {excerpt(line)} is not closed at the end of its cell.")
        if cells:
            rows.append(Row(number, cells))
    if not rows:
        raise error_at(name, None, "the file is empty but for comments and blank rows.")
    if shortened and separator != SPACE:
        _refuse_cut_names(name, rows, shortened)
    # A sheet may start in any column.
    margin = min(next(column for column, cell in enumerate(row.cells) if cell) for row in rows[-200:])
    if margin and not any(any(row.cells[:margin]) for row in rows):
        rows = [Row(row.line, row.cells[margin:]) for row in rows]
    return Table(rows, comments, separator)


def _refuse_cut_names(name: str, rows: list[Row], shortened: set[int]) -> None:
    """A spreadsheet saves `Room # 1` without quotes. It is a comment only if `Room` comes up by itself."""
    whole = {cell for row in rows for cell in (row.cells[:-1] if row.line in shortened else row.cells)}
    for line, cells in rows:
        if line in shortened and cells[-1] not in whole and not is_number(cells[-1]):
            cause = f"the # after {excerpt(cells[-1])} may start a comment, or be part of the cell."
            raise error_at(name, line, f"{cause} Quote the cell, or give the comment a line of its own.")


def _split(line: str, separator: str) -> list[str] | None:
    """The cells, or None if a quote is left open."""
    if '"' in line:
        cells, start, line = [], 0, line.strip() if separator == SPACE else line
        while start < len(line):
            if not (match := _cell_pattern(separator).match(line, start)):
                return None
            quoted, bare = match.groups()
            cells.append((quoted[1:-1].replace('""', '"') if quoted else bare).strip())
            start = match.end()
    elif separator == SPACE:
        return line.split()
    else:
        cells = [cell.strip() for cell in line.split(separator)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    if separator == SPACE:
        return re.compile(rf'(?:({_QUOTED})|(?!")(\S+))(?:\s+|$)')
    mark = re.escape(separator)
    padding = rf"[^\S{mark}]*+"
    return re.compile(rf'{padding}(?:({_QUOTED}){padding}|(?!")([^{mark}]*))(?:{mark}|$)')


def _find_separator(lines: list[str]) -> str:
    """The first mark that cuts most lines, in order of how rarely names and numbers contain it."""
    for mark in "\t;,|":
        rows = [_split(line, mark) or [] for line in lines]
        cut = [line for line, cells in zip(lines, rows, strict=True) if len(cells) > 1]
        # A tie goes by the last line, since titles come first.
        if 2 * len(cut) + (lines[-1:] == cut[-1:]) <= len(lines):
            continue
        if mark == "," and _commas_are_decimal(lines, cut):
            continue
        if mark == "\t" and _tabs_are_spaces(lines, rows):
            continue
        return mark
    return SPACE


def _commas_are_decimal(lines: list[str], with_comma: list[str]) -> bool:
    """`ann bob 0,5` is an edge with a weight, not an edge from `ann bob 0` to `5`."""
    if all(_SPACES_AND_DECIMAL_COMMA.fullmatch(line.strip()) for line in with_comma[-5:]):
        return True
    # `ann 1,5` needs more to go on: a third column, or a header that only spaces cut.
    width = len(lines[-1].split())
    spaced = width > 2 or ("," not in lines[0] and len(lines[0].split()) == width)
    return spaced and all(_SPACES_AND_DECIMAL_COMMAS.fullmatch(line.strip()) for line in with_comma)


def _tabs_are_spaces(lines: list[str], rows: list[list[str]]) -> bool:
    """Whether tabs only align columns, or take turns with spaces, or pad another separator."""
    if all(cells and cells[0].endswith((",", ";")) for cells in rows[-5:]):
        return True
    if len({len(line.split()) for line in lines}) > 1:
        return False
    uneven = len({len(cells) for cells in rows}) > 1
    return uneven or all(len(cells) == 2 and " " in cells[0] and is_number(cells[1]) for cells in rows)
