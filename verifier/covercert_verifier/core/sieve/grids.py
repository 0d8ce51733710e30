"""The second half of a bulk strike: from a bundle's tiles to the slab's cells, and on to its survivors.

The step from z' back to z permutes the cells, and is cheap once each cell owns adjacent bits. So a band's
*grid* is transposed: its words 2 z and 2 z + 1 hold cell z of the band's 128 rows. A set bit is no survivor.
Cells from number q on are set from the start, and take what has no meaning.
"""

from __future__ import annotations

import numpy as np

from ..arithmetic import Array
from ..compiling import helper
from . import lanes
from .lanes import BAND, WIDTH

SPARE_CELLS = 8
BURST = 8  # numbers of words that are written without asking whether there are so many
FULL = np.uint64(2**64 - 1)


def grid_words(q: int) -> int:
    return -(-2 * (q + SPARE_CELLS) // 64) * 64


@helper
def clear_band(grid: Array, rows: int, q: int) -> None:
    """Clear the bits of q cells in the first ``rows`` rows, and set all others."""
    low = FULL << np.uint64(rows) if rows < 64 else np.uint64(0)
    high = FULL if rows <= 64 else FULL << np.uint64(rows - 64) if rows < BAND else np.uint64(0)
    for z in range(q):
        grid[2 * z], grid[2 * z + 1] = low, high
    for word in range(2 * q, len(grid)):
        grid[word] = FULL


@helper
def merge_band(grid: Array, targets: Array, tiles: Array, zero: int) -> None:
    """OR a band's tiles into its grid. Their cell e goes to byte ``targets[e]``."""
    for cell in range(0, zero, WIDTH):
        for k in range(8):
            lanes.merge_cells(grid, targets, cell, tiles, k)


@helper
def find_unfilled(grid: Array, size: int, numbers: Array) -> int:
    """List and count the words with a clear bit, of the first ``size`` rounded up to a multiple of 64.

    ``numbers`` has room for them all and a burst.
    """
    count = 0
    for first in range(0, size, 64):
        words = lanes.unfilled_words(grid, first)
        at, count = count, count + lanes.bit_count(words)
        while True:  # seldom twice, so the processor predicts it, and runs ahead
            for k in range(BURST):
                numbers[np.uint64(at + k)] = first + lanes.lowest_bit(words)
                words &= words - np.uint64(1)
            at += BURST
            if at >= count:
                break
    return count


@helper
def list_band(grid: Array, rows: Array, top: int, places: Array, start: int, numbers: Array) -> int:
    """List the clear bits from ``places[start]`` on, and count them. The band begins at ``rows[top]``."""
    count = start
    for j in range(find_unfilled(grid, len(grid), numbers)):
        word = numbers[j]
        clear = ~grid[np.uint64(word)]
        while clear:
            y = rows[np.uint64(top + 64 * (word & 1) + lanes.lowest_bit(clear))]
            clear &= clear - np.uint64(1)
            places[np.uint64(count)] = y << 16 | word >> 1
            count += 1
    return count - start
