"""The sieve against exact counts. A wrong strike shows only on a hole, so most codes here have many."""

import collections
import itertools

import numpy as np
import pytest

from covercert_verifier import verify
from covercert_verifier.checking.running import Run
from covercert_verifier.core import bounds
from covercert_verifier.core.batches import LANES
from covercert_verifier.core.matrix import Holes, Matrix
from covercert_verifier.core.sieve import bitmaps, engine, survivors, sweep
from covercert_verifier.core.sieve.frame import Frame
from covercert_verifier.planning import tuning
from covercert_verifier.planning.sieve import PLANNER, Planner, plans, selection

from .geometry import COUNTED, arithmetic, code, field_of, random_code, uncovered


def frame_of(certificate):
    matrix = Matrix(certificate.field, certificate.columns)
    return Frame(matrix, None, PLANNER.basis(matrix, None, Run()))


def sieve_for(certificate, run):
    frame = frame_of(certificate)
    return engine.Sieve(frame, PLANNER.plan(frame, True, run), run)


def count_in(sieve, parts, run):
    return sum(holes.count for _, holes in sieve.finish(parts, True, run))


def some(count):
    return lambda plan: min(count, len(plan.members))


def lone_bundle(monkeypatch):
    """Have the first three members share a bundle. With the returned changes it takes a slab in strips."""
    monkeypatch.setattr(plans, "by_size", lambda frame, columns, *_: selection.by_size(frame, columns, 3, 3))
    return {"strip_bands": 1, "spare_points": 0}


PLANS = {
    "planned": {},
    "all swept": {"resident": some(30), "swept": some(30), "thorough": False},
    "thorough": {"resident": some(30), "swept": some(20), "thorough": True},
    "looked up": {"resident": some(6), "swept": 0},
    "no bitmap": {"resident": 0, "swept": 0, "break_even": 10**9},
    "late bitmaps": {"resident": 1, "swept": 1, "few_points": 50, "break_even": 0, "share": 1.0},
    "cramped": {"resident": some(4), "swept": some(3), "spare_points": 0, "list_bytes": 1, "strip_bands": 1},
}


@pytest.mark.parametrize(("certificate", "holes"), COUNTED)
def test_known_counts(certificate, holes, no_luck):
    assert uncovered(certificate) == holes
    assert verify(certificate, engine="sieve").verdict == ("refuted" if holes else "verified")
    if certificate.field.q not in (37, 127) or holes > 8:
        assert uncovered(certificate, "exhaustive") == holes


@pytest.mark.parametrize(
    ("q", "r", "n"),
    [(2, 4, 5), (3, 5, 7), (9, 5, 12), (16, 5, 16), (19, 5, 22), (61, 4, 13), (64, 4, 13), (67, 4, 14)],
)
def test_every_plan_agrees_with_the_exhaustive_engine(q, r, n, force_plan):
    certificate = random_code(q, r, n)
    holes = uncovered(certificate, "exhaustive")
    assert holes > 0
    for name, changes in PLANS.items():
        force_plan(**changes)
        assert uncovered(certificate) == holes, name


@pytest.mark.parametrize(("q", "n"), [(7, 9), (9, 12), (16, 16), (19, 22), (27, 30)])
def test_a_lone_bundle_leaves_every_hole(q, n, monkeypatch, force_plan):
    """Some of them lie on its hyperplane."""
    certificate, run = random_code(q, 5, n), Run(threads=1)
    force_plan(resident=3, swept=3, thorough=False, **lone_bundle(monkeypatch))
    sieve = sieve_for(certificate, run)
    assert sieve.bitmaps.bundles.tolist() == [0, 3]
    assert count_in(sieve, range(sieve.frame.parts), run) == uncovered(certificate, "exhaustive") > q


@pytest.mark.parametrize(("q", "r", "n"), [(251, 4, 27), (256, 4, 27), (257, 4, 27), (67, 5, 66)])
def test_every_stage_runs_and_changes_no_count(q, r, n, monkeypatch, force_plan):
    certificate, calls = random_code(q, r, n), collections.Counter()
    holes = uncovered(certificate)

    def watch(module, name):
        kernel = getattr(module, name)

        def watched(*arguments):
            result = kernel(*arguments)
            calls[name] += 1
            if name.startswith("sweep"):
                calls["survivors"] += arguments[-3].sum()
                calls["resumed"] += arguments[0] != (0, 0)
            if name == "strike":
                calls["struck"] += len(arguments[0]) - result
            return result

        monkeypatch.setattr(module, name, watched)

    watch(sweep, "sweep_lone")
    for stage in (bitmaps, "secants"), (sweep, "sweep"), (survivors, "strike"), (engine, "find_supports"):
        watch(*stage)
    force_plan(swept=4, resident=6, few_points=500, break_even=100, share=0.5, spare_points=0, task_slabs=99)
    assert uncovered(certificate, threads=1) == holes > 0
    assert holes < calls["survivors"] < q ** (r - 1) / 5
    assert calls["struck"] > calls["survivors"] / 2
    assert calls["secants"] > 1 + 6, "no late bitmap was built"
    assert calls["resumed"] and calls["find_supports"]


