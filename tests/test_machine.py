"""The limits of jobs and containers: control groups from made-up files, and ulimit for real."""

import re
import subprocess
import sys

import pytest

from hetmoran_cli import limits, machine
from hetmoran_cli.engines.kernels import threads
from hetmoran_cli.errors import InputError

from support import HETMORAN

MIB = 2**20
SLURM_V2 = {
    "cgroup": "0::/slurm/job_7/step_0",
    "mountinfo": "1 0 8:1 / / rw - ext4 /dev/sda1 rw\n2 1 0:2 / {}/fs rw shared:4 - cgroup2 cgroup2 rw",
    "fs/slurm/job_7/step_0/memory.max": "max",
    "fs/slurm/job_7/step_0/cpu.max": "max 100000",
    "fs/slurm/job_7/memory.max": 100 * MIB,
    "fs/slurm/job_7/memory.current": 90 * MIB,
    "fs/slurm/job_7/memory.stat": f"anon {60 * MIB}\nactive_file {10 * MIB}\ninactive_file {20 * MIB}",
    "fs/slurm/job_7/cpu.max": "250000 100000",
    "fs/slurm/job_8/memory.max": MIB,
}
DOCKER_V1 = {
    "cgroup": "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc\n0::/",
    "mountinfo": "2 1 0:2 /docker/abc {0}/memory ro - cgroup cgroup rw,memory\n"
    "3 1 0:3 /docker/abc {0}/cpu ro - cgroup cgroup rw,cpu,cpuacct",
    "memory/memory.limit_in_bytes": 100 * MIB,
    "memory/memory.usage_in_bytes": 90 * MIB,
    "memory/memory.stat": f"inactive_file 0\ntotal_inactive_file {30 * MIB}",
    "cpu/cpu.cfs_quota_us": 300000,
    "cpu/cpu.cfs_period_us": 100000,
}


@pytest.fixture
def job(tmp_path, monkeypatch):
    def enter(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(str(content).format(tmp_path) + "\n")

    monkeypatch.setattr(machine, "PROCESS_FILES", tmp_path)
    monkeypatch.delenv("SLURM_CPUS_PER_TASK", raising=False)
    if sys.platform == "linux":  # The shell that runs the tests may have a ulimit.
        import resource

        monkeypatch.setattr(resource, "getrlimit", lambda _: (resource.RLIM_INFINITY,) * 2)
    threads._usable_cores.cache_clear()
    yield enter
    threads._usable_cores.cache_clear()


@pytest.mark.parametrize("files", [SLURM_V2, DOCKER_V1])
def test_a_control_group_limits_memory_and_threads(files, job, monkeypatch):
    job(files)
    monkeypatch.setattr("numba.config.NUMBA_NUM_THREADS", 64)
    assert (limits.available_memory(), threads.thread_count(None), threads.thread_count(8)) == (
        40 * MIB,
        3,
        8,
    )
    limits.require_memory(40 * MIB, "This", "Ask for less.")
    with pytest.raises(InputError, match=r"40.0 MiB is free. Ask for less. Or raise .*--mem.* from 0.10 GiB"):
        limits.require_memory(41 * MIB, "This", "Ask for less.")


@pytest.mark.parametrize(
    "files",
    [
        {},
        {"cgroup": "junk"},
        DOCKER_V1 | {"memory/memory.limit_in_bytes": 2**63 - 4096, "cpu/cpu.cfs_quota_us": -1},
    ],
)
def test_without_limits_the_machine_is_ours(files, job, monkeypatch):
    job(files)
    assert (machine.tightest_memory_limit().setting, machine.allowed_cores()) == ("", None)
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    assert threads.thread_count(None) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these")
@pytest.mark.parametrize("flag", ["-v", "-d"])
def test_ulimit_refuses_and_the_size_that_it_names_is_enough(flag):
    program = "from hetmoran_cli.limits import *; require_memory(2**28, 'This', ''); bytes(2**28)"

    def under(gib):
        command = f'ulimit {flag} {int(gib * 2**20)}; exec "$0" -c "{program}"'
        return subprocess.run(["bash", "-c", command, sys.executable], capture_output=True, text=True)

    (enough,) = re.findall(rf"raise ulimit {flag} from 0.25 GiB to at least (\S+) GiB", under(0.25).stderr)
    assert under(float(enough)).returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this")
def test_a_limit_too_low_for_the_libraries_is_named():
    command = [
        "bash",
        "-c",
        'ulimit -v 100000; exec "$@"',
        "-",
        *HETMORAN,
        "select",
        "--graph",
        "karate",
        "-k1",
    ]
    failed = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert failed.returncode == 2
    assert "too little to start. Raise it to at least 1 GiB." in failed.stderr
