"""The cache of machine code, tried on a copy of the package with two tiny kernels."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from numba.core import caching, serialize

import hetmoran_cli
from hetmoran_cli.engines.kernels.compiling import kernel

CALLEE = """
from hetmoran_cli.engines.kernels.compiling import inlined

@inlined
def inner(x):
    return x + {}
"""
CALLER = """
from hetmoran_cli.engines.callee import inner
from hetmoran_cli.engines.kernels.compiling import kernel

@kernel
def outer(x):
    return 2 * inner(x)
"""
ASK = "from hetmoran_cli.engines.kernels.caller import outer; print(outer(10), len(outer.stats.cache_hits))"
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); "


class Install:
    def __init__(self, root, **variables):
        self.root = root
        self.engines = root / "hetmoran_cli" / "engines"
        self.environment = os.environ | {"PYTHONPATH": str(root), "NUMBA_CACHE_DIR": ""} | variables
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(Path(hetmoran_cli.__file__).parent, self.engines.parent, ignore=ignore)
        (self.engines / "kernels" / "caller.py").write_text(CALLER)
        self.upgrade(1)

    def upgrade(self, addend):
        (self.engines / "callee.py").write_text(CALLEE.format(addend))

    def answer(self, preamble=""):
        command = [sys.executable, "-B", "-c", preamble + ASK]
        value, hits = subprocess.check_output(command, cwd=self.root, env=self.environment).split()
        return int(value), "cached" if int(hits) else "compiled"

    def cache_files(self):
        return [*self.root.rglob("*.kernel"), *self.root.rglob("*.partial")]


@pytest.mark.slow
@pytest.mark.parametrize("elsewhere", [False, True])
def test_a_change_in_another_file_replaces_the_cached_code(tmp_path, elsewhere):
    install = Install(tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache") if elsewhere else "")
    assert install.answer() == (22, "compiled")
    install.upgrade(2)
    assert install.answer() == (24, "compiled")
    (file,) = install.cache_files()
    assert file.is_relative_to(tmp_path / "cache") == elsewhere


@pytest.mark.slow
def test_a_damaged_file_is_compiled_again(tmp_path):
    install = Install(tmp_path)
    install.answer()
    (file,) = install.cache_files()
    for kept in (file.stat().st_size // 2, 0):
        os.truncate(file, kept)
        assert install.answer() == (22, "compiled")
    assert install.answer() == (22, "cached")


@pytest.mark.slow
def test_a_change_in_a_file_that_is_not_imported_keeps_the_cached_code(tmp_path):
    install = Install(tmp_path)
    install.answer()
    (install.engines / "choice.py").write_text("")
    assert install.answer() == (22, "cached")


def fail(*_arguments):
    raise TypeError("takes other arguments now")


def without_its_file(cache, function, initialise=caching.FunctionCache.__init__):
    initialise(cache, function)
    cache._renamed = vars(cache).pop("_cache_file")


CHANGES = {
    "none": lambda patch: None,
    "no module": lambda patch: patch.setitem(sys.modules, "numba.core.caching", None),
    "no class": lambda patch: patch.delattr(caching, "FunctionCache"),
    "constructor": lambda patch: patch.setattr(caching.FunctionCache, "__init__", fail),
    "attribute": lambda patch: patch.setattr(caching.FunctionCache, "__init__", without_its_file),
    "no method": lambda patch: patch.delattr(caching.Cache, "_index_key"),
    "loading": lambda patch: patch.setattr(caching.Cache, "_load_overload", fail),
    "saving": lambda patch: patch.setattr(caching.Cache, "save_overload", fail),
    "rebuilding": lambda patch: patch.setattr(caching.CompileResultCacheImpl, "rebuild", fail),
    "no serialiser": lambda patch: patch.delattr(serialize, "dumps"),
}


def double(x):
    return 2 * x


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_in_numbas_private_cache_means_compiling(change, tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    CHANGES[change](monkeypatch)
    first, second = kernel(double), kernel(double)
    assert (first(3), second(4)) == (6, 8)
    assert bool(second.stats.cache_hits) == (change == "none")


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="limits the size of files")
def test_a_full_disk_does_no_harm(tmp_path):
    install = Install(tmp_path)
    assert install.answer(FULL_DISK) == (22, "compiled")
    assert install.cache_files() == []
