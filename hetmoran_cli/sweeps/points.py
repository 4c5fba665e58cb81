"""The rows of results.csv for one process: one mutant placed at random, or each strategy's seeds."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any, TypeAlias

from hetmoran_cli.clock import part, was_cut
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Engine, Needs, Query, RandomSeeds, Settings, Times
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.notices import warn
from hetmoran_cli.results.answers import estimate_fields, time_fields
from hetmoran_cli.results.unresolved import how_to_narrow, warn_if_unresolved, warning_cell
from hetmoran_cli.runs.one_mutant import compare_with_complete, fp_to_tell_apart, one_mutant
from hetmoran_cli.runs.weak_selection import weak_selection
from hetmoran_cli.selection.active import ActiveChooser
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.strategies import MAXIMISERS, TIME_TO_CHOOSE, Choice, Chooser, has_guarantee
from hetmoran_cli.solve.plan import Plan
from hetmoran_cli.solve.precision import resolved
from hetmoran_cli.solve.times import TIME_FOR_FP, mean_times

ResultRow: TypeAlias = dict[str, Any]
Estimated: TypeAlias = dict[tuple[str, int], tuple[Choice, Estimate]]  # by strategy and k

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
        if self.solved:
            (fp,), engine, times = self.solved.estimate([query]), self.solved, None
        else:
            reference = (
                fp_to_tell_apart(self.scenario)
                if start == "uniform" and not self.scenario.deadlines
                else None
            )
            with part(TIME_FOR_FP if self.times else 1):
                plan = self._plan(Needs(queries=(query,)))
                (fp,) = plan.answer(lambda _: resolved(plan, [query], None, reference))
            engine, (times,) = plan.engine, self._times(plan, [query])
        warn_if_unresolved([fp], self.settings, self.scenario.process)
        row = self._row("", 1, _NO_SEEDS, fp, times) | {
            "start": start,
            "nodes": graph.nodes,
            "arcs": graph.arcs,
        }
        if self.scenario.deadlines:
            return row
        # Every start has the same fp on the complete graph, but a verdict is about the uniform one.
        comparison = compare_with_complete(self.scenario, engine, fp)
        if start == "uniform" and comparison.verdict == "unresolved" and fp.se and not was_cut():
            gap = abs(fp.value - (comparison.complete_graph_fp or 0))
            warn("The verdict is unresolved.", advice=how_to_narrow(fp, gap))
        return row | {
            "complete_graph_fp": comparison.complete_graph_fp,
            "verdict": comparison.verdict if start == "uniform" else None,
        }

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
            warn_if_unresolved([fp := chooser.fp(active)], self.settings, self.scenario.process)
            row = replace(self, scenario=chooser.with_active(active))._row(name, k, _NO_SEEDS, fp, None)
            named = json.dumps([labels[node] for node in active], ensure_ascii=False)
            rows.append(row | {"guarantee": False, "active": named})
        return rows

    def of_strategies(self, strategies: Sequence[str], ks: Sequence[int]) -> list[ResultRow]:
        """A strategy gets the method that `select` would give it. Those with one method share its sample."""
        groups: dict[str, tuple[Plan, list[str]]] = {}
        estimated: Estimated = {}
        with part(TIME_FOR_FP if self.times else 1):
            # The most demanding come first, since their engines can serve the others too.
            for kind in (["optimal"], ["greedy"], [name for name in strategies if name not in MAXIMISERS]):
                if names := [name for name in kind if name in strategies]:
                    plan = self._plan(
                        Needs(gains=names[0] in MAXIMISERS, optimal="optimal" in names, sizes=tuple(ks))
                    )
                    groups.setdefault(plan.engine.method, (plan, []))[1].extend(names)
            for done, (plan, names) in enumerate(groups.values()):
                with part(1 / (len(groups) - done)):
                    estimated |= plan.answer(
                        partial(self._choose_and_estimate, sorted(names, key=strategies.index), ks)
                    )
        points = [(name, k, *estimated[name, k]) for name in strategies for k in ks]
        times = self._times(plan, [_query(k, choice) for _, k, choice, _ in points])
        return [self._row(*point, steps) for point, steps in zip(points, times, strict=True)]

    def _choose_and_estimate(self, strategies: list[str], ks: Sequence[int], plan: Plan) -> Estimated:
        graph = self.scenario.graph
        anywhere = Constraints.from_labels(graph.labels)
        choices: dict[tuple[str, int], Choice] = {}
        for name in strategies:
            chooser = Chooser(name, plan.engine, graph, anywhere, self.time_limit)
            with part(TIME_TO_CHOOSE):
                # Random stands for the mean over all sets, so it has no seeds of its own.
                choices |= {(name, k): _NO_SEEDS if name == "random" else chooser.choose(k) for k in ks}
        estimates = resolved(plan, [_query(k, choice) for (_, k), choice in choices.items()])
        warn_if_unresolved(estimates, self.settings, self.scenario.process)
        return dict(zip(choices, zip(choices.values(), estimates, strict=True), strict=True))

    def _times(self, plan: Plan, queries: list[Query]) -> Sequence[Times | None]:
        if not self.times:
            return [None] * len(queries)
        return mean_times(plan.for_times(tuple(queries)), queries, self.time_limit)

    def _plan(self, needs: Needs) -> Plan:
        return Plan(self.scenario.process, self.method, self.settings, needs)

    def _row(self, strategy: str, k: int, choice: Choice, fp: Estimate, times: Times | None) -> ResultRow:
        labels, regime = self.scenario.graph.labels, self.scenario.process.regime
        measure = self.scenario.process.measure
        return {
            "dataset": self.place["dataset"],
            "strategy": str(strategy),
            "k": k,
            "m_max": self.place["m_max"],
            **estimate_fields(fp, measure),
            "method": fp.method,
            "seeds": json.dumps([labels[node] for node in choice.seeds], ensure_ascii=False),
            "draw": self.place["draw"],
            "regime": regime.value,
            "guarantee": has_guarantee(strategy, regime, choice.gains_are_sound),
            "undecided": fp.undecided,
            "timed_out": choice.timed_out or was_cut(),
            **(time_fields(times) if times else {}),
            "warnings": warning_cell(fp, bool(self.settings.runs), measure),
        }


def _query(k: int, choice: Choice) -> Query:
    return choice.seeds or RandomSeeds(k)
