"""Which node each row and column of a labelled matrix stands for, in a file or a DataFrame."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import filterfalse

import numpy as np

from hetmoran_cli.data.guess.features import are_placeholders, without_prefix
from hetmoran_cli.data.guess.matrix_totals import without_totals
from hetmoran_cli.data.guess.vocabulary import has_sources_on_top
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.places import error_at, excerpt
from hetmoran_cli.data.tables.numbers import is_number
from hetmoran_cli.data.tables.table import column_name
from hetmoran_cli.messages import option

_ROWS_A_COLUMN = 20  # a longer table is a list, and no cross-tabulation
_ROW_NUMBERS = ("id", "index", "edge", "row")


def is_long(rows: int, columns: int) -> bool:
    return rows > _ROWS_A_COLUMN * columns


def are_related(left: list[str], top: list[str]) -> bool:
    """Whether each node can have both a row and a column."""
    return _one_side_counts(left, top) or {*left} == {*_spelt_like(left, top)}


def is_crosstab(left: list[str], top: list[str], corner: str, rows: Sequence[Sequence[object]]) -> bool:
    """Whether a table of numbers has nodes on both sides, if not all on each. Its blanks must be falsy."""
    shared = {*left} & {*_spelt_like(left, top)}
    if not shared or any(len({*side} - {""}) < max(2, len(side)) for side in (left, top)):
        return False
    numbers_edges = len(top) <= 3 and column_name(corner) in _ROW_NUMBERS
    unnamed = are_placeholders(top) and (top[0] != "1" or numbers_edges)
    has_blanks = corner and len(top) > 2 and not unnamed and not all(map(all, rows))
    if has_blanks or not all(map(is_number, shared)):
        return True
    # pandas and R number the rows and columns of an edge list too, but its rows are seldom loops or weigh 0.
    return sum(row[0] == row[1] or not all(row[2:3]) for row in rows) > len(rows) / 2


def between_labels(entries: Links, left: list[str], top: list[str], corner: str) -> Links:
    """From links whose tails count the rows and whose heads count the columns."""
    entries, left, top = without_totals(entries, left, top)
    entries.corner_to_transpose = corner if has_sources_on_top(corner) else ""
    columns = _spelt_like(left, top)
    node = {label: node for node, label in enumerate(dict.fromkeys(left + columns))}
    heads = np.array([node[label] for label in columns], dtype=np.int64)[entries.heads]
    by_label = replace(entries, labels=list(node), heads=heads)
    if columns == left:
        return by_label
    by_position = replace(entries, labels=max(left, top, key=_how_deliberate))
    counting, square = _one_side_counts(left, top), len(left) == len(top)
    simple = square and by_position.are_mutual() and not by_label.are_mutual()  # hardly ever by chance
    if len(node) == len(left) == len(top):
        return by_position if counting and simple else by_label
    overlap = len(node) < len(left) + len(top)
    if counting and (simple or not overlap or top[0].startswith(("V", "Column"))):
        return by_position
    lone = [
        f"the row {excerpt(label)} has no column" for label in filterfalse({*columns}.__contains__, left)
    ][:1]
    lone += [f"the column {excerpt(label)} has no row" for label in list(node)[len(left) :][:1]]
    cause = f"the rows and the columns have different labels: {', and '.join(lone)}."
    mend = "each node a row and a column with its name."
    # Rows 0 to 4 beside columns 1 to 5 may be a cross-tabulation, or five nodes counted in two ways.
    if simple or not overlap or (counting and (by_label.has_loops() or not by_position.has_loops())):
        raise error_at(entries.name, None, cause, f"Give {mend}")
    advice = "If each link is entered one way only, use " + option(directed=False)
    by_label.doubt(f"{cause} They were matched by label.", advice + f". To confirm, give {mend}")
    return by_label


def _how_deliberate(labels: list[str]) -> int:
    """Names beat a count from 1, which beats what pandas and R make up."""
    return 2 if not are_placeholders(labels) else int(labels[0] == "1")


def _one_side_counts(left: list[str], top: list[str]) -> bool:
    return len(left) == len(top) and (are_placeholders(left) or are_placeholders(top))


def _spelt_like(left: list[str], top: list[str]) -> list[str]:
    """The columns' labels as the rows spell them. R turns the name `7 a` into `X7.a` on top."""
    rows = set(left)
    if rows.issuperset(top):
        return top
    # Names that differ only in what R replaces can be told apart by their order alone.
    if len(left) == len(top) and all(
        above == beside or (above not in rows and column_name(above) in _as_r_spells(beside))
        for above, beside in zip(top, left, strict=True)
    ):
        return left
    plain = {spelling: label for label in left for spelling in _as_r_spells(label)}
    spelt = [label if label in rows else plain.get(column_name(label), label) for label in top]
    if all(map(str.isdecimal, left)) and rows.isdisjoint(top):
        counts = [without_prefix(label) for label in top]
        spelt = counts if all(map(str.isdecimal, counts)) else spelt
    # Numbers such as -1 and 1, or 1.5 and 15, differ in nothing but their punctuation.
    spelt = [old if is_number(old) else new for old, new in zip(top, spelt, strict=True)]
    return spelt if len(set(spelt)) == len(top) else top


def _as_r_spells(label: str) -> tuple[str, str]:
    return column_name(label), f"x{column_name(label)}"
