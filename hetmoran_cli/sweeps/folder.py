"""A sweep's folder: one writer at a time, saved cells, and no overwriting of another experiment."""

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from hetmoran_cli.errors import InputError
from hetmoran_cli.notices import warn
from hetmoran_cli.results.writing import file_stem
from hetmoran_cli.storage import remove_partial_files, write_atomically
from hetmoran_cli.sweeps.cells import Cell, Computed, fingerprint
from hetmoran_cli.sweeps.plan import Plan
from hetmoran_cli.sweeps.provenance import (
    FORMAT_VERSION,
    PROVENANCE,
    Stored,
    read_provenance,
    write_provenance,
)

log = logging.getLogger(__name__)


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

    def stored(self) -> Stored | None:
        try:
            return read_provenance(self.path) if (self.path / PROVENANCE).exists() else None
        except InputError:
            if self._force:
                return None
            raise

    def claim(self, plan: Plan) -> dict[Cell, Computed]:
        """Make the folder this experiment's, and return what it has saved for it.

        No cell is ever deleted, since each is named by all its inputs.
        """
        stored = self.stored()
        finished = {cell: saved for cell in plan.cells if (saved := self._saved(cell, stored))}
        if stored and (graphs := stored.read_differently(plan)):
            self._set_aside(stored, plan, graphs)
            stored = None
        old_files = stored.layout.files() if stored else []
        ours = old_files if stored and stored.experiment == plan.experiment else []
        foreign = [
            name for name in {*old_files, *plan.layout.files()} - {*ours} if (self.path / name).exists()
        ]
        half_done = stored and not ours and any(self._private.glob("*.json"))
        if (foreign or half_done) and not self._force:
            if stored and not ours:
                changed = ", ".join(stored.differences(plan)) or "the config or an input file"
                what = f"results of a different experiment (changed: {changed})"
            else:
                what = f"files that this sweep would overwrite ({', '.join(sorted(foreign)[:5])})"
            raise InputError(
                f"{self.path} holds {what}. Choose another folder with --out, or replace them with --force."
            )
        for name in {*foreign, *old_files} - {*ours}.intersection(plan.layout.files()):
            (self.path / name).unlink(missing_ok=True)
        for folder in (self.path, self._private):
            remove_partial_files(folder)
        if not ours or foreign:
            write_provenance(self.path, plan, finished, complete=False)
        return finished

    def save(self, cell: Cell, computed: Computed) -> None:
        record = {
            "format_version": FORMAT_VERSION,
            "hetmoran": cell.version,
            "sha256": fingerprint(computed.rows),
        }
        write_atomically(self._file(cell), json.dumps(record | computed._asdict()).encode())

    def _saved(self, cell: Cell, stored: Stored | None) -> Computed | None:
        with suppress(OSError, ValueError, LookupError, TypeError):
            record = json.loads(self._file(cell).read_bytes())
            if record["format_version"] == FORMAT_VERSION and record["sha256"] == fingerprint(record["rows"]):
                release = record["hetmoran"]
                versions = stored.versions_of(release) if stored else {"hetmoran": release}
                return Computed(record["rows"], record.get("warnings", []), record.get("versions", versions))
        return None

    def _set_aside(self, stored: Stored, plan: Plan, graphs: list[str]) -> None:
        """Keep the tables that a corrected reading outdates, as a folder that `plot` can still draw."""
        release = file_stem(stored.versions["hetmoran"])
        names = (f"from-{release}" + (f"-{number}" if number > 1 else "") for number in count(1))
        aside = next(self.path / name for name in names if not (self.path / name).exists())
        write_atomically(aside / PROVENANCE, (self.path / PROVENANCE).read_bytes())
        for name in stored.layout.files():
            if (self.path / name).exists():
                (self.path / name).replace(aside / name)
        for name in graphs:
            then = stored.data.get(name, {})
            cause = "its files are read" if "files_sha256" in then else "its files were edited, or are read"
            now = plan.scenarios[name].graph.describe()
            warn(
                f"The cells of {name} are computed again: {cause} differently since hetmoran {release}. "
                f"The earlier tables and figures are kept in {aside}.\n"
                f"  Then: {then.get('read', 'another name')}\n  Now:  {now}"
            )

    def _file(self, cell: Cell) -> Path:
        return self._private / f"{cell.key[:32]}.json"
