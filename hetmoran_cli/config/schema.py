"""The settings of each command. Options, YAML keys and Python arguments all fill these."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AliasChoices,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    field_validator,
    model_validator,
)

from hetmoran_cli import limits
from hetmoran_cli.config.fields import (
    Count,
    Counts,
    Fitness,
    Label,
    Labels,
    Method,
    MMax,
    MMaxes,
    Positive,
    SomeLabels,
    Strategies,
    Strategy,
)
from hetmoran_cli.engines.interface import Progress, Settings
from hetmoran_cli.errors import InputError

# Each group holds rival ways to say one thing. An option replaces its rivals in a config file.
RIVALS = [
    ("graph", "set_cover"),
    ("graph", "graphs"),
    ("mutant", "m_max", "fitness", "active", "set_cover"),
    ("se", "runs"),
    ("k", "target"),
    ("directed", "undirected"),
    ("strategies", "strategy"),
]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="after")
    def _no_rivals(self) -> Self:
        for group in RIVALS:
            given = [key for key in group if key in self.model_fields_set]
            if len(given) > 1:
                raise InputError(f"{given[0]} and {given[1]} cannot both be given. Drop one.", given[1])
        return self


class SetCoverConfig(Section):
    sets: Annotated[dict[Label, SomeLabels], Field(min_length=1)]
    x: Annotated[Positive, Field(ge=1)]
    y: Annotated[Positive, Field(le=1)]

    @field_validator("sets", mode="before")
    @classmethod
    def _name_the_sets(cls, sets: Any) -> Any:
        listed = isinstance(sets, (list, tuple))
        return {f"S{number}": members for number, members in enumerate(sets, 1)} if listed else sets


class ScenarioConfig(Section):
    """A graph and the fitnesses on it. A graph is a name, a file or a NetworkX graph."""

    graph: Any = None
    directed: bool | None = None
    undirected: bool | None = None
    unweighted: bool = False
    largest_component: bool = False
    mutant: Fitness = 1.0
    resident: Fitness = 1.0
    fitness: Path | None = None
    active: Labels | None = None
    delta: Annotated[float, Field(gt=-1, allow_inf_nan=False)] | None = None
    mutant_graph: Any = None
    loopy: bool = False
    set_cover: SetCoverConfig | None = None

    @property
    def sources(self) -> list[object]:
        return [self.graph, self.mutant_graph, self.fitness]

    @field_validator("graph", "mutant_graph")
    @classmethod
    def _names_a_graph(cls, source: Any) -> Any:
        if not isinstance(source, (str, Path)) and not hasattr(source, "adjacency"):
            raise ValueError("this must be one graph name, one file or a NetworkX graph")
        return source


class EngineConfig(Section):
    version: Literal["1", 1] = 1
    method: Method = "auto"
    se: Annotated[Positive, Field(ge=1e-12, le=0.5)] = 0.003
    runs: Count | None = None
    max_steps: Annotated[Positive, Field(ge=1)] | None = None
    rng: Annotated[int, Field(ge=0, lt=2**64)] | None = None
    threads: Annotated[Count, Field(le=1024)] | None = None

    def settings(self, rng: int, progress: Progress | None = None) -> Settings:
        return Settings(rng, self.se, self.runs, self.max_steps, self.threads, progress or Settings.progress)


class SingleConfig(ScenarioConfig, EngineConfig):
    m_max: MMax | None = None
    draw: Annotated[int, Field(ge=0)] = 0
    plot: Path | None = None


class SimulateConfig(SingleConfig):
    seeds: SomeLabels | None = None
    times: bool = False
    trajectories: Annotated[Count, Field(le=10_000)] | None = None
    each_node: bool = False
    out: Path | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        follows_runs = self.times or self.trajectories
        if not self.seeds and (follows_runs or not self.each_node):
            instead = "" if follows_runs else ", or use --each-node"
            raise InputError(f"say where the mutants start with --seeds (such as --seeds 3,17){instead}.")
        if self.each_node and self.trajectories:
            raise InputError("--each-node and --trajectories both write a table. Ask for one at a time.")
        if self.trajectories and self.method not in ("auto", "forward"):
            raise InputError("only the forward method gives trajectories. Use --method auto.", "method")
        for key in ("out", "plot"):
            if getattr(self, key) and not (self.each_node or self.trajectories):
                raise InputError("there is nothing to write. Add --trajectories 20 or --each-node.", key)
        return self


class SelectConfig(SingleConfig):
    k: Count | None = None
    target: Annotated[Positive, Field(le=1)] | None = None
    strategy: Strategy = "greedy"
    candidates: SomeLabels | None = None
    exclude: Labels = []
    fixed: Labels = []
    time_limit: Positive = 60.0

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.k is None and self.target is None:
            raise InputError("say how many seeds to choose with -k, or which fp to reach with --target.")
        return self


class PanelConfig(ScenarioConfig):
    """One graph of a sweep. Keys that it leaves out come from the top of the config."""

    name: Label | None = None

    @model_validator(mode="before")
    @classmethod
    def _bare_graph(cls, entry: Any) -> Any:
        return entry if isinstance(entry, dict) else {"graph": entry}


class FigureConfig(Section):
    """A slice of the grid: fp against k at one m_max, or against m_max at one k."""

    k: Count | None = None
    m_max: MMax | None = None


def _graph_list(value: Any) -> Any:
    return list(value) if isinstance(value, (list, tuple)) else [value]


class SweepConfig(ScenarioConfig, EngineConfig):
    name: Label = "sweep"
    graphs: Annotated[list[PanelConfig], BeforeValidator(_graph_list), Field(min_length=1)] = []
    m_max: MMaxes | None = None
    k: Counts
    strategies: Strategies = Field(
        ["greedy", "closeness", "degree", "pagerank", "random"],
        validation_alias=AliasChoices("strategies", "strategy"),
    )
    draws: Count = 1
    figures: dict[Label, FigureConfig] = {}
    time_limit: Positive = 60.0
    out: Path | None = None
    scheduler: str | None = None

    @property
    def m_max_axis(self) -> list[float | None]:
        """None stands for the fitness that the config gives, when none is drawn."""
        return [*self.m_max] if self.m_max else [None]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        cells = max(1, len(self.graphs)) * len(self.m_max_axis) * self.draws
        points = cells * len(self.k) * len(self.strategies)
        if cells > limits.GRID_CELLS or points > limits.GRID_POINTS:
            raise InputError(
                f"the grid has {cells:,} cells (graphs × m_max × draws) and {points:,} points; the limits "
                f"are {limits.GRID_CELLS:,} and {limits.GRID_POINTS:,}. Split it into several sweeps."
            )
        for name, figure in self.figures.items():
            at_m_max = figure.k is None and figure.m_max in self.m_max_axis
            at_k = figure.m_max is None and figure.k in self.k and self.m_max
            if not (at_m_max or at_k):
                held = " and ".join(f"{key} = {value:g}" for key, value in figure if value) or "nothing"
                raise InputError(
                    f"{name!r} must hold either k or m_max at a value of the grid, but holds {held}. "
                    "Keep that value in the grid, or change the figure in a copy of the config.",
                    "figures",
                )
        return self
