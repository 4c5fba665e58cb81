"""What figures call the columns of a table, and their values."""

from collections.abc import Mapping
from typing import Any

from hetmoran_cli.model.rules import RULES

AXIS_LABELS = {
    "k": "Seeds $k$",
    "mutant": "Mutant fitness $m$",
    "m_max": r"Fitness $m_\mathrm{max}$",
    "delta": r"Advantage $\delta$",
    "mutant_sd": r"Mutants' sd $\sigma_m$",
    "resident_sd": r"Residents' sd $\sigma_r$",
    "correlation": "Correlation of the landscapes",
    "n": "Nodes $n$",
    "p": "Probability $p$",
    "m": "Edges of each new node",
    "dataset": "Graph",
    "update": "Update rule",
    "fp": "Fixation probability",
    "share": "Share of mutants",
    "deadline": "Deadline $T$, in generations",
    "se": "Standard error",
    "sd": "Spread between graphs or draws (sd)",
    "ratio": "fp ÷ the complete graph's",
    "slope": "Slope of fp at $m$ = 1",
}
FAMILY_TITLES = {
    "erdos-renyi": "Erdős–Rényi",
    "barabasi-albert": "Barabási–Albert",
    "watts-strogatz": "Watts–Strogatz",
    "regular": "Random regular",
}
_SYMBOLS = {
    "k": "$k$",
    "deadline": "$T$",
    "delta": r"$\delta$",
    "mutant": "$m$",
    "m_min": r"$m_\mathrm{min}$",
    "m_max": r"$m_\mathrm{max}$",
    "mutant_sd": r"$\sigma_m$",
    "resident_sd": r"$\sigma_r$",
    "n": "$n$",
    "p": "$p$",
    "m": "$M$",
}
_PHRASES: dict[str, dict[Any, str]] = {
    "update": {name.value: rule.title for name, rule in RULES.items()},
    "start": {"uniform": "uniform start", "temperature": "start by temperature"},
    "correlation": {1: "same good nodes", 0: "independent good nodes", -1: "opposite good nodes"},
    "landscape": {shape: f"{shape} landscape" for shape in ("two-valued", "uniform", "lognormal")},
}


def literal(text: str) -> str:
    """The user's text, which Matplotlib must not take for a formula."""
    return text.replace("$", r"\$")


def phrase(column: str, value: Any) -> str:
    """Such as `k = 5` or `death-Birth`."""
    if known := _PHRASES.get(column, {}).get(value):
        return known
    if isinstance(value, str):
        return literal(value)
    number = value if isinstance(value, bool) else f"{value:.10g}"
    return f"{_SYMBOLS.get(column, literal(column))} = {number}"


def caption(held: Mapping[str, Any]) -> str:
    return ", ".join(
        phrase(column, value) for column, value in held.items() if (column, value) != ("m_min", 1)
    )


def axis_label(column: str, held: Mapping[str, Any] | None = None) -> str:
    words = literal(column.replace("_", " ").capitalize())
    if column.endswith("_steps"):
        words = f"Mean steps to {literal(column.removesuffix('_steps'))}"
    label, note = AXIS_LABELS.get(column, words), caption(held or {})
    gap = "\n" if note.count(",") > 1 or column == "deadline" else "  "
    return f"{label}{gap}({note})" if note else label
