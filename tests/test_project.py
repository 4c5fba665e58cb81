"""The package's layers, and the examples in its docs."""

import ast
import logging
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import hetmoran_cli
from hetmoran_cli.cli import app

ROOT = Path(__file__).parents[1]
LAYERS = [
    "cli",
    "sweeps",
    "runs",
    "plots",
    "results",
    "config",
    "selection",
    "solve",
    "engines",
    "data",
    "model",
]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def imports_in(layer):
    for path in (ROOT / "hetmoran_cli" / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield node.module
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    found = re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    assert found
    return "\n".join(found)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_down(layer):
    forbidden = [f"hetmoran_cli.{above}" for above in LAYERS[: LAYERS.index(layer)]]
    forbidden += [] if layer == "engines" else ["numba"]
    forbidden += [] if layer == "plots" else ["matplotlib"]
    if layer in LAYERS[: LAYERS.index("solve")]:  # They know the interface, and no engine's class.
        forbidden += [
            f"hetmoran_cli.engines.{name}"
            for name in ("backward", "deadline", "exact", "forward", "local", "neutral")
        ]
    assert not [name for name in imports_in(layer) if name.startswith(tuple(forbidden))]


def test_the_readme_shows_what_its_command_prints(caplog):
    command, *shown = blocks("README.md", "console").splitlines()
    with caplog.at_level(logging.INFO, "hetmoran_cli"):
        finished = CliRunner().invoke(app, command.removeprefix("$ hetmoran "), catch_exceptions=False)
    assert [*caplog.messages, *finished.stdout.splitlines()] == shown


def test_the_readme_shows_what_its_python_prints(capsys):
    code = blocks("README.md", "python")
    exec(code, {})
    assert capsys.readouterr().out == code.rpartition("  # ")[2]


@pytest.mark.parametrize("name", hetmoran_cli.__all__)
def test_the_api_page_has_every_public_name(name):
    assert re.search(rf"^\| `{name}\b", (ROOT / "docs" / "api.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert name == "__version__" or f":: hetmoran_cli.{name}" in blocks("docs/api.md", "{eval-rst}")


@pytest.mark.slow
def test_the_tutorial_runs(tmp_path):
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(
        ["bash", "-ec", blocks("docs/tutorial.md", "sh")], cwd=tmp_path, env=os.environ | path, check=True
    )
    assert (tmp_path / "results" / "study" / "study.png").exists()


@pytest.mark.slow
def test_the_deadline_examples_run(tmp_path):
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(
        ["bash", "-ec", blocks("docs/deadlines.md", "sh")], cwd=tmp_path, env=os.environ | path, check=True
    )
    exec(blocks("docs/deadlines.md", "python"), {})
    assert (tmp_path / "curve.png").exists()


@pytest.mark.parametrize("name", ["landscapes", "ensembles", "structured", "update-rules"])
def test_a_bundled_study_can_be_planned(name, tmp_path):
    assert hetmoran_cli.sweep(name, dry_run=True, out=tmp_path).files[-1].name == f"{name}.pdf"


@pytest.mark.slow
def test_the_python_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(blocks("docs/python.md", "python"), {})
    assert (tmp_path / "my-sweep" / "results.csv").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
