"""Matrix Market. The entry in row u and column v is the arc u→v, and labels count from 1."""

import re

import numpy as np

from hetmoran_cli.data.links import Links, numbered, require_size
from hetmoran_cli.data.text.decoding import error_at, excerpt
from hetmoran_cli.data.text.rows import Row, read_table

_BANNER = re.compile(
    r"\s*%+MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)\s+(general|symmetric)\b",
    re.IGNORECASE,
)
_COUNT = re.compile(r"[0-9]{1,18}")


def read_matrix_market(name: str, text: str) -> Links:
    if not (banner := _BANNER.match(text)):
        first = excerpt(text.lstrip().partition("\n")[0])
        raise error_at(name, 1, f"{first} is not a real, integer or pattern matrix, general or symmetric.")
    storage, field, symmetry = (word.lower() for word in banner.groups())
    sparse, symmetric = storage == "coordinate", symmetry == "symmetric"
    sizes, *entries = read_table(name, text).rows
    if len(sizes.cells) != 2 + sparse or not all(map(_COUNT.fullmatch, sizes.cells)):
        wanted = "rows, columns and entries" if sparse else "rows and columns"
        raise error_at(name, sizes.line, f"expected the numbers of {wanted}.")
    size, columns, *stated = map(int, sizes.cells)
    if size != columns:
        raise error_at(name, sizes.line, f"the matrix is {size} × {columns}. A graph needs a square one.")
    count = stated[0] if sparse else size * (size + 1) // 2 if symmetric else size * size
    require_size(name, size, count)
    if len(entries) != count:
        cause = f"this line promises {count:,} entries, and {len(entries):,} follow. Export the file again."
        raise error_at(name, sizes.line, cause)
    width = 2 + (field != "pattern") if sparse else 1
    if odd := next((row for row in entries if len(row.cells) != width), None):
        raise error_at(name, odd.line, f"a {field} entry has {width} columns, not {len(odd.cells)}.")

    if sparse:
        ends = np.array([_node(name, row, side, size) for row in entries for side in (0, 1)], dtype=np.int64)
        tails, heads = ends[0::2], ends[1::2]
    else:  # column by column, and of a symmetric matrix only the lower triangle
        heads, tails = np.triu_indices(size) if symmetric else np.divmod(np.arange(count), size)
    links = Links(name, numbered(size, 1), tails, heads, directed=False, is_matrix=not symmetric)
    links.weights = None if field == "pattern" else [row.cells[-1] for row in entries]
    links.lines = [row.line for row in entries]
    return links


def _node(name: str, row: Row, side: int, size: int) -> int:
    cell = row.cells[side]
    if not (_COUNT.fullmatch(cell) and 1 <= int(cell) <= size):
        raise error_at(name, row.line, f"{excerpt(cell)} is not a row or column number from 1 to {size}.")
    return int(cell) - 1
