"""Each graph's class: how its uniform start compares with the complete graph across the fitnesses tried."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hetmoran_cli.results.display import Block, Line, TextTable

# A sign for each fitness, from low to high, with | at m = 1: fp is higher (+), lower (-), equal (=) or not
# known to be (?). A curve that crosses the complete graph's is too close to call there, so one ? may
# stand at the crossing. The first match counts.
_CLASSES = {
    "neither": r"=*\|=*",
    "amplifier": r"-*\|\+*",
    "suppressor": r"\+*\|-*",
    "reducer": r"-+\|-+",
    "transient amplifier": r".*\|\++\??-+",
    "transient suppressor": r".*\|-+\??\++",
    "other": r"[^?]*",
    "unresolved": r".*",
}
_NEUTRAL = 1e-9  # the rounding of a table's numbers
_NAMES_PRINTED = 3


def class_of(signs: str) -> str:
    return next(name for name, pattern in _CLASSES.items() if re.fullmatch(pattern, signs))


def verdicts_of(table: pd.DataFrame, fitnesses: Sequence[float | None]) -> pd.DataFrame:
    """A row for each graph and rule. Without constant fitness there is no comparison, and so no class."""
    rows = _uniform(table)
    sides = _sides(rows)
    helps = rows["verdict"].map({"amplifies": 1, "suppresses": -1, "neither": 0})
    signs = (helps * sides).map({1: "+", -1: "-", 0: "="}).fillna("?")
    curves: dict[tuple[str, str], dict[float, tuple[float, str]]] = {}
    for graph, rule, mutant, side, sign in zip(
        rows["dataset"], rows["update"], rows["mutant"], sides, signs, strict=True
    ):
        curve = curves.setdefault((graph, rule), {})
        curve[mutant] = side, sign if curve.get(mutant, (side, sign))[1] == sign else "?"  # Draws must agree.
    classes = [(*key, _class(curve, len(set(fitnesses)))) for key, curve in curves.items()]
    return pd.DataFrame(classes, columns=["dataset", "update", "class"])


def _class(curve: dict[float, tuple[float, str]], fitnesses: int) -> str:
    points = [curve[mutant] for mutant in sorted(curve)]
    if any(np.isnan(side) for side, _ in points):
        return ""
    if len(points) < fitnesses:  # A cell failed.
        return "unresolved"
    return class_of("|".join("".join(sign for side, sign in points if side == half) for half in (-1, 1)))


def _uniform(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["start"] == "uniform"]


def _sides(rows: pd.DataFrame) -> "pd.Series[float]":
    """Whether mutants are fitter (1), less fit (-1) or neither. Residents need not have fitness 1."""
    gain = rows["complete_graph_fp"] * rows["nodes"] - 1
    return gain.clip(-1, 1).mask(gain.abs() < _NEUTRAL, 0).apply(np.sign)


def verdict_fields(verdicts: pd.DataFrame, table: pd.DataFrame) -> dict[str, Any]:
    classes: dict[str, dict[str, int]] = {}
    for rule, name, graphs in _by_class(verdicts):
        classes.setdefault(rule, {})[name] = len(graphs)
    return {"classes": classes, "fitnesses": sorted(table["mutant"].unique().astype(float).tolist())}


def about_classes(verdicts: pd.DataFrame, table: pd.DataFrame) -> Iterator[Block]:
    rows = [
        (
            rule,
            name,
            f"{len(graphs):,}",
            ", ".join(graphs[:_NAMES_PRINTED]) + ", …" * (len(graphs) > _NAMES_PRINTED),
        )
        for rule, name, graphs in _by_class(verdicts)
    ]
    if not rows:
        return
    tried = table["mutant"]
    span = f"{tried.nunique()} fitnesses that were tried, from {tried.min():.10g} to {tried.max():.10g}"
    yield Line(f"Against the complete graph, over the {span}:")
    yield TextTable(("Rule", "Class", "Graphs", ""), rows)
    sides = set(_sides(_uniform(table)))
    for side, untried, doubtful in ((-1, "less fit", "a suppressor"), (1, "fitter", "an amplifier")):
        if side not in sides:
            yield Line(f"No {untried} mutant was tried, so {doubtful} here may be a reducer.")


def _by_class(verdicts: pd.DataFrame) -> Iterator[tuple[str, str, list[str]]]:
    for rule, rows in verdicts.groupby("update", sort=False):
        for name in _CLASSES:
            if graphs := rows["dataset"][rows["class"] == name].tolist():
                yield str(rule), name, graphs
