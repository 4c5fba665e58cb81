"""A sweep's folder: one writer at a time, saved cells, and no overwriting of another experiment."""

import json
import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import Message, option
from hetmoran_cli.notices import warn
from hetmoran_cli.results.writing import file_stem
from hetmoran_cli.storage import remove_partial_files, write_atomically
from hetmoran_cli.sweeps.cells import Cell
from hetmoran_cli.sweeps.plan import Plan
from hetmoran_cli.sweeps.provenance import (
    PROVENANCE,
    DamagedProvenanceError,
    Provenance,
    read_provenance,
    write_provenance,
)
from hetmoran_cli.sweeps.saved_cells import Planned, SavedCells

log = logging.getLogger(__name__)

_RNG, _PLANNED = "rng", "planned"


class FolderState(NamedTuple):
    """How a folder stands to a plan."""

    stored: Provenance | None
    finished: SavedCells
    ours: list[str]  # files that the plan may write again, with nothing lost
    foreign: set[str]
    misread: list[str]  # graphs
    superseded: str  # why our files are to be kept aside, if they are
    refusal: Message | None


class SweepFolder:
    def __init__(self, path: Path, force: bool = False) -> None:
        self.path = path
        self._force = force
        self._private = path / ".sweep"

    @contextmanager
    def locked(self) -> Iterator[None]:
        self._private.resolve().mkdir(parents=True, exist_ok=True)
        lock = FileLock(self._private / "lock")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            log.info("Waiting for another sweep that is writing to %s", self.path)
            lock.acquire()
        try:
            yield
        finally:
            lock.release()

    def stored(self) -> Provenance | None:
        """None if it is missing or damaged."""
        try:
            return read_provenance(self.path) if (self.path / PROVENANCE).exists() else None
        except InputError as error:
            if self._force or isinstance(error, DamagedProvenanceError):
                return None
            raise

    def last_rng(self) -> int | None:
        """It is kept with the cells too, since they cannot be found without it."""
        with suppress(OSError, ValueError):
            return abs(int((self._private / _RNG).read_text()))
        return None

    def saved_cells(self, stored: Provenance | None) -> SavedCells:
        return SavedCells(
            self._private, stored.versions_of if stored else lambda release: {"hetmoran": release}
        )

    def planned(self) -> list[Planned]:
        """The cells of an unfinished sweep, so that `plot` needs neither its config nor its graphs."""
        with suppress(OSError, ValueError, TypeError):
            return [
                (str(key), dict(columns))
                for key, columns in json.loads((self._private / _PLANNED).read_bytes())
            ]
        return []

    def survey(self, plan: Plan) -> FolderState:
        stored = self.stored()
        finished = self.saved_cells(stored)
        if not stored:
            return self._survey_unrecorded(plan, finished)
        earlier = stored.cells_within(plan)
        misread = [] if earlier else stored.read_differently(plan)
        superseded = "" if misread else self._why_superseded(stored, plan, earlier, finished)
        ours = stored.layout.files() if earlier or misread or superseded else []
        foreign = self._existing({*stored.layout.files(), *plan.layout.files()} - {*ours})
        refusal = self._refusal_to_overwrite(foreign)
        if not ours and (foreign or finished):
            changed = ", ".join(stored.differences(plan)) or "the config or an input file"
            refusal = self._refusal(f"results of a different experiment (changed: {changed})")
        return FolderState(stored, finished, ours, foreign, misread, superseded, refusal)

    def _survey_unrecorded(self, plan: Plan, finished: SavedCells) -> FolderState:
        """Without a provenance, only the saved cells can show that the folder is this sweep's."""
        found = self._existing([PROVENANCE, *plan.layout.files()])
        is_damaged = PROVENANCE in found
        if any(cell in finished for cell in plan.cells) or (is_damaged and self._force):
            cause = f"{PROVENANCE} was {'damaged' if is_damaged else 'missing'}, and is written again."
            return FolderState(None, finished, sorted(found), set(), [], cause, None)
        refusal = self._refusal_to_overwrite(found)
        if refusal and finished and plan.config.rng is None and self.last_rng() is None:
            refusal = Message(
                f"{self.path / PROVENANCE} is damaged or missing, and with it the rng of the saved cells.",
                "To reuse them, give the one that the sweep printed as "
                + option("rng")
                + ". To begin anew, choose another folder with "
                + option("out")
                + ".",
            )
        return FolderState(None, finished, [], found, [], "", refusal)

    def _why_superseded(
        self, stored: Provenance, plan: Plan, earlier: list[Cell] | None, finished: SavedCells
    ) -> str:
        """Why the plan goes on from the stored sweep, and yet will not write all of its rows again."""
        if earlier:
            reused = (cell.key for cell in plan.cells if cell in finished)
            if earlier is plan.cells or not {cell.key for cell in earlier}.difference(reused):
                return ""
            return (
                "Earlier cells are computed again, since one sample serves all the k and strategies of a "
                "cell, or since they were not saved. Sampled digits may change."
            )
        if stored.regroups_graphs(plan):
            return "The list of graphs has changed."
        if stored.failed and stored.data.keys() & plan.panels.keys():  # The advice on a failure is a change.
            return "Some cells failed, and the settings have changed since."
        return ""

    def _existing(self, names: Iterable[str]) -> set[str]:
        return {name for name in names if (self.path / name).exists()}

    def _refusal_to_overwrite(self, names: set[str]) -> Message | None:
        listed = ", ".join(sorted(names)[:5])
        return self._refusal(f"files that this sweep would overwrite ({listed})") if names else None

    def _refusal(self, what: str) -> Message | None:
        advice = (
            "Choose another folder with " + option("out") + ", or replace them with " + option(force=True)
        )
        return None if self._force else Message(f"{self.path} holds {what}.", advice + ".")

    def claim(self, plan: Plan) -> SavedCells:
        """Make the folder this experiment's, and return the cells that it has saved.

        No cell is ever deleted, since each is named by all its inputs.
        """
        stored, finished, ours, foreign, misread, superseded, refusal = self.survey(plan)
        if refusal:
            raise InputError(refusal)
        if stored and misread:
            self._set_aside_misread(stored, plan, misread)
        elif superseded and self._existing(ours):
            warn(
                f"{superseded} The earlier tables and figures are kept in {self._set_aside(ours, 'earlier')}."
            )
        for name in foreign | {*ours} - {*plan.layout.files()}:
            (self.path / name).unlink(missing_ok=True)
        for folder in (self.path, self._private):
            remove_partial_files(folder)
        (self._private / _PLANNED).unlink(missing_ok=True)  # It must never stand beside another's provenance.
        if not stored or stored.experiment != plan.experiment or foreign or ours != plan.layout.files():
            write_provenance(self.path, plan, finished, complete=False)
        write_atomically(self._private / _RNG, str(plan.rng).encode())
        write_atomically(self._private / _PLANNED, json.dumps(plan.planned).encode())
        return finished

    def finish(self, plan: Plan, finished: SavedCells, failures: int) -> None:
        write_provenance(self.path, plan, finished, not failures, failures)
        if not failures:
            (self._private / _PLANNED).unlink(missing_ok=True)

    def _set_aside(self, files: list[str], stem: str) -> Path:
        """Keep the tables and figures as a folder that `plot` can still draw."""
        names = (stem + (f"-{number}" if number > 1 else "") for number in count(1))
        aside = next(self.path / name for name in names if not (self.path / name).exists())
        aside.mkdir()
        if (self.path / PROVENANCE).is_file():
            write_atomically(aside / PROVENANCE, (self.path / PROVENANCE).read_bytes())
        for name in self._existing(files):
            (self.path / name).replace(aside / name)
        return aside

    def _set_aside_misread(self, stored: Provenance, plan: Plan, graphs: list[str]) -> None:
        release = file_stem(stored.versions["hetmoran"])
        aside = self._set_aside(stored.layout.files(), f"from-{release}")
        for name in graphs:
            then = stored.data.get(name, {})
            cause = "its files are read" if "files_sha256" in then else "its files were edited, or are read"
            now = plan.panels[name].scenario.graph.describe()
            warn(
                f"The cells of {name} are computed again: {cause} differently since hetmoran {release}. "
                f"The earlier tables and figures are kept in {aside}.\n"
                f"  Then: {then.get('read', 'another name')}\n  Now:  {now}"
            )
