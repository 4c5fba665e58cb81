"""What a Python object holds. Its type and shape tell a matrix from a table, which is read as a file is."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy.sparse import issparse

from hetmoran_cli.arrays import Floats
from hetmoran_cli.data.edge_views import edge_rows, is_edge_view
from hetmoran_cli.data.formats.attributed import as_text, networkx_links
from hetmoran_cli.data.formats.npy import entries_of, sparse_links
from hetmoran_cli.data.guess.attributes import weigh_networkx
from hetmoran_cli.data.guess.decide import table_links
from hetmoran_cli.data.guess.features import overlap
from hetmoran_cli.data.guess.matrix_labels import between_labels, is_crosstab, is_long
from hetmoran_cli.data.guess.vocabulary import named_ends
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.places import error_at, listed
from hetmoran_cli.data.read_options import ReadOptions, roles_at
from hetmoran_cli.data.tables import frames
from hetmoran_cli.data.tables.frames import EDGES, FrameTable, with_nodes
from hetmoran_cli.data.tables.table import Table
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import option

_MATRIX = "matrix"  # what such a graph is called


def object_links(source: Any, options: ReadOptions, unweighted: bool) -> Links:
    if isinstance(source, nx.Graph) or issparse(source):
        options.require_roles()
    if isinstance(source, nx.Graph):
        return with_nodes(networkx_links(source, weight=options.weight), list(source))
    if is_edge_view(source):
        rows, directed = edge_rows(source)
        plain = ReadOptions(columns=options.columns or roles_at(0, 1, 2 if rows and rows[0][2:] else None))
        links = _table_links(frames.as_frame(rows), plain._replace(weight=options.weight), unweighted)
        return replace(links, directed=directed, may_repeat_by_mistake=False)
    if options.format not in (None, "matrix", "edgelist", "adjlist", "neighbours"):
        raise InputError(f"a table in memory is a matrix or a list, not {options.format}.", "format")
    if issparse(source):
        return with_nodes(sparse_links(_MATRIX, source.tocoo()), range(source.shape[0]))
    links = _rows_links(source, options, unweighted)
    links.heeded |= {"format"}
    return links


def _rows_links(source: Any, options: ReadOptions, unweighted: bool) -> Links:
    if isinstance(source, pd.Series) and source.index.nlevels == 2:  # as groupby and stack give
        source = source.to_frame()
    is_flat = getattr(source, "ndim", 1) == 1 and not getattr(getattr(source, "dtype", None), "names", None)
    if isinstance(source, Iterable) and is_flat and not isinstance(source, dict):
        source = list(source)
    if options.format in ("adjlist", "neighbours"):  # their rows need not be alike
        rows = source if isinstance(source, list) else frames.as_frame(source).to_numpy(object).tolist()
        return _list_links(rows, options.format)
    frame = frames.as_frame(source)
    of_tuples = isinstance(source, list) and all(isinstance(row, tuple) for row in source)
    is_open = not (options.format or options.columns)
    labelled = _with_row_labels(frame)
    if options.format == "matrix" or (is_open and _is_matrix(labelled, of_tuples)):
        return _matrix_links(labelled)
    links = _table_links(frame := _with_ends_as_columns(frame), options, unweighted)
    _doubt_names(links, frame)
    if not options.columns:
        _doubt_rows(links, source, frame)
    return links


def _with_row_labels(frame: pd.DataFrame) -> pd.DataFrame:
    """Without `index_col`, read_csv leaves the labels of a matrix's rows in its first column."""
    if frame.shape[1] != len(frame) + 1 or not all(isinstance(name, str) for name in frame.columns):
        return frame
    is_mirrored = {*map(str, frame.iloc[:, 0])} == {*frame.columns[1:]}
    return frame.set_index(frame.columns[0]) if is_mirrored else frame


def _with_ends_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """groupby and set_index move the nodes into the index."""
    levels, columns = list(map(str, frame.index.names)), list(map(str, frame.columns))
    # With two columns left, those may be the nodes, and the index a year and a site.
    has_ends = len(levels) == 2 and (
        len(columns) < 2 or (None not in frame.index.names and overlap(*map(frame.index.unique, (0, 1))) > 0)
    )
    if named_ends(columns) or not (has_ends or named_ends(levels + columns)):
        return frame
    return frame.reset_index(allow_duplicates=True)


def _doubt_names(links: Links, frame: pd.DataFrame) -> None:
    """read_csv takes the first edge for the header, unless it is told that there is none."""
    names = [name for name in frame.columns[:2] if isinstance(name, str)]
    if any(name in links.labels for name in names) and not named_ends(list(map(str, frame.columns))):
        advice = (
            "If so, read the file with header=None. If not, call the nodes' columns 'source' and 'target'."
        )
        links.doubt(f"the column names {listed(names)} may be an edge, which was left out.", advice)


def _doubt_rows(links: Links, source: Any, frame: pd.DataFrame) -> None:
    if isinstance(source, np.ndarray) and source.shape == (2, 3):
        confirm = "Confirm that with " + option(columns=roles_at(0, 1, 2))
        advice = confirm + ". If each column is an edge, transpose it."
        links.doubt("the 2 × 3 array was read as two weighted edges.", advice)
    elif frame.shape[1] == 2 and all(
        isinstance(pair, tuple) and isinstance(weight, Real) for pair, weight in frame.itertuples(False, None)
    ):
        confirm = "Confirm that with " + option(columns=roles_at(0, 1))
        advice = confirm + ". If they are edges and their weights, give triples (u, v, weight)."
        links.doubt("each row was read as a link from a tuple to a number.", advice)


