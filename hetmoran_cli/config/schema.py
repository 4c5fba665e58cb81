"""The settings of each command, each declared once. Options, YAML keys and Python arguments come from here.

`--help` imports this, so it must not import a numerical library.
"""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    AliasChoices,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    field_validator,
    model_validator,
)

from hetmoran_cli.config.declaring import PANELS, Takes, setting
from hetmoran_cli.config.fields import (
    AnyCase,
    AnyCaseList,
    ChoiceName,
    Columns,
    Correlation,
    Count,
    Counts,
    Deadline,
    Deltas,
    Elements,
    File,
    Fitness,
    Fitnesses,
    FitnessTable,
    Label,
    LandscapeName,
    MethodName,
    MMax,
    Nodes,
    Number,
    Numbers,
    OneGraph,
    OutFile,
    OutFolder,
    Positive,
    ScaleName,
    Sd,
    SomeNodes,
    StartName,
    UpdateName,
    WholeNumber,
)
from hetmoran_cli.config.graph_lists import as_entries, is_section
from hetmoran_cli.config.grid import Grid
from hetmoran_cli.config.strategies import Strategies, Strategy
from hetmoran_cli.data.format_names import FORMATS
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import Text, command, joined, option

if TYPE_CHECKING:
    from hetmoran_cli.engines.interface import Progress, Settings

# Each group holds ways to say one thing. An option replaces the others of its group in a config file.
EXCLUSIVE = [
    ("graph", "set_cover"),
    ("graph", "graphs"),
    ("mutant", "m_max", "fitness", "active", "set_cover"),
    ("m_max", "mutant_sd"),
    ("se", "runs"),
    ("rse", "runs"),
    ("k", "target"),
    *((key, "start") for key in ("seeds", "k", "strategies", "strategy")),
    ("directed", "undirected"),
    ("strategies", "strategy"),
]

# Settings that mean nothing without any of some others.
NEEDS = {"m_min": {"m_max"}, "correlation": {"mutant_sd"}, "landscape": {"mutant_sd", "resident_sd"}}

_SDS = "mutant_sd", "resident_sd"
_FITNESS_KEYS = "mutant", "resident", "fitness", "m_max", *_SDS, "active", "mutant_graph", "set_cover"
_ONLY_FOR_ACTIVE_NODES = "auto", "slope", "vertex-cover"

_measure, _grid, _graph, _files, _model, _engine = (partial(setting, panel=name) for name in PANELS[1:])
_STRATEGIES = (
    "greedy, optimal, random; smallest closeness, degree, pagerank, weighted-degree, weighted-pagerank or "
    "temperature; max-closeness, max-degree, max-pagerank or max-temperature; or, for active nodes, slope, "
    "vertex-cover or auto, which is their default; or a file of nodes, best first"
)
_CORRELATION = "The two types' good nodes are the same (1), independent (0, the default) or opposite (-1)"


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="after")
    def _one_of_each_group(self) -> Self:
        for group in EXCLUSIVE:
            given = [key for key in group if key in self.model_fields_set]
            if len(given) > 1:
                raise InputError(
                    f"{given[0]} and {given[1]} cannot both be given.", given[1], advice="Drop one."
                )
        return self


class SetCoverConfig(Section):
    sets: Annotated[dict[Label, Elements], Field(min_length=1)]
    x: Annotated[Positive, Field(ge=1)]
    y: Annotated[Positive, Field(le=1)]

    @field_validator("sets", mode="before")
    @classmethod
    def _name_the_sets(cls, sets: Any) -> Any:
        listed = isinstance(sets, (list, tuple))
        return {f"S{number}": members for number, members in enumerate(sets, 1)} if listed else sets


