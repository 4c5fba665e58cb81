"""Users' text in tables and file names, where it must stay text."""

import csv
import io
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from hetmoran_cli.errors import InputError
from hetmoran_cli.storage import write_atomically

PLOT_SUFFIXES = (".png", ".pdf", ".svg")


def file_stem(name: str) -> str:
    """A name that cannot leave its folder, hide, or begin a formula."""
    return re.sub(r"[^\w.-]+", "_", name)[:50].strip("._-") or "unnamed"


def require_writable(path: Path, key: str, *, folder: bool = False) -> None:
    """Find out before the work, and not after it."""
    if path.exists() and path.is_dir() != folder:
        wanted, found = ("folder", "file") if folder else ("file", "folder")
        raise InputError(f"{path} is a {found}. Name a {wanted}.", key)
    parent = next(place for place in (path / "_" if folder else path).absolute().parents if place.exists())
    if not parent.is_dir() or not os.access(parent, os.W_OK):
        raise InputError(f"cannot write in {parent}. Choose another place.", key)


def require_no_input_among(outputs: Iterable[Path], inputs: Iterable[object]) -> None:
    read = {Path(source).resolve() for source in inputs if isinstance(source, (str, Path))}
    for output in outputs:
        if output.is_file() and output.resolve() in read:
            raise InputError(f"writing {output} would replace an input file. Choose another place.", "out")


def require_plot_file(path: Path) -> None:
    if path.suffix.lower() not in PLOT_SUFFIXES:
        raise InputError(f"{path.name} must end in one of {', '.join(PLOT_SUFFIXES)}.", "plot")
    require_writable(path, "plot")


def write_csv(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(rows[0])
    writer.writerows([as_cell(value) for value in row.values()] for row in rows)
    write_atomically(path, text.getvalue().encode())


def as_cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:.10g}"
    # An apostrophe keeps a spreadsheet from running the cell as a formula.
    if isinstance(value, str) and re.match(r"[=+\-@\t\r]", value) and not re.fullmatch(r"-[0-9.]+", value):
        return f"'{value}"
    return value
