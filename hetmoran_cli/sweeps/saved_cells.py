"""The cells that a sweep has finished. They stay on disk, so that its memory does not grow as it runs."""

import json
import os
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

from hetmoran_cli.messages import Message, plain
from hetmoran_cli.sweeps.cells import Cell, CellResult, Versions, fingerprint
from hetmoran_cli.sweeps.points import ResultRow

Planned: TypeAlias = tuple[str, ResultRow]  # a cell's key, and the columns that the grid adds to its rows

_FILE = "cells.jsonl"
_EXTINCTION = "extinction_steps", "extinction_steps_se"
_KEY_DIGITS = 32
_DAMAGE = OSError, ValueError, LookupError, TypeError
_SYNC_SECONDS = 1  # Waiting for the disk takes longer than a small graph's cell, so it is done no more often.


class SavedCells:
    """A line of JSON for each cell, in a file that only grows. A torn or damaged line fails its checksum.

    Formats 1 and 2 had a file for each cell, and those are read where they are. Some name only their
    release, whose packages `versions_of` then tells.
    """

    def __init__(self, folder: Path, versions_of: Callable[[str], Versions]) -> None:
        self._file = folder / _FILE
        self._versions_of = versions_of
        self._synced = -float("inf")
        self._places: dict[str, tuple[Path, int]] = {}  # by key: a file, and the offset in it
        for path in (*folder.glob("*.json"), *folder.glob(_FILE)):
            with suppress(OSError):
                self._index(path)

    def __bool__(self) -> bool:
        return bool(self._places)

    def __contains__(self, cell: Cell) -> bool:
        return cell.key[:_KEY_DIGITS] in self._places

    def __getitem__(self, cell: Cell) -> CellResult:
        return self._read(cell.key)

    def rows(self, planned: Iterable[Planned]) -> Iterator[ResultRow]:
        """The table, as far as its cells are finished."""
        for key, columns in planned:
            if key[:_KEY_DIGITS] in self._places:
                saved = self._read(key)
                for row in saved.rows:
                    # Before rows had warnings of their own, only the cell had.
                    warnings = row.pop("warnings", " ".join(map(plain, saved.warnings)))
                    # After the older columns, so that none moves, and blank in a cell saved without them.
                    extinction = {
                        name: row.pop(name, None) for name in _EXTINCTION if "fixation_steps" in row
                    }
                    yield row | columns | extinction | {"warnings": warnings}

    def _read(self, key: str) -> CellResult:
        path, offset = self._places[key[:_KEY_DIGITS]]
        with path.open("rb") as file:
            file.seek(offset)
            return self._result(json.loads(file.readline()))

    def add(self, cell: Cell, computed: CellResult) -> None:
        key = cell.key[:_KEY_DIGITS]
        record = {
            "key": key,
            "sha256": fingerprint(computed.rows),
            "rows": computed.rows,
            "messages": [warning.to_json() for warning in computed.warnings],
            "versions": computed.versions,
        }
        try:
            with self._file.open("ab") as file:
                offset = file.tell() + 1
                file.write(b"\n" + json.dumps(record).encode())  # The break comes first, to end a torn line.
                if time.monotonic() > self._synced + _SYNC_SECONDS:
                    file.flush()
                    os.fsync(file.fileno())
                    self._synced = time.monotonic()
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self._file)) from error
        self._places[key] = self._file, offset

    def _index(self, path: Path) -> None:
        offset = 0
        with path.open("rb") as file:
            for line in file:
                with suppress(*_DAMAGE):
                    record = json.loads(line)
                    if record["sha256"] == fingerprint(self._result(record).rows):
                        self._places[record.get("key") or path.stem] = path, offset
                offset += len(line)

    def _result(self, record: dict[str, Any]) -> CellResult:
        warnings = [*map(Message.from_json, record.get("messages", ()))]
        warnings = warnings or [*map(Message, record.get("warnings", ()))]  # Format 2 has only the words.
        return CellResult(
            record["rows"], warnings, record.get("versions") or self._versions_of(record["hetmoran"])
        )
