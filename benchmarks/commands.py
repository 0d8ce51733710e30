"""Whole commands as a user runs them: time, peak memory, and the delay of Ctrl-C. Needs Linux.

    python benchmarks/commands.py [PART ...]

The parts ``large`` and ``budget`` build the largest code of Table 2, and take many minutes each.
"""

import argparse
import compileall
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import parts
from classics import CLASSICS

import covercert

ROOT = Path(__file__).parents[1]
WAITS = (3, 5, 9)  # seconds before Ctrl-C, to meet different stages


def start(line: str, folder: Path, **variables: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-m", "covercert", *line.split()],
        cwd=folder,
        env=os.environ | variables,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background shell ignores it
    )


def measure(line: str, folder: Path, note: str = "", expected: int = 0, **variables: str) -> None:
    begun = time.perf_counter()
    _, status, usage = os.wait4(start(line, folder, **variables).pid, 0)
    if os.waitstatus_to_exitcode(status) != expected:
        sys.exit(f"covercert {line} exited with {os.waitstatus_to_exitcode(status)}")
    seconds, processor = time.perf_counter() - begun, usage.ru_utime + usage.ru_stime
    gigabytes = usage.ru_maxrss * 1024 / 1e9
    print(f"| `{line}`{note} | {seconds:.1f} | {processor:.1f} | {gigabytes:.2f} |", flush=True)


def twice(line: str, folder: Path, expected: int = 0) -> None:
    """On one thread, first with an empty cache of kernels and then again."""
    with tempfile.TemporaryDirectory() as cache:
        for note in ", nothing compiled", "":
            measure(f"{line} --threads 1", folder, note, expected, NUMBA_CACHE_DIR=cache)


def first(folder: Path) -> None:
    """A new user's first commands."""
    for job in "13", "101", "1009", "10007 -r 3 --radius 2", "101 --method best --time 2":
        twice(f"generate {job}", folder)
    for file in "lexi/q0013.json", "lexi/q1009.json", "best/q6859.json":
        twice(f"verify {Path(shutil.copy(ROOT / 'certificates' / 'r4' / file, folder)).name}", folder)
    twice(f"verify {Path(shutil.copy(ROOT / 'tests/data/six_planes_q125.json', folder)).name}", folder)


def foreign(folder: Path) -> None:
    """A new user's own matrices. Of the random [40,9] code only the distance is within reach."""
    for file, name in {
        "rm": "RM(1,5)",
        "bch": "BCH [255,231]",
        "rs16": "Reed-Solomon [16,9]",
        "rs32": "Reed-Solomon [32,25]",
        "rs64": "Reed-Solomon [64,58]",
        "conic1009": "Conic, q = 1009",
        "conic10007": "Conic, q = 10007",
        "repetition": "Repetition [36,1]",
    }.items():
        np.savetxt(folder / file, CLASSICS[name].parity_checks(), fmt="%d")
        twice(f"certify {file} --q {CLASSICS[name].q} --elements integer", folder)
    np.savetxt(folder / "random", np.random.default_rng(0).integers(4, size=(31, 40)), fmt="%d")
    twice("certify random --q 4 --elements integer", folder, expected=3)


def small(folder: Path) -> None:
    covercert.generate(101).save(folder / "q0101.json")
    measure("verify q0101.json", folder)
    measure("bound 1009", folder)
    measure("generate 7057 --no-verify -o a.json", folder)
    measure("verify a.json", folder)


def large(folder: Path, flags: str = "") -> None:
    measure(f"generate 839 -r 5 --no-verify --force -o b.json{flags}", folder)
    measure(f"verify b.json{flags}", folder)
    certificate = covercert.load(folder / "b.json")
    print(f"n = {len(certificate.columns)}, sha256 {certificate.sha256}", file=sys.stderr)


def budget(folder: Path) -> None:
    large(folder, " --memory 2G")


def interrupt(folder: Path) -> None:
    codes = (covercert.bound(7057).certificate, covercert.bound(839, codimension=5).certificate)
    lines = ["generate 7057", "generate 839 -r 5", "generate 839 -r 5 --method best"]
    for line in lines + [f"verify --no-symmetry --threads 1 {path}" for path in codes if path]:
        delays = []
        for wait in WAITS:
            process = start(line, folder, XDG_CACHE_HOME=tempfile.mkdtemp(dir=folder))  # so none resumes
            time.sleep(wait)
            process.send_signal(signal.SIGINT)
            begun = time.perf_counter()
            if process.wait() == 3:
                delays.append(time.perf_counter() - begun)
        print(f"Ctrl-C ends {line} within {max(delays):.2f} s", flush=True)


PARTS = {part.__name__: part for part in (first, foreign, small, large, budget, interrupt)}


def main() -> None:
    options = parts.parse(argparse.ArgumentParser(description=__doc__.splitlines()[0]), PARTS)
    for package in "covercert", "generator", "verifier":  # as pip does, even under PYTHONDONTWRITEBYTECODE
        compileall.compile_dir(ROOT / package, quiet=2)
    print("| `covercert` | Seconds | Processor seconds | Peak memory, GB |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in options.parts:
            PARTS[name](Path(folder))


if __name__ == "__main__":
    main()
