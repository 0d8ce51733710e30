"""The steps of the dense pass, which strikes whole rows of a slab with bundles of bitmaps.

For each bundle the members' rows are rotated and merged, then transposed in bands of 128 rows, so
that the change from log z' to z moves one 16-byte word for each column. `gather` and `stream` put
these steps together for r = 4 and r = 5.
"""

from typing import NamedTuple

import numpy as np

from ..arithmetic import div, mul, place, units, zero
from ..jit import Array, address, formula, leaf
from ..jit.processor import CACHE_LINE, VECTOR
from .lanes import BAND, lowest_bit, open_words

SPARE = 32  # columns of a band for the bits past a row's end; in a single one, each would wait for the last
MARGIN = 4 * CACHE_LINE  # bytes before and after a bitmap that a load may touch


class Bundles(NamedTuple):
    """Bundle i has the members starts[i] to starts[i + 1] - 1, and the hyperplane shears[i]."""

    centres: Array
    addresses: Array  # of the members' bitmaps
    starts: Array
    shears: Array


@formula
def chunks(F: Array) -> int:
    """The vectors in a row."""
    return (units(F) + 8 * VECTOR - 1) // (8 * VECTOR)


@formula
def bands(F: Array) -> int:
    return (units(F) + BAND) // BAND


@formula
def band_words(F: Array) -> int:
    """The 64-bit words of a transposed band: two for each z, and for each spare column."""
    return (2 * (units(F) + 1 + SPARE) + 63) & ~63


def aligned(words: int) -> Array:
    spare = np.zeros(words + 8, np.int64)
    return spare[-spare.ctypes.data % CACHE_LINE // 8 :][:words]


@leaf
def affine(F: Array, scale: int, shift: int, factor: int, out: Array) -> None:
    """out[place(t)] = factor * place(scale t + shift), for nonzero ``scale``."""
    N = np.int32(units(F))
    if shift == zero(F):
        for t in range(N):
            out[t] = factor * mul(F, t, scale)
    else:
        zech = F[N + div(F, scale, shift) :]
        offset, times = np.int32(shift), np.int32(factor)
        for t in range(N):
            total = np.int32(zech[t] + offset)
            total = np.int32(total - N) if total >= N else total
            out[t] = times * (total if total < N else N)
    out[N] = factor * place(F, shift)


@formula
def first_column(step: int) -> int:
    """Each of the 8 * chunks steps that move tiles into a band takes every eighth column from this one on."""
    return 8 * VECTOR * (step >> 3) + (step & 7)


@formula
def tile_bytes(step: int) -> int:
    """Where in the tiles a step begins."""
    return VECTOR * (BAND * (step >> 3) + (step & 7))


@leaf
def collect(
    F: Array, band: Array, slab: int, rows: Array, columns: Array, height: int, out: Array, count: int
) -> int:
    """Append a band's clear bits to ``out``. Counting goes on when ``out`` is full.

    ``rows`` has the y of its ``height`` rows, and ``columns`` the z of its columns.
    """
    if height < BAND:  # strike the rows that do not exist
        low, high = (0, -1 << (height - 64)) if height >= 64 else (-1 << height, -1)
        for z in range(band.size >> 1):
            band[2 * z] |= low
            band[2 * z + 1] |= high
    for i in range(2 * (units(F) + 1), band.size):
        band[i] = -1
    for start in range(0, band.size, 64):
        words = open_words((address(band) + 8 * start,))
        while words:
            word = start + lowest_bit((words,))
            words &= words - 1
            bits, z = ~band[np.uint64(word)], columns[np.uint64(word >> 1)]
            while bits:
                y = rows[np.uint64(64 * (word & 1) + lowest_bit((bits,)))]
                bits &= bits - 1
                if count < out.size:
                    out[np.uint64(count)] = slab << 32 | np.int64(y) << 16 | z
                count += 1
    return count


@leaf
def column_places(F: Array, scale: int, shift: int, places: Array) -> None:
    """Send each column t to a band's column scale t + shift, and bits past the row's end to spare ones."""
    affine(F, scale, shift, 16, places)
    for t in range(units(F), places.size):
        places[t] = 16 * (units(F) + 1 + (t >> 3 & SPARE - 1))
