"""The dense pass for r = 4, where rows are long and half of them are dead.

It gathers the live rows, a band at a time, and requests them from memory at an even pace.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..arithmetic import ONE, div, inv, mul, muladd, neg, units, zero
from ..jit import Array, address, inline, leaf
from ..jit.processor import CACHE_LINE, VECTOR
from ..linear import dot
from . import tuning
from .bands import (
    Bundles,
    affine,
    aligned,
    band_words,
    bands,
    chunks,
    collect,
    column_places,
    first_column,
    tile_bytes,
)
from .lanes import (
    BAND,
    fence,
    lowest_bit,
    mark_in_row,
    marked_cells,
    prefetch,
    prefetch_step,
    scatter_columns,
    store_columns,
    transpose_triples,
)
from .projection import as_tables, joining_lines, locate, row_bytes, without_tables

#: The planes through the column on the z axis, as lines y = g s_0 + h s_1: as tables, and the others.
DeadRows = tuple[Array, Array]

SPLIT = CACHE_LINE // VECTOR  # vectors in a cache line
SHARE = 24 // SPLIT  # rows of which each step requests one line
ROWS_AHEAD = tuning.ROWS_AHEAD[VECTOR]


@leaf
def _live_rows(F: Array, dead: DeadRows, slab: Array, cells: Array, live: Array) -> int:
    """List the places of the y that lie on none of the lines.

    A logarithm is not reduced, so t is marked in cell t or t + N, and zero in a cell from 2N on.
    """
    N, count, (tables, others) = units(F), 0, dead
    for t in range(3 * N):
        cells[t] = 0
    for j in range(others.shape[1]):
        cells[np.uint64(muladd(F, mul(F, others[0, j], slab[0]), others[1, j], slab[1]))] = -1
    if slab[0] == ONE and slab[1] != zero(F):
        for j in range(0, len(tables), 8):
            mark_in_row((address(cells), address(F) + 4 * (N + slab[1]), address(tables) + 4 * j))
    for first in range(0, N, 64):
        bits = ~(marked_cells((address(cells) + first,)) | marked_cells((address(cells) + first + N,)))
        while bits:
            y = first + lowest_bit((bits,))
            live[np.uint64(count)] = y
            bits, count = bits & (bits - 1), count + (y < N)
    at_zero = 0
    for first in range(2 * N, 3 * N, 64):
        at_zero |= marked_cells((address(cells) + first,))
    live[count] = N
    return count + (at_zero == 0)


@inline
def _request(queue: Array, first: int, step: int, rows: int, line: int) -> None:
    for i in range(rows):
        prefetch((queue[np.uint64(first + step * i)] + line * CACHE_LINE,))


@inline
def _fill_tiles(
    F: Array, tiles: int, staged: int, queue: Array, used: int, height: int, rotations: Array
) -> int:
    """Merge the queue's next rows, which are one bundle's, into tiles. Returns how many are used so far."""
    N, count = units(F), chunks(F)
    for group in range((height + 7) >> 3):
        second, third = rotations[1], rotations[2]
        for c in range(count):
            _request(queue, used + ROWS_AHEAD + SHARE * (c % SPLIT), 1, SHARE, c // SPLIT)
            tile = tiles + (BAND * c + 8 * group) * VECTOR
            transpose_triples((tile, staged, address(queue) + 8 * used, c * VECTOR, second, third))
            second, third = second + 8 * VECTOR, third + 8 * VECTOR
            second, third = second - N * (second >= N), third - N * (third >= N)
        for member in range(1 - count % SPLIT, 3):  # a rotated row reaches into one more line
            _request(queue, used + ROWS_AHEAD + member, 3, 8, count // SPLIT)
        used += 24
    return used


@inline
def _strike_band(F: Array, band: int, tiles: int, staged: int, places: int) -> None:
    """With no table of ``places`` the tiles overwrite the band, and its columns keep their order."""
    for step in range(8 * chunks(F)):
        if staged:
            prefetch_step((tiles + (BAND + 16 * step) * VECTOR,))
            prefetch_step((tiles + (BAND + 16 * step + 8) * VECTOR,))
        if places:
            scatter_columns((band, tiles + tile_bytes(step), places + 4 * first_column(step)))
        else:
            store_columns((band + 16 * first_column(step), tiles + tile_bytes(step)))


@leaf
def gather_slabs(
    F: Array,
    bundles: Bundles,
    dead: DeadRows,
    scratch: tuple[Array, ...],
    stage: Array,
    merged: tuple[int, int],
    slabs: Array,
    start: int,
    stop: int,
    out: Array,
) -> tuple[int, int]:
    """Returns the first slab not done, which is ``stop`` unless ``out`` ran full, and the count.

    A bundle has at most three members. A smaller one repeats its last. The first member's rows are read as
    they are stored, and the others are rotated to match. A band's columns are those of the first bundle.

    Only the range ``merged`` of bundles is read. That is all of them, unless a ``stage`` keeps the tiles of
    each slab from call to call. Nothing is listed until a call comes with room in ``out``.
    """
    centres, addresses, starts, shears = bundles
    tiles, band, blank, queue, rotations, places, cells, live, sources, every_z = scratch
    found, (low, high) = 0, merged
    for slab in range(start, stop):
        s = slabs[slab]
        alive = _live_rows(F, dead, s, cells, live)
        padded, first_scale, unit, origin = (alive + 7) & -8, ONE, ONE, zero(F)
        for b in range(len(shears)):
            for i in range(3):
                member = starts[b] + i if starts[b] + i < starts[b + 1] else starts[b + 1] - 1
                _, minus_k, scale = locate(F, centres[member], s)
                base, stride = addresses[member], row_bytes(F, 4)
                if scale == zero(F):
                    base, stride, scale = address(blank), 0, ONE
                first_scale = first_scale if i else scale
                if not low <= b < high:
                    break
                rotations[b, i] = div(F, first_scale, scale)
                affine(F, inv(F, scale), div(F, mul(F, minus_k, centres[member, 2]), scale), stride, sources)
                # The queue lists the rows' addresses in the order of their use: by band, bundle and row.
                for first in range(0, padded, BAND):
                    height = BAND if first + BAND < padded else padded - first
                    at = 3 * (first * (high - low) + (b - low) * height) + i
                    for y in range(height):
                        queue[np.uint64(at + 3 * y)] = base + sources[np.uint64(live[np.uint64(first + y)])]
            shift = neg(F, dot(F, shears[b], s))  # the bundle's column t has z = first_scale t + shift
            if not b:
                unit, origin = first_scale, shift
            elif out.size:
                offset = muladd(F, shift, ONE, neg(F, origin))
                column_places(F, div(F, first_scale, unit), div(F, offset, unit), places[b])
        affine(F, unit, origin, 1, every_z)
        total, used, staged = found, 0, len(stage)
        own = address(stage[slab % staged]) if staged else address(tiles)
        for first in range(0, alive, BAND):
            height = BAND if first + BAND < alive else alive - first
            for i in range(0 if len(shears) else band.size):
                band[i] = 0
            for b in range(len(shears)):
                if low <= b < high:
                    used = _fill_tiles(F, own, staged, queue, used, height, rotations[b])
                if out.size:
                    _strike_band(F, address(band), own, staged, address(places[b]) if b else 0)
                if not b:  # it says nothing of its z' = 0
                    band[2 * units(F)] = band[2 * units(F) + 1] = 0
                own += 8 * tiles.size if staged else 0
            if out.size:
                total = collect(F, band, slab, live[first:], every_z, height, out, total)
        if total > out.size:
            return slab, found
        found = total
    fence(())
    return stop, found


def dead_rows(F: Array, apex: Array, columns: Array) -> DeadRows:
    lines = joining_lines(F, apex, columns, 0)
    return as_tables(F, lines), without_tables(F, lines)


def stage_words(F: Array, bundles: int) -> int:
    """The 64-bit words that hold all tiles of one slab, even if no row is dead."""
    return int(bands(F) * bundles * BAND * chunks(F) * VECTOR // 8)


def gathering(
    F: Array, bundles: Bundles, dead: DeadRows, stage: Array, merged: range
) -> Callable[..., tuple[int, int]]:
    """`gather_slabs` with scratch of its own, for one thread."""
    q, count, many = units(F) + 1, chunks(F), len(bundles.shears)
    scratch = (
        aligned(BAND * count * VECTOR // 8),
        aligned(band_words(F) + 16 * VECTOR)[: band_words(F)],  # a whole last vector of columns is stored
        aligned(row_bytes(F, 4)),
        np.zeros(3 * many * (q + 7) + ROWS_AHEAD, np.int64),
        np.zeros((many, 3), np.int64),
        np.empty((many, 8 * VECTOR * count + 1), np.int32),
        np.zeros(3 * q + 64, np.int8),
        np.zeros(q + 8, np.int32),
        *np.empty((2, q), np.int32),
    )
    return partial(gather_slabs, F, bundles, dead, scratch, stage, (merged.start, merged.stop))
