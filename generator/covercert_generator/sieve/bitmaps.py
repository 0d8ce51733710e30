"""One bitmap for each centre: which points lie on a plane through it and two later columns.

A point has the bit log w in the row u of its block; see `projection`. Rows are packed bytes, in the
order of `place`.

A set bit proves that the point is covered; a clear bit proves nothing. So the few lines in special
position, and the cells with w = 0, are left to the direct test.
"""

import numpy as np

from ..arithmetic import mul, units
from ..jit import Array, address, leaf
from ..jit.processor import VECTOR
from .lanes import bits_in_blocks, mark_in_row, marked_cells, or_word, set_bits
from .projection import as_tables, joining_lines, row_bytes

LINES = 32  # whose points are listed before any is set


def size(F: Array, r: int) -> int:
    """The bytes of one bitmap."""
    return int((units(F) + 2) ** (r - 4) * (units(F) + 1) * row_bytes(F, r))


@leaf
def _mark_rows(F: Array, lines: Array, bitmap: Array, cells: Array) -> None:
    """r = 4: each line meets each row once. Marks go to bytes first, as a store is cheaper than an OR.

    A logarithm is not reduced, so bit t is marked in cell t or t + N, and zero in a cell from 2N on.
    """
    N = units(F)
    for u in range(N):
        zech, row = address(F) + 4 * (N + u), address(bitmap) + u * row_bytes(F, 4)
        for j in range(0, len(lines), 8):
            mark_in_row((address(cells), zech, address(lines) + 4 * j))
        for t in range(8 * VECTOR + 64):  # so that the row repeats itself
            cells[np.uint64(2 * N + t)] = cells[t]
        for word in range((N + 8 * VECTOR + 63) >> 6):
            low = address(cells) + 64 * word
            or_word((row + 8 * word, marked_cells((low,)) | marked_cells((low + N,))))
        for t in range(2 * N):
            cells[t] = 0


@leaf
def _mark_blocks(F: Array, lines: Array, bitmap: Array, listed: Array) -> None:
    """r = 5: each line meets each block once. Eight blocks fit the second-level cache."""
    N, stride = units(F), row_bytes(F, 5)
    for group in range(0, N if N >= 8 else 0, 8):
        b = group if group + 8 < N else N - 8
        blocks, zech = address(bitmap) + b * (N + 1) * stride, address(F) + 4 * (N + b)
        for first in range(0, len(lines), LINES):
            count = min(LINES, len(lines) - first)
            for j in range(count):
                bits_in_blocks((address(listed) + 64 * j, zech, address(lines) + 8 * (first + j), N, stride))
            for j in range(count):
                set_bits((blocks, address(listed) + 64 * j))
    # The blocks of zero and infinity hold the points (g_1, g_2) and (h_1, h_2). Two slabs have no others.
    for j in range(len(lines) if N >= 8 else 0):
        for far in range(2):
            u, w = mul(F, lines[j, 0], far * lines[j, 1]), mul(F, lines[j, 2], far * lines[j, 3])
            bitmap[((N + far) * (N + 1) + u) * stride + (w >> 3)] |= 1 << (w & 7)


def mark(F: Array, centre: Array, columns: Array, known: int, bitmap: Array) -> None:
    """Add the planes through the centre and two columns, not both among the first ``known``."""
    tables = as_tables(F, joining_lines(F, centre, columns, known))
    if centre.size == 4:
        _mark_rows(F, tables, bitmap, np.zeros(3 * units(F) + 16 * VECTOR, np.uint8))
    else:
        _mark_blocks(F, tables, bitmap, np.empty(16 * LINES, np.int32))
