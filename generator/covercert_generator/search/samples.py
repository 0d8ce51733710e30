"""Refute many unions of orbits that share a core, on one sample of the core's holes.

A hole of the core is covered by a further orbit just if one of its images lies on a plane through that
orbit's last column. So one bitmap decides, where a sweep of the union would build dozens.
"""

import numpy as np

from .. import direct, linear
from ..arithmetic import div, mul, place, units, zero
from ..field_lanes import LANES, add_multiple
from ..jit import Array, address, choose, inline, leaf
from ..sieve import bitmaps
from ..sieve.projection import row_bytes
from ..sieve.sweep import Sieve
from .groups import Group
from .run import Run

TOGETHER = 1024  # points whose look-ups overlap
PIECE = 1 << 16  # points between two direct tests of what is left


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


class Sample:
    """All holes of a core in a share of the slabs, among some covered points.

    Which covered points are among them depends on memory, so the work is accounted for by the model alone.
    """

    def __init__(self, run: Run, group: Group, core: Array, share: float) -> None:
        self.run, self.group, self.share = run, group, share
        model, sieve = run.model, Sieve(run.field, core, run.workers, group.line)
        slabs = run.rng.permutation(group.slabs)[: int(share * model.q ** (run.r - 3)) + 1]
        self.pieces: list[Array] = []
        while len(slabs):
            points, done = sieve.round(slabs, lambda _: run.tick(), thorough=False)
            self.pieces += [points[at : at + PIECE] for at in range(0, len(points), PIECE)]
            slabs = slabs[done:]
        self.bitmap = np.empty(bitmaps.size(run.field.zech, run.r), np.uint8)
        run.tick(model.sampling(len(core), share))

    def refutes(self, columns: Array) -> bool:
        """Whether the core and one further orbit leave a hole in the sample."""
        run, F, n = self.run, self.run.field.zech, len(columns)
        run.tick(run.model.refuting(n, self.group.order, self.share))
        # In these coordinates the last column is the first unit vector.
        change = linear.inverse(F, linear.completed(F, columns[-1:])[::-1].copy())
        local, projection = linear.product(F, columns, change), change.T[1:].copy()
        views = np.array([linear.product(F, projection, matrix) for matrix in self.group.elements])
        self.bitmap.fill(0)
        bitmaps.mark(F, local[-1], local[:-1], 0, self.bitmap)
        left = np.empty(PIECE, np.int64)
        scratch = *np.zeros((2, run.r, TOGETHER), np.int32), np.empty(TOGETHER, np.int64)
        for piece in self.pieces:
            points = piece[left[: _unmarked(F, views, self.bitmap, piece, left, scratch)]]
            if direct.first_hole(F, columns, points) < len(points):
                return True
        return False
