"""What `simulate` and `select` answer, in the user's labels: as objects, JSON and tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Times
from hetmoran_cli.messages import Message, plain
from hetmoran_cli.model.graph import Graph
from hetmoran_cli.model.labels import OwnNodes
from hetmoran_cli.model.process import Regime
from hetmoran_cli.model.set_cover import CoverBounds
from hetmoran_cli.model.update import Update
from hetmoran_cli.results import words
from hetmoran_cli.results.base import JSON_VERSION, Readable
from hetmoran_cli.results.display import Block, Line
from hetmoran_cli.results.explanation import plan_fields
from hetmoran_cli.results.traits import Traits
from hetmoran_cli.results.unresolved import with_warnings
from hetmoran_cli.results.weak_selection import WeakSelection
from hetmoran_cli.selection.strategies import has_guarantee
from hetmoran_cli.solve.steps import Step

if TYPE_CHECKING:
    import pandas as pd


def estimate_fields(fp: Estimate, name: str = "fp") -> dict[str, Any]:
    return {name: fp.value, "se": fp.se, "ci_low": fp.ci_low, "ci_high": fp.ci_high}


def time_fields(times: Times) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, steps in times.by_ending().items():
        fields |= {f"{name}_steps": steps and steps.value, f"{name}_steps_se": steps and steps.se}
    return fields


@dataclass(frozen=True, repr=False)
class EachNode(Readable):
    """The fp of one mutant on each node, and whether the graph amplifies selection.

    Attributes
    ----------
    fp : dict of str to Estimate
        Each node's own fp, by label.
    uniform, temperature : Estimate
        The fp of one mutant placed uniformly, or in proportion to each node's
        temperature.
    complete_graph_fp : float or None
        With constant fitness, the fp of one mutant on the complete graph.
    verdict : str or None
        How `uniform` compares with that: "amplifies", "suppresses", "neither"
        or "unresolved".
    confidence : float or None
        Of the verdict: 0.95 if it rests on a sample, and else 1.
    times : dict of str to Times, or None
        Each node's mean steps, if they were asked for.
    """

    fp: dict[str, Estimate]
    uniform: Estimate
    temperature: Estimate
    complete_graph_fp: float | None
    verdict: str | None
    confidence: float | None = None
    times: dict[str, Times] | None = None

    def in_words(self, rows: int | None = None) -> Iterator[Block]:
        yield from words.about_nodes(self.fp, self.times, rows)
        yield from words.about_starts(self.uniform, self.temperature)
        if self.verdict and self.complete_graph_fp is not None:
            yield from words.about_verdict(
                self.verdict, self.confidence, self.uniform, self.complete_graph_fp
            )

    def rows(self) -> list[dict[str, Any]]:
        rows = [
            {"node": label, **estimate_fields(fp), **(time_fields(self.times[label]) if self.times else {})}
            for label, fp in self.fp.items()
        ]
        return with_warnings(rows, [*self.fp.values()])


@dataclass(frozen=True, kw_only=True, repr=False)
class Answer(Readable):
    """The fields that all answers about seeds have, and document."""

    seeds: tuple[str, ...]
    regime: Regime
    rng: int
    graph: Graph = field(repr=False)
    update: Update = Update.BIRTH_DEATH
    set_cover: CoverBounds | None = None
    warnings: list[Message] = field(default_factory=list, hash=False)
    own_nodes: OwnNodes = field(default=OwnNodes(), compare=False)
    mutant_graph: Graph | None = field(default=None, repr=False)
    plan: tuple[Step, ...] = field(default=(), repr=False)
    cut_short: bool = False

    @property
    def nodes(self) -> tuple[Any, ...]:
        """The seeds as your own node objects."""
        return tuple(self.own_nodes.by_label.get(label, label) for label in self.seeds)

    def _printed(self) -> Iterator[Block]:
        """The command line says what it read as it goes, but Python shows no such notes."""
        yield Line(self.graph.describe())
        if self.mutant_graph:
            yield Line("Mutants use " + self.mutant_graph.describe())
        yield from super()._printed()

    def _frame(self, rows: list[dict[str, Any]]) -> "pd.DataFrame":
        import pandas as pd

        table = pd.DataFrame(rows)
        if "node" in table:
            nodes = [self.own_nodes.by_label.get(label, label) for label in table["node"]]
            table["node"] = pd.Series(nodes, dtype=None if len({*map(type, nodes)}) == 1 else object)
        return table

    def to_json(self) -> dict[str, Any]:
        """The result in dicts, lists, strings and numbers, as the command line gives it."""
        graph = self.graph
        return {
            "format_version": JSON_VERSION,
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
            "warnings": [*map(plain, self.warnings)],
            **plan_fields(self.plan),
            "cut_short": self.cut_short,
        }


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Answer):
    fp: Estimate

    def to_json(self) -> dict[str, Any]:
        """The result in dicts, lists, strings and numbers, as the command line gives it."""
        fields = {"format_version": JSON_VERSION, **estimate_fields(self.fp), "method": self.fp.method}
        fields |= super().to_json()
        if self.fp.method == "forward":
            fields |= {"runs": int(self.fp.samples), "undecided": self.fp.undecided}
        if self.fp.method in ("backward", "local"):
            fields |= {"undecided": self.fp.undecided, "unmet_chains": self.fp.unmet, "gap": self.fp.gap}
        if self.set_cover:
            fields["set_cover"] = self.set_cover._asdict()
        return fields


@dataclass(frozen=True, kw_only=True, repr=False)
class Simulation(Result):
    """The answer of `simulate`.

    Attributes
    ----------
    fp : Estimate
        The fixation probability. With no seeds, it is that of one mutant,
        placed as `start` says or else uniformly.
    seeds : tuple of str
        The labels of the nodes on which mutants start.
    start : str or None
        "uniform" or "temperature".
    times : Times or None
        The mean steps to absorption, to fixation and to extinction.
    steps_bound : float or None
        The paper's bound on the mean steps to absorption, where it applies.
    each_node : EachNode or None
        Every node's own fp, and whether the graph amplifies selection.
    weak_selection : WeakSelection or None
        The slope of fp at neutrality, each node's share of it, and a verdict.
    trajectories : list or None
        For each run, a list of (step, number of mutants).
    table_file : Path or None
        Where the table was written.
    regime : str
        "neutral", "mutant-biased", "resident-biased" or "mixed".
    update : str
        The update rule, such as "birth-death".
    rng : int
        The random seed that repeats this result.
    graph : Graph
        What was read: its `name`, `labels`, sparse `weights`, numbers of
        `nodes` and `arcs`, and whether it is `directed` and `weighted`.
    mutant_graph : Graph or None
        In the Two-Graphs model, the graph that mutants use.
    set_cover : CoverBounds or None
        For the Set Cover construction: `is_cover`, and the paper's bounds
        `cover_at_least` and `non_cover_at_most`.
    plan : tuple of (method, reason)
        The methods in the order in which they were to be tried.
    cut_short : bool
        Whether `time_limit` stopped the work, so that this is the answer so far.
    warnings : list of str
        Each has a `where`, `cause` and `advice`, as an error has.

    Examples
    --------
    >>> import hetmoran_cli as hm
    >>> result = hm.simulate("star:3", each_node=True, mutant=2)
    >>> result.each_node.verdict
    'amplifies'
    >>> list(result.table.columns)
    ['node', 'fp', 'se', 'ci_low', 'ci_high']
    """

    start: str | None = None
    times: Times | None = None
    steps_bound: float | None = None
    each_node: EachNode | None = field(default=None, repr=False)
    trajectories: list[list[tuple[int, int]]] | None = field(default=None, repr=False)
    table_file: Path | None = None
    weak_selection: WeakSelection | None = field(default=None, repr=False)

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each node or each point of a trajectory, or else one of fp."""
        rows = self.rows()
        if (self.each_node or self.weak_selection) and self.own_nodes.ordered:
            place = {label: place for place, label in enumerate(self.own_nodes.by_label)}
            rows.sort(key=lambda row: place[row["node"]])
        return self._frame(rows)

    def rows(self) -> list[dict[str, Any]]:
        if by_node := self.each_node or self.weak_selection:
            return by_node.rows()
        return [
            {"run": run, "step": step, "mutants": mutants}
            for run, trajectory in enumerate(self.trajectories or (), 1)
            for step, mutants in trajectory
        ] or with_warnings(
            [estimate_fields(self.fp) | (time_fields(self.times) if self.times else {})], [self.fp]
        )

    def in_words(self, rows: int | None = None) -> Iterator[Block]:
        yield from words.about_process(self.regime, self.update, self.fp, self.rng)
        if self.each_node:
            yield from self.each_node.in_words(rows)
        if self.seeds:
            yield Line(f"Seeds: {', '.join(self.seeds)}")
            yield from words.about_fp(self.fp)
        elif self.start and not self.each_node:
            yield Line(f"One mutant placed {'uniformly' if self.start == 'uniform' else 'by temperature'}")
            yield from words.about_fp(self.fp)
        yield from words.about_cover(self.set_cover)
        if self.times:
            yield from words.about_times(self.times, self.fp)
        if self.steps_bound:
            yield Line(f"The paper's bound on the mean steps to absorption: {self.steps_bound:.3g}")
        if self.trajectories:
            yield from words.about_trajectories(self.trajectories, rows)
        if self.weak_selection:
            yield from self.weak_selection.in_words(rows)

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
        if self.weak_selection:
            fields["weak_selection"] = vars(self.weak_selection) | {"nodes": self.weak_selection.rows()}
        if self.trajectories:
            fields["trajectories"] = [[*map(list, points)] for points in self.trajectories]
        return fields


