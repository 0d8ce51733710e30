"""The sieve against the marking kernel, and against the direct test where marking is too slow."""

import json
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from covercert_generator import direct, lexi, limits, linear
from covercert_generator.field import Field
from covercert_generator.plain import Levels
from covercert_generator.search.model import Model
from covercert_generator.sieve import bitmaps, gather, lookups, stream, tuning
from covercert_generator.sieve.bands import MARGIN
from covercert_generator.sieve.costs import Costs
from covercert_generator.sieve.dense import NOTHING_HELD, DensePass
from covercert_generator.sieve.frame import projective_points
from covercert_generator.sieve.projection import locate
from covercert_generator.sieve.sweep import Sieve
from covercert_generator.workers import Workers

COUNTS = [json.loads(line) for line in (Path(__file__).parents[1] / "data/uncovered_counts.jsonl").open()]


def distinct(field, vectors):
    points = linear.normalised(field.zech, np.ascontiguousarray(vectors, np.int32))
    points = points[(points != field.zero).any(axis=1)]
    keys = np.ravel_multi_index(points.T, (field.zero + 1,) * points.shape[1])
    return points[np.unique(keys, return_index=True)[1]]


def as_list(points):
    return sorted(map(tuple, points.tolist()))


def marked_holes(field, columns):
    levels = Levels(field, columns.shape[1], 3, Workers())
    for column in columns:
        levels.add(column)
    return levels.holes()


def random_columns(field, rng, n, r, degenerate):
    """With ``degenerate``, many zero entries and some columns on the lines and planes of others."""
    vectors = field.random(rng, n, r)
    if degenerate:
        vectors[rng.random(vectors.shape) < 0.15] = field.zero
        for span in 2, 2, 3, 3:
            chosen = vectors[rng.integers(n, size=span)]
            vectors = np.vstack([vectors, linear.product(field.zech, field.random(rng, 2, span), chosen)])
    return rng.permutation(distinct(field, np.vstack([vectors, linear.identity(field.zech, r)[:3]])))


def random_basis(field, rng, r):
    while linear.rank(field.zech, basis := field.random(rng, r, r)) < r:
        pass
    return basis


@pytest.mark.parametrize("case", COUNTS, ids=range(len(COUNTS)))
def test_known_hole_counts(case):
    stated = case["certificate"]["field"]
    field = Field(stated["p"] ** stated["m"], stated.get("modulus"))
    columns = distinct(field, field.log[np.array(case["certificate"]["columns"])])
    assert len(Sieve(field, columns, Workers()).holes()) == case["uncovered"]


@settings(max_examples=120, deadline=None, derandomize=True)
@given(
    space=st.sampled_from(
        [(q, 4) for q in (2, 3, 4, 5, 9, 16, 31, 61, 64, 67)] + [(q, 5) for q in (2, 3, 4, 7, 9, 11, 16)]
    ),
    seed=st.integers(0, 10**6),
    fullness=st.floats(0.3, 1),
    degenerate=st.booleans(),
    own_line=st.booleans(),
    threads=st.integers(1, 3),
    memory=st.sampled_from([None, 1, 60_000]),
)
def test_holes_equal_those_of_marking(space, seed, fullness, degenerate, own_line, threads, memory):
    (q, r), rng = space, np.random.default_rng(seed)
    field = Field(q)
    columns = random_columns(field, rng, int(fullness * Model(q, r, 3).length(3)) + 1, r, degenerate)
    line = random_basis(field, rng, r)[:2] if own_line else None
    workers = Workers(threads, memory)
    # Recycled bitmaps must not strike anything.
    size = bitmaps.size(field.zech, r)
    workers.spare[size] = [np.full(size + 2 * MARGIN, 255, np.uint8)[MARGIN:-MARGIN] for _ in range(80)]
    found = Sieve(field, columns, workers, line).holes()
    assert as_list(found) == as_list(marked_holes(field, columns))


@pytest.mark.parametrize("memory", [None, 2_000_000])
@pytest.mark.parametrize(
    "q, r", [(251, 4), (256, 4), (257, 4), (521, 4), (61, 5), (64, 5), (67, 5), (131, 5)]
)
def test_holes_of_some_slabs_equal_those_of_the_direct_test(q, r, memory):
    field, rng = Field(q), np.random.default_rng(q)
    columns = random_columns(field, rng, Model(q, r, 3).length(20 * q ** (r - 3)) - 10, r, degenerate=True)
    sieve = Sieve(field, columns, Workers(2, memory))
    slabs = projective_points(field, r - 2)[[0, 1, q, -2] if q < 500 else [0, -1]]
    cells = projective_points(field, 3)[q + 1 :, 1:]
    local = np.hstack([np.repeat(slabs, q * q, axis=0), np.tile(cells, (len(slabs), 1))])
    points = distinct(field, linear.product(field.zech, local, sieve.frame.basis))
    points = np.vstack([points, sieve.line_points()])
    expected = points[direct.are_holes(field.zech, columns, points, 0)]
    assert len(expected) and as_list(sieve.holes(slabs)) == as_list(expected)


