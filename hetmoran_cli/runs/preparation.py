"""What `simulate` and `select` share: one scenario, and what is said of its estimates."""

from collections.abc import Sequence
from typing import Any

from hetmoran_cli.config.schema import SingleConfig
from hetmoran_cli.engines.interface import Progress, Seeds, Settings
from hetmoran_cli.model.labels import own_nodes_of
from hetmoran_cli.model.landscape import Landscape
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.results.explanation import Explanation
from hetmoran_cli.results.writing import require_plot_file
from hetmoran_cli.runs.scenarios import load_scenario, note_death_birth_positional
from hetmoran_cli.solve.plan import Plan
from hetmoran_cli.solve.steps import Step


def prepare(config: SingleConfig, progress: Progress | None) -> tuple[Scenario, Settings]:
    if config.plot:
        require_plot_file(config.plot)
    rng = config.rng
    assert rng is not None
    note_death_birth_positional(config.delta, [config.update])
    neutral = getattr(config, "choose", None) == "active"  # until they are chosen
    means = load_scenario(
        config.model_copy(update={"delta": None} if neutral else {}), tuple(config.deadline or ())
    )
    sds = config.mutant_sd or 0, config.resident_sd or 0
    landscape = Landscape(*sds, int(config.correlation or 0), config.landscape)
    scenario = landscape.drawn_on(means, rng, config.draw)
    return (
        scenario.with_drawn_fitness(config.m_max, rng, config.draw, config.m_min),
        config.settings(rng, progress, () if landscape.is_flat else [config.draw]),
    )


def common_fields(scenario: Scenario, settings: Settings, seeds: Seeds) -> dict[str, Any]:
    labels = tuple(scenario.graph.labels[node] for node in seeds)
    return {
        "seeds": labels,
        "regime": scenario.process.regime,
        "update": scenario.update,
        "rng": settings.rng,
        "graph": scenario.graph,
        "mutant_graph": scenario.mutant_graph,
        "own_nodes": own_nodes_of(scenario.graph.labels),
        "set_cover": scenario.set_cover.bounds(labels)
        if scenario.set_cover and labels and not scenario.deadlines
        else None,
    }


def explanation(plan: Plan, other_steps: Sequence[Step] = ()) -> Explanation:
    return Explanation(plan=(*plan.steps, *other_steps), regime=plan.process.regime, rng=plan.settings.rng)
