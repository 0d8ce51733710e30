"""The cores and memory that this process may use, within the limits of its container or batch job."""

from __future__ import annotations

import contextlib
import functools
import math
import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

PROC = Path("/proc/self")
_UNREADABLE = OSError, ValueError, KeyError, ZeroDivisionError
_V1, _V2 = ("total_rss", "total_shmem"), ("anon", "shmem")  # what a group holds and cannot give back
_UNLIMITED = 1 << 62  # version 1 writes a huge number for no limit


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), path)


def _read(folder: Path, name: str) -> str:
    """Every check reads a dozen such files, and ``read_text`` takes three times as long."""
    with open(f"{folder}/{name}", "rb", buffering=0) as file:
        return file.read().decode()


def _listed_groups(proc: Path, controller: str) -> Iterator[Path]:
    """The folders of this process's control groups, of version 1 or 2, and of all groups above them."""
    try:
        groups = [line.split(":", 2)[1:] for line in (proc / "cgroup").read_text().splitlines()]
        mounts = [line.split(" ") for line in (proc / "mountinfo").read_text().splitlines()]
    except _UNREADABLE:
        return
    for controllers, group in groups:
        for _, _, _, root, point, *_, kind, _, options in mounts:
            if controllers:
                wanted = kind == "cgroup" and controller in {*controllers.split(",")} & {*options.split(",")}
            else:
                wanted = kind == "cgroup2"
            if wanted:  # a container sees only its part of the tree
                path, top = PurePosixPath(group), _unescaped(root)
                below = path.relative_to(top) if path.is_relative_to(top) else PurePosixPath()
                yield from (Path(_unescaped(point), part) for part in (below, *below.parents))


@functools.cache
def _groups(proc: Path, controller: str) -> list[Path]:
    """A process stays in its groups, while their limits may change."""
    return list(_listed_groups(proc, controller))


def usable_cores() -> int:
    """The cores that this process may run on, or its quota of processor time if that is less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for folder in _groups(PROC, "cpu"):
        for names in ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]:
            with contextlib.suppress(*_UNREADABLE):
                quota, period = (int(word) for name in names for word in _read(folder, name).split())
                if quota > 0:
                    cores = min(cores, math.ceil(quota / period))
    return cores


def _used(folder: Path) -> int:
    with contextlib.suppress(*_UNREADABLE):
        usage = dict(line.split() for line in _read(folder, "memory.stat").splitlines())
        return sum(int(usage.get(key, 0)) for key in (_V1 if "total_rss" in usage else _V2))
    return 0


def free_memory() -> int:
    """The bytes that this process may still take. Cached files count as free."""
    import psutil

    free = psutil.virtual_memory().available
    for folder in _groups(PROC, "memory"):
        for name in "memory.max", "memory.high", "memory.limit_in_bytes":
            with contextlib.suppress(*_UNREADABLE):
                if (limit := int(_read(folder, name))) < _UNLIMITED:
                    free = min(free, limit - _used(folder))
    with contextlib.suppress(AttributeError, OSError, psutil.Error):  # ulimit -v, where there is one
        process = psutil.Process()
        if (limit := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
            free = min(free, limit - process.memory_info().vms)
    return max(free, 0)
