"""The index that pandas gives rows which have no other. `--help` imports this, so it imports no pandas."""

from typing import Any


class ByRowNumber(dict[str, float]):
    """Values under such an index, which may or may not stand for the nodes."""


def has_row_numbers(table: Any) -> bool:
    """Whether it is a Series or a DataFrame whose index is 0, 1, 2, … and has no name."""
    return hasattr(table, "iloc") and table.index.name is None and list(table.index) == [*range(len(table))]
