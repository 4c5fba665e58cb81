"""What a header leaves open: which column holds the weights, and where the nodes are."""

from collections.abc import Iterator
from itertools import combinations

from hetmoran_cli.data.guess import features
from hetmoran_cli.data.guess import vocabulary as words
from hetmoran_cli.data.guess.candidate import POSSIBLE, Candidate
from hetmoran_cli.data.guess.features import are_placeholders, are_serial_numbers, loops, overlap
from hetmoran_cli.data.places import excerpt
from hetmoran_cli.data.read_options import ReadOptions, roles_at
from hetmoran_cli.data.tables.edge_list import EdgeLayout
from hetmoran_cli.data.tables.numbers import is_number
from hetmoran_cli.data.tables.table import OPENING_LINES, Row, Table, column_name
from hetmoran_cli.messages import joined, option

_WIDEST = 8  # columns among which we look for the nodes, since each pair of them is compared
_MOST_LOOPS = 0.2  # of the rows; columns that agree more often are the sexes or classes of the two nodes


def column_roles(layout: EdgeLayout, unweighted: bool) -> tuple[str, ...]:
    """What the user says, and then what the header shows."""
    ends, weight, time = (layout.tail, layout.head), layout.column("weight"), layout.column("time")
    if layout.header and layout.weight is not None:
        if layout.weight in (*ends, time) or weight not in (None, layout.weight):
            name = excerpt(layout.header.cells[layout.weight])
            clash = (
                "it holds nodes or times" if weight is None else option("columns") + " gives it another role"
            )
            advice = "Name another, or say what each column holds with " + option("columns") + " alone."
            raise layout.body.error(
                layout.header, f"{name} cannot hold the weights, as " + clash + ".", advice
            )
        if layout.roles and weight is None:
            return roles_at(*ends, layout.weight, time)
    if layout.roles:
        return layout.roles
    clocks = (at for at, name in enumerate(layout.names) if at not in ends and words.CLOCK.fullmatch(name))
    return roles_at(*ends, _weight_column(layout, unweighted), next(clocks, None))


def _weight_column(layout: EdgeLayout, unweighted: bool) -> int | None:
    body, header, ends = layout.body, layout.header, (layout.tail, layout.head)
    third = max(ends) + 1
    if not (header and layout.names):
        return third if max(body.widths) > third else None
    _require_node_columns(layout, header)
    if are_placeholders(header.cells[layout.tail :]) and layout.width == third + 1:
        return third if _is_numeric(body, third) else None
    names = ["" if column in ends else name for column, name in enumerate(layout.names)]
    if len(doubtful := words.named_weights(names)) == 1:
        return doubtful[0]
    doubtful = doubtful or _unknown_numbers(body, names)
    if unweighted or not doubtful:
        return None
    if len(doubtful) > 1:
        numeric = ", ".join(excerpt(header.cells[column]) for column in doubtful)
        cause = f"any of the columns {numeric} may hold the weights."
        choices = joined((_naming(header, *ends, column) for column in doubtful), " or ")
        advice: str = "Say which, with " + choices + ". To ignore them, use " + _saying(*ends)
        raise body.error(header, cause, advice + ".")
    column = doubtful[0]
    advice = "If it does, use " + _naming(header, *ends, column)
    advice += ". If it holds times, use " + _saying(*ends, time=column)
    if column == layout.head + 1 and not words.named_ends(header.cells):
        advice += ". If it holds nodes, use " + _saying(layout.head, column)
    cause = f"the column {excerpt(header.cells[column])} may or may not hold the weights."
    raise body.error(header, cause, advice + ". To ignore it, use " + _saying(*ends) + ".")


