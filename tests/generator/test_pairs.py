"""The last two orbits from a pool, against direct tests of every pair."""

from itertools import combinations

import numpy as np
import pytest

from covercert_generator import direct
from covercert_generator.field import Field
from covercert_generator.search import growth, holes, orbits, pairs
from covercert_generator.search.groups.families import Families
from covercert_generator.search.model import Model, PairTest
from covercert_generator.search.run import Limits, Run
from covercert_generator.search.scoring import Node
from covercert_generator.sieve.frame import projective_points
from covercert_generator.workers import Workers


def start(q, r, distance, n, seed=0, threads=1):
    """A run, a group of order 3, and a core with its holes."""
    run = Run(Field(q), r, distance, seed, Limits(seconds=1e9), Workers(threads))
    maker = Families(run.field, r).metacyclic
    while not (group := maker.draw(run.rng, shape=(2, 1, 1) if r == 4 else (2, 2, 1), cycle=3, index=1)):
        pass
    core = growth.grow(run, group, run.no_columns, n)
    return run, group, Node(core, holes.all_holes(run, group, core))


@pytest.mark.parametrize("are_holes", [False, True])
def test_close_pairs_are_those_with_few_common_bits(are_holes):
    bits = np.random.default_rng(0).random((90, 3 * 2048)) < 0.1
    bits[:, :90] = np.random.default_rng(1).random((90, 90)) < 0.5
    rows = np.packbits(bits, axis=1, bitorder="little").view(np.int64)
    expected = [
        [j, i]
        for j, i in combinations(range(90), 2)
        if i >= 30 and (bits[i] & bits[j]).sum() <= 80 and (bits[j, i] or not are_holes)
    ]
    assert 90 < len(expected) < 2000
    assert pairs._close_pairs(rows, 30, 80, are_holes).tolist() == expected


@pytest.mark.parametrize(("q", "r", "distance", "n"), [(113, 4, 5, 15), (71, 4, 4, 12), (23, 5, 3, 30)])
def test_without_a_filter_a_pool_gives_a_code_just_if_one_of_its_pairs_is_one(q, r, distance, n, monkeypatch):
    monkeypatch.setattr(Model, "pair_test", lambda *_: PairTest(10**6, 1, 0, 0, 0))
    monkeypatch.setattr(pairs, "TOGETHER", 3)
    answers = set()
    for seed in range(8):
        run, group, node = start(q, r, distance, n, seed)
        F, state, size = run.field.zech, run.rng.bit_generator.state, 2 + 4 * seed
        points, _ = pairs._pool(run, group, group.whole_space, node, size)
        every = orbits.images(F, group.elements, node.holes)
        unions = [
            np.vstack([node.columns, orbits.images(F, group.elements, np.array(two))])
            for two in combinations(points, 2)
        ]
        exists = any(
            orbits.have_distance(F, union, 0, distance) and direct.first_hole(F, union, every) == len(every)
            for union in unions
        )
        run.rng.bit_generator.state = state
        assert (pairs.finish(run, group, group.whole_space, node, size, 0) is not None) == exists
        answers.add(exists)
    assert answers == {False, True}


@pytest.mark.parametrize(("q", "r", "distance", "n"), [(113, 4, 5, 15), (23, 5, 3, 30)])
def test_a_pool_finishes_the_same_complete_code_for_any_threads(q, r, distance, n, monkeypatch):
    monkeypatch.setattr(pairs, "FEWEST_ROWS", 50)
    found = []
    for threads in 1, 2:
        run, group, node = start(q, r, distance, n, threads=threads)
        columns = pairs.finish(run, group, group.whole_space, node, 600, 1)
        found.append((columns.tolist(), run.work))
    F = run.field.zech
    assert found[0] == found[1] and len(columns) == n + 6 and orbits.have_distance(F, columns, 0, distance)
    assert not direct.are_holes(F, columns, projective_points(run.field, r), 0).any()