@pytest.mark.parametrize(
    "q, threads, pencil", [(67, 1, True), (256, 3, False), (521, 2, True), (509, 1, False)]
)
def test_a_stage_leaves_the_same_survivors(q, threads, pencil, monkeypatch):
    field, rng = Field(q), np.random.default_rng(q)
    columns = random_columns(field, rng, Model(q, 4, 3).length(300), 4, degenerate=True)
    line, slabs = None if pencil else random_basis(field, rng, 4)[:2], projective_points(field, 2)[:75]
    monkeypatch.setattr(tuning, "STAGED_VECTORS", (32, 64))
    monkeypatch.setattr(tuning, "PIECE", 64)  # a slab is listed again when the list overflows
    monkeypatch.setattr(
        Sieve, "_look_up_further", lambda _, slabs, survivors, centres, costs: (survivors, centres)
    )

    def survivors(cached_bitmaps):
        workers, turns = Workers(threads, 10**9), []
        workers.table(1, 1 << 21).fill(-1)  # what an earlier sweep left must not strike anything
        sieve, take_turn = Sieve(field, columns, workers, line), DensePass.take_turn
        with monkeypatch.context() as patch:
            patch.setattr(limits, "shared_cache", lambda: cached_bitmaps * sieve.store.bitmap_bytes)
            patch.setattr(
                DensePass, "take_turn", lambda *given, **named: turns.append(take_turn(*given, **named))
            )
            return sieve.candidates(slabs, thorough=False).tolist(), bool(turns)

    expected, staged = survivors(100)
    assert expected and not staged
    assert survivors(3) == (expected, True)
    assert survivors(0) == (expected, False)


@pytest.mark.parametrize("q", [11, 257, 263, 512, 521, 773])
def test_the_dense_pass_leaves_what_single_look_ups_leave_in_random_bitmaps(q):
    field, rng = Field(q), np.random.default_rng(q)
    F = field.zech
    sieve = Sieve(field, distinct(field, field.random(rng, 16, 5)), Workers())
    members = sieve.store.fetch(range(sum(sieve.frame.sizes[:2])), 99)
    for member in members:
        member.bits[:] = np.resize(rng.integers(256, size=100_003, dtype=np.uint8), member.bits.size)
    # Rotations at the edges of vectors, and the members' own slabs, for which they have no block.
    slabs = rng.permutation(projective_points(field, 3))[: 12 * q]
    scales = np.array([[locate(F, member.centre, slab)[2] for member in members[:2]] for slab in slabs])
    rotations = ((scales[:, 1] - scales[:, 0]) % (q - 1)).tolist()
    edges = {(edge + step) % (q - 1) for edge in range(0, q, 256) for step in (-1, 0, 1)}
    own = linear.normalised(F, np.array([member.centre[:3] for member in members]))
    slabs = np.vstack([slabs[[rotations.index(edge) for edge in edges]], own, slabs[:4]])
    cells = (np.arange(q)[:, None] << 16 | np.arange(q)).ravel()
    for some in members, members[:1]:
        dense = DensePass(sieve.store, some, slabs, NOTHING_HELD)
        for slab in range(len(slabs)):
            left = np.concatenate([piece.copy() for piece in dense.survivors(range(slab, slab + 1), 1)])
            assert np.array_equal(np.sort(left), lookups.unstruck(field, some, slabs, slab << 32 | cells))


