"""Which points the last orbit of a union may leave uncovered, from one bitmap.

That orbit covers a point just if an image of the point lies on a plane through the last column.
"""

import numpy as np

from .. import linear
from ..arithmetic import div, mul, place, units, zero
from ..field import Field
from ..field_lanes import LANES, add_multiple
from ..jit import Array, address, choose, inline, leaf
from ..sieve import bitmaps
from ..sieve.projection import row_bytes
from .groups import Group

TOGETHER = 1024  # points whose look-ups overlap


@inline
def _bits(F: Array, view: Array, rows: Array, size: int, seen: Array, bits: Array) -> None:
    """The bit of each of the first columns of ``rows`` in one view, or -1 if it has none."""
    N, last, stride = units(F), len(view) - 1, 8 * row_bytes(F, len(rows))
    for i in range(len(view)):
        for j in range(-(-size // LANES) * LANES):
            seen[i, j] = mul(F, view[i, 0], rows[0, j])
        for k in range(1, len(rows)):
            for at in range(0, 4 * size, 4 * LANES):
                add_multiple((address(F), N, address(seen[i]) + at, view[i, k], address(rows[k]) + at))
    for j in range(size):
        scale, w = seen[0, j], seen[last, j]
        block = choose(last == 3, place(F, div(F, seen[1, j], scale)), 0)
        row = block * (N + 1) + place(F, div(F, seen[last - 1, j], scale))
        bits[j] = choose((scale == zero(F)) | (w == zero(F)), -1, row * stride + div(F, w, scale))


@leaf
def _unmarked(
    F: Array, views: Array, bitmap: Array, points: Array, left: Array, scratch: tuple[Array, ...]
) -> int:
    """List in ``left`` the points that the bitmap marks in no view, and count them.

    A view is a matrix that takes an image of a point, and projects it from the bitmap's centre.
    """
    (rows, seen, bits), count = scratch, 0
    for first in range(0, len(points), TOGETHER):
        size, own = min(TOGETHER, len(points) - first), left[count:]
        for j in range(size):
            own[j] = first + j
        for view in views:
            for i in range(len(rows)):
                for j in range(size):
                    rows[i, j] = points[np.uint64(own[j]), i]
            _bits(F, view, rows, size, seen, bits)
            for j in range(size):  # apart from the next loop, so that no load waits for another
                bit = bits[j]
                bits[j] = choose(
                    bit < 0, 1, ~bitmap[np.uint64(choose(bit < 0, 0, bit >> 3))] >> (bit & 7) & 1
                )
            kept = 0
            for j in range(size):
                own[np.uint64(kept)], kept = own[j], kept + bits[j]
            size = kept
        count += size
    return count


class Views:
    """The planes through the last column of a union, and the group's views of them. For one thread."""

    def __init__(self, field: Field, group: Group) -> None:
        self.F, self.group = field.zech, group
        self.bitmap = np.empty(bitmaps.size(self.F, group.r), np.uint8)
        self.scratch = *np.zeros((2, group.r, TOGETHER), np.int32), np.empty(TOGETHER, np.int64)

    def mark(self, columns: Array) -> "Views":
        F = self.F
        # In these coordinates the last column is the first unit vector.
        change = linear.inverse(F, linear.completed(F, columns[-1:])[::-1].copy())
        local, projection = linear.product(F, columns, change), change.T[1:].copy()
        self.views = np.array([linear.product(F, projection, matrix) for matrix in self.group.elements])
        self.bitmap.fill(0)
        bitmaps.mark(F, local[-1], local[:-1], 0, self.bitmap)
        return self

    def unmarked(self, points: Array) -> Array:
        """The indices of all points that the last orbit does not cover, and of a few others."""
        left = np.empty(len(points), np.int64)
        return left[: _unmarked(self.F, self.views, self.bitmap, points, left, self.scratch)]