def _table_links(frame: pd.DataFrame, options: ReadOptions, unweighted: bool) -> Links:
    if "decimals" in (options.columns or ()):
        raise InputError("only a file has decimals in a column of their own.", "columns", advice="Drop that.")
    # NetworkX lists an edge with a dict of its attributes.
    has_weights = frame.shape[1] == 3 and options.columns in (None, roles_at(0, 1, 2))
    if has_weights and len(frame) and all(isinstance(each, Mapping) for each in frame.iloc[:, 2]):
        links = _table_links(frame.iloc[:, :2], ReadOptions("edgelist"), unweighted)
        weigh_networkx(links, list(map(as_text, frame.iloc[:, 2])), options.weight)
        return links
    links = table_links(FrameTable.of(frame), options._replace(header=False), unweighted)
    return links if links.own_nodes else _with_own_nodes(links, frame.to_numpy(object))


def _list_links(rows: list[Any], format: str) -> Links:
    if not rows or not all(isinstance(row, (list, tuple, set, np.ndarray)) and len(row) for row in rows):
        raise error_at(EDGES, None, "every row must list some nodes.", "Give a list for each node.")
    table = Table(EDGES, frames.text_rows(rows), {}, ", ")
    return _with_own_nodes(table_links(table, ReadOptions(format, header=False), unweighted=False), rows)


def _with_own_nodes(links: Links, rows: Iterable[Iterable[Any]]) -> Links:
    """Of lists of neighbours, whose nodes are numbers in order if the rows do not name them."""
    node = {str(node): node for row in rows for node in map(frames.as_node, row)}
    nodes = [int(label) if links.is_matrix else node.get(label, label) for label in links.labels]
    return with_nodes(links, nodes, ordered=links.is_matrix)


def _matrix_links(frame: pd.DataFrame) -> Links:
    if frame.shape[0] != frame.shape[1] and all(map(frames.only_counts, frame.axes)):
        raise error_at(_MATRIX, None, f"its shape is {frame.shape}.", "Give each node a row and a column.")
    if odd := frames.not_numeric(frame):
        raise error_at(_MATRIX, None, f"the column {odd[0]!r} must hold real numbers, with 0 for no link.")
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    left, top = frames.labels_of(_MATRIX, rows), frames.labels_of(_MATRIX, columns)
    corner = "\\".join(str(side.name or "") for side in frame.axes).removesuffix("\\")
    links = between_labels(entries_of(_MATRIX, frames.numbers_of(frame)), left, top, corner)
    node = dict(zip(top + left, columns + rows, strict=True))
    return with_nodes(links, [node.get(label, label) for label in links.labels])


def _is_matrix(frame: pd.DataFrame, of_tuples: bool) -> bool:
    size, width = frame.shape
    if not size or width < 2 or is_long(size, width):
        return False
    left, top = (list(map(str, side)) for side in frame.axes)
    is_numeric, has_names = not frames.not_numeric(frame), not frames.only_counts(frame.columns)
    if is_numeric and _is_crosstab(frame, left, top):
        return True
    if size != width:
        return False
    if has_names and {*left} == {*top}:
        return True
    if not is_numeric or named_ends(top):
        return False
    return _is_square_a_matrix(np.nan_to_num(frames.numbers_of(frame)), of_tuples or has_names)


def _is_crosstab(frame: pd.DataFrame, left: list[str], top: list[str]) -> bool:
    if frame.index.name is not None and frame.columns.name is not None:  # as pandas pivots a table
        return not named_ends(top)
    opening = np.nan_to_num(frames.numbers_of(frame.iloc[:, :3])).tolist()
    return not all(map(frames.only_counts, frame.axes)) and is_crosstab(left, top, "", opening)


def _is_square_a_matrix(values: Floats, has_records: bool) -> bool:
    """Two pairs or three triples are square too, and so are four edges with two attributes.

    The rules for text do not serve: they take np.ones((2, 2)) for edges, since few files are matrices.
    """
    size, ends, weights = len(values), values[:, :2], values[:, 2:]
    looks_it = not values.diagonal().any() or np.array_equal(values, values.T) or values.max() <= 1
    if size > 3:
        nodes = {*values[:, 0]}
        if len(nodes) == size and values.diagonal().any() and all({*row} == nodes for row in values):
            return False  # each node of a complete graph, and then its neighbours
        if looks_it or not has_records:
            return True
    elif has_records:
        if weights.all():
            return False
    else:
        has_fractions = not all(map(float.is_integer, ends.ravel().tolist()))
        is_laplacian = max(ends.min(), weights.min(initial=0)) < 0
        pairs = {frozenset(pair) for pair in ends.tolist() if pair[0] != pair[1]}
        makes_odd_edges = len(pairs) < size or not weights.all()  # a loop, a repeat or a weight of 0
        if has_fractions or is_laplacian or (looks_it and makes_odd_edges):
            return True
    cause = f"these {size} × {size} numbers may be an adjacency matrix or {size} edges."
    choices = option(format="matrix") + " or " + option(format="edgelist")
    raise InputError(cause, advice="Say which, with " + choices + ".")
