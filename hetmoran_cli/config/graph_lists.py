"""The ways to list the graphs of a sweep: one, many in any iterable, or a mapping from names to graphs."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

from hetmoran_cli import limits
from hetmoran_cli.config.fields import is_edge, is_whole_graph
from hetmoran_cli.config.named_graphs import NAMED_GRAPHS
from hetmoran_cli.data.files.names import by_number
from hetmoran_cli.errors import InputError

_FAMILIES = set(re.findall(r"([a-z-]+):", " ".join(NAMED_GRAPHS)))
_NUMBER = re.compile(r"[\d.]+(e-?\d+)?")


def is_section(value: Any) -> bool:
    """Whether it holds settings, and is no graph."""
    return isinstance(value, dict) and not is_whole_graph(value)


def names_its_graphs(value: Any, settings: Collection[str]) -> bool:
    """A mapping with any of the `settings` is one entry instead."""
    if not isinstance(value, Mapping) or is_whole_graph(value):
        return False
    return not any(str(key).replace("-", "_") in settings for key in value)


def as_entries(value: Any, settings: Collection[str]) -> list[Any]:
    if names_its_graphs(value, settings):
        return [
            {"name": name} | (graph if is_section(graph) else {"graph": graph})
            for name, graph in value.items()
        ]
    if is_whole_graph(value) or isinstance(value, Mapping) or not isinstance(value, Iterable):
        return [value]
    entries = list(islice(value, limits.GRID_CELLS + 1))  # a generator may never end
    _refuse_split_names(entries)
    if any(map(is_edge, entries)):
        raise InputError(
            "this lists graphs, and not edges.", advice="Put the list of edges in a list: [edges]."
        )
    if len(entries) > limits.GRID_CELLS:
        raise InputError(
            f"a sweep has at most {limits.GRID_CELLS:,} graphs.", advice="Split it into several."
        )
    # Sets and `Path.glob` come in an order that can change from run to run.
    kinds = (str, Path) if isinstance(value, (set, frozenset)) else Path
    if not isinstance(value, Sequence) and all(isinstance(entry, kinds) for entry in entries):
        entries.sort(key=lambda entry: by_number(Path(entry)))
    return entries


def _refuse_split_names(entries: list[Any]) -> None:
    """In brackets, YAML reads `bipartite:3,4` as two entries, and `cycle:[3,4]` as a mapping."""
    for entry, following in pairwise([*entries, ""]):
        first = next(iter(entry), None) if is_section(entry) else entry
        if not (isinstance(first, str) and first.partition(":")[0] in _FAMILIES):
            continue
        if is_section(entry) or _is_argument(following):
            raise InputError(
                f"the name of a graph was split after {first}.",
                advice="Put each graph in quotes, as in ['bipartite:3,4', 'cycle:[5,10]'].",
            )


def _is_argument(value: Any) -> bool:
    """A number, a range or a list of them, which a config may have taken for a file."""
    return all(
        isinstance(part, (str, Path)) and _NUMBER.fullmatch(Path(part).name) and not Path(part).exists()
        for part in (value if isinstance(value, list) else [value])
    )
