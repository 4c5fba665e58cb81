"""provenance.json: what a sweep's folder holds, and how to make it again."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from hetmoran_cli.config.grid import Grid
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import command
from hetmoran_cli.results.sweep_files import RESULTS, SweepLayout
from hetmoran_cli.results.sweep_tables import RUN_AGAIN
from hetmoran_cli.storage import write_atomically
from hetmoran_cli.sweeps.cells import Cell, Versions, installed_versions
from hetmoran_cli.sweeps.plan import Plan, experiment_of
from hetmoran_cli.sweeps.saved_cells import SavedCells
from hetmoran_cli.version import __version__

FORMAT_VERSION = 4
PROVENANCE = "provenance.json"
_CHANGE_NO_RESULT = {"threads", "out", "scheduler", "dry_run"}


class DamagedProvenanceError(InputError):
    pass


class Provenance(NamedTuple):
    experiment: str
    rng: int
    layout: SweepLayout
    config: dict[str, Any]
    grid: Grid
    data: dict[str, Any]
    versions: Versions
    computed_by: list[Versions]
    complete: bool
    failed: bool  # in some cells

    def cells_within(self, plan: Plan) -> list[Cell] | None:
        """This experiment's cells, if the plan asks all that it did, of the same data, and perhaps more."""
        if self.experiment == plan.experiment:
            return plan.cells
        if not (self.layout.titles.keys() <= plan.panels.keys() and self.grid.is_within(plan.config.grid)):
            return None
        cells = plan.cells_on(self.layout.titles, self.grid)
        return cells if experiment_of(cells) == self.experiment else None

    def regroups_graphs(self, plan: Plan) -> bool:
        """Whether the plan drops graphs or takes them into an ensemble, and asks no less of the rest."""
        kept = {name: panel for name, panel in plan.panels.items() if name in self.data}
        grid = plan.config.grid
        grown = {axis for axis, then, now in zip(grid._fields, self.grid, grid, strict=True) if then != now}
        free = {"graphs", "name", "figures", "draws", *grown}
        return (
            (
                0 < len(kept) < len(self.data)
                or (bool(kept) and self.layout.ensembles != plan.layout.ensembles)
            )
            and self.grid.is_within(grid)
            and free.issuperset(self._changed_keys(plan))
            and all(
                panel.data["graph_sha256"] == self.data[name].get("graph_sha256")
                for name, panel in kept.items()
            )
        )

    def differences(self, plan: Plan) -> list[str]:
        """The config keys that the plan changes or, if there are none, the graphs whose data it does."""
        gone = [f"{name} is gone" for name in self.data if name not in plan.panels]
        data = [f"the data of {name}" for name in self._changed_data(plan) if name in self.data]
        return self._changed_keys(plan) or [*gone, *data][:5]

    def read_differently(self, plan: Plan) -> list[str]:
        """The graphs whose data has changed, if nothing else has and an upgrade may be the cause.

        Release 0.1.0 kept no checksums of files, so an edit since then looks the same.
        """
        changed = self._changed_data(plan)
        if self.versions["hetmoran"] == __version__ or self._changed_keys(plan):
            return []
        if len(self.data) != len(plan.panels):  # a pattern or a collection has changed
            return []
        for name in changed:
            checksums = sorted(plan.panels[name].files.values())
            if not checksums or self.data.get(name, {}).get("files_sha256", checksums) != checksums:
                return []
        return changed

    def versions_of(self, release: str) -> Versions:
        """For a cell that names only its release."""
        known = (
            versions for versions in (*self.computed_by, self.versions) if versions["hetmoran"] == release
        )
        return next(known, {"hetmoran": release})

    def _changed_keys(self, plan: Plan) -> list[str]:
        # An older release does not list the settings that came after it.
        defaults = {key: field.default for key, field in type(plan.config).model_fields.items()}
        now, then = defaults | _config_of(plan), defaults | self.config
        return [key for key in now | then if key != "version" and now.get(key) != then.get(key)]

    def _changed_data(self, plan: Plan) -> list[str]:
        return [
            name
            for name, panel in plan.panels.items()
            if any(
                panel.data[key] != self.data.get(name, {}).get(key)
                for key in ("graph_sha256", "rates_sha256")
            )
        ]


