"""The first half of a bulk strike for r = 4, where rows are long and most are dead. Compare ``sheets``.

A bundle has few members, so their rotated rows are joined in registers and transposed at once. Memory limits
the speed: while one group of rows is joined, the rows of the next are asked for at an even pace.
"""

from __future__ import annotations

from ..arithmetic import Array, mul
from ..compiling import helper, kernel
from . import lanes
from .lanes import CHUNK_BYTES, GROUP, LINE, WIDTH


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
    (first, stop), (top, bottom), chunks = members, rows, (zero + WIDTH - 1) // WIDTH
    for row in range(top, bottom, GROUP):
        member, ahead = (first, row + GROUP) if row + GROUP < bottom else afterwards
        asked = credit = 0
        for cell in range(0, zero, WIDTH):
            credit += GROUP * (stop - first)
            while credit > 0:
                start = lanes.entry(starts, (member + (asked >> 3)) * starts.shape[1] + ahead + (asked & 7))
                for byte in range(start - CHUNK_BYTES, start + (zero >> 3) + 1, LINE):
                    lanes.prefetch(data, byte)
                asked, credit = asked + 1, credit - chunks
            group = lanes.blank_group()
            for m in range(first, stop):
                bit, index = mul(cell, lanes.entry(rotations, m), zero), m * starts.shape[1] + row
                if bit != zero:
                    bit -= zero * (bit + WIDTH > zero)
                    if bit & 7:
                        group = lanes.join(group, data, starts, index, bit)
                    else:
                        group = lanes.join_bytes(group, data, starts, index, bit >> 3)
            lanes.transpose_group(tiles, cell, row - top, group)
