"""Lines and tables of text, laid out for a terminal or a notebook."""

import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from typing import NamedTuple, TypeAlias

from rich.cells import cell_len


class Line(NamedTuple):
    """`style` is Rich's. Only a line of advice names options, and it names no node."""

    text: str
    style: str | None = None
    is_advice: bool = False


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


Passage: TypeAlias = Line | Table


def plain(text: str) -> str:
    """Control characters in a label must not reach the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda found: repr(found[0])[1:-1], text)


def as_lines(passages: Iterable[Passage]) -> Iterator[Line]:
    for passage in passages:
        if isinstance(passage, Line):
            yield passage._replace(text=plain(passage.text))
        else:
            header, *rows = _aligned(passage)
            yield from (Line(header, "bold"), Line("\n".join(rows)))


def as_html(passages: Iterable[Passage]) -> str:
    return "\n".join(map(_html, passages))


def _aligned(table: Table) -> Iterator[str]:
    """Columns are never cut short, whatever the width of the terminal."""
    cells = [[plain(cell) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        yield "  ".join(padded).rstrip()


def _html(passage: Passage) -> str:
    def tagged(tag: str, *texts: str) -> str:
        return "".join(f"<{tag}>{text}</{tag}>" for text in texts)

    if isinstance(passage, Line):
        text = escape(passage.text)
        return tagged("div", tagged("b", text) if passage.style == "bold" else text)
    rows = (tagged("td", *map(escape, row)) for row in passage.rows)
    return tagged("table", tagged("tr", tagged("th", *map(escape, passage.header)), *rows))