class ScenarioConfig(Section):
    """A graph and the fitnesses on it."""

    graph: OneGraph | None = _graph(None, "A file, - for standard input, or a named graph")
    directed: bool | None = _graph(
        None, "How to read the links; undirected unless the file says", "--directed/--undirected"
    )
    undirected: bool | None = _graph(None, "The opposite of directed", is_option=False)
    transpose: bool = _graph(False, "Reverse every arc, as for a matrix whose columns are the sources")
    weight: Label | None = _graph(None, "The attribute or column that holds the weights", metavar="NAME")
    unweighted: bool = _graph(False, "Ignore weights")
    repeats: AnyCase[Literal["add", "once"]] | None = _graph(
        None,
        "Whether links that repeat without weights add up or, by default, count once",
        metavar="add|once",
    )
    largest_component: bool = _graph(False, "Keep the largest strongly connected component")
    format: AnyCase[str] | None = _files(None, f"Read the file as {', '.join(FORMATS)}", metavar="FORMAT")
    columns: Columns | None = _files(
        None,
        "What each column is, such as time,source,target, or the header's names of source, target and weight",
        metavar="NAMES",
    )
    header: bool | None = _files(None, "Whether the first row names the columns", "--header/--no-header")
    mutant: Fitness = _model(1.0, "Mutant fitness at every node")
    resident: Fitness = _model(1.0, "Resident fitness at every node")
    fitness: FitnessTable | None = _model(None, "A table with columns node, mutant and optionally resident")
    active: Nodes | None = _model(None, "Positional: where mutants have fitness 1 + delta", metavar="NODES")
    delta: Number | None = _model(None, "Positional: the advantage on active nodes", gt=-1)
    mutant_graph: OneGraph | None = _model(None, "Two-Graphs: the graph that mutants use")
    update: AnyCase[UpdateName] = _model(
        "birth-death",
        "The update rule: birth-death, death-birth, link, selective-death or positional-voter",
        metavar="RULE",
    )
    loopy: bool = _model(False, "The Loopy form: same fp, more steps")
    set_cover: Annotated[SetCoverConfig, Takes("Mapping[str, Any]")] | None = _model(
        None, "In place of a graph: the sets, x and y of the Set Cover construction", is_option=False
    )

    @property
    def sources(self) -> list[object]:
        return [self.graph, self.mutant_graph, self.fitness]


class EngineConfig(Section):
    method: AnyCase[MethodName] = _engine("auto", "One of auto, exact, neutral, local, backward and forward")
    se: Positive = _engine(0.003, "Sample to this standard error", ge=1e-12, le=0.5)
    rse: Positive | None = _engine(
        None,
        "And until it is at most this share of fp, however long that takes",
        ge=1e-9,
        le=1,
    )
    runs: Count | None = _engine(None, "Make this many forward runs instead (the paper: 5000)")
    max_steps: Positive | None = _engine(
        None, "Give up on a run or a chain after this many steps; that widens the interval", ge=1
    )
    rng: WholeNumber | None = _engine(None, "The random seed. If none is given, one is reported", lt=2**64)
    threads: Count | None = _engine(None, "All cores by default. Never changes a result", le=1024)

    def settings(
        self, rng: int, progress: "Progress | None" = None, replicate: Sequence[int] = ()
    ) -> "Settings":
        from hetmoran_cli.engines.interface import Settings
        from hetmoran_cli.randomness import replicate_rng

        rng = replicate_rng(rng, *replicate) if replicate else rng
        report = progress or Settings.progress
        return Settings(rng, self.se, self.runs, self.max_steps, self.threads, report, self.rse)


