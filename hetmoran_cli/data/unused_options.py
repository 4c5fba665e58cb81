"""Reading options that ask for something which a graph cannot give.

One that asks for what is so anyway, as `unweighted` does of a graph without weights, only gets a note.
"""

from collections.abc import Mapping
from typing import Any

from hetmoran_cli.data.links import Links
from hetmoran_cli.messages import option
from hetmoran_cli.notices import warn

_WASTED_ON = {
    "format": "graphs whose format is fixed.",
    "columns": "graphs that are not edge lists.",
    "header": "graphs that are not tables in files.",
    "weight": "graphs without named edge attributes or columns. To pick a column by its place, use "
    + option("columns")
    + ".",
}


def warn_of_unused(links: Links, is_directed: bool, reading: Mapping[str, Any]) -> list[str]:
    """The warnings name no graph, so that a sweep gives each once. Returns notes for the graph's line."""
    given = {key: value for key, value in reading.items() if value is not None}
    reasons = {key: "on " + kind for key, kind in _WASTED_ON.items() if key in given.keys() - links.heeded}
    if given.get("unweighted"):
        beside = "beside " + option(unweighted=True)
        if "weight" in given:
            reasons.setdefault("weight", beside + ", except that links of weight 0 are dropped.")
        if given.get("repeats") == "add":
            reasons["repeats"] = beside + "."
    elif given.get("repeats") == "once" and links.weights is not None:
        advice = "To count each link once, use " + option(unweighted=True) + "."
        reasons["repeats"] = "on links with weights, which add up. " + advice
    if given.get("transpose") and not is_directed:
        advice = "If a list does not say that its links are arcs, add " + option(directed=True) + "."
        reasons["transpose"] = "on undirected graphs. " + advice
    notes = {key: option(**{key: given[key]}) + " has no effect" for key in reasons}
    for key, note in notes.items():
        warn(note + " " + reasons[key])
    return list(notes.values())
