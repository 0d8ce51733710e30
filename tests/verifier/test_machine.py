"""The limits of a batch job, and the cache of compiled kernels."""

import itertools
import os
import subprocess
import sys
import threading

import numpy as np
import pytest

from covercert_verifier.checking import clock, machine
from covercert_verifier.checking.running import Run
from covercert_verifier.core import compiling, resources
from covercert_verifier.core.batches import put, spread

from .geometry import COUNTED

MIB = 1 << 20
#: The lines of /proc/self/cgroup, the mounts as (root, folder, type, options), and the files under them.
JOBS = {
    "version 2": (
        "0::/slurm/job_7/step_0",
        [("/", "all", "cgroup2", "rw")],
        {
            "all/slurm/job_7/step_0/memory.max": "max",
            "all/slurm/job_7/step_0/cpu.max": "max 100000",
            "all/slurm/job_7/memory.max": 100 * MIB,
            "all/slurm/job_7/memory.stat": f"anon {30 * MIB}\nfile {50 * MIB}",
            "all/slurm/job_7/cpu.max": "250000 100000",
        },
    ),
    "version 1": (
        "4:memory:/slurm/job_7/step_0\n2:cpu,cpuacct:/slurm/job_7\n1:name=systemd:/\n0::/",
        [("/", "memory", "cgroup", "rw,memory"), ("/", "c pu", "cgroup", "rw,cpu,cpuacct")],
        {
            "memory/slurm/job_7/step_0/memory.limit_in_bytes": 2**63 - 4096,
            "memory/slurm/job_7/memory.limit_in_bytes": 100 * MIB,
            "memory/slurm/job_7/memory.stat": f"rss 0\ntotal_rss {30 * MIB}\ntotal_cache {50 * MIB}",
            "c pu/slurm/job_7/cpu.cfs_quota_us": 300000,
            "c pu/slurm/job_7/cpu.cfs_period_us": 100000,
            "c pu/cpu.cfs_quota_us": -1,
            "c pu/cpu.cfs_period_us": 100000,
        },
    ),
    "a container that sees only its own group": (
        "3:memory,cpu:/docker/abc",
        [("/docker/abc", "own", "cgroup", "rw,cpu,memory")],
        {"own/memory.limit_in_bytes": 70 * MIB, "own/cpu.cfs_quota_us": 30, "own/cpu.cfs_period_us": 10},
    ),
}


@pytest.mark.parametrize("job", JOBS)
def test_control_groups_limit_memory_and_threads(job, tmp_path, monkeypatch):
    groups, mounts, files = JOBS[job]
    lines = [
        " ".join(
            ["1 2 0:3", root, str(tmp_path / folder).replace(" ", r"\040"), "rw shared:9 -", kind, "x", flags]
        )
        for root, folder, kind, flags in mounts
    ]
    monkeypatch.setattr(machine, "PROC", tmp_path / "none")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert machine.usable_cores() == 64
    monkeypatch.setattr(machine, "PROC", tmp_path)
    for name, text in (files | {"cgroup": groups, "mountinfo": "\n".join(lines)}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert (machine.usable_cores(), machine.free_memory()) == (3, 70 * MIB)
    assert Run().threads == 3 and Run(memory=1 << 40).memory < 70 * MIB


def test_a_thread_is_used_again_only_when_it_is_free_and_ends_when_it_is_not_needed(monkeypatch):
    monkeypatch.setattr(resources, "IDLE_SECONDS", 1e-4)
    monkeypatch.setattr(resources, "_IDLE", [])
    run, barrier, threads = Run(threads=3), threading.Barrier(3), set()

    def meet(item, _):
        threads.add(threading.current_thread())
        barrier.wait(timeout=60)
        return item

    for _ in range(100):
        assert list(run.map(meet, range(3))) == [0, 1, 2]
    for thread in threads:
        thread.join(timeout=60)
        assert not thread.is_alive()


@pytest.fixture
def new_kernel(tmp_path, monkeypatch):
    """Makes the same kernel again and again, as new processes would, with its cache in the folder."""
    monkeypatch.setattr(compiling.numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiling, "KERNELS", [])

    def make():
        def triple(x):
            return 3 * x

        return compiling.kernel(triple)

    return make


def test_a_damaged_cache_heals(new_kernel, tmp_path):
    assert new_kernel()(2) == 6
    (file,) = (path for path in tmp_path.rglob("*") if path.is_file())
    whole = file.read_bytes()
    middle = len(whole) // 2
    for damaged in b"", whole[:middle], whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]:
        file.write_bytes(damaged)
        for hits in 0, 1:
            kernel = new_kernel()
            assert (kernel(5), sum(kernel.stats.cache_hits.values())) == (15, hits)


