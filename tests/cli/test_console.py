"""What the terminal shows."""

import ast
from pathlib import Path

import hetmoran_cli
from hetmoran_cli.cli.console import _IN_ASCII, TimeLeft


def test_the_time_left_is_that_of_the_current_stage():
    now = 0
    column = TimeLeft(lambda: now)
    reports = [
        (0, "Sampling", 0, ""),
        (20, "Sampling", 0.1, ""),  # The wait may have been the compiler's.
        (30, "Sampling", 0.2, "about 0:01:20 left"),
        (40, "Pricing", 0.5, ""),
        (41, "Pricing", 0.6, "about 0:00:04 left"),
        (42, "Pricing", 0.1, ""),
    ]
    for time, stage, share, shown in reports:
        now = time
        column.report(stage, share)
        assert column.render().plain == shown


def test_every_symbol_in_our_messages_can_be_spelt_out():
    symbols = set()
    for path in Path(hetmoran_cli.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            speaks = isinstance(node, ast.Call) and ast.unparse(node.func).endswith(
                ("say", "warn", "Error", "error_at")
            )
            if speaks or isinstance(node, ast.JoinedStr):
                symbols |= {character for character in ast.unparse(node) if not character.isascii()}
    assert {"−", "≥"} <= symbols <= _IN_ASCII.keys()