@pytest.mark.parametrize("q", [9, 64, 67, 131])
@pytest.mark.parametrize("axes", [[3], [4], [3, 4]])
def test_columns_on_the_axes_strike_only_points_of_their_planes(q, axes):
    field, rng = Field(q), np.random.default_rng(q)
    F, units = field.zech, linear.identity(field.zech, 5)
    others = distinct(field, field.random(rng, q // 2 + 4, 5))
    sieve = Sieve(field, others[(others[:, :3] != field.zero).any(axis=1)], Workers(), units[-2:])
    sieve.store.fetch_axes()
    for column in [*units[axes], *distinct(field, field.random(rng, 2, 5))]:  # the bitmaps grow with the code
        sieve.extend(linear.product(F, column[None], sieve.frame.basis))
        addresses = sieve.store.fetch_axes()
    slabs = projective_points(field, 3)[[0, 1, q + 1, q + 2, 2 * q + 1, 3 * q + 5, -2, -1]]
    cells = projective_points(field, 3)[q + 1 :, 1:]
    points = np.hstack([np.repeat(slabs, q * q, axis=0), np.tile(cells, (len(slabs), 1))])
    left = DensePass(sieve.store, [], slabs, NOTHING_HELD, addresses).survivors(range(len(slabs)), 1)
    left = set(as_list(lookups.as_points(field, slabs, np.concatenate([piece.copy() for piece in left]))))
    struck = np.array([point for point in as_list(points) if point not in left], np.int32)
    columns = sieve.store.columns
    assert len(struck) >= q and not direct.are_holes(F, columns, struck, len(columns) - 2 - len(axes)).any()


@pytest.mark.parametrize("n", [0, 1, 2])
def test_a_hyperplane_with_hardly_a_column_of_its_own_keeps_its_holes(n):
    field = Field(11)
    axes, slabs = linear.identity(field.zech, 4), projective_points(field, 2)
    sieve = Sieve(field, axes[:n], Workers(), axes[-2:])
    points = np.vstack([sieve.candidates(slabs, thorough=False), sieve.line_points()])
    assert set(as_list(marked_holes(field, axes[:n]))) <= set(as_list(points))


@pytest.mark.parametrize("q, r", [(257, 4), (49, 5)])
def test_a_change_of_basis_moves_the_holes_along(q, r):
    field, rng = Field(q), np.random.default_rng(1)
    columns = random_columns(field, rng, Model(q, r, 3).length(3000), r, degenerate=False)
    holes, basis = Sieve(field, columns, Workers()).holes(), random_basis(field, rng, r)
    moved = Sieve(field, rng.permutation(linear.product(field.zech, columns, basis)), Workers()).holes()
    assert len(holes) and as_list(moved) == as_list(distinct(field, linear.product(field.zech, holes, basis)))


@pytest.mark.parametrize("q, r", [(67, 4), (256, 4), (23, 5)])
def test_a_single_hole_is_found_in_each_special_place(q, r):
    field, rng = Field(q), np.random.default_rng(2)
    F = field.zech
    columns = lexi.leximatrix(field, r, 3, False, Workers())[:-1]
    hole, *others = Sieve(field, columns, Workers()).holes()
    while others:  # cover every other hole with a column that misses the first
        larger = np.vstack([columns, field.random(rng, 1, r)])
        left = direct.are_holes(F, larger, np.array([hole, *others]), 0)
        if left[0] and not left.all():
            columns, others = larger, [point for point, stays in zip(others, left[1:], strict=True) if stays]
    slabs = projective_points(field, r - 2)
    ends = field.by_rank[[0, 1, -1]]
    places = [
        [*s, y, z]
        for s in (slabs[0], slabs[1], slabs[-1], [field.zero] * (r - 2))
        for y in ends
        for z in ends
    ]
    for place in distinct(field, places):
        source, target = (linear.completed(F, point[None]) for point in (hole, place))
        moved = linear.product(F, columns, linear.product(F, linear.inverse(F, source), target))
        for line in None, linear.identity(F, r)[-2:]:
            assert as_list(Sieve(field, moved, Workers(), line).holes()) == [tuple(place)]


@pytest.mark.parametrize("q, r, dense", [(521, 4, "gather_slabs"), (67, 5, "stream_slabs")])
def test_every_stage_runs_and_discards_points(q, r, dense, monkeypatch):
    field, seen = Field(q), Counter()
    columns = lexi.Walk(field, r, False, Workers()).run()

    def watch(module, name, discarded):
        kernel = getattr(module, name)

        def watched(*arguments):
            result = kernel(*arguments)
            seen[name] += int(discarded(arguments, result))
            return result

        monkeypatch.setattr(module, name, watched)

    watch(
        gather if r == 4 else stream,
        dense,
        lambda arguments, result: (result[0] - arguments[-3]) * q * q - result[1],
    )
    watch(lookups, "_strike", lambda arguments, kept: len(arguments[-2]) - kept)
    watch(direct, "are_holes", lambda _, stays: (~stays).sum())
    monkeypatch.setattr(tuning, "PIECE", 64)  # the list of survivors overflows, too
    assert not len(Sieve(field, columns, Workers()).holes())
    assert seen[dense] > seen["_strike"] > seen["are_holes"] > 0
    assert 0 <= field.points(r) - seen.total() <= len(columns) * q


@pytest.mark.parametrize("threads", [1, 2, 7])
@pytest.mark.parametrize("seconds", [0, 1e-6, 1])
def test_tasks_take_each_slab_once_and_get_shorter(threads, seconds, monkeypatch):
    monkeypatch.setattr(tuning, "TASK_SECONDS", seconds)
    field = Field(23)
    costs = Costs(Sieve(field, linear.identity(field.zech, 5), Workers(threads)).store, 1)
    for slabs in 1, 2, 30, 553:
        tasks = costs.tasks(slabs, 1e-3)
        assert [slab for task in tasks for slab in task] == list(range(slabs))
        assert all(tasks) and tasks == sorted(tasks, key=len, reverse=True)