def write_provenance(
    folder: Path, plan: Plan, finished: SavedCells, complete: bool, failures: int = 0
) -> None:
    record = {
        "format_version": FORMAT_VERSION,
        "complete": complete,
        "failed_cells": failures,
        "experiment": plan.experiment,
        "rng": plan.rng,
        "config": _config_of(plan),
        "data": {name: panel.data for name, panel in plan.panels.items()},
        "layout": asdict(plan.layout),
        "versions": installed_versions(),
        "computed_by": _credits(plan, finished),
    }
    write_atomically(folder / PROVENANCE, (json.dumps(record, indent=2, ensure_ascii=False) + "\n").encode())


def read_provenance(folder: Path) -> Provenance:
    path = folder / PROVENANCE
    try:
        record = json.loads(path.read_bytes())
        newer = record["format_version"] > FORMAT_VERSION
        if not newer:
            layout = TypeAdapter(SweepLayout).validate_python(_layout_in(record))
            stored = Provenance(
                record["experiment"],
                int(record["rng"]),
                layout,
                dict(record["config"]),
                Grid.of(dict(record["config"])),
                {name: dict(data) for name, data in dict(record["data"]).items()},
                _versions(record),
                [_versions(credit) for credit in record.get("computed_by", ())],
                bool(record["complete"]),
                _has_failures(record, folder),
            )
    except FileNotFoundError:
        advice = "Name a folder that " + command("sweep") + " wrote. If this is one, run that sweep again."
        raise InputError(f"{folder} has no {PROVENANCE}.", advice=advice) from None
    except (OSError, ValueError, LookupError, TypeError):
        raise DamagedProvenanceError(f"{path} is damaged, or is not ours.", advice=RUN_AGAIN) from None
    if newer:
        raise InputError(
            f"{path} has format {record['format_version']}, from a later release.", advice="Upgrade hetmoran."
        )
    if any(Path(name).name != name for name in layout.files()):
        raise DamagedProvenanceError(f"{path} names files outside its folder.", advice=RUN_AGAIN)
    return stored


def _has_failures(record: dict[str, Any], folder: Path) -> bool:
    """Before format 4 they were not counted, and show only as a table beside an incomplete sweep."""
    return bool(record.get("failed_cells", not record["complete"] and (folder / RESULTS).exists()))


def _layout_in(record: dict[str, Any]) -> dict[str, Any]:
    """In format 1, a figure had a k and an m_max, and held the one that was not null."""
    layout = dict(record["layout"])
    if record["format_version"] == 1:
        layout["figures"] = [
            {
                "name": figure["name"],
                "x": "k" if figure["k"] is None else "m_max",
                "held": {key: figure[key] for key in ("k", "m_max") if figure[key] is not None},
            }
            for figure in layout["figures"]
        ]
    return layout


def _versions(record: dict[str, Any]) -> Versions:
    return {"hetmoran": record["versions"]["hetmoran"], **record["versions"]}


def _credits(plan: Plan, finished: SavedCells) -> list[dict[str, Any]]:
    cells_by_versions: dict[tuple[tuple[str, str], ...], list[str]] = {}
    for cell in filter(finished.__contains__, plan.cells):
        cells_by_versions.setdefault(tuple(finished[cell].versions.items()), []).append(str(cell))
    return [{"versions": dict(versions), "cells": cells} for versions, cells in cells_by_versions.items()]


def _config_of(plan: Plan) -> dict[str, Any]:
    unused = {"strategies"} if plan.config.start else set()
    config = plan.config.model_dump(exclude=_CHANGE_NO_RESULT | unused | {"graphs"}, exclude_none=True)
    config["graphs"] = [panel.model_dump(exclude_unset=True) for panel in plan.config.graphs]
    return dict(_portable(config | {"rng": plan.rng}))


def _portable(value: Any, key: str = "") -> Any:
    """Files by their names alone, since a path means nothing on another machine."""
    if isinstance(value, dict):
        return {name: _portable(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_portable(item) for item in value]
    if key in ("graph", "mutant_graph", "fitness") and not isinstance(value, float):
        if isinstance(value, (str, Path)):
            return Path(value).name
        return "a NetworkX graph" if hasattr(value, "adjacency") else "a Python object"
    return value
