"""Rows that would pass for edges, and may mean something else that we cannot read."""

import re
from unicodedata import normalize

import numpy as np

from hetmoran_cli.data.guess.columns import column_roles
from hetmoran_cli.data.guess.vocabulary import names_sources
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.places import error_at, excerpt
from hetmoran_cli.data.read_options import ReadOptions, roles_at
from hetmoran_cli.data.tables.cells import SPACE
from hetmoran_cli.data.tables.edge_list import EdgeLayout, read_edges
from hetmoran_cli.data.tables.matrix import MISSING, is_blank
from hetmoran_cli.data.tables.numbers import is_number
from hetmoran_cli.messages import Message, option

EDGE_NUMBERS = 4  # two nodes, a weight and a time; a row with more is likelier part of a matrix

_ZERO = re.compile(r"0(?:[.,]0*)?(?:e\+0+)?")
_WHOLE_WITH_POINT = re.compile(r"(\d+)\.0+")
_ARROW = re.compile(r"<?[-=]+>?|[→↔–—,;:|]")
_PLAIN, _WEIGHTED = option(columns=roles_at(0, 1)), option(columns=roles_at(0, 1, 2))


def checked_edges(layout: EdgeLayout, options: ReadOptions, unweighted: bool) -> Links:
    body, is_unnamed = layout.body, not (layout.names or layout.roles)
    if not body.rows and layout.lone:
        raise error_at(body.name, None, "no row names two nodes.", "Give each edge a row with both its ends.")
    if not body.rows:
        raise body.error(layout.header or layout.titles[-1], "there are no edges below the header.")
    if len(layout.roles) > max(body.widths) + ("decimals" in layout.roles):
        cause = f" names {len(layout.roles)} columns, and the rows have {max(body.widths)}."
        raise body.error(body.rows[0], option("columns") + cause)
    doubts = []
    if body.is_text:
        _require_even_rows(layout, unweighted)
        doubts = _split_names(layout, unweighted) if is_unnamed else []
    elif body.width < 2 or (body.width > 3 and not (body.header or layout.roles)):
        cause = f"a {len(body)} × {body.width} table is neither a square matrix nor a row for each edge."
        advice = "Transpose it, or say what each column holds with " + option("columns") + "."
        raise error_at(body.name, None, cause, advice)
    settled = layout.with_roles(column_roles(layout, unweighted))
    _refuse_lost_partners(settled)
    links = read_edges(settled, unweighted)
    links.doubts += doubts
    links.heeded |= {"columns"} if layout.weight is None else {"columns", "weight"}
    if links.are_contacts and layout.header and not layout.roles:
        links.may_be_arcs = "weight" in settled.roles or bool(names_sources(layout.header.cell(layout.tail)))
    links.may_repeat_by_mistake = not layout.roles
    if options.columns == layout.roles:
        _doubt_positions(layout, links)
    if not "".join(links.labels).isdecimal():
        _doubt_twins(links)
        _doubt_missing_partners(links)
        if body.is_text:
            _refuse_odd_labels(layout, links)
    _refuse_hidden_edges(layout, links)
    if is_unnamed and (numbers := sum(map(is_number, body.rows[0].cells))) > EDGE_NUMBERS:
        cause = f"it has {numbers} unnamed columns of numbers, and is no square matrix. It was read as edges."
        links.doubt(cause, "Say what the columns hold, as in " + _WEIGHTED + ".")
    elif is_unnamed and layout.tail == 0 and body.width > 2 and any(map(_ZERO.fullmatch, {*body.cells(2)})):
        advice = "Confirm that with " + _WEIGHTED + ". If it holds keys or classes, use " + _PLAIN + "."
        links.doubt("the third column was read as weights, and edges of weight 0 dropped.", advice)
    return links


def _require_even_rows(layout: EdgeLayout, unweighted: bool) -> None:
    """A row of another width has lost a cell or split one, so its columns cannot be trusted."""
    body, width = layout.body, layout.width
    for row in body.rows:
        if not (row.cell(layout.tail) and row.cell(layout.head)):
            advice = "Separate them as on the other lines, or start the line with # to skip it."
            raise body.error(row, f"{body.shown(row)} does not name two nodes.", advice)
    may_end_empty = (layout.names or layout.roles) and body.separator != SPACE
    widths = {other for other in body.widths if other > width or (other < width and not may_end_empty)}
    if not widths:
        return
    # Two widths are rows with and without a weight. More are a list of neighbours.
    shared = min(*widths, width)
    surplus = (cell for row in body.rows for cell in row.cells[shared:])
    lack_weights = len(widths) == 1 and all(map(is_number, surplus))
    if lack_weights and (unweighted or 0 < len(layout.roles) <= shared):
        return
    odd = next(row for row in body.rows if len(row.cells) in widths)
    model = layout.header if layout.header and layout.names else body.rows[0]
    cause = f"{body.shown(odd)} has {len(odd.cells)} columns, but line {model.line} has {width}."
    advice = "Give each row one edge and the same columns, and quote any cell that contains the separator."
    if lack_weights:
        advice += " If only weights are missing, add them or use " + option(unweighted=True) + "."
    raise body.error(odd, cause, advice)