@dataclass(frozen=True, kw_only=True, repr=False)
class Selection(Result):
    """The answer of `select`.

    Attributes
    ----------
    seeds : tuple of str
        The labels of the chosen nodes, in the order of their picking.
    fp : Estimate
        Their fixation probability.
    curve : tuple of Estimate
        The fp after each pick.
    strategy : str
        How they were chosen.
    traits : tuple of dict
        Each pick's `degree`, `temperature` and mutant `fitness`, and its rank
        in each among all nodes, such as `degree_rank`. Rank 1 is the largest.
    upper_bound : float or None
        No allowed set of this size has a higher fp, with 95% confidence.
    target : float or None
        The fp that was to be reached.
    timed_out : bool
        Whether the optimal search stopped early, and gave its best so far.
    active : tuple of str
        With `choose="active"`, the labels of the chosen nodes. Then `seeds` is
        empty, `fp` is that of one mutant placed uniformly, and `curve` is
        empty unless exact values are cheap.
    delta : float or None
        The mutants' advantage on those nodes.
    regime : str
        "neutral", "mutant-biased", "resident-biased" or "mixed".
    update : str
        The update rule, such as "birth-death".
    rng : int
        The random seed that repeats this result.
    graph : Graph
        What was read: its `name`, `labels`, sparse `weights`, numbers of
        `nodes` and `arcs`, and whether it is `directed` and `weighted`.
    mutant_graph : Graph or None
        In the Two-Graphs model, the graph that mutants use.
    set_cover : CoverBounds or None
        For the Set Cover construction: `is_cover`, and the paper's bounds
        `cover_at_least` and `non_cover_at_most`.
    plan : tuple of (method, reason)
        The methods in the order in which they were to be tried.
    cut_short : bool
        Whether `time_limit` stopped the work, so that this is the answer so far.
    warnings : list of str
        Each has a `where`, `cause` and `advice`, as an error has.

    Examples
    --------
    >>> import hetmoran_cli as hm
    >>> best = hm.select("cycle:4", k=2, mutant=2)
    >>> best.table.fp.round(4).tolist()
    [0.5333, 0.8]
    >>> best.guarantee
    True
    """

    strategy: str
    curve: tuple[Estimate, ...] = field(repr=False)
    upper_bound: float | None = None
    target: float | None = None
    timed_out: bool = False
    active: tuple[str, ...] = ()
    delta: float | None = None
    traits: tuple[Traits, ...] = field(default=(), repr=False, hash=False)
    _gains_are_sound: bool = True
    _bound_has_own_sample: bool = False

    @property
    def nodes(self) -> tuple[Any, ...]:
        """The chosen nodes as your own objects."""
        return tuple(self.own_nodes.by_label.get(label, label) for label in self.active or self.seeds)

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each pick, with fp so far."""
        return self._frame([{"k": k, **pick} for k, pick in enumerate(self._picks(), 1)])

    def _picks(self) -> list[dict[str, Any]]:
        traits: Sequence[Traits] = self.traits or [{}] * len(self.active or self.seeds)
        return [row | own for row, own in zip(self._estimates(), traits, strict=True)]

    def _estimates(self) -> list[dict[str, Any]]:
        *earlier, last = labels = self.active or self.seeds
        if not self.curve:
            unknown = dict.fromkeys(estimate_fields(self.fp))
            return [
                *({"node": label, **unknown} for label in earlier),
                *with_warnings([{"node": last, **estimate_fields(self.fp)}], [self.fp]),
            ]
        rows = [{"node": label, **estimate_fields(fp)} for label, fp in zip(labels, self.curve, strict=True)]
        return with_warnings(rows, self.curve)

    def in_words(self, rows: int | None = None) -> Iterator[Block]:
        yield from words.about_process(self.regime, self.update, self.fp, self.rng)
        if self.curve:
            yield from words.about_picks(self.active or self.seeds, self.curve, self.traits)
        if self.active:
            yield Line(f"Active nodes ({self.strategy}): {', '.join(self.active)}")
            yield Line(f"One mutant placed uniformly, with fitness 1 + {self.delta:g} on those nodes")
            yield from words.about_fp(self.fp)
            yield from words.about_gain(self.fp, self.graph.nodes, self.strategy)
            return
        yield Line(f"Seeds ({self.strategy}): {', '.join(self.seeds)}")
        yield from words.about_fp(self.fp)
        yield from words.about_cover(self.set_cover)
        if self.target is not None:
            yield from words.about_target(self.target, len(self.seeds), self.fp)
        if self.strategy == "optimal":
            yield from words.about_search(self.timed_out, self.fp)
        if self.upper_bound is not None and self.share_of_best is not None:
            yield from words.about_bound(self.upper_bound, self.share_of_best, self.fp)
        yield from words.about_guarantee(self.guarantee, self.strategy, self.regime)

    @property
    def guarantee(self) -> bool:
        """Whether the paper's guarantee applies: fp ≥ (1 − 1/e) × the best."""
        return not self.active and has_guarantee(self.strategy, self.regime, self._gains_are_sound)

    @property
    def share_of_best(self) -> float | None:
        """The share of the best set's fp that these seeds reach at least."""
        if not self.upper_bound:
            return None
        # Only a bound from fp's own sample, and below 1, has a margin that covers the error of fp too.
        covered = self.upper_bound < 1 and self.fp.method != "local" and not self._bound_has_own_sample
        return min((self.fp.value - self.fp.gap / 2 if covered else self.fp.ci_low) / self.upper_bound, 1)

    def to_json(self) -> dict[str, Any]:
        fields = super().to_json() | {
            "strategy": self.strategy,
            "k": len(self.active or self.seeds),
            "guarantee": self.guarantee,
            "picks": self._picks(),
        }
        if self.active:
            fields |= {"active": list(self.active), "delta": self.delta}
        if self.upper_bound is not None:
            fields |= {"upper_bound": self.upper_bound, "share_of_best": self.share_of_best}
        if self.target is not None:
            fields["target"] = self.target
        if self.strategy == "optimal":
            fields["timed_out"] = self.timed_out
        return fields
