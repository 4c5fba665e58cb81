"""Users' text in tables and file names, where it must stay text."""

import csv
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from hetmoran_cli.errors import InputError
from hetmoran_cli.storage import is_stream, write_atomically

PLOT_SUFFIXES = (".png", ".pdf", ".svg")
_ELSEWHERE = "Choose another place."
# Not a negative number. Text that looks guarded already is guarded again, so that the guard can be undone.
_FORMULA = re.compile(r"'*(?!-[0-9.]+\Z)(?:[\t\r\n]|\s*[=+\-@＝＋－＠])")
_WINDOWS_DEVICE = re.compile(r"(?i)^(con|prn|aux|nul|(com|lpt)[0-9¹²³])(?=\.|$)")


def file_stem(name: str) -> str:
    """A name that cannot leave its folder, hide, begin a formula, or mean a device on Windows."""
    stem = re.sub(r"[^\w.-]+", "_", name)[:50].strip("._-") or "unnamed"
    return _WINDOWS_DEVICE.sub(r"\1_", stem)


def require_writable(path: Path, key: str, *, folder: bool = False) -> None:
    """Find out before the work, and not after it."""
    if path.exists() and path.is_dir() != folder:
        wanted, found = ("folder", "file") if folder else ("file", "folder")
        raise InputError(f"{path} is a {found}.", key, advice=f"Name a {wanted}.")
    if path.exists() and not folder and not os.access(path, os.W_OK):
        raise InputError(f"{path} is read-only.", key, advice=_ELSEWHERE)
    if is_stream(path):
        return
    target = Path(os.path.realpath(path))
    if target.is_symlink():
        raise InputError(f"{path} is a link that leads back to itself.", key, advice=_ELSEWHERE)
    parent = next(place for place in (target / "_" if folder else target).parents if place.exists())
    if not parent.is_dir() or not os.access(parent, os.W_OK):
        raise InputError(f"cannot write in {parent}.", key, advice=_ELSEWHERE)


def require_no_input_among(outputs: Iterable[Path], inputs: Iterable[object]) -> None:
    read = {Path(source).resolve() for source in inputs if isinstance(source, (str, Path))}
    for output in outputs:
        if output.is_file() and output.resolve() in read:
            raise InputError(f"writing {output} would replace an input file.", "out", advice=_ELSEWHERE)


def require_plot_file(path: Path, key: str = "plot") -> None:
    if path.suffix.lower() not in PLOT_SUFFIXES:
        raise InputError(
            f"{path.name} must end in one of {', '.join(PLOT_SUFFIXES)}, which gives the picture's format.",
            key,
            advice="Name a file such as plot.png.",
        )
    require_writable(path, key)


def write_csv(path: Path, rows: Iterable[Mapping[str, Any]]) -> None:
    write_atomically(path, as_csv(rows))


def as_csv(rows: Iterable[Mapping[str, Any]]) -> bytes:
    # The writer quotes a cell for only those line breaks that end its own rows, so it is given both.
    lines: list[str] = []
    writer = csv.writer(SimpleNamespace(write=lines.append), lineterminator="\r\n")
    for row in rows:
        if not lines:
            writer.writerow(row)
        writer.writerow(map(as_cell, row.values()))
    return "".join(line.removesuffix("\r\n") + "\n" for line in lines).encode()


def as_cell(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running the cell as a formula."""
    if isinstance(value, float):
        return f"{value:.10g}"
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def from_cell(cell: str) -> str:
    """The text that `as_cell` was given."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
