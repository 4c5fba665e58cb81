"""What `simulate` and `select` answer, in the user's labels, and its JSON form."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Times
from hetmoran_cli.model.graph import Graph
from hetmoran_cli.model.process import Regime
from hetmoran_cli.model.set_cover import CoverBounds
from hetmoran_cli.model.update import Update
from hetmoran_cli.selection.strategies import has_guarantee

JSON_VERSION = 1


def estimate_fields(fp: Estimate) -> dict[str, Any]:
    return {"fp": fp.value, "se": fp.se, "ci_low": fp.ci_low, "ci_high": fp.ci_high}


def time_fields(times: Times) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, steps in times._asdict().items():
        fields |= {f"{name}_steps": steps and steps.value, f"{name}_steps_se": steps and steps.se}
    return fields


@dataclass(frozen=True)
class EachNode:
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

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"node": label, **estimate_fields(fp), **(time_fields(self.times[label]) if self.times else {})}
            for label, fp in self.fp.items()
        ]


@dataclass(frozen=True, kw_only=True)
class Result:
    fp: Estimate
    seeds: tuple[str, ...]
    regime: Regime
    rng: int
    graph: Graph = field(repr=False)
    update: Update = Update.BIRTH_DEATH
    set_cover: CoverBounds | None = None
    warnings: list[str] = field(default_factory=list, hash=False)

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


@dataclass(frozen=True, kw_only=True)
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


@dataclass(frozen=True, kw_only=True)
class Selection(Result):
    """`curve` is fp after each pick. No allowed set of this size has an fp above `upper_bound`, with at
    least 95% confidence. `timed_out` says that the optimal search gave its best so far."""

    strategy: str
    curve: tuple[Estimate, ...] = field(repr=False)
    upper_bound: float | None = None
    target: float | None = None
    timed_out: bool = False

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
            "picks": [
                {"node": label, **estimate_fields(fp)}
                for label, fp in zip(self.seeds, self.curve, strict=True)
            ],
        }
        if self.upper_bound is not None:
            fields |= {"upper_bound": self.upper_bound, "share_of_best": self.share_of_best}
        if self.target is not None:
            fields["target"] = self.target
        if self.strategy == "optimal":
            fields["timed_out"] = self.timed_out
        return fields
