"""Python callers are told of keywords, and not of flags."""

import ast
import re
from pathlib import Path

import pytest

import hetmoran_cli as hm
from hetmoran_cli.config.fields import as_list
from hetmoran_cli.config.keywords import in_keywords


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("Use --format matrix --no-header.", 'Use format="matrix", header=False.'),
        ("Use --method auto. Or raise --max-steps to 5.", 'Use method="auto". Or raise `max_steps` to 5.'),
        ("--se 1e-05 would do, with --undirected", "se=1e-05 would do, with directed=False"),
        ("with --seeds (such as --seeds 3,17), or -k", "with `seeds` (such as seeds=[3, 17]), or `k`"),
        ("--graph karate or --graph edges.csv.", 'graph="karate" or graph="edges.csv".'),
        ("with `simulate --method forward`.", 'with `simulate(method="forward")`.'),
        ("The paper's --runs and the node '--runs'", "The paper's `runs` and the node '--runs'"),
        ("Slurm's --mem, a--se, --se.csv, --sets", "Slurm's --mem, a--se, --se.csv, --sets"),
    ],
)
def test_flags_become_keywords(flags, keywords):
    assert in_keywords(flags) == keywords


def test_no_message_keeps_a_flag_of_ours():
    package, left = Path(hm.__file__).parent, set()
    for path in set(package.rglob("*.py")) - set(package.glob("cli/*")):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in set(ast.walk(tree)) - docstrings:
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and " " in node.value:
                left |= {*re.findall(r"(?<!\S)--[a-z-]+", in_keywords(node.value))}
    assert left == {"--mem", "--memory", "--memory-limit", "--nthreads"}  # Slurm's, Docker's and Dask's


def test_advice_works_from_python_and_leaves_the_users_text(tmp_path, caplog):
    path = tmp_path / "a --directed b.txt"
    path.write_text("ann bob\ncy dee\ndee eve\neve cy\n")
    with pytest.raises(hm.InputError, match=r"^a --directed b.txt is not .* largest_component=True\.$"):
        hm.simulate(path, ["cy"])
    (warning,) = hm.simulate(path, ["cy"], largest_component=True).warnings
    assert warning.startswith(path.name)
    assert warning in caplog.messages
    assert re.findall(r"header=\w+", warning) == ["header=True", "header=False"]
    assert hm.simulate(path, ["cy"], header=True).warnings == []
    with pytest.raises(hm.InputError, match=r"^seeds: the graph has no node '--se'"):
        hm.simulate(path, ["--se"], header=True)


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("(0, 0)", ["(0, 0)"]),
        ("(0, 0), ((1, 2), 3),4", ["(0, 0)", "((1, 2), 3)", "4"]),
        ('"(0, 0)", "a,(b),c",Ann (x, y)', ["(0, 0)", "a,(b),c", "Ann (x, y)"]),
        ("a),b(,c", ["a)", "b(", "c"]),
    ],
)
def test_a_list_is_not_split_inside_parentheses(text, cells):
    assert as_list(text) == cells
