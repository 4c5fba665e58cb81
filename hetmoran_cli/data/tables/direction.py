"""How an edge list may say that it is directed."""

import re
from collections.abc import Iterable

from hetmoran_cli.data.places import error_at, excerpt
from hetmoran_cli.data.tables.table import Table, column_name

# How KONECT and SNAP open their files.
_COMMENT = re.compile(
    r"%\s*(?:(asym)|sym|bip)\s+\w+$|#\s*(?:(directed)|undirected) graph\s*(?:[:(]|$)", re.IGNORECASE
)
# Gephi gives each edge a type, in the user's language.
_TYPE = re.compile(
    r"(un|non?|não|nao|nicht|niet|on|in|nie|ne|не)?"
    r"(?:directed|orient[ée]e?|dirig[ée]e?|gericht(?:et)?|(?:dirigid|direcionad|orientad|orientat|dirett)[ao]"
    r"|skierowan[ay]|orientovan[áý]|(?:ориентированн|направленн)\w+)|有向的?|(无|無)向的?"
)
# But not "un-directed", "not a directed graph" or "directed: false".
_MENTION = re.compile(r"(?i)(?<!un-)(?<!no[nt].)(?<!not a )\b(?:directed|digraph)\b(?!\W*(?:false|no|0)\b)")
_ANSWERS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def declared_direction(body: Table, columns: dict[int, str], notes: list[str]) -> bool | None:
    """By a comment, or by one of the named columns."""
    for line, comment in body.comments.items():
        if line < body.rows[0].line and (match := _COMMENT.match(comment)):
            if re.match(r"%\s*bip", comment):
                cause = "KONECT numbers both sides of a bipartite graph from 1."
                raise error_at(body.name, line, cause, "Give them distinct labels and remove this line.")
            notes.append(f"direction from line {line}")
            return bool(match[1] or match[2])
    for column, name in columns.items():
        if _is_directed(name, body.rows[0].cell(column)) is None:
            continue
        cells = [str(cell) for cell in body.column(column)]
        kinds = {_is_directed(name, cell): cell for cell in reversed(dict.fromkeys(cells))}
        if kinds.keys() == {True, False}:
            line = body.lines[max(map(cells.index, kinds.values()))]
            raise error_at(body.name, int(line), "arcs and edges are mixed.", "List each edge as two arcs.")
        if None not in kinds:
            notes.append(f"direction from the column {name!r}")
            return True in kinds
    return None


def sign_of_arcs(remarks: Iterable[str]) -> str:
    """The first comment or title that calls the graph directed in its own words."""
    return next((f"it says {excerpt(text.strip())}" for text in remarks if _MENTION.search(text)), "")


def _is_directed(name: str, cell: str) -> bool | None:
    if name in ("directed", "isdirected"):
        return _ANSWERS.get(cell.casefold())
    match = _TYPE.fullmatch(column_name(cell))
    return match and not (match[1] or match[2])
