"""What `simulate` and `select` answer, in the user's labels: as objects, JSON and tables."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hetmoran_cli.config.keywords import in_keywords
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Times
from hetmoran_cli.model.graph import Graph
from hetmoran_cli.model.labels import OwnNodes
from hetmoran_cli.model.process import Regime
from hetmoran_cli.model.set_cover import CoverBounds
from hetmoran_cli.model.update import Update
from hetmoran_cli.results import words
from hetmoran_cli.results.passages import Line, Passage, as_html, as_lines
from hetmoran_cli.selection.strategies import has_guarantee

if TYPE_CHECKING:
    import pandas as pd

JSON_VERSION = 1
_ROWS_PRINTED = 20


def estimate_fields(fp: Estimate) -> dict[str, Any]:
    return {"fp": fp.value, "se": fp.se, "ci_low": fp.ci_low, "ci_high": fp.ci_high}


def time_fields(times: Times) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, steps in times._asdict().items():
        fields |= {f"{name}_steps": steps and steps.value, f"{name}_steps_se": steps and steps.se}
    return fields


class Readable:
    """Prints as the command line would report it, and shows so in a notebook."""

    def in_words(self, rows: int | None = None) -> Iterator[Passage]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return "\n".join(line.text for line in as_lines(self._for_python()))

    def _repr_html_(self) -> str:
        return as_html(self._for_python())

    def _for_python(self) -> Iterator[Passage]:
        for passage in self.in_words(_ROWS_PRINTED):
            if isinstance(passage, Line) and passage.is_advice:
                yield Line(in_keywords(passage.text))
            else:
                yield passage


@dataclass(frozen=True, repr=False)
class EachNode(Readable):
    """Every node's own fp, and that of one mutant placed uniformly or in proportion to temperature.

    With constant fitness, `verdict` compares the uniform fp with the complete graph's: "amplifies",
    "suppresses", "neither" or "unresolved". Its `confidence` is 0.95 if it rests on a sample, and else 1.
    """

    fp: dict[str, Estimate]
    uniform: Estimate
    temperature: Estimate
    complete_graph_fp: float | None
    verdict: str | None
    confidence: float | None = None
    times: dict[str, Times] | None = None

    def in_words(self, rows: int | None = None) -> Iterator[Passage]:
        return words.each_node_in_words(self, rows)

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"node": label, **estimate_fields(fp), **(time_fields(self.times[label]) if self.times else {})}
            for label, fp in self.fp.items()
        ]


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Readable):
    """`seeds` are labels. `nodes` are the same seeds, as the caller's own objects."""

    fp: Estimate
    seeds: tuple[str, ...]
    regime: Regime
    rng: int
    graph: Graph = field(repr=False)
    update: Update = Update.BIRTH_DEATH
    set_cover: CoverBounds | None = None
    warnings: list[str] = field(default_factory=list, hash=False)
    own_nodes: OwnNodes = field(default=OwnNodes(), compare=False)

    @property
    def nodes(self) -> tuple[Any, ...]:
        return tuple(self.own_nodes.by_label.get(label, label) for label in self.seeds)

    def _frame(self, rows: list[dict[str, Any]]) -> "pd.DataFrame":
        import pandas as pd

        table = pd.DataFrame(rows)
        if "node" in table:
            nodes = [self.own_nodes.by_label.get(label, label) for label in table["node"]]
            table["node"] = pd.Series(nodes, dtype=None if len({*map(type, nodes)}) == 1 else object)
        return table

    def to_json(self) -> dict[str, Any]:
        graph = self.graph
        fields = {
            "format_version": JSON_VERSION,
            **estimate_fields(self.fp),
            "method": self.fp.method,
            "seeds": list(self.seeds),
            "rng": self.rng,
            "regime": self.regime.value,
            "update": self.update.value,
            "graph": {
                "name": graph.name,
                "nodes": graph.nodes,
                "arcs": graph.arcs,
                "directed": graph.directed,
                "weighted": graph.weighted,
            },
            "warnings": list(self.warnings),
        }
        if self.fp.method == "forward":
            fields |= {"runs": int(self.fp.samples), "undecided": self.fp.undecided}
        if self.fp.method == "backward":
            fields |= {"undecided": self.fp.undecided, "unmet_chains": self.fp.unmet, "gap": self.fp.gap}
        if self.set_cover:
            fields["set_cover"] = self.set_cover._asdict()
        return fields


