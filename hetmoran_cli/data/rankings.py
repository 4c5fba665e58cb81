"""A user's own strategy: nodes, best first, from a file or a list."""

import csv
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Self

from hetmoran_cli.errors import InputError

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
        for separator in ",;\t":
            rows = csv.reader(text.strip().splitlines(), delimiter=separator, skipinitialspace=True)
            if "node" in (header := [cell.strip().lower() for cell in next(rows)]):
                ranking.by_graph = {}
                for row in (
                    dict(zip(header, map(str.strip, cells), strict=False)) for cells in rows if any(cells)
                ):
                    ranking.by_graph.setdefault(row.get("dataset", ""), []).append(row.get("node", ""))
                break
        return ranking

    def nodes_of(self, graph: "Graph") -> tuple[int, ...]:
        from hetmoran_cli.data.files.names import without_ending
        from hetmoran_cli.model.labels import find_nodes

        where, short_name = str(self.file or self), without_ending(graph.name)
        names = [name for name in (graph.name, short_name, "") if name in self.by_graph]
        if not names:
            advice = f"Add rows whose dataset is {short_name!r}."
            raise InputError(f"this ranks no node of {graph.name}.", advice=advice, where=where)
        try:
            return find_nodes(graph.labels, self.by_graph[names[0]], "strategy")
        except InputError as error:
            advice = error.advice + " Give one node on each line, or a table with a column node."
            raise InputError(error.cause, advice=advice.strip(), where=f"{where}, on {graph.name}") from None
