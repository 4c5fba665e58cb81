"""Lists with a line for each node, and under it a line for each neighbour, perhaps with a weight.

    LGL          NetworkX's multiline adjacency list
    # ann        ann 2
    bob 3        bob {'weight': 3}, or bob 3
    cy 1         cy {'weight': 1}

Both can pass for an edge list, so we look for them in any text that shows no other format.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from math import inf
from typing import NamedTuple

from hetmoran_cli import limits
from hetmoran_cli.data.formats.attributed import Item, attributed_links
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.places import error_at, excerpt
from hetmoran_cli.data.tables.numbers import is_count, is_number
from hetmoran_cli.data.tables.printed import attributes_in
from hetmoran_cli.data.tables.table import OPENING_LINES
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import option
from hetmoran_cli.notices import warn

# With fewer nodes, an edge list of numbers may have all the right counts by chance.
SURE_NODES = 8

_LINE = re.compile(r".+")
_SEPARATOR = re.compile(r"[\s,;|]")
_NODE_AND_COUNT = re.compile(r"(.+?)[\s,;|]+(\d{1,9})")
_NEIGHBOUR = re.compile(r"(.+?)(?:[\s,;|]+(?:(\{.*\})|([-+]?\.?\d[-+.\deE]*)))?")
_AS_NETWORKX_WRITES = re.compile(
    r"(?:#.*\n)*+(?:[^\n{]+[ \t,;|]\d+\n)++.+[ \t,;|]\{(?:'.*)?\}$", re.MULTILINE
)


class _Neighbour(NamedTuple):
    line: int
    node: str
    value: str  # a weight, a dict of attributes, or nothing


class _Block(NamedTuple):
    line: int
    node: str
    neighbours: list[_Neighbour]


def read_lgl(name: str, text: str) -> Links:
    return _links(name, text, _lgl_blocks(name, _lines(text)))


def read_multiline(name: str, text: str, weight: str | None = None) -> Links:
    return _links(name, text, _counted_blocks(name, _lines(text)), weight)


def multiline_format(name: str, text: str) -> str | None:
    """The format that the text surely has. If it may as well be an edge list, that is a warning."""
    if _AS_NETWORKX_WRITES.match(text[:5000]):
        return "multiline"
    for format, title, judge in (
        ("lgl", "LGL", _is_lgl),
        ("multiline", "a multiline adjacency list", _is_multiline),
    ):
        with suppress(InputError):
            if verdict := judge(text):
                return format
            if verdict is None:
                choices = option(format=format) + ". If not, use " + option(format="edgelist")
                advice = "If it is, use " + choices + "."
                warn(f"it may be {title}, and was not read as that.", advice=advice, where=name)
    return None


def _is_lgl(text: str) -> bool | None:
    """None if it may be, since the lines that start with # may be comments."""
    blocks = list(_lgl_blocks("", islice(_lines(text), OPENING_LINES)))
    nodes = {block.node for block in blocks}
    listed = [(block.node, each) for block in blocks for each in block.neighbours]
    values = {each.value for _, each in listed}
    is_numbered = all(is_count(each.node) for _, each in listed)
    if not listed or not all(map(is_number, values - {""})) or is_numbered != all(map(is_count, nodes)):
        return False
    if any(_SEPARATOR.search(each.node) for _, each in listed):  # rows such as `a,b`, under a comment
        return False
    nodes_recur = any(each.node in nodes and each.node != node for node, each in listed)
    if values == {""} or (nodes_recur and not (is_numbered and all(map(is_count, values)))):
        return True
    return None if all(map(_is_simple, blocks)) else False


def _is_multiline(text: str) -> bool | None:
    """Of a list without dicts. None if it may be."""
    blocks: dict[str, _Block] = {}
    is_long = text.count("\n", 0, 2**20) > OPENING_LINES  # every edge list comes by here
    for block in _counted_blocks("", _lines(text), OPENING_LINES if is_long else inf):
        has_more_columns = _SEPARATOR.search(block.node + "".join(each.node for each in block.neighbours))
        if has_more_columns or block.node in blocks or not _is_simple(block):
            return False
        blocks[block.node] = block
    neighbours = {each.node for block in blocks.values() for each in block.neighbours}
    values = {each.value for block in blocks.values() for each in block.neighbours}
    if "" in values or "0" in values or neighbours.isdisjoint(blocks):
        return values == {""} and len(blocks) > 1
    all_numbers = all(map(is_count, neighbours | values))
    if neighbours <= blocks.keys() or is_long:
        return None if all_numbers and len(blocks) < SURE_NODES else True
    return False if all_numbers else None


def _is_simple(block: _Block) -> bool:
    """Whether it has no self-loop and no repeated neighbour."""
    return len({block.node, *(each.node for each in block.neighbours)}) > len(block.neighbours)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Lazily, since an edge list shows within a few lines that it is neither format."""
    number, counted_to = 1, 0
    for line in _LINE.finditer(text):
        number += line.start() - counted_to
        counted_to = line.end()
        if content := line[0].strip():
            yield number, content


def _lgl_blocks(name: str, lines: Iterable[tuple[int, str]]) -> Iterator[_Block]:
    block = None
    for number, line in lines:
        words = line.removeprefix("#").split()
        if line.startswith("#") and len(words) == 1:
            yield from [block] if block else []
            block = _Block(number, words[0], [])
        elif block and not line.startswith("#") and len(words) <= 2:
            block.neighbours.append(_Neighbour(number, words[0], "".join(words[1:])))
        else:
            advice = "Write '# node', and under it a line 'neighbour weight' for each edge."
            raise error_at(name, number, f"{excerpt(line)} is not a line of LGL.", advice)
    yield from [block] if block else []


def _counted_blocks(name: str, lines: Iterable[tuple[int, str]], last_line: float = inf) -> Iterator[_Block]:
    """Those that end within about `last_line` lines."""
    advice = "Write 'node count', and under it a line for each of that many neighbours."
    lines = (line for line in lines if not line[1].startswith("#"))
    for number, line in lines:
        if not (first := _NODE_AND_COUNT.fullmatch(line)):
            raise error_at(
                name, number, f"{excerpt(line)} is not a node and its count of neighbours.", advice
            )
        if number + (count := int(first[2])) > last_line:
            return
        neighbours = [_neighbour(*each) for each in islice(lines, count)]
        if len(neighbours) < count:
            cause = f"this line promises {count:,} neighbours, and {len(neighbours):,} follow."
            raise error_at(name, number, cause, advice)
        yield _Block(number, first[1], neighbours)


def _neighbour(number: int, line: str) -> _Neighbour:
    parts = _NEIGHBOUR.fullmatch(line)
    assert parts  # any line that is not empty matches
    return _Neighbour(number, parts[1], parts[2] or parts[3] or "")


def _links(name: str, text: str, blocks: Iterable[_Block], weight: str | None = None) -> Links:
    limits.require_memory(800 * text.count("\n") + 10 * len(text), f"Reading {name}", "Use a smaller file.")
    nodes: dict[str, None] = {}
    edges = []
    for block in blocks:
        nodes |= dict.fromkeys([block.node, *(each.node for each in block.neighbours)])
        edges += [
            Item(line, (block.node, node), _attributes(value)) for line, node, value in block.neighbours
        ]
    return attributed_links(name, [Item(0, (node,), {}) for node in nodes], edges, weight=weight)


def _attributes(value: str) -> dict[str, str]:
    if value.startswith("{"):
        return attributes_in(value)
    return {"weight": value} if value else {}
