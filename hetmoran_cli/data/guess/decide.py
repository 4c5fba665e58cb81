"""The one place that weighs the rules, and then takes a layout, warns or refuses.

A rule is a function that yields a `Candidate` if a table may be other than a plain edge list.
To add one, write it beside its kin, and list it below by what it looks at: a `Table`, the `EdgeLayout` that
header.py found, or the `Opening` of unnamed columns. Of equally strong candidates, the first wins.
"""

from collections.abc import Iterator
from contextlib import suppress

from hetmoran_cli.data.guess import columns, first_line, matrices, neighbour_lists, times, unnamed_columns
from hetmoran_cli.data.guess.candidate import LIKELY, POSSIBLE, Candidate, offers
from hetmoran_cli.data.guess.edge_checks import checked_edges
from hetmoran_cli.data.guess.features import Opening
from hetmoran_cli.data.guess.header import find_layout
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.merging import Merger
from hetmoran_cli.data.read_options import ReadOptions, roles_at
from hetmoran_cli.data.tables.neighbour_lists import read_adjlist, read_metis
from hetmoran_cli.data.tables.table import OPENING_LINES, Table
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import joined

_TABLE_RULES = (
    neighbour_lists.metis,
    neighbour_lists.adjlist,
    matrices.matrix,
    neighbour_lists.neighbours,
    first_line.counts,
)
_HEADER_RULES = (
    first_line.column_numbers,
    first_line.unknown_names,
    columns.other_ends,
    columns.other_weights,
)
_UNNAMED_COLUMN_RULES = (
    unnamed_columns.row_numbers,
    times.time_first,
    times.time_third,
    unnamed_columns.decimal_commas,
    unnamed_columns.relation_between,
)


def table_links(table: Table, options: ReadOptions, unweighted: bool) -> Links:
    """Follow the candidates that beat a plain edge list, and tell the user of those that are left."""

    def digest(links: Links) -> str:
        return Merger(links, True, unweighted).graph().digest

    def outcome(choice: ReadOptions) -> str | None:
        with suppress(InputError):
            return digest(_read(table, choice, unweighted))
        return None

    choices = {
        candidate: choice
        for candidate in _candidates(table, options)
        if (choice := options.adding(candidate.options)) and choice != options
    }
    best = max(choices, key=lambda candidate: candidate.evidence, default=None)
    if best and best.evidence > POSSIBLE:
        links = table_links(table, choices[best], unweighted)
        if best.evidence is LIKELY and outcome(choices[best]) != outcome(options):
            denial = ", or read plain edges with " + _denial(table, options, [best])
            advice = "Confirm that with " + best.options.as_advice() + denial + "."
            links.doubt(f"it seems that {best.statement}, so it was read that way.", advice)
        return links

    # We give no advice that leads nowhere, or to the same graph.
    rivals = {candidate: found for candidate, choice in choices.items() if (found := outcome(choice))}
    try:
        links = _read(table, options, unweighted)
        ours = digest(links) if rivals else None
    except InputError as error:
        if not rivals:
            raise
        # Its own advice takes the layout for granted, so that goes last.
        advice = joined([offers(rivals), error.advice and "Otherwise: " + error.advice], " ")
        raise InputError(error.cause, error.key, advice=advice, where=error.where) from None
    if different := [candidate for candidate, found in rivals.items() if found != ours]:
        confirm = " Confirm the present reading with " + _denial(table, options, different) + "."
        links.doubt("it may be read in another way.", offers(different) + confirm)
    return links


def _candidates(table: Table, options: ReadOptions) -> Iterator[Candidate]:
    if options.format not in (None, "edgelist"):
        return
    yield from (candidate for rule in _TABLE_RULES for candidate in rule(table, options))
    try:
        layout = find_layout(table, options)
    except InputError:
        return  # reading will say why
    if len(body := layout.body) < 2:
        return
    yield from (candidate for rule in _HEADER_RULES for candidate in rule(layout))
    if min(body.widths) > 2 and not (layout.tail or layout.roles or len(layout.names) >= max(body.widths)):
        opening = Opening(body, *(body.cells(column)[:OPENING_LINES] for column in range(4)))
        yield from (candidate for rule in _UNNAMED_COLUMN_RULES for candidate in rule(opening))


def _read(table: Table, options: ReadOptions, unweighted: bool) -> Links:
    match options.format:
        case "matrix":
            return matrices.matrix_links(table, options.header)
        case "adjlist":
            return read_adjlist(table.below(bool(options.header)))
        case "neighbours":
            return neighbour_lists.neighbours_links(table, options.header)
        case "metis":
            return read_metis(table)
    return checked_edges(find_layout(table, options), options, unweighted)


def _denial(table: Table, options: ReadOptions, candidates: list[Candidate]) -> str:
    """The options that rule the candidates out, and spell out the plain reading."""
    roles, has_header = roles_at(0, 1), False
    with suppress(InputError):
        has_header = (layout := find_layout(table, options)).header is not None
        roles = columns.column_roles(layout, unweighted=True)
    format, named, header, _ = map(any, zip(*(candidate.options for candidate in candidates), strict=True))
    return ReadOptions(
        "edgelist" if format else None, roles if named else None, False if header and not has_header else None
    ).as_advice()
