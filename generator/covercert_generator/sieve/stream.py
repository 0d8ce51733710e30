"""The dense pass for r = 5, where a slab needs one small block of each bitmap.

It reads each block from end to end, and scatters its rows over the slab. Speed is limited by the
bandwidth of memory, so a cursor prefetches the coming blocks at an even pace, and two at a time, which
memory delivers faster than one. It goes on while a bundle is transposed, and gives up the lead that it has
gained while the next is merged.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..arithmetic import ONE, div, mul, neg, place, units, zero
from ..jit import Array, address, formula, inline, leaf, scalar
from ..jit.processor import VECTOR
from ..linear import dot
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
    bits_before,
    copy_rows,
    merge,
    merge_both,
    merge_seam,
    prefetch_step,
    scatter_columns,
    transpose_rows,
)
from .projection import locate, row_bytes
from .tuning import ROWS_TOGETHER

FRACTION = 30  # the cursor counts blocks, with so many bits after the point
WHOLE = 1 << FRACTION
BLOCKS_AHEAD = 4  # it gains one block and a rounding error, and prefetches the next two


@formula
def slab_words(F: Array) -> int:
    """The 64-bit words that hold the state of one slab."""
    return bands(F) * band_words(F)


@inline
def _ahead(blocks: Array, size: int, cursor: int) -> int:
    """Where a cursor prefetches: in the second half of the next block, or the first half of the one after.

    Its last bit chooses, so an odd pace alternates. It reaches back, so as to miss no block's start.
    """
    halves = (cursor ^ cursor << FRACTION) & 2 * WHOLE - 1
    block = int(blocks[np.uint64((cursor - halves >> FRACTION) + 2)])
    return block + (halves * size >> FRACTION + 1) - 4 * VECTOR


@leaf
def _copy_block(F: Array, grid: int, block: int, rows: Array, blocks: Array, cursor: int, pace: int) -> None:
    """Copy a block's rows to the given rows of the grid. Each step prefetches, and moves the cursor."""
    N, stride = units(F), row_bytes(F, 5)
    for group in range(0, N + 1 if N >= 8 else 0, 8):
        u = group if group + 8 <= N else N - 7
        for byte in range(0, stride, VECTOR):
            ahead = _ahead(blocks, (N + 1) * stride, cursor)
            copy_rows((grid + byte, address(rows) + 4 * u, block + u * stride + byte, stride, ahead))
            cursor += pace


@leaf
def _merge_block(
    F: Array, grid: int, block: int, rotation: int, rows: Array, blocks: Array, cursor: int, pace: int
) -> None:
    """OR a block's rotated rows into the given rows of the grid. Each step prefetches, and moves the cursor.

    Bit t of a rotated row is bit t - ``rotation`` of the stored one, so the row wraps in vector ``seam``.
    """
    N, stride = units(F), row_bytes(F, 5)
    seam, size = rotation // (8 * VECTOR), (N + 1) * stride
    beside = seam ^ 1 if seam ^ 1 < chunks(F) else seam - 1  # is merged along with the seam
    wrap = grid + seam * VECTOR, rotation - 8 * VECTOR * seam, N
    for first in range(0, N + 1 if N >= 8 else 0, ROWS_TOGETHER):  # smaller bitmaps have no marks
        last = min(first + ROWS_TOGETHER, N + 1)
        for c in range(chunks(F)):
            plain = grid + c * VECTOR, 8 * VECTOR * c - rotation + (N if c < seam else 0)
            for group in range(first, first if c == seam and beside >= 0 else last, 8):
                u = group if group + 8 <= N else N - 7
                eight = address(rows) + 4 * u, block + u * stride, stride, _ahead(blocks, size, cursor)
                cursor += pace
                if c == beside:
                    prefetch_step((_ahead(blocks, size, cursor),))
                    cursor += pace
                    merge_both(wrap + plain + eight)
                elif c == seam:
                    merge_seam(wrap + eight)
                else:
                    merge(plain + eight)


@inline
def _dead(F: Array, axis: int, slab: Array, first: int) -> int:
    """A bit for each of 64 columns or rows, set if a plane through the column on their axis covers it."""
    row = (place(F, slab[1]) * (units(F) + 1) + place(F, slab[2])) * row_bytes(F, 5)
    return bits_before((axis + row, first, units(F))) if axis and slab[0] == ONE else 0


@leaf
@scalar
def _begin_slab(F: Array, axes: Array, slab: Array, struck: Array, live: Array) -> int:
    """Strike only the dead columns of the first band. List and count the rows that are not dead."""
    q, alive = units(F) + 1, 0
    for first in range(0, q, 64):
        columns, rows = _dead(F, axes[0], slab, first), _dead(F, axes[1], slab, first)
        for t in range(first, min(first + 64, q)):
            struck[np.uint64(2 * t)] = struck[np.uint64(2 * t + 1)] = -(columns & 1)
            live[np.uint64(alive)] = t
            alive, columns, rows = alive + (~rows & 1), columns >> 1, rows >> 1
    return alive


