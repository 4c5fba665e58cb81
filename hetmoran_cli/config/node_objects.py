"""Python objects that name a set of nodes: a Series, a DataFrame, a mapping or an array.

Some are plain. Others can be read only beside the graph, which `node_sets.py` does.
"""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from hetmoran_cli.data.row_numbers import has_row_numbers
from hetmoran_cli.errors import InputError

_NODE_COLUMNS = {"node", "nodes", "vertex", "id", "node_id", "name", "label", "seed", "seeds"}
_MASKS = ({"True", "False"}, {"0", "1"}, {"0.0", "1.0"})


class Indexed(list[str]):
    """The labels of values under keys, either of which may be the nodes."""

    def __init__(self, entries: Iterable[tuple[Any, Any]] = (), series: Any = None) -> None:
        pairs = list(entries)
        self.keys = [str(key) for key, _ in pairs]
        self.values = [value for _, value in pairs]
        self.from_series, self.name = series is not None, str(getattr(series, "name", ""))
        self.by_row_number = has_row_numbers(series)
        # Sorting and picking rows turn pandas' own RangeIndex into a list of numbers.
        self.is_as_made = hasattr(getattr(series, "index", None), "step")
        super().__init__(map(str, self.values))


def is_boolean(value: Any) -> bool:
    """Python's or NumPy's, which `--help` must not import."""
    return isinstance(value, bool) or getattr(value, "dtype", None) == "bool"


def unwrapped(nodes: Any) -> Any:
    """The nodes themselves where that is plain, and else an `Indexed`."""
    if hasattr(nodes, "itertuples"):
        nodes = _node_column(nodes)
    if isinstance(nodes, Mapping):
        if all(isinstance(value, Mapping) for value in nodes.values()):  # graph.nodes, or graph[node]
            return list(nodes)
        if not all(isinstance(value, Real) or is_boolean(value) for value in nodes.values()):
            raise InputError(
                "this mapping could name nodes by its keys or by its values.", advice="Give a list of nodes."
            )
        return Indexed(nodes.items())
    if hasattr(nodes, "iloc"):
        is_plain = _names_nodes(nodes.name) and not all(map(is_boolean, nodes))
        return list(nodes) if is_plain else Indexed(nodes.items(), nodes)
    if isinstance(nodes, tuple) and len(nodes) == 1 and getattr(nodes[0], "ndim", 0) == 1:  # np.where(mask)
        return nodes[0]
    if hasattr(nodes, "flat") and not isinstance(nodes, str):
        if sum(size > 1 for size in nodes.shape) > 1:
            raise InputError(
                f"this array has the shape {nodes.shape}.", advice="Give one row or one column of it."
            )
        return list(nodes.flat)
    return nodes


def _names_nodes(name: object) -> bool:
    return str(name).casefold() in _NODE_COLUMNS


def _node_column(frame: Any) -> Any:
    columns = [column for _, column in frame.items()]
    if len(columns) == 1 and columns[0].dtype.kind == "b":
        return columns[0]
    named = [column for column in (*columns, frame.index) if _names_nodes(column.name)]
    named = [column for column in named if column.name == "node"][:1] or named
    has_mask = any({*map(str, column)} in _MASKS for column in columns if not _names_nodes(column.name))
    if len(named) == 1 and not has_mask:
        return list(named[0])
    if len(columns) == 1 and not named:
        return columns[0]
    if not columns:
        return list(frame.index)
    raise InputError(
        f"it is not plain which nodes this DataFrame names, with the columns {list(frame.columns)!r:.80}.",
        advice="Choose its rows, and give list(frame[column]) or list(frame.index).",
    )
