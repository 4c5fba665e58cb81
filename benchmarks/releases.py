"""Whole commands against earlier releases, which are unpacked from the repository's history."""

import subprocess
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.commands import measure
from benchmarks.common import print_table

ROOT = Path(__file__).parents[1]
COMMITS = {"0.2.0": "cf18bfb", "0.3.0": "a41e562"}
HEADER = ["Command", "Release", "Then", "Now", "Ratio"]


def unpacked(release: str) -> Path:
    """Kept in build/, so that its kernels are compiled only once."""
    folder = ROOT / "build" / "releases" / release
    if not (folder / "hetmoran_cli").is_dir():
        folder.mkdir(parents=True, exist_ok=True)
        files = subprocess.check_output(["git", "archive", COMMITS[release]], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=files, cwd=folder, check=True)
    return folder


def cpu_seconds(command: str, source: Path) -> float:
    """In an empty folder, so that a sweep finds no saved cells. An installed package has its bytecode."""
    with TemporaryDirectory() as folder:
        return measure(command, folder, PYTHONPATH=str(source), PYTHONDONTWRITEBYTECODE="").cpu


def compared(command: str, release: str, turns: int, warm_up: str = "") -> Sequence[object]:
    """The two take turns, so that both meet the same load on the machine."""
    sources = unpacked(release), ROOT
    for source in sources:
        cpu_seconds(warm_up or command, source)
    seconds = [[cpu_seconds(command, source) for source in sources] for _ in range(turns)]
    then, now = map(median, zip(*seconds, strict=True))
    return f"`{command}`", release, f"{then:.2f} s", f"{now:.2f} s", f"{then / now:.2f}×"


def small_jobs() -> None:
    """Small jobs, whole process, in CPU time: 1.5× and 1.4× less than release 0.3.0"""
    commands = [
        "simulate --graph star:10 --seeds 1 --mutant 1.5",
        "select --graph facebook --m-max 1.1 -k 5 --rng 0",
    ]
    print_table(HEADER, (compared(command, "0.3.0", 7) for command in commands))


def sweeps() -> None:
    """Bundled sweeps, whole process, in CPU time: no slower than release 0.2.0"""
    print_table(
        HEADER, (compared(f"sweep {name}", "0.2.0", 1) for name in ("smoke", "death-birth", "beyond"))
    )
