"""provenance.json: what a sweep's folder holds, and how to make it again."""

import json
import platform
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from hetmoran_cli.errors import InputError
from hetmoran_cli.results.sweep_files import Layout
from hetmoran_cli.storage import write_atomically
from hetmoran_cli.sweeps.plan import Plan
from hetmoran_cli.version import __version__

FORMAT_VERSION = 1
PROVENANCE = "provenance.json"
_PACKAGES = ("numba", "numpy", "scipy", "networkx")
_CHANGE_NO_RESULT = {"threads", "out", "scheduler"}


class Stored(NamedTuple):
    experiment: str
    rng: int
    layout: Layout
    config: dict[str, Any]
    data: dict[str, Any]

    def differences(self, plan: Plan) -> list[str]:
        """The config keys that the plan changes or, if there are none, the graphs whose data it does."""
        config, data = _config_of(plan), _data_of(plan)
        keys = [key for key in config | self.config if config.get(key) != self.config.get(key)]
        return keys or [f"the data of {name}" for name in data if data[name] != self.data.get(name)]


def write_provenance(folder: Path, plan: Plan, complete: bool) -> None:
    record = {
        "format_version": FORMAT_VERSION,
        "complete": complete,
        "experiment": plan.experiment,
        "rng": plan.rng,
        "config": _config_of(plan),
        "data": _data_of(plan),
        "layout": asdict(plan.layout),
        "versions": {"hetmoran": __version__, "python": platform.python_version()}
        | {package: version(package) for package in _PACKAGES},
    }
    write_atomically(folder / PROVENANCE, (json.dumps(record, indent=2, ensure_ascii=False) + "\n").encode())


def read_provenance(folder: Path) -> Stored:
    path = folder / PROVENANCE
    try:
        record = json.loads(path.read_bytes())
        newer = record["format_version"] > FORMAT_VERSION
        if not newer:
            layout = TypeAdapter(Layout).validate_python(record["layout"])
            stored = Stored(
                record["experiment"], int(record["rng"]), layout, dict(record["config"]), dict(record["data"])
            )
    except FileNotFoundError:
        raise InputError(
            f"{folder} has no {PROVENANCE}. Name a folder that `hetmoran sweep` wrote."
        ) from None
    except (OSError, ValueError, LookupError, TypeError):
        raise InputError(f"{path} is damaged, or is not ours. Run the sweep again with --force.") from None
    if newer:
        raise InputError(
            f"{path} has format {record['format_version']}, from a later release. Upgrade hetmoran."
        )
    if any(Path(name).name != name for name in layout.files()):
        raise InputError(f"{path} names files outside its folder. Run the sweep again with --force.")
    return stored


def _config_of(plan: Plan) -> dict[str, Any]:
    config = plan.config.model_dump(exclude=_CHANGE_NO_RESULT | {"graphs"}, exclude_none=True)
    config["graphs"] = [panel.model_dump(exclude_unset=True) for panel in plan.config.graphs]
    return dict(_portable(config | {"rng": plan.rng}))


def _data_of(plan: Plan) -> dict[str, Any]:
    return {
        name: {
            "read": scenario.graph.describe(),
            "graph_sha256": scenario.graph.digest,
            "rates_sha256": scenario.process.digest,
        }
        for name, scenario in plan.scenarios.items()
    }


def _portable(value: Any, key: str = "") -> Any:
    """Files by their names alone, since a path means nothing on another machine."""
    if isinstance(value, dict):
        return {name: _portable(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_portable(item) for item in value]
    if key in ("graph", "mutant_graph", "fitness") and not isinstance(value, float):
        return Path(value).name if isinstance(value, (str, Path)) else "a NetworkX graph"
    return value
