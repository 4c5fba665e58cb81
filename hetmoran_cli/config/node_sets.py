"""The nodes that `seeds`, `candidates`, `exclude`, `fixed` or `active` names on a graph."""

import re
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from hetmoran_cli.config.node_objects import Indexed, is_boolean
from hetmoran_cli.config.schema import ScenarioConfig
from hetmoran_cli.data.node_values import by_node, warn_of_row_numbers
from hetmoran_cli.data.places import listed
from hetmoran_cli.errors import InputError
from hetmoran_cli.model.graph import Graph
from hetmoran_cli.model.labels import aliases_of, own_nodes_of
from hetmoran_cli.notices import warn

AnyScenario = TypeVar("AnyScenario", bound=ScenarioConfig)

_NEVER_EMPTY = ("seeds", "candidates")
_SCORES = re.compile(r"(?i)score|count|degree|rank|strength|weight|size")


def with_node_lists(config: AnyScenario, graph: Graph, *keys: str) -> AnyScenario:
    """The same config, with a list of labels under each of the keys."""
    given = {key: nodes for key in keys if (nodes := getattr(config, key))}
    lists = {key: _labels(nodes, graph, key) for key, nodes in given.items()}
    for key in _NEVER_EMPTY:
        if lists.get(key) == []:
            raise InputError("the mask is false at every node.", key, advice="Choose at least one.")
    return config.model_copy(update=lists)


def _labels(given: list[str], graph: Graph, key: str) -> list[str]:
    known = {*graph.labels, *aliases_of(graph.labels), *own_nodes_of(graph.labels).by_label}
    are_nodes = set(given) <= known and len(set(given)) == len(given)
    by_keys = isinstance(given, Indexed) and not (are_nodes and given.from_series)
    if {label.removesuffix(".0") for label in given} == {"0", "1"} and (by_keys or len(given) > 2):
        advice = "If this is a mask, give it as booleans. If not, list each node once."
        raise InputError("this holds only 0s and 1s.", key, advice=advice)
    if not isinstance(given, Indexed):
        if are_nodes or not set(given) <= {"True", "False"}:
            return given
        chosen = by_node([float(label == "True") for label in given], graph, None, key)
        return [graph.labels[node] for node in np.flatnonzero(chosen)]
    if by_keys and all(map(is_boolean, given.values)):
        return _masked(given, known, graph, key)
    if given.from_series and not set(given.keys) <= known:
        return list(given)
    if by_keys:
        _require_scores(given, graph, key)
    if are_nodes and set(given) != set(given.keys) and (by_keys or not _has_row_numbers(given, graph)):
        _warn_of_both(given, by_keys, key)
    return given.keys if by_keys else list(given)


def _masked(mask: Indexed, known: set[str], graph: Graph, key: str) -> list[str]:
    is_short = mask.from_series and _counts_from_zero(mask.keys) and len(mask) < graph.nodes
    if not set(mask.keys) <= known or (is_short and not all(mask.values)):
        advice = "Index it by node, or list the nodes."
        raise InputError("this mask is not indexed by the graph's nodes.", key, advice=advice)
    if mask.by_row_number:
        warn_of_row_numbers(mask.values, graph.labels, key)
    kept = {*graph.labels, *aliases_of(graph.labels)}  # Others left with a smaller component.
    return [label for label, chosen in zip(mask.keys, mask.values, strict=True) if chosen and label in kept]


def _require_scores(given: Indexed, graph: Graph, key: str) -> None:
    """An index of numbers may be a table's old row numbers, and whole numbers may be mistyped nodes."""
    if given.from_series:
        numbered = all(label.isdecimal() for label in given.keys)
        is_number = all(isinstance(value, Real) for value in given.values)
        if not is_number or (
            numbered and (_counts_from_zero(given.keys) or not _has_fractions(given.values))
        ):
            raise InputError(
                f"the values of this Series ({listed(given)}) are not distinct nodes of the graph.",
                key,
                advice="Mend them or, if its index holds the nodes, give list(series.index).",
            )
    if set(graph.labels) <= set(given.keys):
        raise InputError(
            "this has a number for every node, and so chooses none.",
            key,
            advice="Give a boolean mask, or list the nodes.",
        )


def _has_row_numbers(series: Indexed, graph: Graph) -> bool:
    """As in pd.Series([4, 5]). But the nodes with the highest scores are often 0, 1, 2, … too."""
    numbers = [value for value in series.values if isinstance(value, Real)]
    is_ranking = len(numbers) > 1 and numbers == sorted(numbers, reverse=True)
    if (
        not (series.is_as_made and _counts_from_zero(series.keys))
        or is_ranking
        or _SCORES.search(series.name)
    ):
        return False
    degrees = dict(zip(graph.labels, np.diff(graph.weights.indptr).tolist(), strict=True))
    return series.values != [degrees.get(label) for label in series.keys]


def _warn_of_both(given: Indexed, by_keys: bool, key: str) -> None:
    keys, values = f"({listed(given.keys)})", f"({listed(given)})"
    if by_keys:
        cause = f"the keys {keys} were taken for the nodes, but the values {values} could be nodes too."
        advice = "Give list(mapping) or list(mapping.values())."
    else:
        cause = f"the values {values} were taken for the nodes, but the index {keys} could hold nodes too."
        advice = "Give list(series) or list(series.index)."
    warn(cause, advice=advice, where=key)


def _counts_from_zero(labels: list[str]) -> bool:
    return labels == [*map(str, range(len(labels)))]


def _has_fractions(values: list[Any]) -> bool:
    return any(value % 1 > 0 for value in values)
