"""Where the edges of an edge list start, and which columns hold what."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from hetmoran_cli.data.links import WEIGHT_NAMES
from hetmoran_cli.data.text.decoding import error_at, excerpt
from hetmoran_cli.data.text.numbers import is_number
from hetmoran_cli.data.text.rows import PREAMBLE_ROWS, Row, Table, column_name

ADD_HEADER = "put a header such as 'source target' above the edges"

_ENDS = [
    re.compile(rf"(?:node|vertex)?(?:({tail})|{head})(?:node|vertex)?(?:id|name|label)?")
    for tail, head in (
        ("source|src|from|origin|sender", "target|tgt|trg|dst|dest|destination|to|receiver|recipient"),
        ("tail", "head"),
        ("(?:node|vertex|id|v|n)1|nodea", "(?:node|vertex|id|v|n)2|nodeb"),
        ("u", "v"),
        ("i", "j"),
    )
]
# The first of these to name a column decides.
_WEIGHTS = [re.compile(names) for names in ("weights?", ".*weight.*", "|".join(WEIGHT_NAMES))]
_NOT_NODES = re.compile(r"weights?|time|timestamp|date|year")
_INDEX = re.compile(r"|index|unnamed0|edgeid")
_NOT_WEIGHTS = re.compile(r"|t|time.*|date|year|day|period|(edge)?id|index|unnamed\d+|key|type|label")


class Layout(NamedTuple):
    titles: list[Row]
    header: Row | None
    body: list[Row]
    tail: int = 0
    head: int = 1


def find_layout(name: str, table: Table) -> Layout:
    layout = _by_known_header(table) or _by_contrast(name, table)
    if header := layout.header:
        for cell in (header.cell(layout.tail), header.cell(layout.head)):
            if _NOT_NODES.fullmatch(column_name(cell)):
                cause = (
                    f"the column {excerpt(cell)} cannot hold nodes. Name two columns 'source' and 'target'."
                )
                raise error_at(name, header.line, cause)
    return layout


def weight_column(name: str, layout: Layout, unweighted: bool) -> int | None:
    if layout.header is None:
        return 2 if any(len(row.cells) > 2 for row in layout.body) else None
    names = dict(enumerate(map(column_name, layout.header.cells)))
    del names[layout.tail], names[layout.head]
    doubtful = []
    for pattern in _WEIGHTS:
        if doubtful := [column for column in names if pattern.fullmatch(names[column])]:
            if len(doubtful) == 1:
                return doubtful[0]
            break
    doubtful = doubtful or [
        column
        for column in names
        if not _NOT_WEIGHTS.fullmatch(names[column]) and _mostly_numbers(layout.body, column)
    ]
    if doubtful and not unweighted:
        raise error_at(
            name,
            layout.header.line,
            f"the column {excerpt(layout.header.cells[doubtful[0]])} may or may not hold the weights. "
            "Name one column 'weight', or ignore weights with --unweighted.",
        )
    return None


def refuse_row_numbers(name: str, layout: Layout) -> None:
    """`id,user,friend` and `id,parent,length` look alike, but have their nodes in different columns."""
    if not layout.header or layout.tail:
        return
    third = column_name(layout.header.cell(2))
    known = any(pattern.fullmatch(third) for pattern in (*_WEIGHTS, _NOT_WEIGHTS))
    if not known and _start_with_serial_numbers(layout.body):
        cause = f"the column {excerpt(layout.header.cells[0])} may hold nodes, or only number the rows."
        raise error_at(name, layout.header.line, f"{cause} Name two columns 'source' and 'target'.")


def named_ends(header: Row) -> tuple[int, int] | None:
    names = [column_name(cell) for cell in header.cells]
    for pattern in _ENDS:
        matches = [(column, match) for column, name in enumerate(names) if (match := pattern.fullmatch(name))]
        tails, heads = ([c for c, match in matches if bool(match[1]) == side] for side in (True, False))
        if tails and heads:
            return tails[0], heads[0]
    return None


def _mostly_numbers(rows: list[Row], column: int) -> bool:
    filled = [cell for row in rows[:: len(rows) // 200 + 1] if (cell := row.cell(column))]
    return 2 * sum(map(is_number, filled)) >= len(filled) > 0


def _labels(rows: Sequence[Row], tail: int = 0, head: int = 1) -> set[str]:
    return {row.cell(tail) for row in rows} | {row.cell(head) for row in rows}


def _by_known_header(table: Table) -> Layout | None:
    rows = table.rows
    candidates = [(start + 1, row) for start, row in enumerate(rows[:PREAMBLE_ROWS])]
    commented = table.commented_header()
    if commented and len(commented.cells) == len(rows[0].cells):
        candidates.append((0, commented))
    named = [(start, row, ends) for start, row in candidates if (ends := named_ends(row))]
    # A title may say "from" and "to" as well, but is unlikely to be as wide as the edges.
    for start, header, ends in sorted(named, key=lambda found: len(found[1].cells) != table.width):
        if max(ends) >= table.width:
            continue
        titles = rows[: max(start - 1, 0)]
        body = [row for row in rows[start:] if row.cells != header.cells]  # joined files repeat it
        labels = _labels(body, *ends) - {""}
        # Nodes may be called u and v. Then they come up again, or edges come before them.
        if start and (_labels([header], *ends) & labels or any(map(is_number, header.cells))):
            continue
        wide = [title for title in titles if len(title.cells) == table.width]
        if len(wide) < 2 and not any(_labels([title], *ends) <= labels for title in titles):
            return Layout(titles, header, body, *ends)
    return None


def _by_contrast(name: str, table: Table) -> Layout:
    """Take off leading rows that name no node and are shaped unlike the rest."""
    rows, width = table.rows, table.width
    skipped: list[Row] = []
    for start, row in enumerate(rows[: min(PREAMBLE_ROWS, len(rows) - 1)]):
        if len(row.cells) == width > 2 and _heads_an_index(row, rows[start + 1 :]):
            return Layout(skipped, row, rows[start + 1 :], 1, 2)
        if not row.cell(0) or (is_number(row.cell(0)) and is_number(row.cell(1))):
            break
        rest = [other for other in rows[start + 1 :] if len(other.cells) == width]
        labels = _labels(rows[start + 1 :])
        known = [cell in labels for cell in row.cells[:2]]
        if all(known) or len(rest) < (1 if len(row.cells) in (1, width) else 2):
            break
        if not _is_unlike(row, rest, width):
            if not any(known) and len(rest) > 1 and _is_unlike(rest[0], rest[1:], width):
                skipped.append(row)  # a title that happens to be as wide as the header below it
                continue
            break
        if any(known):
            if len(row.cells) != width or not all(map(is_number, labels)):
                break  # an edge with a flaw, which is reported as such
            raise error_at(
                name,
                row.line,
                f"{table.shown(row)} may be a title or an edge. Start it with # if it is a title, "
                f"or {ADD_HEADER}.",
            )
        skipped.append(row)
    body = rows[len(skipped) :]
    if skipped and len(skipped[-1].cells) == width > 1:
        return Layout(skipped[:-1], skipped[-1], body)
    return Layout(skipped, None, body)


def _heads_an_index(header: Row, rows: list[Row]) -> bool:
    """Whether the first column only numbers the rows, as pandas writes it."""
    if not _INDEX.fullmatch(column_name(header.cells[0])):
        return False
    if any(map(is_number, header.cells)) and header.cells[1:3] != ["0", "1"]:
        return False
    return _start_with_serial_numbers(rows)


def _start_with_serial_numbers(rows: list[Row]) -> bool:
    firsts = [row.cells[0] for row in rows]
    return all(cell.isdecimal() for cell in firsts) and len(set(firsts)) == len(firsts)


def _is_unlike(row: Row, rest: list[Row], width: int) -> bool:
    """Whether it has another width, or a word above a column of numbers."""
    if len(row.cells) != width:
        return True
    words = [column for column, cell in enumerate(row.cells[:3]) if not is_number(cell)]
    numbers = [column for column in words if all(is_number(other.cells[column]) for other in rest)]
    if any(_NOT_NODES.fullmatch(column_name(row.cells[column])) for column in numbers):
        return True
    # The hub of a star may be the only node with a name, but then it comes up in its own column.
    return bool(numbers) and (2 in numbers or all(is_number(other.cells[0]) for other in rest))
