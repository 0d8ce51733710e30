"""The sweep at the vector width that this processor does not use."""

import os
import subprocess
import sys

from covercert_verifier.core.sieve.lanes import WIDTH

#: LLVM lowers either width to any processor. The cache is a fresh one, as it would not tell them apart.
PROGRAM = """
import sys
from unittest import mock

import pytest

with mock.patch("numba.core.codegen.get_host_cpu_features", return_value=sys.argv[1]):
    from covercert_verifier.core.sieve.lanes import WIDTH
print("width", WIDTH)
sys.exit(pytest.main(sys.argv[2:]))
"""
SLABS = "257-4-14-8", "512-4-14-8", "529-4-14-8", "1031-4-22-8", "67-5-20-8", "521-5-20-8", "256-5-20-3"
ROTATIONS = "401-5-merged", "521-5-merged", "787-4-merged", "401-5-lone", "512-5-lone", "521-5-lone"


def test_the_other_width_finds_the_same_holes(tmp_path):
    here = os.path.dirname(__file__)
    tests = [f"{here}/test_sieve.py::test_single_slabs_agree_with_marking_their_planes[{c}]" for c in SLABS]
    tests += [f"{here}/test_rotations.py::test_exactly_the_marked_points_are_struck[{c}]" for c in ROTATIONS]
    command = [sys.executable, "-c", PROGRAM, "+avx512bw" if WIDTH == 256 else "", "-q"]
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CPU_FEATURES"}
    environment |= {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_BOUNDSCHECK": "1"}
    done = subprocess.run(command + tests, env=environment, capture_output=True, text=True)
    assert f"width {768 - WIDTH}" in done.stdout and f"{len(tests)} passed" in done.stdout, done.stdout
