"""One bitmap for each centre: which points lie on a plane through it and two later columns.

A point has the bit log w in the row u of its block; see `projection`. Rows are packed bytes, in the
order of `place`.

A set bit proves that the point is covered; a clear bit proves nothing. So the few lines in special
position, and the cells with w = 0, are left to the direct test.
"""

import numpy as np

from ..arithmetic import mul, muladd, place, units, zero
from ..jit import Array, address, leaf
from ..jit.processor import VECTOR
from .lanes import bits_in_blocks, bits_in_rows, prefetch_step, repeat_start, set_bits
from .projection import as_tables, joining_lines, row_bytes, without_tables

LINES = 32  # whose points are listed before any is set


def size(F: Array, r: int) -> int:
    """The bytes of one bitmap."""
    return int((units(F) + 2) ** (r - 4) * (units(F) + 1) * row_bytes(F, r))


@leaf
def _mark_rows(F: Array, lines: Array, bitmap: Array, listed: Array) -> None:
    """r = 4: each line meets each row once."""
    N, stride = units(F), row_bytes(F, 4)
    for group in range(0, N if N >= 8 else 0, 8):
        u = group if group + 8 < N else N - 8
        rows, zech = address(bitmap) + u * stride, address(F) + 4 * (N + u)
        for first in range(0, len(lines), LINES):
            count = min(LINES, len(lines) - first)
            for j in range(count):
                bits_in_rows((address(listed) + 64 * j, zech, address(lines) + 4 * (first + j), N, stride))
            for j in range(count):
                set_bits((rows, address(listed) + 64 * j))
        for i in range(8):
            repeat_start((rows + i * stride, N))


@leaf
def _mark_blocks(F: Array, lines: Array, special: Array, bitmap: Array, listed: Array) -> None:
    """r = 5: each line meets each block once. Eight blocks fit the second-level cache, as do the next."""
    N, stride = units(F), row_bytes(F, 5)
    size = 8 * (N + 1) * stride
    for group in range(0, N if N >= 8 else 0, 8):
        b = group if group + 8 < N else N - 8
        blocks, zech = address(bitmap) + b * (N + 1) * stride, address(F) + 4 * (N + b)
        for first in range(0, len(lines), LINES):
            count = min(LINES, len(lines) - first)
            for j in range(count):
                bits_in_blocks((address(listed) + 64 * j, zech, address(lines) + 8 * (first + j), N, stride))
            for j in range(count):
                if (first + j) * 8 * VECTOR < size:
                    prefetch_step((blocks + size + (first + j) * 8 * VECTOR,))
                set_bits((blocks, address(listed) + 64 * j))
        for j in range(special.shape[1]):  # lines with a zero coefficient have no table
            for t in range(b, b + 8):
                u, w = muladd(F, special[0, j], special[1, j], t), muladd(F, special[2, j], special[3, j], t)
                if w != zero(F):
                    bitmap[(t * (N + 1) + place(F, u)) * stride + (w >> 3)] |= 1 << (w & 7)
    # The blocks of zero and infinity hold the points (g_1, g_2) and (h_1, h_2). Two slabs have no others.
    for j in range(len(lines) if N >= 8 else 0):
        for far in range(2):
            u, w = mul(F, lines[j, 0], far * lines[j, 1]), mul(F, lines[j, 2], far * lines[j, 3])
            bitmap[((N + far) * (N + 1) + u) * stride + (w >> 3)] |= 1 << (w & 7)


def mark(F: Array, centre: Array, columns: Array, known: int, bitmap: Array) -> None:
    """Add the planes through the centre and two columns, not both among the first ``known``."""
    lines, listed = joining_lines(F, centre, columns, known), np.empty(16 * LINES, np.int32)
    if centre.size == 4:
        _mark_rows(F, as_tables(F, lines), bitmap, listed)
    else:
        _mark_blocks(F, as_tables(F, lines), without_tables(F, lines), bitmap, listed)
