"""Where the edges of an edge list start, below any titles and header, and which columns hold the nodes."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import filterfalse

from hetmoran_cli.data.guess import vocabulary
from hetmoran_cli.data.guess.attributes import no_such_weight
from hetmoran_cli.data.guess.features import are_placeholders, are_serial_numbers, overlap
from hetmoran_cli.data.guess.vocabulary import CLOCK, INDEX, NOT_NODES, TIME
from hetmoran_cli.data.links import numbered
from hetmoran_cli.data.places import excerpt
from hetmoran_cli.data.read_options import ROLES, ReadOptions, are_roles, roles_at
from hetmoran_cli.data.tables.cells import SPACE
from hetmoran_cli.data.tables.edge_list import EdgeLayout
from hetmoran_cli.data.tables.numbers import is_number
from hetmoran_cli.data.tables.table import Row, Table, column_name
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import nearest, option

PREAMBLE_ROWS = 30  # how far down a header may be; further down, its words are more likely nodes


def find_layout(table: Table, options: ReadOptions) -> EdgeLayout:
    layout = _with_weight(_below_header(table, options), options.weight)
    return _without_lone_nodes(layout if options.columns else with_time_first(layout))


def _below_header(table: Table, options: ReadOptions) -> EdgeLayout:
    if options.columns and not are_roles(options.columns):
        return _by_names(table, options)
    if table.header:
        layout = EdgeLayout(table, table.header, [], *vocabulary.named_ends(table.header.cells) or (0, 1))
    elif options.header is False:
        layout = EdgeLayout(table)
    else:
        has_header = options.header or _names_weight(table.rows[0], options.weight or "")
        layout = _by_known_header(table) or (_by_first_row if has_header else _by_contrast)(table)
    if not (roles := options.columns):
        return _with_row_names(layout)
    if options.header is None and layout.header is None and len(layout.body) > 1 and "weight" in roles:
        first, second = layout.body.rows[:2]
        weight = roles.index("weight")
        if is_number(second.cell(weight)) and first.cell(weight) and not any(map(is_number, first.cells)):
            layout = layout._replace(header=first, body=layout.body.below(1))
    return layout.with_roles(roles)


def _names_weight(row: Row, name: str) -> bool:
    """A name such as 2020 could be the weight of an edge, so then the row must name the nodes too."""
    return bool(_columns_called(row, name) and (vocabulary.named_ends(row.cells) or not is_number(name)))


def _with_weight(layout: EdgeLayout, name: str | None) -> EdgeLayout:
    header, body = layout.header, layout.body
    if name is None or not (header and layout.names):
        return layout
    found = _columns_called(header, name)
    if not found and len(header.cells) > 2:
        raise no_such_weight(body.name, "column", name, list(filter(None, header.cells)))
    if found and (found[1:] or len(header.cells) < body.width):
        advice = "In place of " + option("weight") + ", say what each column holds with " + option("columns")
        raise body.error(header, f"the header does not show which column is {excerpt(name)}.", advice + ".")
    return layout._replace(weight=found[0]) if found else layout


def _without_lone_nodes(layout: EdgeLayout) -> EdgeLayout:
    """`yew,` lists a node and no link. `,yew` does only under a header, since a matrix may start so."""
    body, is_named = layout.body, bool(layout.names or layout.roles)
    if body.separator == SPACE or not body.is_text:
        return layout

    def is_lone(row: Row) -> bool:
        if row.cell(layout.tail):
            return not (row.cell(layout.head) or row.is_uncut)
        return is_named and bool(row.cell(layout.head))

    if not (lone := list(filter(is_lone, body.rows))):
        return layout
    return layout._replace(body=replace(body, rows=list(filterfalse(is_lone, body.rows))), lone=lone)


def with_time_first(layout: EdgeLayout) -> EdgeLayout:
    """`time,a,b` has its nodes after the time, whatever they are called."""
    names, body = layout.names, layout.body
    if len(names) != 3 or layout.tail or vocabulary.named_time(names) != 0 or "weight" in names[2]:
        return layout
    # A `step` or a `session` may be a node itself, so the other two columns must show that they hold nodes.
    shared = overlap(body.cells(1), body.cells(2))
    rival = vocabulary.named_weights(names) or TIME.fullmatch(names[1]) or not shared
    return layout if rival and not CLOCK.fullmatch(names[0]) else layout.with_roles(roles_at(1, 2, time=0))


def _by_names(table: Table, options: ReadOptions) -> EdgeLayout:
    """The user gives the names of the source, the target and perhaps the weight, and of a time anywhere."""
    words = options.columns or ()
    if not table.header and options.header is False:
        options.require_roles()
    headers = [(0, table.header)] if table.header else _possible_headers(table)
    start, header = max(headers, key=lambda found: sum(_column(found[1], word) is not None for word in words))
    layout = EdgeLayout(table, header) if table.header else _with_row_names(_below(table, start, header))
    found = {word: _column(layout.header or header, word) for word in words}
    if missing := [word for word in words if found[word] is None]:
        word = min(missing, key=ROLES.__contains__)  # it may be a misspelt role
        choices = f"Use its names, or say what each column holds: {', '.join(ROLES)}."
        advice = f"{choices} {nearest(word, [*header.cells, *ROLES])}"
        cause = f"no header in {table.name} has the column {excerpt(word)}."
        raise InputError(cause, "columns", advice=advice)
    time = vocabulary.named_time(list(map(column_name, words))) if len(words) > 2 else None
    columns = [column for column in found.values() if column is not None]
    clock = None if time is None else columns.pop(time)
    if len(columns) > 3 or len({*found.values()}) < len(words):
        raise InputError("name two columns of nodes, and at most one of weights and one of times.", "columns")
    return layout.with_roles(roles_at(columns[0], columns[1], next(iter(columns[2:]), None), clock))


def _column(header: Row, word: str) -> int | None:
    """A number would match an edge."""
    return None if is_number(word) else next(iter(_columns_called(header, word)), None)


def _columns_called(header: Row, word: str) -> list[int]:
    """As it is spelt, or else in any case."""
    for cells, wanted in ((header.cells, word), (list(map(column_name, header.cells)), column_name(word))):
        if wanted and wanted in cells:
            return [column for column, cell in enumerate(cells) if cell == wanted]
    return []


def _with_row_names(layout: EdgeLayout) -> EdgeLayout:
    """R names its rows and leaves that column out of the header."""
    header, body = layout.header or next(reversed(layout.titles), None), layout.body
    if not header or len(header.cells) < 2 or body.widths != {len(header.cells) + 1}:
        return layout
    quoted = all(row.starts_quoted for row in (header, *body.rows)) and are_serial_numbers(body.cells(0))
    counts = layout.names and body.cells(0) == numbered(len(body.rows), 1)
    # `1 2 5` and `2 3 5` count too, but may be a weighted path.
    unlike_a_path = are_placeholders(header.cells) or not all(map(is_number, body.cells(2)))
    if not (quoted or (counts and unlike_a_path)):
        return layout
    titles = [title for title in layout.titles if title is not header]
    return EdgeLayout(body, Row(header.line, ["", *header.cells]), titles, layout.tail + 1, layout.head + 1)


def _by_known_header(table: Table) -> EdgeLayout | None:
    """A row that calls two columns `source` and `target`, or the like."""
    headers = _possible_headers(table)
    named = [(start, row, ends) for start, row in headers if (ends := vocabulary.named_ends(row.cells))]
    # A title may say "from" and "to" as well, but is unlikely to be as wide as the edges.
    for start, header, ends in sorted(named, key=lambda found: len(found[1].cells) != table.width):
        if max(ends) >= table.width:
            continue
        if table.bulk and any(table.bulk.has(header.cells[end], column) for end in ends for column in ends):
            return _by_known_header(table.without_bulk())
        layout = _below(table, start, header)._replace(tail=ends[0], head=ends[1])
        labels = _labels(layout.body.rows, *ends) - {""}
        # Nodes may be called u and v. Then they come up again, or edges come before them.
        if start and (_labels([header], *ends) & labels or any(map(is_number, header.cells))):
            continue
        wide = [title for title in layout.titles if len(title.cells) == table.width]
        if len(wide) < 2 and not any(_labels([title], *ends) <= labels for title in layout.titles):
            return layout
    return None


def _possible_headers(table: Table) -> list[tuple[int, Row]]:
    """Each with the place of the row below it."""
    comment = table.commented_header()
    fits = comment and len(comment.cells) == len(table.rows[0].cells)
    return [*enumerate(table.rows[:PREAMBLE_ROWS], 1), *([(0, comment)] if comment and fits else [])]


def _below(table: Table, start: int, header: Row) -> EdgeLayout:
    body = [row for row in table.rows[start:] if row.cells != header.cells]  # joined files repeat it
    return EdgeLayout(replace(table, rows=body), header, table.rows[: max(start - 1, 0)])


def _by_first_row(table: Table) -> EdgeLayout:
    """The user says that there is a header. Only narrower lines of words can be titles above it."""
    rows = table.rows
    headers = (len(row.cells) >= max(table.width - 1, 2) or is_number(row.cells[0]) for row in rows)
    start = next((start for start, is_header in enumerate(headers) if is_header), 0)
    if start + 1 < len(rows) and len(rows[start].cells) < table.width and not is_number(rows[start].cells[0]):
        start += not any(map(is_number, rows[start + 1].cells))
    header, body = rows[start], table.below(start + 1)
    tail = int(len(header.cells) > 2 and (not header.cells[0] or _heads_an_index(header, body)))
    return EdgeLayout(body, header, rows[:start], tail, tail + 1)


def _by_contrast(table: Table) -> EdgeLayout:
    """Take off leading rows that name no node and are shaped unlike the rest."""
    rows, width = table.rows, table.width
    skipped: list[Row] = []
    for start, row in enumerate(rows[: min(PREAMBLE_ROWS, len(rows) - 1)]):
        body = table.below(start + 1)
        if len(row.cells) == width > 2 and _heads_an_index(row, body):
            return EdgeLayout(body, row, skipped, 1, 2)
        if not row.cell(0) or (is_number(row.cell(0)) and is_number(row.cell(1))):
            break
        rest, labels = [other for other in body.rows if len(other.cells) == width], _labels(body.rows)
        known = [cell in labels for cell in row.cells[:2]]
        if all(known) or len(rest) < (1 if len(row.cells) in (1, width) else 2):
            break
        if not _is_unlike(row, rest, width):
            # Unless it is a title that happens to be as wide as the header below it.
            if any(known) or len(rest) < 2 or not _is_unlike(rest[0], rest[1:], width):
                break
        elif any(known):
            if len(row.cells) != width or not all(map(is_number, labels)):
                break  # an edge with a flaw, which is reported as such
            advice = "Use " + option(header=True) + " if it is a title, or " + option(header=False)
            cause = f"{table.shown(row)} may be a title or an edge."
            raise table.error(row, cause, advice + " if it is an edge.")
        skipped.append(row)
    if skipped and len(skipped[-1].cells) == width > 1:
        return EdgeLayout(table.below(len(skipped)), skipped[-1], skipped[:-1])
    return EdgeLayout(table.below(len(skipped)), None, skipped)


def _labels(rows: Sequence[Row], tail: int = 0, head: int = 1) -> set[str]:
    return {row.cell(end) for row in rows for end in (tail, head)}


def _heads_an_index(header: Row, body: Table) -> bool:
    """Whether the first column only numbers the rows, as pandas writes it."""
    corner, *others = header.cells
    fits = bool(INDEX.fullmatch(column_name(corner)))
    if any(map(is_number, header.cells)):
        fits = not is_number(corner) and are_placeholders(others[:2] if fits else others)
    return fits and are_serial_numbers(body.cells(0))


def _is_unlike(row: Row, rest: list[Row], width: int) -> bool:
    """Whether it has another width, or a word above a column of numbers."""
    if len(row.cells) != width:
        return True
    words = [column for column, cell in enumerate(row.cells[:3]) if not is_number(cell)]
    numbers = [column for column in words if all(is_number(other.cells[column]) for other in rest)]
    if any(column == 2 or NOT_NODES.fullmatch(column_name(row.cells[column])) for column in numbers):
        return True
    # The hub of a star may be the only node with a name, but then it comes up in its own column.
    return bool(numbers) and all(is_number(other.cells[0]) for other in rest)
