"""MATLAB's .mat files, through SciPy. The graph is the file's square matrix, with labels from 0."""

import re
import struct
import warnings
import zlib
from collections.abc import Iterator, Mapping
from io import BytesIO
from typing import Any

import numpy as np
from scipy import sparse

from hetmoran_cli.data.formats.archives import require_room
from hetmoran_cli.data.formats.npy import dense_links, sparse_links
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.text.decoding import error_at
from hetmoran_cli.errors import InputError
from hetmoran_cli.notices import warn

MAGIC = re.compile(rb"(?s)MATLAB \d.{116}[\0-\2]{2}(?:IM|MI)")

_HEADER_BYTES = 128
_COMPRESSED = 15
_USUAL_NAMES = re.compile(r"(?i)(?:.*\.)?(?:a|w|adj.*|network)")


def read_mat(name: str, content: bytes) -> Links:
    variables = dict(_flattened(_load(name, content)))
    square = [key for key, value in variables.items() if _is_square(value)]
    usual = square if len(square) == 1 else [key for key in square if _USUAL_NAMES.fullmatch(key)]
    if len(usual) != 1:
        listed = ", ".join((square or list(variables))[:8]) or "nothing"
        raise error_at(name, None, f"it holds {listed}. Save one square adjacency matrix alone.")
    matrix = variables[usual[0]]
    links = sparse_links(name, matrix) if sparse.issparse(matrix) else dense_links(name, matrix)
    links.notes.append(f"read the matrix {usual[0]!r}, with nodes numbered from 0")
    if len(square) > 1:
        others = ", ".join(square[:8])
        warn(f"{name} holds the matrices {others}, and {usual[0]} was read. To read another, save it alone.")
    return links


def _load(name: str, content: bytes) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    if content.startswith(b"MATLAB 7.3"):
        raise error_at(name, None, "we do not read version 7.3. Save it again with save(…, '-v7').")
    try:
        if MAGIC.match(content):
            _require_room_to_inflate(name, content)
        with warnings.catch_warnings(action="ignore"):
            # Cell arrays and the like hold no matrix, and are allocated at whatever size they state.
            wanted = [
                key
                for key, shape, kind in whosmat(BytesIO(content))
                if kind not in ("cell", "char", "object") and (kind != "struct" or shape == (1, 1))
            ]
            return dict(loadmat(BytesIO(content), variable_names=wanted, simplify_cells=True))
    except InputError:
        raise
    except Exception as error:  # SciPy reports damage with a dozen types of exception
        raise error_at(name, None, f"this is not a sound .mat file ({error}). Save it again.") from None


def _require_room_to_inflate(name: str, content: bytes) -> None:
    """Variables are compressed one by one, and do not state their size."""
    tag = struct.Struct("<II" if content[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">II")
    start, size = _HEADER_BYTES, 0
    while start + tag.size <= len(content):
        kind, length = tag.unpack_from(content, start)
        start += tag.size
        if kind == _COMPRESSED:
            stream, end = zlib.decompressobj(), min(start + length, len(content))
            for piece in range(start, end, 2**14):  # each inflates to 16 MiB at most
                size += len(stream.decompress(content[piece : min(piece + 2**14, end)]))
                require_room(name, size)
        start += length


def _flattened(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The fields of structures too, such as SuiteSparse's `Problem.A`."""
    for key, value in variables.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        elif not key.startswith("__"):
            yield prefix + key, value


def _is_square(value: Any) -> bool:
    is_matrix = sparse.issparse(value) or (isinstance(value, np.ndarray) and value.dtype.kind in "biufc")
    return is_matrix and value.ndim == 2 and value.shape[0] == value.shape[1] > 1
