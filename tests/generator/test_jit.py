"""Compiling and its cache, on a toy package."""

import importlib
import subprocess
import sys
import threading
import weakref
from itertools import product
from pathlib import Path

import numba
import numpy as np
import pytest

import covercert_generator
from covercert_generator import arithmetic, jit, linear
from covercert_generator.field import Field
from covercert_generator.jit import cache
from covercert_generator.search import orbits, pencils
from covercert_generator.workers import Workers

HEAD = "from covercert_generator.jit import leaf\n"
SOURCES = {
    "__init__.py": "",
    "callee.py": HEAD + "@leaf\ndef step(x):\n    return x + 1\n",
    "caller.py": HEAD + "from .callee import step\n@leaf\ndef twice(x):\n    return step(step(x))\n",
    "other.py": "from .caller import twice\n",
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Load the toy package as a new process would. Gives its result, and whether it was compiled."""
    (tmp_path / "toy").mkdir()
    for name, source in SOURCES.items():
        (tmp_path / "toy" / name).write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))

    def load(threads=1):
        cache._read.cache_clear()
        cache.source_digest.cache_clear()
        twice, reports = importlib.import_module("toy.caller").twice, []
        hook = jit.on_compile.set(lambda: reports.append(threading.current_thread()))
        try:
            (result,) = Workers(threads).map(twice, [0])
        finally:
            jit.on_compile.reset(hook)
            for name in "toy", "toy.caller", "toy.callee":
                del sys.modules[name]
        assert set(reports) <= {threading.current_thread()}
        return result, bool(reports)

    return load


def test_only_an_edit_that_reaches_a_kernel_compiles_it_again(run, tmp_path):
    assert run(threads=2) == (2, True)
    (tmp_path / "toy/other.py").write_text("")
    assert run() == (2, False)
    (tmp_path / "toy/callee.py").write_text(SOURCES["callee.py"].replace("+ 1", "+ 5"))
    assert run() == (10, True)
    assert len(list(tmp_path.rglob("*.nbc"))) == 1


@pytest.mark.parametrize("damage", ["emptied", "cut", "flipped"])
def test_a_damaged_cache_heals(run, tmp_path, damage):
    run()
    (file,) = tmp_path.rglob("*.nbc")
    data = bytearray(file.read_bytes())
    data[len(data) // 3] ^= 1
    file.write_bytes({"emptied": b"", "cut": file.read_bytes()[:-9], "flipped": data}[damage])
    assert [run(), run()] == [(2, True), (2, False)]


def test_a_cache_that_cannot_be_written_only_costs_time(run, tmp_path):
    run()
    (file,) = tmp_path.rglob("*.nbc")
    file.unlink()
    file.mkdir()
    assert run() == (2, True)
    assert list(file.parent.iterdir()) == [file]


def test_a_new_process_runs_a_kept_kernel_without_the_rest_of_the_compiler():
    program = """
import sys, numpy as np
from covercert_generator.search.pencils import bit_counts
print(bit_counts(np.array([[7, 1], [0, -1]])).tolist(), "numba.np.linalg" in sys.modules)
"""
    pencils.bit_counts(np.array([[0]]))
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[4, 64] False\n"


def test_a_kernel_that_allocates_keeps_no_reference_to_an_array():
    F, points = Field(7).zech, np.zeros((3, 4), np.int32)
    group = linear.identity(F, 4)[None]
    orbits.images(F, group, points)  # compiling may hold on to the arguments
    before = sys.getrefcount(points)
    images = weakref.ref(orbits.images(F, group, points))
    assert (sys.getrefcount(points), images()) == (before, None)


def test_no_edit_to_a_search_reaches_the_sieve():
    package = Path(covercert_generator.__file__).parent
    for module in [*package.glob("sieve/*.py"), package / "direct.py"]:
        assert not [
            file for file in cache.reached_from(module) if "search" in file.relative_to(package).parts
        ]
    assert package / "jit/emit.py" in cache.reached_from(package / "sieve/gather.py")


@numba.njit  # not cached, since no digest of this file would cover the package
def _in_kernel(F, triples, out):
    for i in range(len(triples)):
        a, b, c = triples[i, 0], triples[i, 1], triples[i, 2]
        out[i] = arithmetic.place(F, arithmetic.muladd(F, arithmetic.neg(F, a), b, c))


@pytest.mark.parametrize("q", [2, 5, 8, 9])
def test_a_formula_means_the_same_for_numbers_for_arrays_and_in_kernels(q):
    F, triples = Field(q).zech, np.array(list(product(Field(q).log, repeat=3)))

    def in_python(a, b, c):
        return arithmetic.place(F, arithmetic.muladd(F, arithmetic.neg(F, a), b, c))

    _in_kernel(F, triples, out := np.empty(len(triples), np.int64))
    assert out.tolist() == in_python(*triples.T).tolist() == [in_python(*triple) for triple in triples]
