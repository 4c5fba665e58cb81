"""The rows of results.csv for one process: one mutant placed at random, or each strategy's seeds."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, TypeAlias, TypeVar

from hetmoran_cli.engines.choice import answer, answer_on_times, method_for_times
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Engine, Needs, Query, RandomSeeds, Settings, Times
from hetmoran_cli.engines.precision import resolved
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.notices import warn
from hetmoran_cli.results.answers import estimate_fields, time_fields
from hetmoran_cli.results.unresolved import how_to_narrow, warn_if_unresolved, warning_cell
from hetmoran_cli.runs.one_mutant import compare_with_complete, fp_to_tell_apart, one_mutant
from hetmoran_cli.runs.weak_selection import weak_selection
from hetmoran_cli.selection.active import ActiveChooser
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.strategies import MAXIMISERS, Choice, Chooser, has_guarantee

ResultRow: TypeAlias = dict[str, Any]
Estimated: TypeAlias = dict[tuple[str, int], tuple[Choice, Estimate]]  # by strategy and k
Answer = TypeVar("Answer")

_NO_SEEDS = Choice(())


@dataclass(frozen=True)
class Points:
    """`place` has the columns that say where in the grid the scenario is."""

    scenario: Scenario
    method: str
    settings: Settings
    times: bool
    time_limit: float
    place: ResultRow
    solved: Engine | None = None  # one that has the answer already

    def of_one_mutant(self, start: str) -> ResultRow:
        """As `simulate --start` would answer."""
        query, graph = one_mutant(self.scenario, start), self.scenario.graph

        def question(engine: Engine) -> ResultRow:
            (fp,), times = engine.estimate([query]), None
            reference = fp_to_tell_apart(self.scenario) if fp.se and start == "uniform" else None
            (fp,) = resolved(engine, self.method, [query], [fp], reference)
            if self.times:
                times = answer_on_times(lambda timer: timer.mean_times(query, self.time_limit), engine)
            warn_if_unresolved([fp], engine.settings, engine.process.nodes)
            # Every start has the same fp on the complete graph, but a verdict is about the uniform one.
            comparison = compare_with_complete(self.scenario, engine, fp)
            if start == "uniform" and comparison.verdict == "unresolved" and fp.se:
                gap = abs(fp.value - (comparison.complete_graph_fp or 0))
                warn("The verdict is unresolved.", advice=how_to_narrow(fp, gap))
            return self._row("", 1, _NO_SEEDS, fp, times) | {
                "start": start,
                "nodes": graph.nodes,
                "arcs": graph.arcs,
                "complete_graph_fp": comparison.complete_graph_fp,
                "verdict": comparison.verdict if start == "uniform" else None,
            }

        return self._answer(question, Needs(queries=(query,)))

    def slope_columns(self, start: str) -> ResultRow:
        found = weak_selection(self.scenario, start, self.settings)
        return {column: getattr(found, column) for column in ("verdict", "slope", "complete_graph_slope")}

    def of_active_nodes(self, delta: float, strategies: Sequence[str], ks: Sequence[int]) -> list[ResultRow]:
        """As `select` would answer."""
        labels, rows = self.scenario.graph.labels, []
        anywhere = Constraints.from_labels(labels)
        chooser = ActiveChooser(self.scenario, delta, anywhere, self.method, self.settings, self.time_limit)
        for name, k in product(strategies, ks):
            chooser.require_affordable(name, k)
        for name, k in product(strategies, ks):
            _, active = chooser.choose(name, k)
            warn_if_unresolved([fp := chooser.fp(active)], self.settings, len(labels))
            row = replace(self, scenario=chooser.with_active(active))._row(name, k, _NO_SEEDS, fp, None)
            named = json.dumps([labels[node] for node in active], ensure_ascii=False)
            rows.append(row | {"guarantee": False, "active": named})
        return rows

    def of_strategies(self, strategies: Sequence[str], ks: Sequence[int]) -> list[ResultRow]:
        """A strategy gets the method that `select` would give it. Those with one method share its sample."""
        groups: dict[Needs, list[str]] = {}
        for name in sorted(strategies, key=lambda name: (name != "optimal", name not in MAXIMISERS)):
            needs = Needs(
                gains=name in MAXIMISERS, optimal=name == "optimal", sizes=tuple(ks) * len(strategies)
            )
            groups.setdefault(needs, []).append(name)

        def work(engine: Engine, names: list[str]) -> Estimated:
            return self._choose_and_estimate(engine, sorted(names, key=strategies.index), ks)

        estimated, _ = self._share_engines(list(groups.items()), set(), work)
        points = [(name, k, *estimated[name, k]) for name in strategies for k in ks]
        times = self._times([_query(k, choice) for _, k, choice, _ in points])
        return [self._row(*point, steps) for point, steps in zip(points, times, strict=True)]

    def _share_engines(
        self,
        groups: list[tuple[Needs, list[str]]],
        waiting_methods: set[str],
        work: Callable[[Engine, list[str]], Estimated],
    ) -> tuple[Estimated, dict[str, list[str]]]:
        """The first group's engine waits to see which of the later, less demanding groups will join it.

        Returns what is done, and by method the strategies that are left to the engines still waiting.
        """
        if not groups:
            return {}, {}
        (needs, strategies), *later = groups

        def question(engine: Engine) -> tuple[Estimated, dict[str, list[str]]]:
            estimated, left = self._share_engines(later, waiting_methods | {engine.method}, work)
            joined = strategies + left.pop(engine.method, [])
            if engine.method in waiting_methods:
                return estimated, left | {engine.method: joined}
            return estimated | work(engine, joined), left

        return self._answer(question, needs)

    def _choose_and_estimate(self, engine: Engine, strategies: list[str], ks: Sequence[int]) -> Estimated:
        graph = self.scenario.graph
        anywhere = Constraints.from_labels(graph.labels)
        choices: dict[tuple[str, int], Choice] = {}
        for name in strategies:
            chooser = Chooser(name, engine, graph, anywhere, self.time_limit)
            # Random stands for the mean over all sets, so it has no seeds of its own.
            choices |= {(name, k): _NO_SEEDS if name == "random" else chooser.choose(k) for k in ks}
        queries = [_query(k, choice) for (_, k), choice in choices.items()]
        estimates = resolved(engine, self.method, queries, engine.estimate(queries))
        warn_if_unresolved(estimates, engine.settings, engine.process.nodes)
        return dict(zip(choices, zip(choices.values(), estimates, strict=True), strict=True))

    def _times(self, queries: list[Query]) -> Sequence[Times | None]:
        """From an engine of their own, since the best one to choose seeds may not count steps."""
        if not self.times:
            return [None] * len(queries)
        times = answer(
            lambda engine: {
                query: engine.mean_times(query, self.time_limit) for query in dict.fromkeys(queries)
            },
            self.scenario.process,
            method_for_times(self.method),
            self.settings,
            Needs(times=True, queries=tuple(queries)),
        )
        return [times[query] for query in queries]

    def _answer(self, question: Callable[[Engine], Answer], needs: Needs) -> Answer:
        if self.solved:
            return question(self.solved)
        return answer(question, self.scenario.process, self.method, self.settings, needs)

    def _row(self, strategy: str, k: int, choice: Choice, fp: Estimate, times: Times | None) -> ResultRow:
        labels, regime = self.scenario.graph.labels, self.scenario.process.regime
        return {
            "dataset": self.place["dataset"],
            "strategy": strategy,
            "k": k,
            "m_max": self.place["m_max"],
            **estimate_fields(fp),
            "method": fp.method,
            "seeds": json.dumps([labels[node] for node in choice.seeds], ensure_ascii=False),
            "draw": self.place["draw"],
            "regime": regime.value,
            "guarantee": has_guarantee(strategy, regime, choice.gains_are_sound),
            "undecided": fp.undecided,
            "timed_out": choice.timed_out,
            **(time_fields(times) if times else {}),
            "warnings": warning_cell(fp, bool(self.settings.runs)),
        }


def _query(k: int, choice: Choice) -> Query:
    return choice.seeds or RandomSeeds(k)
