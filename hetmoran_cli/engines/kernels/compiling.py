"""How kernels are compiled, and how their machine code is kept between runs."""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps
from numba.extending import intrinsic

from hetmoran_cli.storage import write_atomically

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels index with unsigned numbers, which spares a test for negative indices on every access.
# Numba turns unsigned + signed into a signed number, so constants are cast too.
u64: Any = numba.uint64
i64: Any = numba.int64

# Wherever a kernel's functions and constants can come from.
_SOURCES = ("engines/**/*.py", "model/*.py", "limits.py")
_SUFFIX = f".{sys.implementation.cache_tag}.kernel"


def kernel(function: Function) -> Function:
    """Compile on first use, run without the GIL, and cache on disk where some folder is writable."""
    return _compiled(function, inline="never")


def phase(function: Function) -> Function:
    """A named part of a kernel. Its body is copied into its callers, so a call costs nothing."""
    return _compiled(function, inline="always")


def instruction(definition: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], intrinsic(definition))


def _compiled(function: Function, inline: str) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", inline=inline)(function)
    with suppress(RuntimeError):  # No folder is writable.
        dispatcher._cache = FunctionCache(function)
        dispatcher._cache._cache_file = _CodeFiles(Path(dispatcher._cache.cache_path), function)
    return cast(Function, dispatcher)


class _CodeFiles:
    """One kernel's machine code, in the folder that Numba chose, in place of Numba's own files.

    Those notice a change to the kernel's own source file only, and are trusted even when damaged.
    Ours are named after all the sources, and begin with a checksum.
    """

    def __init__(self, folder: Path, function: Callable[..., Any]) -> None:
        self._folder = folder
        self._build = _build()
        self._function = function.__qualname__, _file_digest(Path(function.__code__.co_filename))

    def load(self, signature: object) -> Any:
        with suppress(OSError):
            content = self._file(signature).read_bytes()
            checksum, code = content[:32], content[32:]
            if checksum == hashlib.sha256(code).digest():
                return pickle.loads(code)
        return None

    def save(self, signature: object, compiled: object) -> None:
        code = dumps(compiled)
        with suppress(OSError):  # On a full disk, the next run compiles again.
            for file in self._folder.glob(f"*{_SUFFIX}"):
                if not file.name.startswith(self._build):
                    file.unlink(missing_ok=True)
            write_atomically(self._file(signature), hashlib.sha256(code).digest() + code)

    def _file(self, signature: object) -> Path:
        """Numba's signature covers the argument types and the processor."""
        return self._folder / f"{self._build}-{_digest((self._function, signature))}{_SUFFIX}"


@cache
def _build() -> str:
    package = Path(__file__).parents[2]
    files = sorted(file for pattern in _SOURCES for file in package.glob(pattern) if file.is_file())
    return _digest([numba.__version__, *map(_file_digest, files)])


@cache
def _file_digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:20]
