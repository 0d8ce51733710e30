"""Control groups, as folders like those that Linux shows."""

import os
from types import SimpleNamespace

import psutil
import pytest

from covercert_generator import limits
from covercert_generator.workers import Workers

GB = 10**9
V2 = "0::/slurm/job/step", "1 0 0:1 / {}/all rw shared:4 - cgroup2 cgroup2 rw"
V1 = (
    "4:memory:/slurm/job/step\n2:cpu,cpuacct:/slurm/job\n0::/",
    "1 0 0:1 / {0}/memory rw - cgroup cgroup rw,memory\n2 0 0:2 / {0}/cpu rw - cgroup cgroup rw,cpu,cpuacct",
)
CONTAINER = "4:memory:/docker/abc", "1 0 0:1 /docker/abc {}/memory rw - cgroup cgroup rw,memory"


@pytest.mark.parametrize(
    "system, files, cores, memory",
    [
        (("", "no mounts"), {}, 16, 64 * GB),
        (V2, {"all/slurm/job/memory.max": "max", "all/slurm/job/cpu.max": "max 100000"}, 16, 64 * GB),
        (
            V2,
            {
                "all/slurm/job/step/memory.max": 9 * GB,
                "all/slurm/job/memory.max": 4 * GB,
                "all/slurm/job/memory.current": 3 * GB,
                "all/slurm/job/memory.stat": f"anon {GB}\nactive_file {GB}\ninactive_file {GB}",
                "all/slurm/cpu.max": "250000 100000",
            },
            3,
            3 * GB,
        ),
        (
            V1,
            {
                "memory/slurm/job/step/memory.limit_in_bytes": 2**63 - 4096,
                "memory/slurm/job/memory.limit_in_bytes": 4 * GB,
                "memory/slurm/job/memory.usage_in_bytes": 3 * GB,
                "memory/slurm/job/memory.stat": f"inactive_file 0\ntotal_inactive_file {GB}",
                "cpu/cpu.cfs_quota_us": -1,
                "cpu/cpu.cfs_period_us": 100000,
                "cpu/slurm/job/cpu.cfs_quota_us": 50000,
                "cpu/slurm/job/cpu.cfs_period_us": 100000,
            },
            1,
            2 * GB,
        ),
        (CONTAINER, {"memory/memory.limit_in_bytes": GB}, 16, GB),
    ],
    ids=["none", "unlimited", "v2", "v1", "container"],
)
def test_the_tightest_limit_sets_the_defaults(tmp_path, monkeypatch, system, files, cores, memory):
    for name, text in (files | {"cgroup": system[0], "mountinfo": system[1].format(tmp_path)}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(limits, "PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=64 * GB))
    assert (limits.cores(), limits.free_memory()) == (cores, memory)
    workers = Workers(None)
    assert workers.threads == cores and 0 < workers.memory < memory


def test_a_limit_on_the_address_space_counts(monkeypatch):
    monkeypatch.setattr(psutil.Process, "memory_info", lambda _: SimpleNamespace(vms=GB))
    monkeypatch.setattr(psutil.Process, "rlimit", lambda *_: (GB + 1000, 2 * GB), raising=False)
    monkeypatch.setattr(psutil, "RLIMIT_AS", 9, raising=False)
    assert limits.free_memory() == 1000


@pytest.mark.parametrize("text, size", [("32768K\n", 32 << 20), ("", 0), ("largeK", 0), (None, 0)])
def test_the_size_of_the_shared_cache(text, size, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "LAST_CACHE", tmp_path / "size")
    if text is not None:
        limits.LAST_CACHE.write_text(text)
    assert limits.shared_cache.__wrapped__() == size
