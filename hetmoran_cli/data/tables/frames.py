"""DataFrames, arrays and lists as tables. The rules see their first rows as text, as they would in a file."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.data.formats.attributed import number_text
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.places import error_at, excerpt
from hetmoran_cli.data.read_options import roles_at
from hetmoran_cli.data.tables.bulk import Cells
from hetmoran_cli.data.tables.matrix import is_blank
from hetmoran_cli.data.tables.table import OPENING_LINES, Row, Table
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import option
from hetmoran_cli.model.labels import OwnNodes

EDGES = "edges"  # what such a graph is called


@dataclass(frozen=True)
class FrameTable(Table):
    frame: pd.DataFrame = field(kw_only=True)
    is_text: ClassVar[bool] = False

    @classmethod
    def of(cls, frame: pd.DataFrame) -> Self:
        if frame.empty:
            raise error_at(EDGES, None, "the graph has no edges.")
        header = None if only_counts(frame.columns) else Row(0, list(map(str, frame.columns)))
        return cls(
            EDGES, text_rows(frame.head(OPENING_LINES).to_numpy(object)), {}, ", ", header=header, frame=frame
        )

    def __len__(self) -> int:
        return len(self.frame)

    @property
    def lines(self) -> Ints:
        return np.zeros(len(self), dtype=np.int64)

    def without_bulk(self) -> Self:
        return (
            self
            if len(self.rows) == len(self)
            else replace(self, rows=text_rows(self.frame.to_numpy(object)))
        )

    def column(self, column: int) -> Cells:
        return self.frame.iloc[:, column].to_numpy(object)

    def numbers(self, column: int) -> Floats | None:
        values = self.frame.iloc[:, column]
        return values.to_numpy(float, na_value=np.nan) if values.dtype.kind in "biuf" else None

    def weights(self, column: int) -> Floats | list[str]:
        if (numbers := self.numbers(column)) is not None:
            return numbers
        return [
            number_text(value) if isinstance(value, Real) else str(value) for value in self.column(column)
        ]

    def links(self, tail: int, head: int, weight: int | None) -> Links:
        frame = self.frame
        try:
            cells = pd.concat([frame.iloc[:, tail], frame.iloc[:, head]], ignore_index=True)
            ends, found = pd.factorize(cells if cells.dtype.kind != "O" else cells.mask(cells.isin([""])))
        except TypeError as error:
            raise error_at(
                EDGES, None, f"nodes must be hashable ({error}).", "Use tuples, not lists."
            ) from None
        blanks = np.count_nonzero(ends.reshape(2, -1) < 0, axis=0)
        for row in np.flatnonzero(blanks).tolist():
            if blanks[row] == 2 or (weight is not None and not is_blank(str(frame.iloc[row, weight]))):
                cause = f"row {frame.index[row]} lacks a node."
                raise error_at(EDGES, None, cause, "Fill it in, or drop the row.")
        nodes = list(map(as_node, found.tolist()))
        if fraction := next((node for node in nodes if isinstance(node, float)), None):
            advice = "Say what the columns hold, as in " + option(columns=roles_at(0, 1, 2))
            cause = f"{fraction} stands where a node should."
            raise error_at(EDGES, None, cause, advice + ", or name the nodes by strings.")
        links = Links(EDGES, [], ends[: len(frame)], ends[len(frame) :])
        links.weights = None if weight is None else self.weights(weight)
        return with_nodes(links.without_lone(blanks > 0), nodes, ordered=False)


def text_rows(rows: Iterable[Iterable[Any]]) -> list[Row]:
    return [Row(0, [str(as_node(value)) for value in row]) for row in rows]


def as_node(value: Any) -> Any:
    """Beside a weight or a missing value, whole numbers become floats."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def as_frame(source: Any) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        return source
    if isinstance(source, np.ndarray) and (source.ndim == 2 or source.dtype.names):
        return pd.DataFrame(np.asarray(np.ma.filled(source, 0)))
    if not isinstance(source, list):
        raise InputError(
            "a graph is a name, a path, a NetworkX graph, a square matrix, a DataFrame or a list of pairs, "
            f"not this {type(source).__name__}."
        )
    for row in source:
        if not isinstance(row, (tuple, list, np.ndarray)):
            raise error_at(EDGES, None, f"{excerpt(str(row))} is no edge.", "List pairs such as (0, 1).")
        if len(row) != len(source[0]):
            cause = f"{row} has {len(row)} items, but {source[0]} has {len(source[0])}."
            advice = "Make them alike. If row i lists the neighbours of node i, use "
            raise error_at(EDGES, None, cause, advice + option(format="neighbours") + ".")
    return pd.DataFrame(list(map(tuple, source)), dtype=object).infer_objects()


def only_counts(index: "pd.Index[Any]") -> bool:
    """Whether it is what pandas gives to rows or columns that have no names."""
    return index.equals(pd.RangeIndex(len(index)))


def not_numeric(frame: pd.DataFrame) -> list[Hashable]:
    """The columns that hold anything but real numbers and missing values."""
    others = ((name, column.dropna()) for name, column in frame.items() if column.dtype.kind not in "biuf")
    return [name for name, column in others if not all(isinstance(value, Real) for value in column)]


def numbers_of(frame: pd.DataFrame) -> Floats:
    if all(dtype.kind in "biuf" for dtype in frame.dtypes):
        return frame.to_numpy(float, na_value=np.nan)
    return np.where(frame.isna(), np.nan, frame.to_numpy(object)).astype(float)


def with_nodes(links: Links, nodes: Sequence[Hashable], ordered: bool = True) -> Links:
    labels = labels_of(links.name, nodes)
    return replace(links, labels=labels, own_nodes=OwnNodes(dict(zip(labels, nodes, strict=True)), ordered))


def labels_of(name: str, nodes: Sequence[Hashable]) -> list[str]:
    labels = list(map(str, nodes))
    if len(set(labels)) < len(labels):
        twice = Counter(labels).most_common(1)[0][0]
        raise error_at(name, None, f"two nodes are called {excerpt(twice)}.", "Rename one.")
    return labels
