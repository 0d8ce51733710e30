"""Fill Numba's cache before the tests start, so that no two of their processes compile the same kernel.

Generator and verifier share no kernel, so each compiles in a process of its own. A third collects the tests,
which leaves the bytecode of all that they import.
"""

import os
import subprocess
import sys
import time

import conftest  # noqa: F401

import covercert
from covercert import published


def verifier():
    for file in "r4/best-d5/q0101.json", "r5/lexi/q0027.json", "r5/best/q0032.json":
        for engine in "exhaustive", "sieve":
            covercert.verify(published.CERTIFICATES / file, engine=engine, threads=1)
    # This process ends first. By now the other has compiled what these share with its kernels.
    covercert.least(11, threads=1)
    covercert.generate(47, 5, threads=1, verify=False)


def generator():
    for q, r in (2, 4), (13, 4), (151, 4), (27, 5):
        covercert.generate(q, r, threads=1, verify=False)
    for method in "d-greedy", "orbit", "best":
        covercert.generate(31, method=method, attempts=2, threads=1, verify=False)


PARTS = {part.__name__: part for part in (verifier, generator)}

if __name__ == "__main__":
    if sys.argv[1:]:
        start = time.monotonic()
        PARTS[sys.argv[1]]()
        print(f"the {sys.argv[1]}'s kernels were ready in {time.monotonic() - start:.0f} s")
    else:  # a failure here is for the tests to explain
        collect = [sys.executable, "-m", "pytest", "--collect-only", os.path.dirname(__file__)]
        processes = [subprocess.Popen([sys.executable, __file__, name]) for name in PARTS]
        for process in [*processes, subprocess.Popen(collect, stdout=subprocess.DEVNULL)]:
            process.wait()