def _refuse_lost_partners(layout: EdgeLayout) -> None:
    """A row with a weight was meant as a link."""
    body, weight = layout.body, layout.column("weight")
    for row in layout.lone:
        if weight is not None and not is_blank(row.cell(weight)):
            advice = "Fill in the other node. To list a node without a link, leave the weight blank too."
            raise body.error(row, f"{body.shown(row)} does not name two nodes.", advice)


def _doubt_missing_partners(links: Links) -> None:
    """R writes NA for a blank partner, which as a node would join all those that have none."""
    for label in sorted(MISSING.intersection(links.labels)):
        node = links.labels.index(label)
        has_weight = (
            links.weights is not None and str(links.weights[np.argmax(links.heads == node)]) not in MISSING
        )
        if node in links.heads and not (node in links.tails or has_weight):
            advice = "If it stands for no partner, leave those cells blank. If not, rename it."
            links.doubt(f"{label!r} was read as a node.", advice)


def _split_names(layout: EdgeLayout, unweighted: bool) -> list[Message]:
    """In `Ann Lee Bob Ray`, the third word is no weight, and ignoring it would join Ann to Lee."""
    body = layout.body
    if body.separator != SPACE or body.width < 4:
        return []
    words = {cell for cell in body.cells(2) if not is_number(cell)}
    if not (row := next((row for row in body.rows if row.cells[0] in words), None)):
        return []
    advice = "Put double quotes around those. If the first two words are the nodes, use " + _PLAIN + "."
    doubt = body.error(row, f"{body.shown(row)} may hold names with spaces.", advice)
    if not unweighted:
        raise doubt
    return [doubt.message]


def _refuse_odd_labels(layout: EdgeLayout, links: Links) -> None:
    body, labels = layout.body, set(links.labels)
    comments = [line for line, text in body.comments.items() if text[1:2].isalnum()]
    for label in links.labels:
        if label.isalnum():
            continue
        if _ARROW.fullmatch(label):
            cause, advice = "stands where a node should.", "Write each edge as two nodes and a weight."
        elif (whole := _WHOLE_WITH_POINT.fullmatch(label)) and whole[1] in labels:
            cause, advice = f"and {whole[1]!r} may be one node or two.", "Spell each node one way."
        elif comments and label.startswith(("#", "%")):
            cause = f"starts like a comment, so line {min(comments)} may be an edge."
            advice = "Quote such names, and put a space after the mark of a comment."
        else:
            continue
        rows = (row for row in body.without_bulk().rows if label in map(row.cell, (layout.tail, layout.head)))
        raise body.error(next(rows), f"{'the node ' * (label[0] in '#%')}{label!r} {cause}", advice)


def _doubt_twins(links: Links) -> None:
    """`Ann` and `ann ` are two nodes, as typed. Single letters may well differ only in case."""
    folded = normalize("NFKC", "\0".join(links.labels)).casefold().split("\0")
    if len({label.strip(" .,;:") for label in folded}) == len(folded):
        return
    spellings: dict[str, str] = {}
    for label, plain in zip(links.labels, folded, strict=False):
        if (twin := spellings.setdefault(plain.strip(" .,;:"), label)) != label and len(twin + label) > 2:
            links.notes.append(f"{excerpt(twin)} and {excerpt(label)} are different nodes")
            links.doubt(f"{links.notes[-1]}.", "If they are one, spell it one way. If not, rename one.")
            return


def _doubt_positions(layout: EdgeLayout, links: Links) -> None:
    """`source,target,weight` are roles from the left, even if the header has these names elsewhere."""
    roles, names = layout.roles, layout.names
    if not {*roles} <= {*names}:
        return
    by_name = tuple(name if name in roles else "skip" for name in names[: max(map(names.index, roles)) + 1])
    swap = {"source": "target", "target": "source"}  # which reverses the arcs, by either reading
    if roles not in (by_name, tuple(swap.get(role, role) for role in by_name)):
        cause = " was read from the left, though the header has these names elsewhere."
        advice = "To go by the header, use " + option(columns=by_name) + ". If not, rename its columns."
        links.doubt(option(columns=roles) + cause, advice)


def _refuse_hidden_edges(layout: EdgeLayout, links: Links) -> None:
    """A spreadsheet saves the node `#x` without quotes. `#a,b` is a disabled edge only if `a` is known."""
    body, first = layout.body, layout.header or layout.body.rows[0]
    comments = {at: text for at, text in body.comments.items() if at >= first.line and text[1:2].isalpha()}
    labels = set(links.labels) if comments and not layout.tail else set()
    for line, text in comments.items():
        cells = [cell.strip() for cell in text[1:].split(body.separator)]
        if layout.head < len(cells) == body.width and cells[0] not in labels and cells[layout.head] in labels:
            advice = "Quote the first name, or put a space after the mark."
            raise error_at(body.name, line, f"{excerpt(text)} may be a comment or an edge.", advice)
