"""No module of the package depends on itself by way of others, and none is loaded in vain."""

import ast
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import hetmoran_cli

PACKAGE = Path(hetmoran_cli.__file__).parent


def test_no_imports_go_in_a_circle():
    """Those in functions and under TYPE_CHECKING count too, except the package's lazy public names."""
    paths = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
        for path in PACKAGE.rglob("*.py")
    }
    imports = nx.DiGraph()
    for module in paths.keys() - {"hetmoran_cli"}:
        for node in ast.walk(ast.parse(paths[module].read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imports.add_edges_from((module, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                names = (f"{node.module}.{alias.name}" for alias in node.names)
                imports.add_edges_from((module, name if name in paths else node.module) for name in names)
    assert imports.has_edge("hetmoran_cli.results.answers", "hetmoran_cli.results.words")
    assert [circle for circle in nx.strongly_connected_components(imports) if len(circle) > 1] == []


@pytest.mark.slow
def test_a_small_job_imports_no_library_that_it_does_not_use():
    command = [sys.executable, "-X", "importtime", "-m", "hetmoran_cli", "simulate", "--graph", "star:10"]
    finished = subprocess.run(
        [*command, "--seeds", "1", "--mutant", "2"], capture_output=True, text=True, check=True
    )
    imported = {line.rpartition("|")[2].strip() for line in finished.stderr.splitlines()}
    assert "numpy" in imported
    assert imported.isdisjoint({"scipy.optimize", "pandas", "networkx", "matplotlib", "urllib.request"})
