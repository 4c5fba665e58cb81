"""`simulate` and `select` for a deadline."""

from dataclasses import fields

from hetmoran_cli.clock import part
from hetmoran_cli.config.schema import SimulateConfig
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Seeds
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.results.answers import Answer, Selection
from hetmoran_cli.results.deadline import Spread
from hetmoran_cli.results.unresolved import warn_if_unresolved
from hetmoran_cli.runs.preparation import common_fields
from hetmoran_cli.solve.plan import Plan


def simulated_spread(config: SimulateConfig, scenario: Scenario, seeds: Seeds, plan: Plan) -> Spread:
    query, *alone = plan.needs.queries
    with part(1 / 2 if alone else 1):
        curve = dict(zip(scenario.deadlines, plan.engine.curve(query), strict=True))
    own = plan.engine.estimate(alone)
    warn_if_unresolved([*curve.values(), *own], plan.settings, plan.process)
    return Spread(
        curve=curve,
        start=config.start,
        each_node=dict(zip(scenario.graph.labels, own, strict=True)) if own else None,
        table_file=config.out,
        **common_fields(scenario, plan.settings, seeds),
    )


def selected_spread(chosen: Selection, seeds: Seeds, plan: Plan) -> Spread:
    """The seeds were chosen for the last deadline, whose share `chosen` has in place of fp."""
    *earlier, last = plan.process.deadlines
    curve: dict[float, Estimate] = {}
    if earlier:  # The last stays that of the picks' sample, which their table and the bound go with.
        curve = dict(zip(earlier, plan.engine.curve(seeds), strict=False))
        warn_if_unresolved(curve.values(), plan.settings, plan.process)
    kept = (
        *(field.name for field in fields(Answer)),
        "strategy",
        "traits",
        "upper_bound",
        "guarantee",
        "target",
        "timed_out",
    )
    return Spread(
        curve=curve | {last: chosen.fp}, picks=chosen.curve, **{name: getattr(chosen, name) for name in kept}
    )