@dataclass(frozen=True, kw_only=True, repr=False)
class Simulation(Result):
    """With no seeds, `fp` is that of one mutant, placed as `start` says or else uniformly.

    A trajectory is a list of (step, number of mutants).
    """

    start: str | None = None
    times: Times | None = None
    steps_bound: float | None = None
    each_node: EachNode | None = field(default=None, repr=False)
    trajectories: list[list[tuple[int, int]]] | None = field(default=None, repr=False)
    table_file: Path | None = None

    @property
    def table(self) -> "pd.DataFrame":
        """What `out` would hold: the nodes or the trajectories. With neither, one row of fp and any times."""
        rows = self.rows()
        if self.each_node and self.own_nodes.ordered:
            place = {label: place for place, label in enumerate(self.own_nodes.by_label)}
            rows.sort(key=lambda row: place[row["node"]])
        return self._frame(rows)

    def rows(self) -> list[dict[str, Any]]:
        if self.each_node:
            return self.each_node.rows()
        return [
            {"run": run, "step": step, "mutants": mutants}
            for run, trajectory in enumerate(self.trajectories or (), 1)
            for step, mutants in trajectory
        ] or [estimate_fields(self.fp) | (time_fields(self.times) if self.times else {})]

    def in_words(self, rows: int | None = None) -> Iterator[Passage]:
        return words.simulation_in_words(self, rows)

    def to_json(self) -> dict[str, Any]:
        fields = super().to_json()
        if self.start:
            fields["start"] = self.start
        if self.times:
            fields |= time_fields(self.times)
        if self.steps_bound:
            fields["steps_bound"] = self.steps_bound
        if self.each_node:
            fields["each_node"] = {
                "uniform": estimate_fields(self.each_node.uniform),
                "temperature": estimate_fields(self.each_node.temperature),
                "complete_graph_fp": self.each_node.complete_graph_fp,
                "verdict": self.each_node.verdict,
                "confidence": self.each_node.confidence,
                "nodes": self.each_node.rows(),
            }
        if self.trajectories:
            fields["trajectories"] = self.trajectories
        return fields


@dataclass(frozen=True, kw_only=True, repr=False)
class Selection(Result):
    """`curve` is fp after each pick. No allowed set of this size has an fp above `upper_bound`, with at
    least 95% confidence. `timed_out` says that the optimal search gave its best so far."""

    strategy: str
    curve: tuple[Estimate, ...] = field(repr=False)
    upper_bound: float | None = None
    target: float | None = None
    timed_out: bool = False

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each pick, with fp so far."""
        return self._frame([{"k": k, **pick} for k, pick in enumerate(self._picks(), 1)])

    def _picks(self) -> list[dict[str, Any]]:
        picks = zip(self.seeds, self.curve, strict=True)
        return [{"node": label, **estimate_fields(fp)} for label, fp in picks]

    def in_words(self, rows: int | None = None) -> Iterator[Passage]:
        return words.selection_in_words(self)

    @property
    def guarantee(self) -> bool:
        return has_guarantee(self.strategy, self.regime)

    @property
    def share_of_best(self) -> float | None:
        if not self.upper_bound:
            return None
        # A bound of 1 has lost the margin that would cover the error of fp too.
        return self.fp.ci_low if self.upper_bound == 1 else min(self.fp.value / self.upper_bound, 1)

    def to_json(self) -> dict[str, Any]:
        fields = super().to_json() | {
            "strategy": self.strategy,
            "k": len(self.seeds),
            "guarantee": self.guarantee,
            "picks": self._picks(),
        }
        if self.upper_bound is not None:
            fields |= {"upper_bound": self.upper_bound, "share_of_best": self.share_of_best}
        if self.target is not None:
            fields["target"] = self.target
        if self.strategy == "optimal":
            fields["timed_out"] = self.timed_out
        return fields
