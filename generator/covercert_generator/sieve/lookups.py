"""Look up single survivors of the dense pass in a further bitmap.

A survivor is one number: (slab << 32) + (place of y << 16) + place of z.
"""

import numpy as np

from ..arithmetic import inv, mul, muladd, units, zero
from ..field import Field
from ..field_lanes import LANES, cell_bits
from ..jit import Array, address, inline, leaf
from ..linear import dot
from .bands import affine
from .lanes import keep_clear, prefetch, tabulated_bits
from .projection import locate, row_bytes
from .store import Bitmap
from .tuning import LOOKUPS_AHEAD, Q_PER_SURVIVOR

LOOKUPS = 1024  # survivors that are copied at a time


@inline
def _projection(F: Array, centre: Array, shear: Array, slab: Array) -> tuple[int, int, int, int, int]:
    """On a slab, u = (y + dy) scale and w = (z + dz) scale. Gives dy, dz, scale, the block and the stride."""
    block, minus_k, scale = locate(F, centre, slab)
    dy, dz = mul(F, minus_k, centre[-2]), muladd(F, dot(F, shear, slab), minus_k, centre[-1])
    return dy, dz, scale if scale == zero(F) else inv(F, scale), block, row_bytes(F, centre.size)


@leaf
def _strike(
    F: Array,
    centre: Array,
    shear: Array,
    bitmap: Array,
    slabs: Array,
    survivors: Array,
    scratch: tuple[Array, ...],
) -> int:
    """The bits of ``done`` survivors are worked out and prefetched, and ``tested`` of them are read."""
    (cells, bits, rows, columns), base = scratch, address(bitmap)
    N, kept, slab, numbers, tabulated = units(F), 0, -1, (0, 0, 0, 0, 0), False
    for start in range(0, survivors.size, LOOKUPS):
        count, done, tested = LOOKUPS if start + LOOKUPS < survivors.size else survivors.size - start, 0, 0
        for j in range(count):
            cells[j] = survivors[np.uint64(start + j)]
        while done < count:
            if cells[np.uint64(done)] >> 32 != slab:
                slab = cells[done] >> 32
                dy, dz, scale, block, stride = numbers = _projection(F, centre, shear, slabs[slab])
                far = start + done + LANES + N // Q_PER_SURVIVOR
                tabulated = far < survivors.size and survivors[far] >> 32 == slab and scale != zero(F)
                if tabulated:
                    affine(F, scale, mul(F, dy, scale), stride, rows)
                    affine(F, scale, mul(F, dz, scale), 1, columns)
            lanes = N, address(bits) + 8 * done, address(cells) + 8 * done
            if tabulated:
                done += tabulated_bits((base,) + lanes + (numbers[3], address(rows), address(columns)))
            else:
                step = cell_bits((address(F),) + lanes + numbers)
                for j in range(step):
                    prefetch((base + (bits[np.uint64(done + j)] >> 3),))
                done += step
            while tested + 8 <= (count if done >= count else done - LOOKUPS_AHEAD):
                prefetch((address(survivors) + 8 * (start + tested + LOOKUPS),))
                at = address(survivors) + 8 * kept, address(cells) + 8 * tested, address(bits) + 8 * tested
                kept, tested = kept + keep_clear((base,) + at), tested + 8
        for j in range(tested, count):  # fewer than eight
            bit, survivors[kept] = bits[j], cells[j]
            kept += 1 if bit < 0 else ~bitmap[bit >> 3] >> (bit & 7) & 1
    return kept


def unstruck(field: Field, bitmaps: list[Bitmap], slabs: Array, survivors: Array) -> Array:
    """The survivors that none of the bitmaps covers, in order. They are moved to the array's front."""
    scratch = *np.zeros((2, LOOKUPS + LANES), np.int64), *np.empty((2, field.q), np.int32)
    for bitmap in bitmaps:
        if survivors.size:
            count = _strike(field.zech, bitmap.centre, bitmap.shear, bitmap.bits, slabs, survivors, scratch)
            survivors = survivors[:count]
    return survivors


def as_points(field: Field, slabs: Array, survivors: Array) -> Array:
    cells = np.stack([survivors >> 16 & 0xFFFF, survivors & 0xFFFF], axis=1).astype(np.int32)
    cells[cells == field.q - 1] = field.zero
    return np.hstack([slabs[survivors >> 32], cells])