class CommandConfig(EngineConfig, ScenarioConfig):
    version: Annotated[Literal["1", 1], Takes("int | str")] = setting(
        1, "The config's format", is_option=False
    )
    deadline: Numbers[Deadline] | None = setting(
        None,
        "In place of fp, the expected share of mutants after so many generations, such as 30 or 1,10,30",
        metavar="TIMES",
    )
    m_min: Positive = _model(1.0, "The lower end of the draw that " + option("m_max") + " asks for")
    landscape: AnyCase[LandscapeName] = _model(
        "two-valued", "How fitness with an sd is drawn: two-valued, uniform or lognormal", metavar="SHAPE"
    )

    @model_validator(mode="after")
    def _fits_a_deadline(self) -> Self:
        if self.deadline:
            subject = "a deadline asks for the share of mutants at a time"
            self._refuse(["times", "trajectories", "weak_selection", "loopy"], subject, option("deadline"))
            if getattr(self, "choose", None) == "active":
                raise InputError("active nodes are chosen for fp alone.", "deadline", advice="Drop it.")
        return self

    def _require_room_to_draw(self, m_max: float | None) -> None:
        given = self.model_fields_set
        missing = [option(key) for key in _SDS if key not in given]
        if "correlation" in given and missing:
            advice = "Add " + joined(missing, " and ") + "."
            raise InputError("this relates the landscapes of both types.", "correlation", advice=advice)
        if len(missing) < len(_SDS):
            self._refuse(["set_cover"], "a landscape draws the fitnesses", "the sd")
        elif "landscape" in given:
            advice = "Add " + joined(missing, " or ") + "."
            raise InputError("nothing says how widely fitness varies.", "landscape", advice=advice)
        if m_max is None and "m_min" in self.model_fields_set:
            raise InputError(
                "fitnesses are drawn from U(m_min, m_max).", "m_min", advice="Add " + option("m_max") + "."
            )
        if m_max is not None and m_max < self.m_min:
            raise InputError(
                f"this must be at least m_min, which is {self.m_min:g}.",
                "m_max",
                advice="Raise it, or lower " + option("m_min") + ".",
            )

    def _refuse(self, keys: Iterable[str], subject: str, instead: str) -> None:
        """Also among a sweep's graphs."""
        sections: list[Section] = [self, *getattr(self, "graphs", ())]
        for section, key in product(sections, keys):
            if key in section.model_fields_set and getattr(section, key) is not False:
                where = key if section is self else "graphs"
                raise InputError(
                    f"{subject}, so it takes no {key}.", where, advice="Drop that, or " + instead + "."
                )

    def _with_default(self, key: str, value: object) -> Self:
        return self if key in self.model_fields_set else self.model_copy(update={key: value})

    def _check_weak_selection(self) -> None:
        self._refuse(
            [*_FITNESS_KEYS, "delta", "seeds", "k", "strategies", "each_node", "trajectories", "runs"],
            "weak selection is the slope at equal fitness, for one mutant placed at random",
            option("weak_selection"),
        )

    def _check_choice(self, choose: str, strategies: Iterable[str], least_delta: float | None) -> None:
        active = option(choose="active")
        if choose == "seeds":
            if names := [name for name in strategies if name in _ONLY_FOR_ACTIVE_NODES]:
                key = "strategy" if "strategy" in self.model_fields_set else "strategies"
                advice = "Use " + option(strategy="greedy") + " for seeds, or add " + active + "."
                raise InputError(f"{names[0]} chooses active nodes.", key, advice=advice)
            return
        subject = "this chooses k nodes on which mutants have fitness 1 + delta, for one placed uniformly"
        self._refuse([*_FITNESS_KEYS, "target", "start", "times", "weak_selection"], subject, active)
        if not (least_delta and least_delta > 0):
            advice = "Give one above 0, such as " + option(delta=1) + "."
            raise InputError("active nodes need an advantage.", "delta", advice=advice)
        if "k" not in self.model_fields_set:
            raise InputError("nothing says how many nodes to choose.", advice="Give " + option("k") + ".")


class SingleConfig(CommandConfig):
    m_max: MMax | None = _model(
        None, "Draw each node's mutant fitness uniformly from " + option("m_min") + " to this"
    )
    mutant_sd: Sd | None = _model(None, "Draw each node's mutant fitness around its mean, with this sd")
    resident_sd: Sd | None = _model(None, "The same for the residents")
    correlation: Correlation | None = _model(None, _CORRELATION, metavar="1|0|-1")
    draw: WholeNumber = _model(0, "Which of a sweep's fitness draws to use")
    plot: File | None = setting(None, "Draw the answer in a PNG, PDF or SVG file")
    explain: bool = _engine(False, "Say which method would answer and why, and stop")

    @model_validator(mode="after")
    def _can_draw(self) -> Self:
        self._require_room_to_draw(self.m_max)
        return self


class TimeLimitConfig(Section):
    time_limit: Positive = setting(
        60.0,
        "Answer with what is known after this much CPU time; by default, only an optimal search and mean "
        "times stop, at 60",
        metavar="SECONDS",
    )

    @property
    def job_limit(self) -> float | None:
        return self.time_limit if "time_limit" in self.model_fields_set else None


class SearchConfig(TimeLimitConfig):
    choose: AnyCase[ChoiceName] = setting(
        "seeds",
        "Choose seeds, or the active nodes on which mutants gain " + option("delta"),
        metavar="seeds|active",
    )