def _require_node_columns(layout: EdgeLayout, header: Row) -> None:
    body, third = layout.body, column_name(header.cell(2))
    for cell in (header.cell(layout.tail), header.cell(layout.head)):
        if words.NOT_NODES.fullmatch(column_name(cell)):
            cause = f"the column {excerpt(cell)} cannot hold nodes."
            raise body.error(header, cause, "Name two columns 'source' and 'target'.")
    # `id,user,friend` and `id,parent,length` look alike, but have their nodes in different columns.
    known = layout.tail or words.named_ends(header.cells) or are_placeholders(header.cells)
    third_is_known = words.named_weights([third]) or words.NOT_WEIGHTS.fullmatch(third)
    if not (known or third_is_known) and are_serial_numbers(body.cells(0)):
        cause = f"the column {excerpt(header.cells[0])} may hold nodes, or only number the rows."
        choices = (_saying(at, at + 1, at + 2 if _is_numeric(body, at + 2) else None) for at in (1, 0))
        raise body.error(header, cause, "Say which, as in " + joined(choices, " or ") + ".")


def _unknown_numbers(body: Table, names: list[str]) -> list[int]:
    """The numeric columns whose names do not rule out weights."""
    return [
        column
        for column, name in enumerate(names)
        if not (words.NOT_WEIGHTS.fullmatch(name) or words.TIME.fullmatch(name)) and _is_numeric(body, column)
    ]


def _is_numeric(body: Table, column: int) -> bool:
    """Whether numbers are no fewer than words, which may stand for missing values."""
    numbers = [is_number(cell) for row in body.rows[:OPENING_LINES] if (cell := row.cell(column))]
    return any(numbers) and numbers.count(True) >= numbers.count(False)


def _naming(header: Row, tail: int, head: int, weight: int) -> str:
    name = header.cells[weight]
    return option(weight=name) if header.cells.count(name) == 1 else _saying(tail, head, weight)


def _saying(tail: int, head: int, weight: int | None = None, time: int | None = None) -> str:
    return option(columns=roles_at(tail, head, weight, time))


def other_ends(layout: EdgeLayout) -> Iterator[Candidate]:
    """In `site,who,whom`, the nodes are in the two columns that have the most in common."""
    header = layout.header.cells if layout.header else []
    is_known = layout.roles or layout.tail or words.named_ends(header) or are_placeholders(header)
    if is_known or not layout.names:
        return
    cells = [layout.body.cells(column) for column in range(min(layout.width, _WIDEST))]
    time, weights = words.named_time(layout.names), words.named_weights(layout.names)
    if overlap(layout.body.cells(0), layout.body.cells(1)):  # `v,w` are nodes
        weights = [column for column in weights if column > 1]
    overlaps = {
        (tail, head): overlap(cells[tail], cells[head])
        for tail, head in combinations(sorted({*range(len(cells))} - {time, *weights}), 2)
        if (tail, head) == (0, 1) or loops(cells[tail], cells[head]) <= _MOST_LOOPS * len(cells[tail])
    }
    if not (ends := max(overlaps, key=overlaps.__getitem__, default=None)):
        return
    best, ours = overlaps[ends], overlaps.get((0, 1))
    if ours is None or (features.is_clearly_more(best, ours) and (not ours or features.is_much(best))):
        roles = roles_at(*ends, weights[0] if len(weights) == 1 else None, time)
        yield Candidate(POSSIBLE, nodes_under(header, *ends), ReadOptions(columns=roles))


def other_weights(layout: EdgeLayout) -> Iterator[Candidate]:
    """A name may mislead: `body_weight` need not weigh the links, and `times_met` is no time."""
    if layout.roles or not (layout.header and layout.names):
        return
    body, header, ends = layout.body, layout.header.cells, (layout.tail, layout.head)
    names = ["" if column in ends else name for column, name in enumerate(layout.names)]
    if not (taken := words.named_weights(names)):
        others = [at for at, cell in enumerate(header) if names[at] and words.UNSURE_OTHER.fullmatch(cell)]
    elif len(taken) == 1 and words.UNSURE_WEIGHT.fullmatch(names[taken[0]]):
        others = [column for column in _unknown_numbers(body, names) if column not in taken]
    else:
        return
    for column in others:
        if _is_numeric(body, column) and len({*body.cells(column)}) > 1:
            statement = f"the weights are under {excerpt(header[column])}"
            yield Candidate(POSSIBLE, statement, ReadOptions(columns=roles_at(*ends, column)))


def nodes_under(header: list[str], tail: int, head: int) -> str:
    return f"the nodes are under {excerpt(header[tail])} and {excerpt(header[head])}"
