"""The one way in for graphs: a catalogue name, a built-in, a file or a Python object."""

import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import TextIO, TypeAlias

from hetmoran_cli import limits
from hetmoran_cli.data.builtin.names import FAMILIES, built_in_links, is_built_in
from hetmoran_cli.data.catalogue.datasets import catalogue, load_dataset
from hetmoran_cli.data.files.decoding import read_bytes, read_stream
from hetmoran_cli.data.formats.detection import read_links
from hetmoran_cli.data.guess.matrix_entries import as_adjacency
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.merging import Merger
from hetmoran_cli.data.read_options import ReadOptions
from hetmoran_cli.data.unused_options import warn_of_unused
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import nearest, option
from hetmoran_cli.model.graph import Graph
from hetmoran_cli.notices import warn

STANDARD_INPUT = "-"

GraphSource: TypeAlias = str | Path | object


def is_named_graph(text: str) -> bool:
    """Whether the text means a catalogue graph, a built-in one or standard input, and not a path."""
    return text == STANDARD_INPUT or is_built_in(text) or text in catalogue()


def load_graph(
    source: GraphSource,
    *,
    directed: bool | None = None,
    transpose: bool = False,
    weight: str | None = None,
    unweighted: bool = False,
    largest_component: bool = False,
    format: str | None = None,
    columns: Sequence[str] | None = None,
    header: bool | None = None,
    repeats: str | None = None,
) -> Graph:
    """Read a graph, connected or not. Its `notes` say what was merged, dropped or assumed.

    `directed=None` goes by the source, and takes one that does not say as undirected.
    `transpose` reverses every arc, and `weight` names the attribute or column that holds the weights.
    `format`, `columns` and `header` say how to read a file, where its content leaves a doubt.
    `repeats` is "add" or "once", for links that repeat without weights.
    """
    options = ReadOptions.checked(format, columns, header)._replace(weight=weight)
    links = as_adjacency(_links(source, options, unweighted), unweighted)
    for doubt in links.doubts:
        if not (unweighted and {"unweighted": True} in doubt.advice.settings):  # the advice is taken already
            warn(doubt)
    merger = Merger(links, directed, unweighted, repeats, transpose)
    graph = merger.graph()
    for doubt in merger.doubts:
        warn(doubt)
    reading = options._asdict() | {"transpose": transpose, "unweighted": unweighted, "repeats": repeats}
    notes = warn_of_unused(links, graph.directed, reading)
    kept = graph.largest_component() if largest_component else graph
    if largest_component and kept is graph:
        notes.append(option(largest_component=True) + " has no effect")
    return replace(kept, notes=(*kept.notes, *notes)) if notes else kept


def _links(source: GraphSource, options: ReadOptions, unweighted: bool) -> Links:
    if isinstance(source, str):
        if source == STANDARD_INPUT:
            return read_links("standard input", _piped(sys.stdin), options, unweighted)
        if is_named_graph(source):
            options.require_roles()
            links = built_in_links(source) if is_built_in(source) else Links.of(load_dataset(source))
            return replace(links, heeded=frozenset())
        if Path(source).name == source and not os.path.lexists(source):
            raise _unknown(source)
    if isinstance(source, str | Path):
        path = Path(source)
        return read_links(path.name, read_bytes(path, limits.FILE_BYTES), options, unweighted)
    from hetmoran_cli.data.guess.objects import object_links

    return object_links(source, options, unweighted)


@lru_cache(maxsize=1)  # a pipe can be read only once, and a sweep may load its graph again
def _piped(stream: TextIO | None) -> bytes:
    if stream is None or not hasattr(stream, "buffer") or stream.isatty():
        cause = "'-' stands for standard input, and nothing is piped in."
        raise InputError(cause, advice="Pipe a graph, or name a file.")
    return read_stream("standard input", stream.buffer, limits.FILE_BYTES)


def _unknown(text: str) -> InputError:
    sizes = text.partition(":")[2]
    names = [*catalogue()]
    names += [
        f"{name}:{sizes}" if sizes and kind.arguments else kind.example for name, kind in FAMILIES.items()
    ]
    if not sizes and Path(text).suffix:
        names = [path.name for path in Path().glob("*.*") if path.suffix == Path(text).suffix]
    cause = f"there is no file, catalogue graph or built-in graph {text!r}."
    return InputError(cause, advice=nearest(text, names))
