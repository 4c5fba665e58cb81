"""How kernels are compiled, and how their machine code is kept between runs."""

import hashlib
import pickle
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import intrinsic

from hetmoran_cli.clock import compiling
from hetmoran_cli.storage import write_atomically

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels index with unsigned numbers, which spares a test for negative indices on every access.
# Numba turns unsigned + signed into a signed number, so constants are cast too.
u64: Any = numba.uint64
i64: Any = numba.int64

# Wherever a kernel's functions and constants can come from.
_IMPORT = re.compile(r"(?:from|import) hetmoran_cli\.((?:engines|model|limits)[\w.]*)")
_SUFFIX = f".{sys.implementation.cache_tag}.kernel"


class _OffTheClock(event.Listener):  # type: ignore[misc]
    """A first run must not spend its time limit on compiling."""

    def on_start(self, _event: object) -> None:
        compiling.switch(1)

    def on_end(self, _event: object) -> None:
        compiling.switch(-1)


event.register("numba:compile", _OffTheClock())


def kernel(function: Function) -> Function:
    """Compile on first use, run without the GIL, and cache on disk where some folder is writable."""
    return _compiled(function, inline="never")


def inlined(function: Function) -> Function:
    """A named part of a kernel. Its body is copied into its callers, so a call costs nothing."""
    return _compiled(function, inline="always")


def instruction(definition: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], intrinsic(definition))


def _compiled(function: Function, inline: str) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", inline=inline)(function)
    with suppress(Exception):  # Numba's private API has changed.
        dispatcher._cache = _SafeCache(function, no_cache=dispatcher._cache)
    return cast(Function, dispatcher)


class _SafeCache:
    """Numba's cache, on our files. Its API is private, so a call that fails in any way is a cache miss."""

    def __init__(self, function: Callable[..., Any], no_cache: Any) -> None:
        self._function, self._no_cache = function, no_cache

    @cached_property
    def _cache(self) -> Any:
        """Made on first use, since a job needs few of the kernels."""
        with suppress(Exception):  # No folder is writable, or the API has changed.
            from numba.core.caching import FunctionCache

            cache = FunctionCache(self._function)
            del cache._cache_file  # Raises if it has been renamed, which would leave Numba's files in use.
            cache._cache_file = _CodeFiles(Path(cache.cache_path), self._function)
            return cache
        return self._no_cache

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba's own first loads all that it could compile, and machine code needs only its allocator."""
        with suppress(Exception):
            from numba.core.runtime import rtsys

            rtsys.initialize(context)
            return self._cache._load_overload(signature, context)
        return None

    def __getattr__(self, name: str) -> Any:
        if not callable(fallback := getattr(self._no_cache, name)):
            return getattr(self._cache, name, fallback)

        def call(*arguments: Any, **keywords: Any) -> Any:
            with suppress(Exception):
                return getattr(self._cache, name)(*arguments, **keywords)
            return fallback(*arguments, **keywords)

        return call


class _CodeFiles:
    """One kernel's machine code, in the folder that Numba chose, in place of Numba's own files.

    Those notice a change to the kernel's own source file only, and are trusted even when damaged.
    Ours are named after all that the file imports too, and begin with a checksum.
    """

    def __init__(self, folder: Path, function: Callable[..., Any]) -> None:
        self._folder, self._name = folder, function.__qualname__
        self._source = Path(function.__code__.co_filename)
        self._build = _build(self._source)

    def load(self, signature: object) -> Any:
        content = self._file(signature).read_bytes()
        checksum, code = content[:32], content[32:]
        return pickle.loads(code) if checksum == hashlib.sha256(code).digest() else None

    def save(self, signature: object, compiled: object) -> None:
        from numba.core.serialize import dumps

        current = tuple(_build(source) for source in self._source.parent.glob("*.py") if source.is_file())
        for file in self._folder.glob(f"*{_SUFFIX}"):
            if not file.name.startswith(current):
                file.unlink(missing_ok=True)
        code = dumps(compiled)
        write_atomically(self._file(signature), hashlib.sha256(code).digest() + code)

    def _file(self, signature: object) -> Path:
        """Numba's signature covers the argument types and the processor."""
        return self._folder / f"{self._build}-{_digest((self._name, signature))}{_SUFFIX}"


@cache
def _build(source: Path) -> str:
    """A digest of the file and of those that it imports, directly or not."""
    files = [source]
    for file in files:
        files += [imported for imported in _imports(file) if imported not in files]
    return _digest([numba.__version__, *map(_file_digest, files)])


@cache
def _imports(source: Path) -> list[Path]:
    """An import from a folder counts as one from each of its files."""
    names = _IMPORT.findall(source.read_text(encoding="utf-8"))
    paths = [Path(__file__).parents[2].joinpath(*name.split(".")) for name in names]
    files = {file for path in paths for file in (path.with_suffix(".py"), *path.glob("*.py"))}
    return sorted(file for file in files if file.is_file())


@cache
def _file_digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:20]
