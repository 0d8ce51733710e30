"""The dense pass for r = 4, where rows are long and half of them are dead.

It gathers the live rows, a band at a time, and requests them from memory at an even pace.
"""

import numpy as np

from ..arithmetic import div, inv, mul, muladd, place, units, zero
from ..jit import Array, address, inline, kernel, leaf
from .bands import (
    Bundles,
    affine,
    aligned,
    band_words,
    chunks,
    collect,
    pad,
    scatter,
    shear_places,
)
from .bitmaps import locate, row_bytes
from .lanes import BAND, VECTOR, prefetch, transpose_triples
from .tuning import ROWS_AHEAD


@leaf
def _live_rows(F: Array, lines: Array, slab: Array, dead: Array, live: Array) -> int:
    """List the places of the y that lie on none of the ``lines`` y = g s_0 + h s_1."""
    for y in range(dead.size):
        dead[y] = False
    for j in range(lines.shape[1]):
        dead[np.uint64(place(F, muladd(F, mul(F, lines[0, j], slab[0]), lines[1, j], slab[1])))] = True
    count = 0
    for y in range(dead.size):
        live[np.uint64(count)] = y
        count += not dead[y]
    return count


@leaf
def _enqueue(sources: Array, bases: Array, live: Array, queue: Array) -> None:
    """List the addresses of the members' live rows in the order of their use."""
    count = 0
    for first in range(0, live.size, BAND):
        for b in range(len(sources)):
            for y in live[first : first + BAND]:
                for i in range(3):
                    queue[np.uint64(count + i)] = bases[b, i] + sources[b, i, np.uint64(y)]
                count += 3


@inline
def _set_starts(F: Array, scale: int, bits: Array) -> None:
    """Bit t of a rotated row is bit t - log l of the stored one."""
    bit = inv(F, scale)
    for c in range(bits.size):
        bits[c] = bit
        bit += 8 * VECTOR
        bit = bit - units(F) if bit >= units(F) else bit


@inline
def _request(queue: Array, first: int, rows: int, line: int) -> None:
    for i in range(rows):
        prefetch((queue[np.uint64(first + i)] + line * VECTOR,))


@inline
def _gather(tiles: Array, queue: Array, used: int, bits: Array, height: int) -> int:
    """Merge the next rows of the queue into tiles. Returns the number of rows used so far.

    Memory must never idle, so a third of a band's rows are requested while the band before is scattered,
    and the rest here.
    """
    count, asked = len(bits), used + ROWS_AHEAD + BAND
    for group in range((height + 7) >> 3):
        for c in range(count):
            _request(queue, asked + 16 * group, 16, c)
            tile = address(tiles) + (BAND * c + group) * VECTOR
            transpose_triples((tile, address(queue) + 8 * used, address(bits) + 24 * c))
        _request(queue, used + ROWS_AHEAD, 24, count)
        used += 24
    return used


@kernel
def gather_slabs(
    F: Array, bundles: Bundles, lines: Array, slabs: Array, start: int, stop: int, out: Array
) -> tuple[int, int]:
    """Returns the first slab not done, which is ``stop`` unless ``out`` ran full, and the count.

    A bundle has at most three members. A smaller one repeats its last.
    """
    centres, addresses, starts, shears = bundles
    N, stride, count = units(F), row_bytes(F, 4), chunks(F)
    tiles, band, blank = aligned(8 * BAND * count), aligned(band_words(F)), aligned(stride)
    sources, bases = np.zeros((len(shears), 3, N + 1), np.int32), np.empty((len(shears), 3), np.int64)
    bits, queue = (
        np.zeros((len(shears), count, 3), np.int64),
        np.zeros(3 * len(shears) * (N + 8) + 3 * BAND + ROWS_AHEAD, np.int64),
    )
    places = np.empty((len(shears), 8 * VECTOR * count + 1), np.int32)
    dead, live = np.empty(N + 1, np.bool_), np.zeros(N + 9, np.int32)
    found = 0
    for slab in range(start, stop):
        alive = _live_rows(F, lines, slabs[slab], dead, live)
        for b in range(len(shears)):
            shear_places(F, shears[b], slabs[slab], places[b])
            for i in range(3):
                member = min(starts[b] + i, starts[b + 1] - 1)
                _, minus_k, scale = locate(F, centres[member], slabs[slab])
                if scale == zero(F):
                    bases[b, i], sources[b, i] = address(blank), 0
                else:
                    bases[b, i] = addresses[member]
                    _set_starts(F, scale, bits[b, :, i])
                    shift = div(F, mul(F, minus_k, centres[member, 2]), scale)
                    affine(F, inv(F, scale), shift, stride, sources[b, i])
        _enqueue(sources, bases, live[: (alive + 7) & -8], queue)
        total, used = found, 0
        for first in range(0, alive, BAND):
            height = min(BAND, alive - first)
            for b in range(len(shears)):
                used = _gather(tiles, queue, used, bits[b], height)
                for step in range(8 * count):
                    _request(queue, used + ROWS_AHEAD + 16 * (step & 7), 16, step >> 3)
                    scatter(address(band), address(tiles), address(places[b]), step)
            pad(band, height)
            total = collect(F, band, slab, live[first : first + height], out, total)
        if total > out.size:
            return slab, found
        found = total
    return stop, found
