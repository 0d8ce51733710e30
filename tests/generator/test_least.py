"""The exhaustive search, against twins that prune nothing and have their own arithmetic."""

import itertools
from functools import cache, reduce
from operator import or_

import numpy as np
import pytest

from covercert_generator.field import Field
from covercert_generator.least import counting, kernels
from covercert_generator.least.search import Search, Tally
from covercert_generator.workers import Workers


class Naive:
    """PG(r-1, q) with sets of points as Python integers."""

    def __init__(self, q, r):
        field = Field(q)
        p, m, self.r = field.p, field.m, r
        digits = np.array([[a // p**i % p for i in range(m)] for a in range(q)])
        times_x = np.eye(m, k=1, dtype=int)
        times_x[-1] = [-c for c in (field.modulus or (0, 1))[:-1]]
        shifted = np.array([digits @ np.linalg.matrix_power(times_x, i) for i in range(m)])
        self.add = (digits[:, None] + digits) % p @ p ** np.arange(m)
        self.mul = np.einsum("ai,ibj->abj", digits, shifted) % p @ p ** np.arange(m)
        self.points = [v for v in itertools.product(range(q), repeat=r) if next(filter(None, v), 0) == 1]
        self.number = {
            tuple(multiple): i for i, v in enumerate(self.points) for multiple in self.mul[1:, v].tolist()
        }
        self.basis = tuple(self.numbers(np.eye(r, dtype=int)))
        self.everything = (1 << len(self.points)) - 1
        self.line, self.members, self.span = map(cache, (self._line, self._members, self._span))

    def numbers(self, vectors):
        return [self.number[tuple(v)] for v in vectors.tolist()]

    def _line(self, a, b):
        sums = self.add[self.points[a], self.mul[:, self.points[b]]]
        return {b, *self.numbers(sums[sums.any(axis=1)])}

    def _members(self, *columns):
        *others, last = columns
        return set().union(*(self.line(a, last) for a in self.members(*others))) if others else {last}

    def _span(self, *columns):
        return sum(1 << i for i in self._members(*columns))

    def within(self, columns, k):
        return reduce(or_, (self.span(*some) for some in itertools.combinations(sorted(columns), k)), 0)

    def holes(self, columns):
        return (self.everything & ~self.within(columns, 3)).bit_count()

    def distance(self, columns):
        """Up to 6, which stands for 6 or more."""
        assert len(set(columns)) == len(columns)
        for d in (3, 4, 5):
            if any(self.within(columns[:i], d - 1) >> c & 1 for i, c in enumerate(columns)):
                return d
        return 6

    def sets(self, n):
        others = [i for i in range(len(self.points)) if i not in self.basis]
        return (self.basis + extra for extra in itertools.combinations(others, n - self.r))


naive = cache(Naive)


@cache
def searcher(q, r, distance=None):
    return Search(Field(q), r, distance)


def first_code(q, r, n, distance=None, threads=1):
    search, tally = searcher(q, r, distance), Tally(n)
    code = next((code for code in search.run(tally, Workers(threads)) if code is not None), None)
    return None if code is None else search.field.integer[code]


def starts(search):
    everything = np.arange(len(search.space.points), dtype=np.int32)
    for rank, start in enumerate(search.starts.sets):
        columns = search.space.number(start).tolist()
        yield search._start(rank, search._admitted(rank, columns, len(columns), everything))


def in_twin(search, columns):
    return naive(search.field.q, search.r).numbers(search.field.integer[search.space.points[columns]])


@pytest.mark.parametrize(
    "q, r, longest", [(2, 3, 6), (3, 3, 6), (2, 4, 8), (3, 4, 7), (4, 4, 6), (5, 4, 6), (2, 5, 8), (3, 5, 7)]
)
def test_a_code_is_found_exactly_when_a_naive_search_finds_one(q, r, longest):
    twin = naive(q, r)
    for n in range(r + 1, longest + 1):
        distances = {twin.distance(columns) for columns in twin.sets(n) if not twin.holes(columns)}
        for distance in (None, 3, 4, 5):
            code = first_code(q, r, n, distance)
            assert (code is not None) == bool(distances if distance is None else distance in distances)
            if code is not None:
                columns = twin.numbers(code)
                assert (len(columns), twin.holes(columns)) == (n, 0)
                assert distance in (None, twin.distance(columns))


@pytest.mark.parametrize("q, r, n", [(3, 4, 7), (2, 5, 9), (5, 4, 6), (4, 3, 7)])
@pytest.mark.parametrize("distance", [None, 4])
def test_the_pruned_tree_meets_every_kind_of_set(q, r, n, distance):
    twin, search = naive(q, r), searcher(q, r, distance)

    def kind(columns):
        return twin.holes(columns), twin.within(columns, 2).bit_count(), twin.distance(columns)

    nodes = list(starts(search))
    for _ in range(n - r - 2):
        nodes = [search._child(node, i) for node in nodes for i in range(len(node.candidates))]
    met = [kind(in_twin(search, node.columns)) for node in nodes]
    assert [len(node.holes) for node in nodes] == [holes for holes, _, _ in met]
    assert set(met) == {k for k in map(kind, twin.sets(n)) if distance in (None, k[-1])}


@pytest.mark.parametrize("q, r", [(7, 4), (8, 4), (9, 4), (4, 5)])
def test_a_start_keeps_its_rank_under_every_collineation(q, r):
    search, twin, rng = searcher(q, r), naive(q, r), np.random.default_rng(q)
    field = search.field
    for rank, start in enumerate(search.starts.sets):
        vectors = field.integer[start]
        for _ in range(4):
            vectors = reduce(lambda a, b: twin.mul[a, b], [vectors] * field.p)  # Frobenius
            for _ in range(20):  # row operations
                i, j = rng.choice(r, 2, replace=False)
                scaled = twin.mul[rng.integers(1, q), vectors[:, i]]
                vectors[:, i] = twin.add[scaled, twin.mul[rng.integers(q), vectors[:, j]]]
            *columns, last = rng.permutation(search.space.number(field.log[vectors])).tolist()
            candidate = np.array([last], np.int32)
            assert len(search._admitted(rank, columns, r + 1, candidate)) == 1
            if len(search._admitted(rank + 1, columns, r + 1, candidate)):  # the others lie in a hyperplane
                assert twin.span(*in_twin(search, columns)) != twin.everything


@pytest.mark.parametrize("q, r, rank, extra", [(13, 4, 0, 0), (7, 4, 5, 0), (5, 5, 0, 1)])
def test_the_bitsets_find_the_pairs_that_a_plain_loop_finds(q, r, rank, extra):
    search = searcher(q, r)
    space = search.space
    node = next(itertools.islice(starts(search), rank, None))
    if extra:
        node = search._child(node, 0)
    others = np.setdiff1d(np.arange(len(space.points), dtype=np.int32), node.columns)
    scratch = np.array([*node.columns, 0, 0], np.int32)
    tables = node.views, space.join, space.through, space.lines
    pairs = kernels.last_two_columns(*tables, scratch, node.holes, others)
    expected = set()
    for i, x in enumerate(others.tolist()):
        scratch[-2] = x
        holes, y = kernels.holes_left(node.views, space.join, scratch[:-1], node.holes), x
        rest = others[i + 1 :]
        while (y := kernels.last_column(node.views, space.join, scratch, holes, rest)) >= 0:
            expected.add((x, y))
            rest = rest[rest > y]
    assert expected and sorted(pairs) == sorted(expected)
    assert naive(q, r).holes(in_twin(search, [*node.columns, *pairs[-1]])) == 0


@pytest.mark.parametrize(
    "q, r, n, distance",
    [(9, 4, 7, 4), (13, 4, 8, 5), (16, 4, 8, 4), (17, 4, 9, 5), (3, 5, 11, 5), (5, 5, 10, 4), (2, 7, 11, 4)],
)
def test_codes_that_are_known_to_exist_are_found(q, r, n, distance):
    code = first_code(q, r, n, distance)
    assert code.tolist() == first_code(q, r, n, distance, threads=2).tolist()
    if q < 16:  # the verifier decides the others, with the shipped records
        columns = naive(q, r).numbers(code)
        assert (naive(q, r).holes(columns), naive(q, r).distance(columns)) == (0, distance)


def test_a_search_resumes_from_its_tally():
    search, whole, parts = searcher(5, 5, 5), Tally(10), Tally(10)
    assert not any(search.run(whole, Workers(1)))
    while len(list(itertools.islice(search.run(parts, Workers(1)), whole.branches // 3))):
        pass
    assert parts == whole and whole.branches > 100


def test_the_sphere_bound_is_met_by_the_golay_code_and_never_overflows():
    assert counting.sphere_bound(2, 11) == 23
    assert [counting.sphere_bound(q, 3) for q in (2, 101)] == [3, 3]
    n = counting.sphere_bound(2**32, 256)
    assert counting.reach(2**32, n - 1) < (2 ** (32 * 256) - 1) // (2**32 - 1) <= counting.reach(2**32, n)
    assert counting.log_seconds(2**32, 256, n, 5) == counting.ENDLESS
