"""The cache of machine code, tried on a copy of the package with two tiny kernels."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hetmoran_cli

CALLEE = """
from hetmoran_cli.engines.kernels.compiling import phase

@phase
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


@pytest.mark.parametrize("elsewhere", [False, True])
def test_a_change_in_another_file_replaces_the_cached_code(tmp_path, elsewhere):
    install = Install(tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache") if elsewhere else "")
    assert install.answer() == (22, "compiled")
    install.upgrade(2)
    assert install.answer() == (24, "compiled")
    (file,) = install.cache_files()
    assert file.is_relative_to(tmp_path / "cache") == elsewhere


def test_a_damaged_file_is_compiled_again(tmp_path):
    install = Install(tmp_path)
    install.answer()
    (file,) = install.cache_files()
    for kept in (file.stat().st_size // 2, 0):
        os.truncate(file, kept)
        assert install.answer() == (22, "compiled")
    assert install.answer() == (22, "cached")


@pytest.mark.skipif(os.name != "posix", reason="limits the size of files")
def test_a_full_disk_does_no_harm(tmp_path):
    install = Install(tmp_path)
    assert install.answer(FULL_DISK) == (22, "compiled")
    assert install.cache_files() == []
