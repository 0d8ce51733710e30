"""The direct test of single points against all planes of three columns, for r = 4 and 5.

Project the columns from the point, then from each column in turn: two equal images name a plane
through the point. A covered point costs a few passes over the columns, a hole n passes.
The columns must be distinct points.
"""

import numpy as np

from .arithmetic import inv, mul, neg, units, zero
from .field_lanes import LANES, add_multiple, line_keys, plane_keys
from .jit import Array, address, inline, leaf, scalar, uncompiled
from .linear import leading, reduce_rows

Work = tuple[Array, Array, Array, Array]
SLOTS_PER_COLUMN = 32  # so many that a collision in the hash table, and its mispredicted branch, is rare


@uncompiled
def workspace(n: int, r: int) -> Work:
    """Scratch for `find_plane` with up to n columns: images, keys, a hash table and a plane."""
    slots, width = 64, (n // LANES + 1) * LANES
    while slots < SLOTS_PER_COLUMN * n:
        slots *= 2
    table = np.zeros(slots + 1, np.int32)  # the last entry dates the others, which saves clearing them
    return np.zeros((r, width), np.int32), np.empty(width, np.int32), table, np.empty((3, r), np.int32)


@leaf
def project(F: Array, columns: Array, point: Array, images: Array) -> None:
    """Write the columns' images under projection from the point, one coordinate to a row.

    The last row of ``images`` is scratch.
    """
    pivot, last = leading(F, point), point.size - 1
    top, scale = images[last], neg(F, inv(F, point[pivot]))
    for source in range(last + 1):
        row = top if source == pivot else images[source - (source > pivot)]
        for j in range(len(columns)):
            row[j] = columns[j, np.uint64(source)]
    for i in range(pivot, last):
        start, factor = address(images[i]), mul(F, point[i + 1], scale)
        for at in range(0, 4 * len(columns), 4 * LANES):
            add_multiple((address(F), units(F), start + at, factor, address(top) + at))


@inline
def project_again(F: Array, images: Array, centre: int, keys: Array) -> bool:
    """Write the keys of the images before ``centre``, seen from it. False if the centre is zero."""
    pivot, rows = 0, len(images) - 1
    while pivot < rows and images[pivot, centre] == zero(F):
        pivot += 1
    if pivot == rows:
        return False
    scale = neg(F, inv(F, images[pivot, centre]))
    first, second, third = images[int(pivot <= 0)], images[1 + int(pivot <= 1)], images[2 + int(pivot <= 2)]
    k1, k2, k3 = mul(F, first[centre], scale), mul(F, second[centre], scale), mul(F, third[centre], scale)
    for at in range(0, 4 * centre, 4 * LANES):
        shared = address(F), units(F), address(keys) + at, address(images[pivot]) + at
        pairs = address(first) + at, k1, address(second) + at, k2
        if rows == 3:
            line_keys(shared + pairs)
        else:
            plane_keys(shared + pairs + (address(third) + at, k3))
    return True


@leaf
def _load_plane(F: Array, columns: Array, i: int, j: int, k: int, plane: Array) -> int:
    for t in range(columns.shape[1]):
        plane[0, t], plane[1, t], plane[2, t] = columns[i, t], columns[j, t], columns[k, t]
    return reduce_rows(F, plane)


@leaf
def find_plane(F: Array, columns: Array, point: Array, work: Work, known: int) -> int:
    """The dimension of a span of at most three columns that holds the point, or 0 for a hole.

    Spans within the first ``known`` columns are not tried, and the last columns are tried first.
    The span's echelon basis is left in the workspace's plane.
    """
    images, keys, table, plane = work
    mask = (table.size - 2) & 0x7FFFFFFF  # so that no slot can be taken for a negative index
    project(F, columns, point, images)
    for i in range(len(columns) - 1, known - 1, -1):
        if not project_again(F, images, i, keys):
            return _load_plane(F, columns, i, i, i, plane)
        if table[mask + 1] > 1 << 30:
            for slot in range(table.size):
                table[slot] = 0
        table[mask + 1] += keys.size
        date = table[mask + 1]
        for j in range(i):
            key = keys[j]
            if key == -1:
                return _load_plane(F, columns, i, j, j, plane)
            slot = (key * 2654435761 >> 18) & mask
            while table[slot] >= date and keys[np.uint64(table[slot] - date)] != key:
                slot = (slot + 1) & mask
            if table[slot] < date:
                table[slot] = date + j
            elif _load_plane(F, columns, i, j, table[slot] - date, plane) == 3:
                return 3  # three collinear columns have equal images wherever the point is
    return 0


@leaf
@scalar
def _test(F: Array, columns: Array, points: Array, work: Work, known: int, is_hole: Array, most: int) -> int:
    """Test the points in order. Returns the index of hole number ``most``, or the number of points."""
    for i in range(len(points)):
        is_hole[i] = find_plane(F, columns, points[i], work, known) == 0
        most -= is_hole[i]
        if most == 0:
            return i
    return len(points)


def are_holes(F: Array, columns: Array, points: Array, known: int) -> Array:
    """For each point, whether it avoids every span that uses a column from ``known`` on."""
    is_hole = np.empty(len(points), bool)
    _test(F, columns, points, workspace(*columns.shape), known, is_hole, len(points) + 1)
    return is_hole


def first_hole(F: Array, columns: Array, points: Array) -> int:
    """The index of the first hole among the points, or their number."""
    return _test(F, columns, points, workspace(*columns.shape), 0, np.empty(len(points), bool), 1)
