"""Edge lists: a row for each link, with two nodes and perhaps a weight."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from hetmoran_cli.data.links import Links
from hetmoran_cli.data.places import excerpt, listed
from hetmoran_cli.data.tables.direction import declared_direction, sign_of_arcs
from hetmoran_cli.data.tables.numbers import is_number
from hetmoran_cli.data.tables.table import Row, Table, column_name
from hetmoran_cli.model.graph import counted


class EdgeLayout(NamedTuple):
    """`roles` say what each column holds, as the setting `columns` does. Empty while that is open.

    `weight` is the column that the setting `weight` names. `lone` are rows with one node, taken from `body`.
    """

    body: Table
    header: Row | None = None
    titles: Sequence[Row] = ()
    tail: int = 0
    head: int = 1
    roles: tuple[str, ...] = ()
    weight: int | None = None
    lone: Sequence[Row] = ()

    @property
    def names(self) -> list[str]:
        """What the header calls the columns, unless it is only numbers. The named weights are 'weight'."""
        cells = self.header.cells if self.header else []
        names = [] if all(is_number(cell) for cell in cells if cell) else list(map(column_name, cells))
        if self.weight is not None:
            names = ["" if name in ("weight", "weights") else name for name in names]
            names[self.weight] = "weight"
        return names

    @property
    def width(self) -> int:
        if self.names and not self.roles:
            return len(self.names)
        return max(len(self.body.rows[0].cells), len(self.roles), len(self.names))

    def column(self, role: str) -> int | None:
        return self.roles.index(role) if role in self.roles else None

    def with_roles(self, roles: tuple[str, ...]) -> Self:
        return self._replace(tail=roles.index("source"), head=roles.index("target"), roles=roles)


def read_edges(layout: EdgeLayout, unweighted: bool) -> Links:
    body, weight, decimals = layout.body, layout.column("weight"), layout.column("decimals")
    body = replace(body, rows=[*(_as_loop(layout, row) for row in layout.lone), *body.rows])
    links = body.links(layout.tail, layout.head, weight)
    if weight is not None and decimals is not None:
        parts = zip(body.column(weight), body.column(decimals), strict=True)
        links.weights = [f"{whole}.{fraction}" for whole, fraction in parts]
    if layout.lone:
        links = links.without_lone(np.arange(len(body)) < len(layout.lone))
    links.notes[:0] = _notes(layout, unweighted)
    links.are_contacts = "time" in layout.roles
    further = {at: name for at, name in enumerate(layout.names) if at not in (layout.tail, layout.head)}
    links.directed = declared_direction(layout.body, further, links.notes)
    links.sign_of_arcs = sign_of_arcs(" ".join(title.cells) for title in layout.titles)
    return links


def _as_loop(layout: EdgeLayout, row: Row) -> Row:
    """So that its node is read as the others are, with `2` and `2.0` as one."""
    cells = [*layout.body.rows[0].cells]
    cells[layout.tail] = cells[layout.head] = row.cell(layout.tail) or row.cell(layout.head)
    return Row(row.line, cells)


def _notes(layout: EdgeLayout, unweighted: bool) -> list[str]:
    header, weight, time = layout.header, layout.column("weight"), layout.column("time")
    names = header.cells if header and layout.names else []
    called = [excerpt(names[at]) if any(names[at : at + 1]) else str(at + 1) for at in range(layout.width)]
    notes = [f"line {row.line} skipped as a title" for row in layout.titles]
    if header and header.line:
        notes.append(f"line {header.line} is the header")
    if layout.body.comments:
        notes.append(f"{counted(len(layout.body.comments), 'comment line')} skipped")
    if weight is not None and not unweighted:
        notes.append(f"weights from column {called[weight]}")
    if time is not None:
        notes.append(f"times in column {called[time]}")
    if ignored := [name for at, name in enumerate(called) if layout.roles[at : at + 1] in ((), ("skip",))]:
        notes.append(f"column{'s' if len(ignored) > 1 else ''} {listed(ignored)} ignored")
    return notes
