"""What the installed release offers to programs, in a form that can be stored and compared."""

import inspect
import json

import typer
from typer.testing import CliRunner

import hetmoran_cli as hm
from hetmoran_cli.cli import app

CONFIGS = ["SimulateConfig", "SelectConfig", "SweepConfig", "PanelConfig", "FigureConfig", "SetCoverConfig"]
COVER = {"sets": [[1], [1, 2]], "x": 10, "y": 0.1}


def interface(schema, folder):
    """Lists under "names" may grow anywhere, and those under "orders" only at their ends."""
    commands = typer.main.get_command(app).commands
    results = _results(folder)
    names = {"__all__": hm.__all__}
    for name, command in commands.items():
        names[f"{name} options"] = [flag for p in command.params for flag in (*p.opts, *p.secondary_opts)]
    for name in CONFIGS:
        names[f"{name} keys"] = list(getattr(schema, name).model_fields)
    for name, result in results.items():
        names[f"{name} attributes"] = sorted(set(_attributes(result)))
        if name != "sweep":
            names[f"{name} JSON"] = sorted(set(_fields(result.to_json())))
    printed = CliRunner().invoke(
        app, ["sweep", "figure6", "--graph", "star:3", "-k1", "--json", "--out", str(folder / "cli")]
    )
    names["sweep JSON"] = sorted(_fields(json.loads(printed.stdout)))

    orders = {
        f"{path.name} columns": path.read_text().split()[0].split(",")
        for path in sorted(folder.glob("*.csv"))
    }
    for name in ("simulate", "select", "sweep", "plot", "Estimate", "Sweep"):
        parameters = inspect.signature(getattr(hm, name)).parameters.values()
        orders[f"{name} arguments"] = [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
        names[f"{name} keywords"] = [p.name for p in parameters if p.kind is p.KEYWORD_ONLY]
    orders["times"] = list(results["times"].times._fields)
    return {"names": names, "orders": orders}


def _results(folder):
    return {
        "times": hm.simulate("star:3", [1], mutant=2, times=True),
        "each node": hm.simulate("star:3", mutant=2, each_node=True, out=folder / "nodes.csv"),
        "runs": hm.simulate("star:3", [1], runs=10, trajectories=1, out=folder / "runs.csv"),
        "optimal": hm.select(k=1, set_cover=COVER, strategy="optimal"),
        "target": hm.select("star:3", mutant=2, target=0.5),
        "sweep": hm.sweep(graph="star:3", k=1, out=folder),
    }


def _attributes(value, prefix=""):
    for name in dir(value):
        if not name.startswith("_"):
            yield prefix + name
            part = getattr(value, name)
            if not prefix and type(part).__module__.startswith("hetmoran_cli") and not isinstance(part, str):
                yield from _attributes(part, f"{name}.")


def _fields(value, path=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield path + key
            yield from _fields(item, f"{path}{key}.")
    elif isinstance(value, list):
        for item in value:
            yield from _fields(item, path)