@compiling.helper
def entry_at(array, index):
    return array[index]


#: Each touches entry i of an array, and none after it.
ACCESSES = {
    "kernel": lambda array, i: array[i],
    "helper": lambda array, i: entry_at(array, i),
    "operation": lambda array, i: put(array, i - 15, spread(0)),
}


@pytest.mark.parametrize("place", ACCESSES)
def test_bounds_are_checked_on_request(place, new_kernel, monkeypatch):
    monkeypatch.setattr(compiling.numba.config, "BOUNDSCHECK", 1)
    kernel, array = compiling.kernel(ACCESSES[place]), np.zeros(99, dtype=np.int32)[40:56]
    kernel(array, 15)
    for outside in 16, 14 if place == "operation" else -17:
        with pytest.raises(IndexError):
            kernel(array, outside)


def walk(cube, start, stop, step, seen):
    count = 0
    for i in range(start, stop, step):
        sheet, row = cube[i], cube[i, -2]
        seen[count, 0], seen[count, 1] = sheet[1, i] + row[np.uint64(2)], sheet.size * len(row)
        seen[count][-1] = cube[0, i, -1]
        count += 1
    return count


@pytest.mark.parametrize("view", [np.s_[:], np.s_[::-1, 1:, ::2]])
def test_loops_and_indices_mean_what_they_do_in_python(view, new_kernel):
    kernel = compiling.kernel(walk)
    cube = np.arange(-200, 40, dtype=np.int32).reshape(4, 6, 10)[view]
    for given in itertools.product(range(-4, 4), range(-5, 5), [-3, -1, 1, 2]):
        compiled, plain = np.zeros((2, 8, 3), dtype=np.int16)
        assert kernel(cube, *given, compiled) == walk(cube, *given, plain)
        assert (compiled == plain).all()


def test_a_kernel_may_use_a_function_that_numba_writes_in_python(new_kernel):
    assert compiling.kernel(lambda a, b: min(a, b) + int(a < b))(3, 5) == 4


def test_compiling_is_a_stage_of_its_own_and_stops_the_clock(new_kernel):
    reports, kernel = [], new_kernel()
    run = Run(progress=lambda *at: reports.append(at))
    with run.start():
        wall, work = clock.time.monotonic(), clock.now()
        assert kernel(np.float32(1)) == 3
        assert clock.now() - work < clock.time.monotonic() - wall - sum(
            metadata["timers"]["compiler_lock"] / 2 for metadata in kernel.get_metadata().values()
        )
    assert set(reports) == {("compiling", 0, 0)}


def test_small_checks_compile_nothing(tmp_path):
    for name, (certificate, _) in zip(["true", "false"], COUNTED, strict=False):
        certificate.save(tmp_path / name)
    program = (
        "from numba.core import event\n"
        "from covercert_verifier import verify\n"
        "with event.install_recorder('numba:compile') as compiled:\n"
        "    print(*(verify(name).verdict for name in ('true', 'false')), len(compiled.buffer))"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    output = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=environment)
    assert output.split() == [b"verified", b"refuted", b"0"]


def test_the_kernels_need_nothing_of_numbas_usual_context(tmp_path):
    """Setting that up would add a third of a second to every run."""
    COUNTED[0][0].save(tmp_path / "true")
    program = (
        "import sys\n"
        "from covercert_verifier import verify\n"
        "print(verify('true', engine='sieve').verdict, 'numba.np.linalg' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path)
    assert output.split() == [b"verified", b"False"]


def test_galois_still_compiles_what_its_import_was_spared():
    program = (
        "import numba; jit = numba.jit\n"
        "from covercert_verifier.core.fields import galois, uncompiled_field\n"
        "assert numba.jit is jit\n"
        "for mode in 'python-calculate', 'jit-calculate':\n"
        "    with uncompiled_field(5):\n"
        "        units = galois.GF(25, compile=mode).units\n"
        "    print((units + units[::-1]).tolist(), units.log().tolist())"
    )
    plain, compiled = subprocess.check_output([sys.executable, "-c", program], text=True).split("\n", 1)
    assert plain == compiled.strip()