@pytest.mark.parametrize("r", [4, 5])
def test_a_zero_matrix_leaves_every_point_a_hole(r):
    assert uncovered(code(field_of(7), np.zeros((3, r), dtype=int))) == (7**r - 1) // 6


def test_the_tripwire_catches_a_sieve_that_misses_holes(monkeypatch):
    monkeypatch.setattr(tuning, "PROBE_POINTS", 0)
    monkeypatch.setattr(bounds, "sieve_holes", lambda *_: Holes())
    report = verify(code(field_of(31), np.vander(range(7), 4) % 31, distance=5), engine="sieve")
    assert report.verdict == "undecided"
    assert "tripwire" in report.reason


def holes_in_slab(field, columns, slab):
    """Strike from a q x q grid the trace of each plane, through the points of the plane's three sides."""
    f, q, k = arithmetic(field), field.q, len(slab)
    struck = np.zeros((q, q), dtype=bool)
    for triple in itertools.combinations(columns, 3):
        rows = f.reduced(triple)
        leads = (rows != 0).argmax(axis=1)
        start = f.product([[slab[j] if j < k else 0 for j in leads]], rows)
        if start[0, :k].tolist() == list(slab):
            for direction in rows[leads >= k]:
                steps = f.mul[np.arange(q)[:, None], direction]
                start = f.add[start[:, None], steps].reshape(-1, k + 2)
            struck[start[:, k], start[:, k + 1]] = True
    return ~struck


