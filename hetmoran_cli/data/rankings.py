"""A user's own strategy: nodes, best first, from a file or a list."""

import csv
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Self

from hetmoran_cli.errors import InputError
from hetmoran_cli.notices import warn

if TYPE_CHECKING:
    from hetmoran_cli.model.graph import Graph

_MOST_BYTES = 2**28


class Ranking(str):
    """The strategy's name, with its nodes by the graph that they are for. "" stands for any graph."""

    by_graph: dict[str, list[str]]
    file: Path | None = None

    @classmethod
    def of(cls, name: str, nodes: Iterable[object]) -> Self:
        ranking = cls(name)
        ranking.by_graph = {"": [*map(str, nodes)]}
        return ranking

    @classmethod
    def read(cls, path: Path) -> Self:
        """A node on each line, or a table with a column `node` and perhaps one of `dataset`."""
        from hetmoran_cli.data.files.decoding import decode, read_bytes

        text, _ = decode(path.name, read_bytes(path, _MOST_BYTES))
        lines = [line for line in map(str.strip, text.splitlines()) if line and not line.startswith("#")]
        ranking = cls.of(path.stem, (line.strip('"') for line in lines))
        ranking.file = path
        if rows := _table(lines):
            ranking.by_graph = {}
            for row in _best_first(rows, path):
                ranking.by_graph.setdefault(row.get("dataset", "").casefold(), []).append(row.get("node", ""))
        elif path.suffix.lower() == ".csv" and lines[:1] == ["0"]:
            cause = "the first line was taken for node 0, but pandas writes such a header too."
            warn(cause, advice="Begin with the header node.", where=path.name)
        return ranking

    def nodes_of(self, graph: "Graph") -> tuple[int, ...]:
        from hetmoran_cli.data.files.names import without_ending
        from hetmoran_cli.data.tables.spellings import whole_number
        from hetmoran_cli.model.labels import find_nodes

        where, short_name = str(self.file or self), without_ending(graph.name)
        names = [name for name in (graph.name.casefold(), short_name.casefold(), "") if name in self.by_graph]
        if not names:
            advice = f"Add rows whose dataset is {short_name!r}."
            raise InputError(f"this ranks no node of {graph.name}.", advice=advice, where=where)
        known = set(graph.labels)
        try:
            listed = (label if label in known else whole_number(label) for label in self.by_graph[names[0]])
            return find_nodes(graph.labels, listed, "strategy")
        except InputError as error:
            advice = error.advice + " Give one node on each line, or a table with a column node."
            raise InputError(error.cause, advice=advice.strip(), where=f"{where}, on {graph.name}") from None


def _table(lines: list[str]) -> list[dict[str, str]]:
    """No rows, unless the first line has a column `node`."""
    for separator in ",;\t":
        with suppress(csv.Error, StopIteration):
            rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
            if "node" in (header := [cell.strip().lower() for cell in next(rows)]):
                return [
                    dict(zip(header, map(str.strip, cells), strict=False)) for cells in rows if any(cells)
                ]
    return []


def _best_first(rows: list[dict[str, str]], path: Path) -> list[dict[str, str]]:
    """By a column `rank`. Otherwise the rows' order counts, and should follow some column of scores."""
    scores: dict[str, list[float]] = {}
    for column in rows[0].keys() - {"node", "dataset", ""}:
        with suppress(ValueError, KeyError):
            scores[column] = [float(row[column]) for row in rows]
    if "rank" in scores:
        return sorted(rows, key=lambda row: float(row["rank"]))
    first = [place for place, row in enumerate(rows) if row.get("dataset") == rows[0].get("dataset")]
    columns = [[values[place] for place in first] for values in scores.values()]
    if columns and not any(own in (sorted(own), sorted(own, reverse=True)) for own in columns):
        cause = f"the nodes were taken in the order of the rows, which is not that of {min(scores)!r}."
        warn(cause, advice="Sort them, best first, or add a column rank.", where=path.name)
    return rows
