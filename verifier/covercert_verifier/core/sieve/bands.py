"""The first half of a bulk strike for r = 4, where rows are long and most are dead. Compare ``sheets``.

A bundle has few members, so their rotated rows are joined in registers and transposed at once. Memory limits
the speed: while one group of rows is joined, the rows of the next are asked for line by line. The processor
follows only so many streams of lines, so ``ROWS_ASKED`` rows are asked for to their end before further ones.
"""

from __future__ import annotations

from ..arithmetic import Array, mul
from ..compiling import helper, kernel
from . import lanes
from .lanes import CHUNK_BYTES, GROUP, LINE, ROWS_ASKED, WIDTH

#: Two groups of longer rows overflow the L1 cache, so lines are asked for again, ``LEAD`` cells early.
LONG_ROW, LEAD = 4096, 1024


@kernel
def repeat_ends(data: Array, first: int, stride: int, zero: int) -> None:
    """Give the rows of the bitmap at ``data[first]`` the bits -1, -2, ... that their rotations read.

    Bit -j repeats bit q - 1 - j. It lies in the spare bytes after the row before.
    """
    for y in range(zero + 1):
        lanes.repeat_end(data, first + y * stride, zero)


@helper
def lay_band(
    tiles: Array,
    data: Array,
    starts: Array,
    rotations: Array,
    members: tuple[int, int],
    rows: tuple[int, int],
    afterwards: tuple[int, int],
    zero: int,
) -> None:
    """Fill the tiles with the marks of a range of members for a range of live rows.

    Member m's marks for live row i begin at ``data[starts[m, i]]``, and bit ``rotations[m]`` of them belongs
    to cell 0. A rotation that stands for 0 means that the member says nothing of the slab.
    ``afterwards`` are the first member and row of the next call, and serve only to ask for them.
    """
    (first, stop), (top, bottom), height = members, rows, starts.shape[1]
    for row in range(top, bottom, GROUP):
        ahead = GROUP if row + GROUP < bottom else (afterwards[0] - first) * height + afterwards[1] - row
        asked, byte = ahead, 0
        if CHUNK_BYTES == LINE:  # then the chunk before a row has a line to itself
            for m in range(first, stop):
                lanes.prefetch_rows(data, starts, m * height + row + ahead, -CHUNK_BYTES)
        for cell in range(0, zero, WIDTH):
            group, k = lanes.blank_group(), cell >> 6 & 7  # chunks that share a line share out the rows
            if zero > LONG_ROW:
                later, step = (cell + LEAD, 0) if cell + LEAD < zero else (cell + LEAD - zero, ahead)
                for m in range(first, stop):
                    bit = mul(later, lanes.entry(rotations, m), zero)
                    lanes.prefetch_rows(data, starts, m * height + row + step + k, bit >> 3)
            for m in range(first, stop):
                rotation, index = lanes.entry(rotations, m), m * height + row
                lanes.prefetch_rows(data, starts, index + asked, byte)
                if rotation != zero:
                    # A chunk that passes the end of the row is read from before its start. The bits from
                    # number q - 1 on then fall on cells from q - 1 on, which mean nothing.
                    bit = cell + rotation - zero * (cell + rotation + WIDTH > zero)
                    if bit & 7:
                        group = lanes.join(group, data, starts, index, bit)
                    else:
                        group = lanes.join_bytes(group, data, starts, index, bit >> 3)
            lanes.transpose_group(tiles, cell, row - top, group)
            asked, byte = (asked, byte + LINE) if 8 * (byte + LINE) < zero else (asked + ROWS_ASKED, 0)