@pytest.mark.parametrize(
    ("q", "r", "n", "swept"),
    [(q, 4, 14, 8) for q in (128, 131, 251, 256, 257, 509, 512, 521, 529)]
    + [(1031, 4, 22, 8), (1031, 5, 20, 2)]
    + [(q, 5, 20, 8) for q in (61, 64, 67, 131, 256, 257, 521)]
    + [(q, 5, 20, 3) for q in (67, 256, 257, 521)],
)
def test_single_slabs_agree_with_marking_their_planes(q, r, n, swept, force_plan, monkeypatch):
    """Three members are a lone bundle, and any other number are merged."""
    certificate = random_code(q, r, n)
    run, count = Run(threads=2, max_seconds=1e12), sum(q**i for i in range(r - 2))
    resident = 3 if q**r > 1e15 else 10  # a bitmap of 137 MB
    changes = lone_bundle(monkeypatch) if swept == 3 else {}
    force_plan(resident=some(resident), swept=some(swept), break_even=10**9, thorough=q % 4 == 1, **changes)
    sieve = sieve_for(certificate, run)
    assert (len(sieve.bitmaps.bundles) == 2) == (swept == 3)
    columns = sieve.frame.tables.exp[sieve.frame.columns].T
    directly = sieve._are_holes

    def are_holes(columns, vectors, stop):
        """Most of a large slab survives, so the direct test meets a sample, and the grid answers for it."""
        answers, some = holes[tuple(sieve.frame.tables.exp[vectors[:, -2:]].T)], slice(None, None, q // 32)
        assert (directly(columns, vectors[some].copy(), stop) == answers[some]).all()
        return answers

    monkeypatch.setattr(sieve, "_are_holes", are_holes)
    for number, slab in (0, [1] * (r - 2)), (count - 1, [0] * (r - 3) + [1]):
        holes = holes_in_slab(certificate.field, columns, slab)
        assert count_in(sieve, range(number, number + 1), run) == holes.sum()


def test_every_point_struck_in_a_band_of_a_large_field_is_covered(force_plan):
    """Here q - 1 is a multiple of 512, so the element 0 lies beyond the last chunk of a row."""
    q, run = 7681, Run(threads=2, max_seconds=1e9)
    force_plan(resident=3, swept=3, spare_points=0)
    sieve = sieve_for(random_code(7681, 4, 12), run)
    exp = sieve.frame.tables.exp
    for slab in np.array([[0], [q]]):
        views = bitmaps.views_of(sieve.plan.forms[:3], sieve.frame.slab_vectors(slab), sieve.zech)
        _, places = next(
            sweep.sweep_slabs(sieve.dead[slab], views, sieve.bitmaps, None, sieve.plan, sieve.zech)
        )
        rows, numbers = np.unique(places >> 16, return_inverse=True)
        struck = np.ones((len(rows), q), dtype=bool)
        struck[numbers, places & 0xFFFF] = False
        y, z = np.nonzero(struck)
        start = np.tile([1, 1] if slab == 0 else [0, 1], (len(y), 1))
        vectors = np.column_stack([start, exp[rows[y]], exp[z]])
        triples = itertools.combinations(exp[sieve.frame.columns].T, 3)
        planes = [[(-1) ** k * determinant(np.delete(t, k, axis=1)) for k in range(4)] for t in triples]
        assert len(vectors) > 5000 and (vectors @ np.transpose(planes) % q == 0).any(axis=1).all()


def determinant(rows):
    return rows[0] @ np.cross(rows[1], rows[2])


def special_points(r, zero):
    """In logarithms, with 0 first and ``zero`` last: each edge slab, row and cell, and the slab line."""
    edges = (0, zero - 1, zero)
    slabs = [(zero,) * k + (0,) + (x,) * (r - 3 - k) for k in range(r - 2) for x in edges]
    line = [(zero,) * (r - 2) + point for point in [(0, x) for x in edges] + [(zero, 0)]]
    return [(*slab, y, z) for slab in dict.fromkeys(slabs) for y in edges for z in edges] + line


@pytest.mark.parametrize(
    "certificate", {c.field.q * 10 + len(c.columns[0]): c for c, h in COUNTED if h == 1}.values()
)
def test_a_single_hole_is_found_in_each_special_place(certificate, monkeypatch, force_plan, no_luck):
    field, r, rng = certificate.field, len(certificate.columns[0]), np.random.default_rng(0)
    f, tables = arithmetic(field), Matrix(field, certificate.columns).tables
    hole = verify(certificate).witness["point"]
    monkeypatch.setattr(Planner, "basis", lambda *_: tables.identity(r))
    monkeypatch.setattr(tuning, "RECHECK_SECONDS", 0)  # the hole is known
    force_plan(resident=some(6), swept=some(4))
    last = np.eye(r, dtype=int)[-1]
    for number, place in enumerate(special_points(r, tables.zero)):
        target = tables.exp[list(place)]
        sources, targets = [hole], [target]
        if number % 2 == 0 and target[:-1].any():  # the sieve skips rows if the last unit vector is a column
            sources, targets = [hole, certificate.columns[0]], [target, last]
        change = f.product(f.inverse(f.basis(rng, r, sources)), f.basis(rng, r, targets))
        moved = code(field, f.product(certificate.columns, change), certificate.claims.minimum_distance)
        report = verify(moved, engine="sieve", count_uncovered=number % 3 == 0, threads=1)
        assert report.verdict == "refuted", place
        assert report.witness["point"] == target.tolist()
        assert report.uncovered in (None, 1)


@pytest.mark.parametrize("marked", [False, True])
def test_a_lookup_in_the_last_row_of_the_largest_field_reads_its_own_bit(marked):
    """Its number is past 2^32."""
    q = 65521
    tables, stride = Matrix(field_of(q), [[1, 0, 0, 0]]).tables, bitmaps.row_bytes(q, 4)
    bitmap, last = np.zeros(bitmaps.bitmap_bytes(q, 4), dtype=np.uint8), (q - 1) * stride
    bitmap[last], bitmap[last % 2**29] = marked, not marked
    view = np.array([[0], [0], [q - 1], [q - 1]], dtype=np.int32)  # the identity
    places = np.array([q - 1 << 16], dtype=np.uint32).view(np.int32)
    points = survivors.Survivors(np.array([0]), np.zeros((2, 1), dtype=np.int32), np.array([1]), places)
    points.strike(bitmap, view, tables.zech)
    assert last >= 2**29 and len(points) == (not marked)


@pytest.mark.parametrize("r", [4, 5])
def test_distinct_secants_are_all_the_secants_once(r):
    tables = Matrix(field_of(7), [[1]]).tables
    images = np.random.default_rng(r).integers(7, size=(r - 1, 40), dtype=np.int32)
    every, distinct = (
        bitmaps.secants(images, once, tables.zech)[0].reshape(2 * r - 6, -1).T.tolist()
        for once in (False, True)
    )
    assert sorted(map(tuple, distinct)) == sorted(set(map(tuple, every))) and len(distinct) < len(every)


@pytest.mark.parametrize("r", [4, 5])
@pytest.mark.parametrize("q", [16, 31, 49])
@pytest.mark.parametrize("room", [4, 12, 64])
def test_exactly_the_points_of_the_lines_are_marked(q, r, room):
    """The lines fill neither their last portion nor their last quartet. Stale scratch would mark bit 0."""
    field, width = field_of(q), 8 * bitmaps.row_bytes(q, r)
    f, tables = arithmetic(field), Matrix(field, [[1]]).tables
    lines = np.random.default_rng(q).integers(q, size=(r - 3, 2, 18), dtype=np.int32)
    lines[:, 0, 0] = lines[:, 1, 1] = lines[:, :, 2] = tables.zero
    bitmap = np.zeros(bitmaps.bitmap_bytes(q, r), dtype=np.uint8)
    for span in (0, 3), (3, q + 1):
        scratch = np.zeros((LANES, room), dtype=np.int32), np.zeros(4 * LANES, dtype=np.int32)
        bitmaps.mark(bitmap.view(np.uint32), width, lines, span, *scratch, tables.zech)
    expected, logs = np.zeros((8 * len(bitmap) // width, width), dtype=np.uint8), np.argsort(tables.exp[:q])
    a, b = tables.exp[lines[:, 0]], tables.exp[lines[:, 1]]
    for t in range(q + 1):
        point = logs[f.add[a, f.mul[tables.exp[t], b]] if t < q else b]
        expected[q * t + point[0] if r == 5 else t, point[-1]] = 1
    assert (np.unpackbits(bitmap, bitorder="little") == expected.ravel()).all()
