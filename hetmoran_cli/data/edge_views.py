"""NetworkX's views of edges, such as `graph.edges`, which know more than the rows that they yield."""

from typing import Any, NamedTuple, Self


def is_edge_view(source: object) -> bool:
    """By its class's name, so that `--help` need not import NetworkX."""
    kind = type(source)
    return kind.__module__.startswith("networkx.") and "Edge" in kind.__name__


class ViewedEdges(NamedTuple):
    rows: list[tuple[Any, ...]]
    directed: bool

    @classmethod
    def of(cls, view: Any) -> Self:
        """Without the keys that tell parallel edges apart, which would pass for weights."""
        kind = type(view).__name__
        has_keys = "Multi" in kind and ("Data" not in kind or view.keys)
        rows = [edge[:2] + edge[3:] for edge in view] if has_keys else list(view)
        return cls(rows, kind.startswith(("Out", "In")))