@leaf
def stream_slabs(
    F: Array,
    bundles: Bundles,
    axes: Array,
    state: Array,
    scratch: tuple[Array, ...],
    slabs: Array,
    start: int,
    stop: int,
    out: Array,
) -> tuple[int, int]:
    """Returns the first slab not done, which is ``stop`` unless ``out`` ran full, and the count.

    When memory is short, bundles take turns: ``state`` then has a row for each slab, in which the
    struck cells add up, and nothing is listed until a turn comes with room in ``out``. Bands hold only the
    live rows, so all turns need the same ``axes``.
    """
    centres, addresses, starts, shears = bundles
    grid, tiles, struck, blocks, scales, rows, places, live, in_order = scratch
    q, count, words, found = units(F) + 1, chunks(F), band_words(F), 0
    size, steps = q * row_bytes(F, 5), ((q + 7) >> 3) * count
    for slab in range(start, stop):
        s = slabs[slab]
        alive = _begin_slab(F, axes, s, struck, live)
        used = (alive + BAND - 1) // BAND
        if len(state):
            _copy(state[slab], struck)
        else:
            for band in range(1, used):
                _copy(struck[:words], struck[words * band :])
        for i in range(len(blocks) if len(centres) else 0):  # the last are the next slab's, to prefetch
            member, later = i if i < len(centres) else i % len(centres), i >= len(centres) and slab + 1 < stop
            block, scales[i, 1], scales[i, 0] = locate(F, centres[member], slabs[slab + later])
            blocks[i] = addresses[member] + block
        for b in range(len(shears)):
            # The first block's rows are copied as they are stored, and the others are rotated to match.
            first_scale, many = zero(F), starts[b + 1] - starts[b]
            gain = min(WHOLE, many * WHOLE // 4)
            cursor, pace = starts[b] * WHOLE + gain, (many * WHOLE - gain) // (many * steps) | 1
            for i in range(starts[b], starts[b + 1]):
                scale, minus_k = scales[i, 0], scales[i, 1]
                if scale != zero(F):
                    affine(F, scale, neg(F, mul(F, minus_k, centres[i, 3])), count * VECTOR, rows)
                    if first_scale == zero(F):
                        first_scale = scale
                        _copy_block(F, address(grid), blocks[i], rows, blocks, cursor, pace)
                    else:
                        rotation = div(F, scale, first_scale)
                        _merge_block(F, address(grid), blocks[i], rotation, rows, blocks, cursor, pace)
                cursor += pace * steps
            if first_scale == zero(F):  # no member has a block for this slab
                continue
            pace = gain // (count * ((alive >> 3) + 1 + 8 * used)) | 1
            column_places(F, first_scale, neg(F, dot(F, shears[b], s)), places)
            for band in range(used):
                for first in range(BAND * band, min(BAND * (band + 1), alive), 8):
                    for c in range(count):
                        tile = address(tiles) + (BAND * c + first % BAND) * VECTOR
                        prefetch_step((_ahead(blocks, size, cursor),))
                        cursor += pace
                        table = address(live) + 4 * first
                        transpose_rows((tile, address(grid) + c * VECTOR, table, count * VECTOR))
                for step in range(8 * count):
                    tile, table = address(tiles) + tile_bytes(step), address(places) + 4 * first_column(step)
                    prefetch_step((_ahead(blocks, size, cursor),))
                    cursor += pace
                    scatter_columns((address(struck) + 8 * words * band, tile, table))
        if not out.size:
            _copy(struck, state[slab])
            continue
        total = found
        for band in range(used):
            cells, height = struck[words * band : words * (band + 1)], min(alive - BAND * band, BAND)
            total = collect(F, cells, slab, live[BAND * band :], in_order, height, out, total)
        if total > out.size:
            return slab, found
        found = total
    return stop, found


@inline
def _copy(source: Array, target: Array) -> None:
    for i in range(source.size):
        target[i] = source[i]


def streaming(F: Array, bundles: Bundles, axes: Array, state: Array) -> Callable[..., tuple[int, int]]:
    """`stream_slabs` with scratch of its own, for one thread."""
    q, band_of_rows, members = units(F) + 1, BAND * chunks(F) * VECTOR // 8, len(bundles.centres)
    scratch = (
        aligned(q * chunks(F) * VECTOR // 8),
        aligned(band_of_rows),
        aligned(slab_words(F)),
        np.zeros(members + BLOCKS_AHEAD, np.int64),
        np.empty((members + BLOCKS_AHEAD, 2), np.int64),
        np.empty(q, np.int32),
        np.empty(8 * VECTOR * chunks(F) + 1, np.int32),
        np.zeros(q + 7, np.int32),
        np.arange(q, dtype=np.int32),
    )
    return partial(stream_slabs, F, bundles, axes, state, scratch)
