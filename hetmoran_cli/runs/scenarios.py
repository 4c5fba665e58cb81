"""From a config to the scenario that it describes."""

import logging
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.config.fields import UpdateName
from hetmoran_cli.config.node_sets import with_node_lists
from hetmoran_cli.config.schema import ScenarioConfig
from hetmoran_cli.data.collection import load_collection
from hetmoran_cli.data.fitness import read_fitness
from hetmoran_cli.data.load import load_graph
from hetmoran_cli.data.node_values import by_node
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import option
from hetmoran_cli.model.graph import Graph
from hetmoran_cli.model.labels import find_nodes
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.model.set_cover import SetCover
from hetmoran_cli.model.update import Update

log = logging.getLogger(__name__)


def load_scenario(config: ScenarioConfig, deadlines: tuple[float, ...] = ()) -> Scenario:
    if config.set_cover:
        return _set_cover(config, deadlines)
    return _scenario_on(
        _checked(load_graph(_source(config), **_reading(config)), deadlines), config, deadlines
    )


def load_scenarios(
    config: ScenarioConfig, describe: bool = True, deadlines: tuple[float, ...] = ()
) -> dict[str, Callable[[], Scenario]]:
    """One for each graph of a source that may hold many, by the ending of its name. A call builds it."""
    if config.set_cover:
        return {"": partial(_set_cover, config, deadlines)}
    graphs = load_collection(_source(config), **_reading(config))
    if "" in graphs:
        _checked(graphs[""](), deadlines, describe)

    def scenario(ending: str) -> Scenario:
        return _scenario_on(graphs[ending](), config, deadlines, describe and ending == next(iter(graphs)))

    return {ending: partial(scenario, ending) for ending in graphs}


def note_death_birth_positional(delta: object, rules: list[UpdateName]) -> None:
    if delta and Update.DEATH_BIRTH in rules:
        log.info(
            "Under death-Birth, a mutant is fit where it stands. This is not the positional voter model, "
            "which goes by the node that is replaced, and is the update rule positional-voter."
        )


def _source(config: ScenarioConfig) -> Any:
    if config.graph is None:
        examples = option(graph="karate") + " or " + option(graph="edges.csv")
        raise InputError("name a graph with " + option("graph") + ", such as " + examples + ".")
    return config.graph


def _reading(config: ScenarioConfig) -> dict[str, Any]:
    directed = config.directed if config.undirected is None else not config.undirected
    keys = "transpose", "weight", "unweighted", "largest_component", "format", "columns", "header", "repeats"
    return {"directed": directed} | {key: getattr(config, key) for key in keys}


def _scenario_on(
    graph: Graph, config: ScenarioConfig, deadlines: tuple[float, ...], describe: bool = True
) -> Scenario:
    source = config.mutant_graph
    mutant_graph = (
        None if source is None else _checked(load_graph(source, **_reading(config)), deadlines, describe)
    )
    return Scenario(
        graph, *_fitness(config, graph), mutant_graph, config.loopy, None, Update(config.update), deadlines
    )


def _checked(graph: Graph, deadlines: tuple[float, ...], describe: bool = True) -> Graph:
    if describe:
        log.info("%s", graph.describe())
    graph.require_connected(in_pieces_too=bool(deadlines))
    return graph


def _set_cover(config: ScenarioConfig, deadlines: tuple[float, ...]) -> Scenario:
    assert config.set_cover
    if extra := config.model_fields_set & {"resident", "mutant_graph", "directed", "undirected", "delta"}:
        raise InputError("the Set Cover construction sets this itself.", min(extra), advice="Drop it.")
    sets = {name: frozenset(members) for name, members in config.set_cover.sets.items()}
    cover = SetCover(sets, config.set_cover.x, config.set_cover.y)
    graph = _checked(cover.graph, deadlines)
    fitness = cover.mutant_fitness, np.ones(graph.nodes)
    return Scenario(graph, *fitness, None, config.loopy, cover, Update(config.update), deadlines)


def _fitness(config: ScenarioConfig, graph: Graph) -> tuple[Floats, Floats]:
    mutant, resident = (
        by_node(getattr(config, key), graph, config.graph, key) for key in ("mutant", "resident")
    )
    if (config.active is None) != (config.delta is None):
        key = "active" if config.delta is None else "delta"
        raise InputError("the Positional model needs both active and delta.", key, advice="Add the other.")
    config = with_node_lists(config, graph, "active")
    if config.active and config.delta:
        mutant[list(find_nodes(graph.labels, config.active, "active"))] += config.delta
    if config.fitness is not None:
        mutant, listed = read_fitness(config.fitness, graph.labels)
        if listed is not None and "resident" in config.model_fields_set:
            raise InputError("the fitness table has a resident column too.", "resident", advice="Drop one.")
        resident = resident if listed is None else listed
    return mutant, resident
