"""Sources of many graphs: a pattern of file names, and a graph6 file with several lines."""

import logging
import os
import re
from collections.abc import Callable
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from hetmoran_cli import limits
from hetmoran_cli.data.files.names import by_number
from hetmoran_cli.data.formats.graph6 import ManyGraphsError, graph6_links
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.load import GraphSource, is_named_graph, load_graph
from hetmoran_cli.data.merging import Merger
from hetmoran_cli.data.places import listed
from hetmoran_cli.data.unused_options import warn_of_unused
from hetmoran_cli.errors import InputError
from hetmoran_cli.model.graph import Graph, counted
from hetmoran_cli.model.labels import Labels
from hetmoran_cli.notices import warn

log = logging.getLogger(__name__)

_WILDCARD = re.compile(r"[*?]|\[.+\]")


def files_matching(source: object) -> dict[str, Path]:
    """By a name that no other match can have. Empty if the source is not a pattern."""
    if not isinstance(source, (str, Path)) or is_named_graph(str(source)) or os.path.lexists(source):
        return {}
    pattern = Path(source).expanduser()
    root = next(folder for folder in pattern.parents if folder.is_dir())
    rest = pattern.relative_to(root)
    if not _WILDCARD.search(str(rest)):
        return {}
    try:
        found = [path.relative_to(root) for path in root.glob(str(rest)) if path.is_file()]
    except ValueError:
        raise InputError(f"in {source}, ** must stand alone, as in nets/**/*.csv.", "graphs") from None
    shown = [
        path for path in found if rest.name.startswith(".") or not re.search(r"(^|/)\.", path.as_posix())
    ]
    if not shown:
        raise InputError(f"no file matches {source}.", "graphs", advice="Check the folder and the pattern.")
    common_ending = re.search(r"(\.\w+)?(\.gz)?$", rest.name)
    assert common_ending
    return {
        path.as_posix().removesuffix(common_ending[0]): root / path for path in sorted(shown, key=by_number)
    }


def load_collection(source: GraphSource, **reading: Any) -> dict[str, Callable[[], Graph]]:
    """By the ending that tells their names apart, which is empty for a source of one graph.

    Each is built when it is called for, so that a sweep can count them first.
    """
    try:
        graph = load_graph(source, **reading)
    except ManyGraphsError as many:
        name, lines = many.name, many.lines
    else:
        return {"": lambda: graph}
    if len(lines) > limits.GRID_CELLS:
        raise InputError(
            f"{name} holds {len(lines):,} graphs, and the limit is {limits.GRID_CELLS:,}.",
            advice="Split the file.",
        )
    all_links = [graph6_links(f"{name}:{number}", line) for number, line in lines.items()]
    graphs: dict[str, Callable[[], Graph]] = {}
    left_out, sizes, directed = [], set(), reading.get("directed")
    for number, links, size in zip(lines, all_links, _largest_components(all_links, directed), strict=True):
        if size > 1 and (reading["largest_component"] or size == len(links.labels)):
            graphs[f":{number}"] = partial(_built, links, reading)
            sizes.add(size)
        else:
            left_out.append(number)
    if not graphs:
        raise InputError(
            f"none of the {len(lines):,} graphs in {name} is connected.", advice="Use other graphs."
        )
    if left_out:
        cause = f"{len(left_out):,} of {len(lines):,} graphs are not connected, and are left out"
        warn(f"{cause} (line {listed(list(map(str, left_out)))}).", where=name)
    span = f"{min(sizes):,}" + (f" to {max(sizes):,}" if len(sizes) > 1 else "")
    kind = "directed" if any(_is_one_way(links, directed) for links in all_links) else "undirected"
    warn_of_unused(all_links[0], kind == "directed", reading | {"format": None})
    log.info("%s: %s of %s nodes, %s", name, counted(len(graphs), "graph"), span, kind)
    return graphs


def _largest_components(all_links: list[Links], directed: bool | None) -> list[int]:
    """The size of each one's largest strongly connected component, from one search over them all."""
    sizes = [len(links.labels) for links in all_links]
    arcs = []
    for links, first in zip(all_links, accumulate(sizes, initial=0), strict=False):
        ends = first + np.array([links.tails, links.heads], dtype=np.int64)
        arcs += [ends] if _is_one_way(links, directed) else [ends, ends[::-1]]
    tails, heads = np.hstack(arcs)
    union = csr_array((np.ones(len(tails), bool), (tails, heads)), shape=(sum(sizes),) * 2)
    _, component = connected_components(union, connection="strong")
    largest = np.zeros(len(sizes), int)
    np.maximum.at(largest, np.repeat(np.arange(len(sizes)), sizes), np.bincount(component)[component])
    return [*map(int, largest)]


def _is_one_way(links: Links, directed: bool | None) -> bool:
    return bool(links.directed) and directed is not False


def _built(links: Links, reading: dict[str, Any]) -> Graph:
    keys = reading.keys() & {"directed", "unweighted", "repeats", "transpose"}
    merging = {key: reading[key] for key in keys}
    is_plain = not (links.directed or any(merging.values()) or merging.get("directed") is False)
    graph = _without_merging(links) if is_plain else None
    return (graph or Merger(links, **merging).graph()).largest_component()


def _without_merging(links: Links) -> Graph | None:
    """From numbered nodes, if no edge repeats or is a loop. Merging takes ten times as long as this."""
    size, ends = len(links.labels), np.array([links.tails, links.heads], np.int64)
    arcs = np.unique(ends * size + ends[::-1])
    if len(arcs) < ends.size:
        return None
    starts = np.searchsorted(arcs, size * np.arange(size + 1))
    weights = csr_array((np.ones(len(arcs)), arcs % size, starts), shape=(size, size))
    return Graph(links.name, Labels(links.labels), weights, directed=False)
