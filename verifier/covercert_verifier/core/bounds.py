"""All that is established about a matrix. Each method is one argument, and is sound whatever it is passed.

The caller chooses which arguments to make, and in what order. A poor choice leaves the bounds apart, and
then nothing is proved. A parameter ``seconds`` is an estimate, used only to cut the work into tasks.
"""

from __future__ import annotations

import math
from contextlib import closing
from typing import TYPE_CHECKING, Any

import numpy as np

from . import codewords
from .arithmetic import Array
from .layers import Layers
from .matrix import Holes, Matrix
from .plane import plane_holes
from .resources import Distribute, Resources
from .sieve.plan import Planner
from .sieve.shards import sieve_holes
from .symmetry import Symmetry

if TYPE_CHECKING:
    from .reference import Reference


def ball(q: int, n: int, radius: int) -> int:
    """The number of ways to combine at most ``radius`` of n columns."""
    total = term = 1
    for size in range(min(radius, n)):
        term = term * (n - size) * (q - 1) // (size + 1)
        total += term
    return total


def _require(condition: object, what: str) -> None:
    if not condition:
        raise ArithmeticError(f"unsound advice: {what}")


class Bounds:
    """There are holes at every radius below ``radius_at_least``, and none at ``radius_at_most``.

    With a ``reference``, the rank is sympy's, and the arguments that say so use it too.
    """

    def __init__(self, matrix: Matrix, run: Resources, reference: Reference | None = None) -> None:
        self.matrix, self.run, self.reference = matrix, run, reference
        self.rank = reference.rank(matrix.columns) if reference else len(matrix.basis)
        self.distance_at_least = matrix.n + 1 if self.rank == matrix.n else 1
        self.distance = matrix.n + 1 if self.rank == matrix.n else None  # n + 1 stands for the zero code's
        self.relation: list[int] | None = None  # so many dependent columns, if some are known
        self.radius_at_least = 1
        self.radius_at_most: float = matrix.r if self.rank == matrix.r else math.inf
        self.layers: Layers | None = None
        self._weighed: dict[str, list[Any]] = {}

    def prove(self, length: int, codimension: int, distance: int, radius: int) -> bool:
        """Whether these are established as the exact parameters."""
        return (
            length == self.matrix.n
            and codimension == self.rank == self.matrix.r
            and distance == self.distance
            and radius == self.radius_at_least == self.radius_at_most
        )

    # The distance

    def try_next_size(self, depth: int, seconds: float) -> None:
        """Look for ``distance_at_least`` dependent columns: by definition with a reference, else directly."""
        size = self.distance_at_least
        if self.reference:
            key = f"subsets of {size}"

            def tick(done: int, total: int) -> None:
                self.run.remember(key, done)
                self.run.report("distance", done, total)

            found = self.reference.dependent_columns(
                self.matrix.columns, size, tick, self.run.recall(key) or 0
            )
        else:
            found = self.matrix.dependent_columns(size, depth, seconds, self.run)
        if found:
            self.distance, self.relation = size, found
        else:
            _require(self.distance is None and size <= self.rank, "no columns are dependent where some are")
            self.distance_at_least = size + 1

    def _weigh_code(self, parity_checks: Array, key: str, seconds: float) -> list[Any]:
        """The key tells the code from all others. A coset is asked for again at each radius."""
        if key not in self._weighed:
            rows = codewords.generator_matrix(self.matrix.tables, parity_checks)
            self._weighed[key] = codewords.weigh(self.matrix.tables, rows, key, seconds, self.run)
        return self._weighed[key]

    def weigh_code(self, seconds: float) -> None:
        """List the codewords."""
        if lightest := self._weigh_code(self.matrix.logs, "codewords", seconds)[1]:
            self.relation, self.distance, self.distance_at_least = lightest, len(lightest), len(lightest)

    def weigh_dual(self, seconds: float) -> None:
        """List the words of the dual code, which the rows span."""
        tables = self.matrix.tables
        rows = tables.row_reduce(self.matrix.logs)[0][: self.rank]
        counts = codewords.weigh(tables, rows, "dual codewords", seconds, self.run)[0]
        self.distance = self.distance_at_least = codewords.distance_from_dual(counts, tables.q)

    # The radius, without a search

    def _note(self, radius: int, holes: Holes) -> Holes:
        """Take in a hole, or a complete search that found none."""
        if holes.count:
            self.radius_at_least = max(self.radius_at_least, radius + 1)
        else:
            self.radius_at_most = min(self.radius_at_most, radius)
        if self.radius_at_least > self.radius_at_most:
            raise ArithmeticError(f"two arguments disagree about holes at radius {radius}")
        return holes

    def count_combinations(self) -> None:
        """While there are fewer combinations than vectors, there is a hole."""
        q, r, n = self.matrix.q, self.matrix.r, self.matrix.n
        while self.radius_at_least < r and ball(q, n, self.radius_at_least) < q**r:
            self.radius_at_least += 1

    def average_distance(self) -> None:
        """Where not all codewords are 0, one in q agrees with any word. So one agrees in that many places."""
        matrix = self.matrix
        if self.rank == matrix.r:
            rows = codewords.generator_matrix(matrix.tables, matrix.logs)
            used = int((rows != matrix.tables.zero).any(axis=0).sum())
            self._note(matrix.n - -(-used // matrix.q), Holes())

    def _candidates(self, vectors: Array, radius: int) -> Array:
        vectors, zero = np.ascontiguousarray(vectors, dtype=np.int32), self.matrix.tables.zero
        _require(vectors.shape[1:] == (self.matrix.r,) and radius > 0, "a candidate has the wrong shape")
        _require(((vectors >= 0) & (vectors <= zero)).all(), "a candidate is not over the field")
        return vectors[(vectors != zero).any(axis=1)]

    def try_points(self, vectors: Array, radius: int, seconds: float) -> Holes:
        """Give these rows the direct test, up to the first hole. Finding none establishes nothing."""
        vectors = self._candidates(vectors, radius)
        supports = self.matrix.supports(vectors, min(radius, self.matrix.r), seconds, self.run)
        with closing(supports):
            for vector, support in zip(vectors, supports, strict=True):
                if not support:
                    return self._note(radius, Holes(1, self.matrix.point(vector)))
        return Holes()

    def try_cosets(self, vectors: Array, radius: int, seconds: float) -> Holes:
        """The same by listing codewords: with X as a further column, the new words are the ways to get X."""
        logs = self.matrix.logs
        old = self._weigh_code(logs, "codewords", seconds)[0]
        for vector in self._candidates(vectors, radius):
            new = self._weigh_code(np.column_stack([logs, vector]), f"a coset: {vector.tolist()}", seconds)[0]
            if all(a == b for a, b in zip(new[: radius + 2], [*old, 0], strict=False)):
                return self._note(radius, Holes(1, self.matrix.point(vector)))
        return Holes()

    # The radius, by a complete search. With ``count`` it is not stopped by the first hole.

    def by_definition(self, radius: int, count: bool) -> Holes:
        if self.reference is None:
            raise ArithmeticError("unsound advice: there is no reference")
        key = f"points at radius {radius}"
        start, holes, first = self.run.recall(key) or (0, 0, None)

        def tick(done: int, total: int) -> None:
            self.run.remember(key, [done, holes, first])
            self.run.report("points", done, total)

        if count or not holes:
            for hole in self.reference.holes(self.matrix.columns, radius, tick, start):
                holes, first = holes + 1, first or hole
                if not count:
                    break
        return self._note(radius, Holes(holes, tuple(first)) if first else Holes())

    def by_next_layer(self, pull: bool = False, seconds: float = 0) -> Layers:
        """Begin with the layer of weight 1, or add the next."""
        if self.layers is None:
            self.layers = Layers(self.matrix, self.run)
        else:
            self.layers.grow(pull, seconds, self.run)
        self._note(len(self.layers.holes) - 1, self.layers.holes[-1])
        return self.layers

    def by_plane(self, count: bool, enough_secants: int, seconds: float) -> Holes:
        _require(self.matrix.r == 3, "the columns are no points of a plane")
        return self._note(2, plane_holes(self.matrix, count, enough_secants, seconds, self.run))

    def by_sieve(
        self, count: bool, symmetry: Symmetry | None, planner: Planner, distribute: Distribute | None
    ) -> Holes:
        return self._note(3, sieve_holes(self.matrix, symmetry, count, self.run, planner, distribute))
