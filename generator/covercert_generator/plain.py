"""The plain kernel, for any r and R: keep for each point the fewest columns that give it."""

import numpy as np

from .arithmetic import ONE, add, inv, mul, muladd, units, zero
from .field import Field
from .jit import Array, inline, is_compiled, leaf
from .linear import normalise
from .sieve import tuning
from .workers import Workers

FAR = 255  # the level of a point that no R columns give
MARKS_PER_CALL = 100_000


@inline
def number(F: Array, ranks: Array, point: Array) -> int:
    """The position of a normalised point in the paper's order."""
    q, before, value, started = units(F) + 1, 0, 0, False
    for i in range(point.size):
        if started:
            before, value = before * q + 1, value * q + ranks[point[i]]
        started = started or point[i] != zero(F)
    return before + value


@inline
def write_point(F: Array, by_rank: Array, position: int, point: Array) -> None:
    """The inverse of `number`."""
    q, size, lead = units(F) + 1, 1, point.size - 1
    while position >= size:
        position, size, lead = position - size, size * q, lead - 1
    for i in range(point.size - 1, -1, -1):
        point[i] = by_rank[position % q] if i > lead else ONE if i == lead else zero(F)
        position //= q


def positions(field: Field, vectors: Array) -> Array:
    """`number` for nonzero vectors at any scaling, which lie along the first axis."""
    F, result = field.zech, np.zeros(vectors.shape[1:], np.int64)
    scale = np.full(result.shape, field.zero, np.int32)  # zero until the leading entry is met
    for entries in vectors:
        started = scale != field.zero
        result = result * field.q + field.rank[mul(F, entries, scale)] + started
        scale = np.where(started | (entries == field.zero), scale, inv(F, entries))
    return result


def points_at(field: Field, where: Array, r: int) -> Array:
    """The inverse of `positions`, one point to a row."""
    points, rest = np.full((where.size, r), field.zero, np.int32), where.astype(np.int64)
    for i in reversed(range(r)):
        points[rest == 0, i] = ONE
        points[rest > 0, i] = field.by_rank[(rest[rest > 0] - 1) % field.q]
        rest = (rest - 1) // field.q
    return points


@leaf
def _join(F: Array, ranks: Array, points: Array, column: Array, total: Array, lines: Array) -> None:
    for j in range(len(points)):
        for t in range(units(F)):
            for i in range(column.size):
                total[i] = muladd(F, points[j, i], t, column[i])
            normalise(F, total)
            lines[j, t] = number(F, ranks, total)


class Levels:
    """The level of each point, in the paper's order, for a growing set of distinct columns."""

    marks = 0  # in this process, since all its jobs share the cost of loading the kernel

    def __init__(self, field: Field, r: int, radius: int, workers: Workers) -> None:
        if 3 * field.points(r) > workers.memory:
            raise MemoryError(
                f"q = {field.q}, r = {r}, R = {radius} needs about {3 * field.points(r) / 2**30:.3g} GiB for "
                f"its {field.points(r):.3g} points; only R = 3 with r = 4 or 5 has a sieve"
            )
        self.field, self.r, self.radius = field, r, radius
        self.levels = np.full(field.points(r), FAR, np.uint8)
        self.near = np.empty(0, np.int64)  # the points below level R
        self.marks_without_kernel = tuning.NUMPY_MARKS[is_compiled(_join)]

    def add(self, column: Array, outermost: bool = True) -> None:
        """Mark the lines from the column to the near points. Those at level R only if ``outermost``."""
        levels, own = self.levels, positions(self.field, column[:, None])
        near = self.near[self.near != own[0]]
        theirs, step = levels[near], MARKS_PER_CALL // self.field.q + 1
        parts = [near, own]
        for level in range(1, self.radius if outermost else self.radius - 1):
            ends = near[theirs == level]
            for start in range(0, ends.size, step):
                lines = self._lines(ends[start : start + step], column).ravel()
                lowered = lines[levels[lines] > level + 1]
                levels[lowered] = level + 1
                if level + 1 < self.radius:
                    parts.append(lowered)
        levels[own] = 1
        if self.radius > 1:
            self.near = np.unique(np.concatenate(parts))

    def _lines(self, ends: Array, column: Array) -> Array:
        """The positions of the q - 1 other points on the line from the column to each end."""
        field, F, points = self.field, self.field.zech, points_at(self.field, ends, self.r)
        Levels.marks += ends.size * field.q
        if Levels.marks <= self.marks_without_kernel:
            multiples = mul(F, column[:, None], np.arange(field.q - 1, dtype=np.int32))
            return positions(field, add(F, points.T[:, :, None], multiples[:, None, :]))
        lines = np.empty((ends.size, field.q - 1), np.int64)
        _join(F, field.rank, points, column, np.empty_like(column), lines)
        return lines

    def holes(self) -> Array:
        return points_at(self.field, np.flatnonzero(self.levels == FAR), self.r)
