"""How much of the machine this process may use. Batch systems and containers allow less than it has."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from math import ceil
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import psutil

PROCESS_FILES = Path("/proc/self")


class MemoryLimit(NamedTuple):
    """In bytes. `setting` is what raises the limit, and is empty for the machine's own."""

    total: int
    free: int
    setting: str = ""


# Limits on our resident memory that whoever started us enforces, by their settings.
imposed: dict[str, int] = {}


def tightest_memory_limit() -> MemoryLimit:
    memory = psutil.virtual_memory()
    limits = [MemoryLimit(memory.total, memory.available), *_cgroup_limits(), *_process_limits()]
    return min(limits, key=lambda limit: limit.free)


def allowed_cores() -> int | None:
    """What a CPU quota or Slurm allows, if either says. Pinning to cores is for the caller to count."""
    counts = []
    for folder in _cgroups("cpu", PROCESS_FILES):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):  # No quota reads "max" or -1.
                quota, period = (int(word) for name in names for word in (folder / name).read_text().split())
                counts.append(ceil(quota / period))
    with suppress(KeyError, ValueError):
        counts.append(int(os.environ["SLURM_CPUS_PER_TASK"]))
    return min((count for count in counts if count > 0), default=None)


def _cgroup_limits() -> Iterator[MemoryLimit]:
    versions = (
        ("memory.max", "memory.current", ""),
        ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
    )
    for folder in _cgroups("memory", PROCESS_FILES):
        for limit_file, usage_file, prefix in versions:
            with suppress(OSError, ValueError):
                total = int((folder / limit_file).read_text())
                used = _number_in(folder / usage_file) - _cached_files(folder, prefix)
                yield MemoryLimit(total, total - used, "the job's memory (Slurm's --mem, Docker's --memory)")


def _number_in(path: Path) -> int:
    with suppress(OSError, ValueError):
        return int(path.read_text())
    return int(psutil.Process().memory_info().rss)


def _cached_files(folder: Path, prefix: str) -> int:
    """These count as used, but the kernel drops them before it kills."""
    with suppress(OSError, ValueError):
        counts = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
        return sum(int(counts.get(prefix + name, 0)) for name in ("active_file", "inactive_file"))
    return 0


def _process_limits() -> Iterator[MemoryLimit]:
    used = psutil.Process().memory_info()
    for setting, total in imposed.items():
        yield MemoryLimit(total, total - used.rss, setting)
    if sys.platform == "linux":
        import resource

        for kind, taken, setting in (
            (resource.RLIMIT_AS, used.vms, "ulimit -v"),
            (resource.RLIMIT_DATA, used.data, "ulimit -d"),
            (resource.RLIMIT_RSS, used.rss, "ulimit -m"),
        ):
            total, _ = resource.getrlimit(kind)
            if total != resource.RLIM_INFINITY:
                yield MemoryLimit(total, total - taken, setting)


@cache
def _cgroups(controller: str, process_files: Path) -> list[Path]:
    """The folders of our control group and of those above it, since each one's limit binds us."""
    folders = []
    with suppress(OSError, ValueError):
        lines = (line.split(":", 2) for line in (process_files / "cgroup").read_text().splitlines())
        groups = {name: PurePosixPath(group) for _, names, group in lines for name in names.split(",")}
        for mount in (process_files / "mountinfo").read_text(errors="replace").splitlines():
            _, _, _, root, mount_point, *_, kind, _, options = mount.split(" ")
            name = "" if kind == "cgroup2" else controller  # Version 2 has one nameless tree for all.
            if name in groups and (not name or (kind == "cgroup" and name in options.split(","))):
                group = groups[name]
                inside = group.relative_to(root) if group.is_relative_to(root) else PurePosixPath()
                folders += [Path(mount_point, level) for level in (inside, *inside.parents)]
    return folders