class SimulateConfig(SingleConfig, TimeLimitConfig):
    seeds: SomeNodes | None = setting(None, "Where mutants start, such as 3,17", metavar="NODES")
    start: AnyCase[StartName] | None = setting(
        None, "In place of seeds, one mutant on a random node: uniform, or by temperature"
    )
    times: bool = setting(False, "Also report the mean number of steps")
    each_node: bool = setting(False, "Report every node's own fp")
    weak_selection: bool = setting(
        False, "Report the slope of fp at equal fitness, and each node's share of it"
    )
    trajectories: Count | None = setting(None, "Follow the number of mutants in this many runs", le=10_000)
    out: OutFile | None = setting(
        None, "A CSV file for the nodes, trajectories or deadlines, or - for standard output", metavar="FILE"
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.weak_selection:
            self._check_weak_selection()
            return self._with_default("start", "uniform")
        if self.start and self.trajectories:
            raise InputError(
                "trajectories need named seeds.", "start", advice="Use " + option("seeds") + " in its place."
            )
        if not self.seeds and (self.trajectories or not (self.each_node or self.start)):
            advice = "Name their nodes, as in " + option(seeds=[3, 17])
            if not self.trajectories:
                advice += ", or use " + option(start="uniform") + " or " + option(each_node=True)
            raise InputError("nothing says where the mutants start.", advice=advice + ".")
        if self.each_node and self.trajectories:
            raise InputError(
                option("each_node") + " and " + option("trajectories") + " both write a table.",
                advice="Ask for one at a time.",
            )
        if self.trajectories and self.method not in ("auto", "forward"):
            raise InputError(
                "only the forward method gives trajectories.",
                "method",
                advice="Use " + option(method="auto") + ".",
            )
        for key in ("out", "plot"):
            if getattr(self, key) and not (self.each_node or self.trajectories or self.deadline):
                advice = "Add " + option(trajectories=20) + " or " + option(each_node=True) + "."
                raise InputError("there is nothing to write.", key, advice=advice)
        return self


class SelectConfig(SingleConfig, SearchConfig):
    k: Count | None = setting(None, "How many nodes, the fixed ones included", "-k", "--k")
    target: Positive | None = setting(
        None, "Instead of " + option("k") + ": as few seeds as reach this fp", metavar="FP", le=1
    )
    strategy: Strategy = setting("greedy", _STRATEGIES)
    candidates: SomeNodes | None = setting(None, "Choose only among these", metavar="NODES")
    exclude: Nodes = setting([], "Never choose these", metavar="NODES")
    fixed: Nodes = setting([], "Begin with these seeds", metavar="NODES")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self._check_choice(self.choose, [self.strategy], self.delta)
        if self.choose == "active":
            return self._with_default("strategy", "auto")
        if self.k is None and self.target is None:
            advice = "Give " + option("k") + ", or a value to reach as " + option("target") + "."
            raise InputError("nothing says how many seeds to choose.", advice=advice)
        return self


class PanelConfig(ScenarioConfig):
    """One graph of a sweep. Keys that it leaves out come from the top of the config."""

    name: Label | None = None

    @model_validator(mode="before")
    @classmethod
    def _bare_graph(cls, entry: Any) -> Any:
        return entry if is_section(entry) else {"graph": entry}


class ChartConfig(Section):
    """Which columns of a sweep's table a figure shows, and how."""

    x: AnyCase[str] | None = setting(
        None, "The column across; by default, the axis with the most values", metavar="COLUMN"
    )
    y: AnyCaseList[str] | None = setting(
        None,
        "The columns up, each in its own panel: fp by default, ratio, or any column of numbers",
        metavar="COLUMNS",
    )
    lines: AnyCaseList[str] | None = setting(None, "A line for each value of these", metavar="COLUMNS")
    panels: AnyCaseList[str] | None = setting(None, "A panel for each value of these", metavar="COLUMNS")
    xscale: AnyCase[ScaleName] | None = setting(
        None, "By default, log if the values spread widely", metavar="linear|log"
    )
    yscale: AnyCase[ScaleName] | None = setting(None, "The same, for the axis up", metavar="linear|log")


class PlotConfig(ChartConfig):
    out: File | None = setting(None, "A PNG, PDF or SVG file to draw in")


class FigureConfig(ChartConfig):
    """A slice of the grid. Unless it names columns, it is fp against k at one fitness, or the reverse."""

    k: Count | None = None
    m_max: MMax | None = None
    mutant: MMax | None = None
    delta: Number | None = None
    mutant_sd: Sd | None = None
    resident_sd: Sd | None = None
    correlation: Correlation | None = None
    deadline: Deadline | None = None

    @property
    def held(self) -> dict[str, float]:
        return self.model_dump(exclude=set(ChartConfig.model_fields), exclude_none=True)

    @property
    def chart(self) -> dict[str, Any]:
        return self.model_dump(include=set(ChartConfig.model_fields), exclude_none=True)


Panels = Annotated[
    list[PanelConfig],
    BeforeValidator(lambda value: as_entries(value, PanelConfig.model_fields)),
    Field(min_length=1),
    Takes(
        "GraphLike | Mapping[Any, Any] | Iterable[object]",
        list[object],
        "A mapping names its graphs, and an entry may be a dict of one graph's own settings.",
    ),
]


class SweepConfig(CommandConfig, SearchConfig):
    start: AnyCaseList[StartName] | None = _measure(
        None,
        "One mutant on a random node: uniform, temperature, or both as uniform,temperature",
        metavar="STARTS",
    )
    k: Counts | None = _measure(
        None, "Or this many chosen seeds, such as 1,5,10 or 1..20", "-k", "--k", metavar="SIZES"
    )
    strategies: Strategies = _measure(
        ["greedy", "closeness", "degree", "pagerank", "random"],
        "How to choose them: any strategy of " + command("select") + ", and the paper's five by default",
        "--strategies",
        "--strategy",
        metavar="NAMES",
        validation_alias=AliasChoices("strategies", "strategy"),
    )
    times: bool = _measure(False, "Also the mean steps to absorption, fixation and extinction")
    weak_selection: bool = _measure(False, "Rank the graphs by the slope of one mutant's fp at equal fitness")
    graphs: Panels = _grid(
        [],
        "Each is a file, a named graph, a graph6 file of many, or a quoted pattern such as 'net*.csv'"
        + Text("", ". Repeat for several"),
        "--graphs",
        "--graph",
        metavar="GRAPH",
    )
    mutant: Fitnesses = _grid(1.0, "Constant mutant fitnesses, such as 0.9,1,1.5", metavar="VALUES")
    m_max: Numbers[MMax] | None = _grid(
        None, "Or draw mutant fitnesses up to each of these, such as 1,1.1,1.5", metavar="VALUES"
    )
    delta: Deltas | None = _grid(  # type: ignore[assignment]
        None, "Or these advantages on the active nodes, such as 0.1,1,10", metavar="VALUES"
    )
    mutant_sd: Numbers[Sd] | None = _grid(
        None, "Draw mutant fitnesses around their mean with each sd, such as 0,0.2,0.4", metavar="VALUES"
    )
    resident_sd: Numbers[Sd] | None = _grid(None, "The same for the residents", metavar="VALUES")
    correlation: Numbers[Correlation] | None = _grid(None, _CORRELATION, metavar="VALUES")
    draws: Count = _grid(1, "How many fitness draws")
    update: AnyCaseList[UpdateName] = _grid(  # type: ignore[assignment]
        ["birth-death"],
        "One or more of birth-death (the default), death-birth, link, selective-death and positional-voter",
        metavar="RULES",
    )
    name: Label = setting("sweep", "What the folder and the figures are called")
    figures: Annotated[dict[Label, FigureConfig], Takes("Mapping[str, Mapping[str, Any]]")] = setting(
        {},
        "By name, the values of the grid that each figure holds still, and any settings of "
        + command("plot"),
        is_option=False,
    )
    out: OutFolder | None = setting(None, "The folder to write; results/NAME by default", metavar="DIR")
    dry_run: bool = setting(False, "Say what would run and what is saved, and write nothing")
    scheduler: str | None = setting(None, "Run on this Dask cluster", metavar="ADDRESS")

    @property
    def grid(self) -> Grid:
        return Grid.of(dict(self))

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.weak_selection:
            self._check_weak_selection()
            self = self._with_default("start", ["uniform"])
        self._check_choice(
            self.choose, self.strategies, self.delta[0] if isinstance(self.delta, list) else self.delta
        )
        if self.choose == "active":
            self = self._with_default("strategies", ["auto", "max-degree", "random"])
        if not self.k and not self.start:
            raise InputError(
                "the key 'k' is missing.",
                advice="Say how many seeds to choose with "
                + option("k")
                + ", or place one mutant at random with "
                + option(start="uniform")
                + ".",
            )
        self._require_room_to_draw(self.grid.m_max[0])
        self.grid.require_room(max(1, len(self.graphs)))
        for name, figure in self.figures.items():
            held = figure.held
            if self.start and not figure.chart:
                advice = "Give it one, as in {x: mutant}, or drop the figures to see the whole grid."
                raise InputError(
                    f"with start, {name!r} must name a column to draw.", "figures", advice=advice
                )
            if not (self.grid.has(held) if figure.chart else self.grid.has_slice(held)):
                values = " and ".join(f"{key} = {value:g}" for key, value in held.items()) or "nothing"
                raise InputError(
                    f"{name!r} must hold either k or {self.grid.fitness or 'm_max'} at a value of the grid, "
                    f"but holds {values}.",
                    "figures",
                    advice="Keep that value in the grid, or change the figure in a copy of the config.",
                )
        return self
