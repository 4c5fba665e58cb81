"""Options that several subcommands share. Each defaults to None, which leaves the config's value."""

from pathlib import Path
from typing import Annotated, Any

import typer


def option(*names: str, help: str, panel: str | None = None, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=help, rich_help_panel=panel, metavar=metavar, show_default=False)


def config_values(context: typer.Context) -> dict[str, Any]:
    """The options, under the names of their config keys."""
    values = {
        key: value for key, value in context.params.items() if key != "as_json" and value not in ((), [])
    }
    # `--seeds 1 --seeds 2` is `--seeds 1,2`. Graphs stay apart, since their names can hold commas.
    repeated = [key for key, value in values.items() if isinstance(value, list | tuple) and key != "graphs"]
    return values | {key: ",".join(values[key]) for key in repeated}


GRAPHS = (
    "A file; facebook, colocation, mammalia or polblogs; or karate, les-miserables, complete:N, cycle:N, "
    "path:N, star:LEAVES, grid:RxC, bipartite:A,B, erdos-renyi:N,P,SEED or barabasi-albert:N,M,SEED."
)
STRATEGIES = (
    "greedy, optimal, random; smallest closeness, degree, pagerank, weighted-degree, weighted-pagerank or "
    "temperature; or max-closeness, max-degree or max-pagerank."
)

Config = Annotated[
    str | None,
    typer.Argument(help="A YAML file or a bundled config. Options override it.", show_default=False),
]
Json = Annotated[bool, option("--json", help="Print one JSON object and nothing else.")]
TimeLimit = Annotated[float | None, option(help="For an optimal search; 60 by default.", metavar="SECONDS")]

Graph = Annotated[str | None, option(help=GRAPHS, panel="Graph")]
Directed = Annotated[
    bool | None,
    option(
        "--directed/--undirected",
        help="How to read the links; undirected unless the file says.",
        panel="Graph",
    ),
]
Unweighted = Annotated[bool | None, option("--unweighted", help="Ignore weights.", panel="Graph")]
LargestComponent = Annotated[
    bool | None,
    option("--largest-component", help="Keep the largest strongly connected component.", panel="Graph"),
]

Mutant = Annotated[float | None, option(help="Mutant fitness at every node; 1 by default.", panel="Model")]
Resident = Annotated[
    float | None, option(help="Resident fitness at every node; 1 by default.", panel="Model")
]
MMax = Annotated[
    float | None, option(help="Draw mutant fitnesses from U(1, this), using --rng.", panel="Model")
]
Draw = Annotated[
    int | None, option(help="Which of a sweep's fitness draws to use; 0 by default.", panel="Model")
]
Fitness = Annotated[
    Path | None, option(help="A table with columns node, mutant and optionally resident.", panel="Model")
]
Active = Annotated[
    list[str] | None,
    option(help="Positional: where mutants have fitness 1 + delta.", panel="Model", metavar="NODES"),
]
Delta = Annotated[float | None, option(help="Positional: the advantage on active nodes.", panel="Model")]
MutantGraph = Annotated[str | None, option(help="Two-Graphs: the graph that mutants use.", panel="Model")]
Loopy = Annotated[bool | None, option("--loopy", help="The Loopy form: same fp, more steps.", panel="Model")]

Method = Annotated[
    str | None, option(help="auto (default), exact, neutral, backward or forward.", panel="Engine")
]
Se = Annotated[float | None, option(help="Sample to this standard error; 0.003 by default.", panel="Engine")]
Runs = Annotated[
    int | None, option(help="Make this many forward runs instead (the paper: 5000).", panel="Engine")
]
MaxSteps = Annotated[
    float | None, option(help="Leave a run undecided after this many steps.", panel="Engine")
]
Rng = Annotated[
    int | None, option(help="The random seed. If none is given, one is reported.", panel="Engine")
]
Threads = Annotated[int | None, option(help="All cores by default. Never changes a result.", panel="Engine")]
