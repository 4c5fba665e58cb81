"""`select` for the Positional process: its active nodes, and the fp of one mutant placed uniformly."""

from pathlib import Path

from hetmoran_cli.clock import timed
from hetmoran_cli.config.schema import SelectConfig
from hetmoran_cli.engines.interface import Settings
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.results.answers import Selection
from hetmoran_cli.results.explanation import Explanation
from hetmoran_cli.results.traits import traits_of
from hetmoran_cli.results.unresolved import warn_if_unresolved
from hetmoran_cli.runs.preparation import common_fields, explanation
from hetmoran_cli.selection.active import ActiveChooser
from hetmoran_cli.selection.constraints import Constraints


def select_active(
    config: SelectConfig, scenario: Scenario, constraints: Constraints, settings: Settings
) -> Selection | Explanation:
    assert config.k
    assert config.delta
    chooser = ActiveChooser(scenario, config.delta, constraints, config.method, settings, config.time_limit)
    with timed(config.job_limit) as clock:
        if config.explain:
            some = (*constraints.fixed, *constraints.free.tolist())[: config.k]
            return explanation(chooser.plan(some, config.method, settings))  # Each set has a plan of its own.
        strategy, active = chooser.choose(config.strategy, config.k)
        curve = chooser.curve(active)
        fp, scenario = curve[-1] if curve else chooser.fp(active), chooser.with_active(active)
        warn_if_unresolved([fp], settings, scenario.process)
    result = Selection(
        fp=fp,
        strategy=str(strategy),
        curve=tuple(curve),
        active=tuple(scenario.graph.labels[node] for node in active),
        delta=config.delta,
        traits=traits_of(scenario, active),
        plan=tuple(chooser.steps),
        cut_short=clock.was_cut,
        **common_fields(scenario, settings, ()),
    )
    if config.plot and not clock.interrupted:
        _draw(result, chooser, config.plot)
    return result


def _draw(result: Selection, chooser: ActiveChooser, path: Path) -> None:
    from hetmoran_cli.plots.run_figures import draw_active

    if chooser.has_cheap_slopes:
        draw_active(result, chooser.slopes.tolist(), "Share of the weak-selection slope", path)
    else:
        draw_active(result, result.graph.temperatures().tolist(), "Temperature", path)
