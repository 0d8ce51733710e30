"""Test the points one by one in the paper's order, which is fastest while holes are common."""

import numpy as np

from ..arithmetic import muladd, neg, place, units, zero
from ..direct import Work, find_plane, project, project_again, workspace
from ..field import Field
from ..jit import Array, leaf, scalar
from ..linear import leading
from ..plain import write_point


@leaf
def _strike_row(F: Array, columns: Array, point: Array, work: Work, local: Array, struck: Array) -> None:
    """For r = 4, mark the place of z wherever a plane of three columns meets the point's row.

    In the ``local`` coordinates the row is the line of the last two axes. Projection from two columns leaves
    that line as it is, and takes a third column to where their plane meets it.
    """
    images, keys, pivot = work[0], work[1], leading(F, point)
    for z in range(struck.size):
        struck[z] = False
    for i in range(len(columns)):
        minus_k = neg(F, columns[i, pivot])
        local[i, 0] = muladd(F, columns[i, 1 - pivot], minus_k, point[1 - pivot])
        local[i, 1] = muladd(F, columns[i, 2], minus_k, point[2])
        local[i, 2], local[i, 3] = columns[i, pivot], columns[i, 3]
        if leading(F, local[i]) < 2:
            project(F, local[:i], local[i], images)
            for j in range(i):
                if images[0, j] != zero(F) and project_again(F, images, j, keys):
                    for k in range(j):
                        struck[keys[k]] = True  # q and -1 are no place, and fall past the row's end


@leaf
@scalar
def _scan(
    F: Array,
    by_rank: Array,
    columns: Array,
    work: Work,
    scratch: tuple[Array, Array, Array],
    position: int,
    limit: int,
    tests: int,
) -> tuple[int, bool]:
    (point, local, struck), plane = scratch, work[3]
    q, r, step = units(F) + 1, columns.shape[1], 1 if limit > position else -1
    misses = row_start = row_stop = 0  # the row that `struck` is about
    while tests and position != limit:
        tests -= 1
        if row_start <= position < row_stop and struck[place(F, by_rank[position - row_start])]:
            position += step
            continue
        write_point(F, by_rank, position, point)
        rank = find_plane(F, columns, point, work, 0)
        if rank == 0:
            return position, True
        # The last rows of the plane's echelon basis tell whether it holds the z axis, and the y axis too.
        size, misses = 1, misses + 1
        if rank >= 2 and _starts_with_zeros(F, plane[rank - 1], r - 1):
            size = q * q if rank == 3 and _starts_with_zeros(F, plane[1], r - 2) else q
        elif r == 4 and misses > len(columns) and not row_start <= position < row_stop:
            _strike_row(F, columns, point, work, local, struck)
            row_start = position - (position - 1) % q
            row_stop = row_start + q
        offset = (position - q - 1) % size
        position += size - offset if step > 0 else -offset - 1
    return position, False


@leaf
def _starts_with_zeros(F: Array, vector: Array, count: int) -> bool:
    while count and vector[count - 1] == zero(F):
        count -= 1
    return count == 0


def scan(field: Field, columns: Array, position: int, limit: int, tests: int) -> tuple[int, Array | None]:
    """Test points from ``position`` towards ``limit``. Returns where that ended, and any hole there.

    A row or slab that lies in one plane is passed over at once, so ``limit`` must lie at a slab's edge.
    """
    work, point = workspace(*columns.shape), np.empty(columns.shape[1], np.int32)
    scratch = point, np.empty_like(columns), np.empty(field.q + 2, bool)
    position, is_hole = _scan(field.zech, field.by_rank, columns, work, scratch, position, limit, tests)
    return position, point if is_hole else None
