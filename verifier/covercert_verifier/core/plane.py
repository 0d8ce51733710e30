"""Holes at radius 2 in a plane, one row at a time, so that memory is no limit.

The points (x, y, z) with (x, y) fixed form a *row*, and the q + 1 rows leave only the *centre* (0, 0, 1).
A secant through the centre is a whole row. Any other has an equation z = a x + b y, and meets each row once.
If only some of the secants are marked, what they leave gets the direct test.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .arithmetic import ONE, Array, add, mul, neg
from .batches import LANES, lesser, put, take
from .combinations import find_supports
from .compiling import kernel
from .matrix import Holes, Matrix
from .resources import Resources

ROUND = 16 * LANES  # secants marked before the row is asked whether it is full


@kernel
def _mark_row(unmarked: Array, x: int, y: int, a: Array, b: Array, cells: Array, zech: Array) -> int:
    """Clear ``unmarked[z]`` for z = a x + b y until none is left, and return how many are."""
    zero, left = len(zech) // 2, len(unmarked)
    for first in range(0, len(a), ROUND):
        for s in range(0, ROUND, LANES):
            ax, by = mul(take(a, first + s), x, zero), mul(take(b, first + s), y, zero)
            put(cells, s, add(ax, by, zero, zech))
        for s in range(lesser(ROUND, len(a) - first)):
            z = np.uint64(cells[s])
            left -= unmarked[z] != 0
            unmarked[z] = 0
        if left == 0:
            break
    return left


def _secants(matrix: Matrix, enough: int, run: Resources) -> tuple[Array, bool]:
    """Return equations (w, u, v), for w z + u x + v y = 0, and whether they are those of all secants.

    They come pencil by pencil, since the secants through one column never meet again.
    """
    tables, zero = matrix.tables, matrix.tables.zero
    n = matrix.points.shape[1]
    points = matrix.points[[2, 0, 1]][:, np.random.default_rng(0).permutation(n)]
    pencils, count = [points[:, :0]], 0
    while count < enough and len(pencils) < n:
        column, later = points[:, len(pencils) - 1, None], points[:, len(pencils) :]
        cross = mul(column[[1, 2, 0]], later[[2, 0, 1]], zero)
        lines = tables.normalised(tables.subtract_multiple(cross, column[[2, 0, 1]], later[[1, 2, 0]]))
        pencils.append(lines[:, np.unique(matrix.q ** np.arange(3) @ lines, return_index=True)[1]])
        count += pencils[-1].shape[1]
        run.watch()
    return np.hstack(pencils), len(pencils) == n > 1


def plane_holes(matrix: Matrix, count: bool, enough_secants: int, seconds: float, run: Resources) -> Holes:
    """Count all holes at radius 2 of a matrix with three rows, or stop at the first."""
    q, zero, zech = matrix.q, matrix.tables.zero, matrix.tables.zech
    lines, complete = _secants(matrix, enough_secants, run)
    a, b = (neg(entries, zero) for entries in lines[1:, lines[0] == ONE])
    u, v = lines[1:, lines[0] == zero]
    full_rows = set(map(tuple, matrix.tables.normalised(np.array([v, neg(u, zero)])).T.tolist()))

    def left_in(row: int, stop: Array) -> Array:
        """Row y < q has x = 1, row q has x = 0, and "row" q + 1 is the centre."""
        x, y = (ONE, row) if row < q else (zero, ONE if row == q else zero)
        cells = np.arange(0)
        if row > q:
            cells = cells if full_rows else np.array([ONE])
        elif (x, y) not in full_rows:
            unmarked = np.ones(q, dtype=np.uint8)
            if _mark_row(unmarked, x, y, a, b, np.empty(ROUND, dtype=np.int32), zech):
                cells = np.flatnonzero(unmarked)
        points = np.empty((len(cells), 3), dtype=np.int32)
        points[:, 0], points[:, 1], points[:, 2] = x, y, cells
        if complete or not len(points):
            return points
        return points[find_supports(matrix.points, points, 2, zech, stop)[:, 0] < 0]

    def merge(one: list[Any], other: list[Any]) -> list[Any]:
        return [one[0] + other[0], one[1] or other[1]]

    def task(rows: range, stop: Array) -> list[Any]:
        found = [0, None]
        for row in rows:
            if not stop[0] and len(holes := left_in(row, stop)):
                found = merge(found, [len(holes), matrix.point(holes[0])])
        return found

    none: list[Any] = [0, None]
    total, first = run.fold("plane", q + 2, seconds, task, merge, none, lambda t: t[0] and not count)
    return Holes(total, first and tuple(first))
