"""The cores, cache and memory that this process may use: the machine's, less what a control group withholds.

SLURM, Docker and systemd set their limits that way, in version 1 or 2, on its own group or any above.
"""

import os
from contextlib import suppress
from functools import cache
from math import ceil
from pathlib import Path, PurePosixPath

import psutil

PROCESS = Path("/proc/self")
LAST_CACHE = Path("/sys/devices/system/cpu/cpu0/cache/index3/size")


def _lines(file: Path) -> list[str]:
    try:
        return file.read_text(errors="replace").splitlines()
    except OSError:
        return []


@cache
def _groups(process: Path, controller: str) -> list[Path]:
    """The folders of the process's group and of its ancestors, as far as they are mounted."""
    entries = (line.split(":", 2) for line in _lines(process / "cgroup") if line.count(":") >= 2)
    own = {name: PurePosixPath(path) for _, names, path in entries for name in names.split(",")}
    groups: list[Path] = []
    for line in _lines(process / "mountinfo"):
        with suppress(ValueError, KeyError):
            mount, system = line.split(" - ")
            (root, folder), (kind, *_, options) = mount.split()[3:5], system.split()
            if kind == "cgroup2" or (kind == "cgroup" and controller in options.split(",")):
                group = own["" if kind == "cgroup2" else controller]
                inner = group.relative_to(root) if group.is_relative_to(root) else PurePosixPath()
                groups += (Path(folder.replace("\\040", " "), part) for part in (inner, *inner.parents))
    return groups


def _numbers(*files: Path) -> list[int]:
    """The numbers in the files. "No limit" is written as ``max`` or as -1, and is left out."""
    return [int(word) for file in files for line in _lines(file) for word in line.split() if word.isdigit()]


def cores() -> int:
    counts = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    for group in _groups(PROCESS, "cpu"):
        quota = _numbers(group / "cpu.max", group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us")
        if len(quota) == 2 and all(quota):
            counts.append(ceil(quota[0] / quota[1]))
    return min(counts)


@cache
def shared_cache() -> int:
    """The bytes of the level-3 cache, or 0 where the system does not tell."""
    sizes = (line.removesuffix("K") for line in _lines(LAST_CACHE) if line.endswith("K"))
    return sum(1024 * int(size) for size in sizes if size.isdigit())


def free_memory() -> int:
    """In bytes. Cached files count as free, since the system drops them before it kills."""
    free = [psutil.virtual_memory().available]
    for group in _groups(PROCESS, "memory"):
        if limits := _numbers(group / "memory.max", group / "memory.high", group / "memory.limit_in_bytes"):
            used = sum(_numbers(group / "memory.current", group / "memory.usage_in_bytes"))
            counts = dict(line.partition(" ")[::2] for line in _lines(group / "memory.stat"))
            cached = (
                counts.get(f"total_{key}", counts.get(key, 0)) for key in ("active_file", "inactive_file")
            )
            free.append(min(limits) - max(used - sum(map(int, cached)), 0))
    with suppress(AttributeError, OSError, psutil.Error):  # ulimit -v, which not every system has
        process = psutil.Process()
        if (most := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
            free.append(most - process.memory_info().vms)
    return int(max(min(free), 0))
