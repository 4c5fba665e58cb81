"""What `simulate` and `select` share: one scenario, and the engine that serves it."""

from collections.abc import Iterable
from typing import Any

from hetmoran_cli.config.schema import SingleConfig
from hetmoran_cli.engines.choice import choose_engine
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Engine, Needs, Progress, Seeds
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.notices import warn
from hetmoran_cli.randomness import new_rng
from hetmoran_cli.results.writing import require_plot_file
from hetmoran_cli.runs.scenarios import load_scenario


def prepare(config: SingleConfig, progress: Progress | None, needs: Needs) -> tuple[Scenario, Engine]:
    if config.plot:
        require_plot_file(config.plot)
    rng = new_rng() if config.rng is None else config.rng
    scenario = load_scenario(config).with_drawn_fitness(config.m_max, rng, config.draw, config.m_min)
    settings = config.settings(rng, progress)
    return scenario, choose_engine(scenario.process, config.method, settings, needs)


def common_fields(scenario: Scenario, engine: Engine, seeds: Seeds) -> dict[str, Any]:
    labels = tuple(scenario.graph.labels[node] for node in seeds)
    return {
        "seeds": labels,
        "regime": scenario.process.regime,
        "rng": engine.settings.rng,
        "graph": scenario.graph,
        "set_cover": scenario.set_cover.bounds(labels) if scenario.set_cover and labels else None,
    }


def warn_of_undecided(estimates: Iterable[Estimate], engine: Engine) -> None:
    worst = max(estimates, key=lambda estimate: estimate.undecided)
    if worst.undecided:
        steps = engine.settings.step_limit(engine.process.nodes)
        warn(
            f"{worst.undecided} of {worst.samples:.0f} runs were undecided after {steps:.3g} steps. "
            "The interval allows for any ending of them; raise --max-steps to narrow it."
        )
