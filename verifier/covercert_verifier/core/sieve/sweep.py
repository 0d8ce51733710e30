"""Strike whole slabs with the swept members' bitmaps, and list the survivors.

If the last basis vector is a column, its bitmap under (s, y, z) -> (s, y) strikes whole rows, which are
*dead*. The *live* rows of a slab are taken a *strip* of bands at a time: each bundle in turn lays its marks
on tiles (``bands`` for r = 4, ``sheets`` for r = 5), which are merged into the bands' grids (``grids``). Such
a bundle leaves its hyperplane z' = 0 unstruck. For r = 5 a *lone* bundle needs neither tiles nor grids.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arithmetic import ONE, Array, div, neg
from ..batches import LANES, lesser, put
from ..compiling import helper, kernel
from .bands import lay_band
from .bitmaps import DY, DZ, LAYER, SCALE, progression
from .grids import BURST, SPARE_CELLS, clear_band, grid_words, list_band, merge_band
from .lanes import BAND, CELL_BYTES, GROUP, LINE, WIDTH
from .plan import Plan
from .sheets import MARGIN, Bitmaps, Scratch, fill_sheet, list_sheet, transpose_band


class Turn(NamedTuple):
    """Band k of the i-th slab has the grid ``grids[(starts[i] + k) % len(grids)]``.

    The ``first`` turn clears the grids and the ``last`` lists them. One that is both needs those of a strip.
    """

    grids: Array
    starts: Array
    first: bool
    last: bool


def aligned(size: int, dtype: type = np.uint8) -> Array:
    """So many zeros, from the start of a cache line on."""
    length = size * np.dtype(dtype).itemsize
    data = np.zeros(length + 64, dtype=np.uint8)
    return data[-data.ctypes.data % 64 :][:length].view(dtype)


def new_grids(bands: int, q: int) -> Array:
    return aligned(bands * grid_words(q), np.uint64).reshape(bands, grid_words(q))


@helper
def _grid(turn: Turn, i: int, row: int) -> int:
    return (turn.starts[i] + row // BAND) % len(turn.grids)


@helper
def _prepare(scratch: Scratch, dead: Array, views: Array, i: int, bitmaps: Bitmaps, zech: Array) -> int:
    """Fill in the tables for the i-th slab, and count its live rows."""
    zero, live, bundles = len(zech) // 2, 0, bitmaps.bundles
    for y in range(zero + 1):
        scratch.rows[np.uint64(live)] = y
        live += 1 - (dead[i, y >> 3] >> (y & 7) & 1)
    for b in range(len(bundles) - 1):
        # The unit u is free. It is the first member's scale, so that its rows need no rotation.
        unit = ONE if views[bundles[b], SCALE, i] == zero else views[bundles[b], SCALE, i]
        for m in range(bundles[b], bundles[b + 1]):
            scale = views[m, SCALE, i]
            scratch.rotations[m] = zero if scale == zero else div(unit, scale, zero)
        targets, minus_dz = scratch.targets[b], neg(views[bundles[b], DZ, i], zero)
        for e in range(0, zero, LANES):  # z = z' - dz
            put(targets, e, CELL_BYTES * progression(minus_dz, unit, e, zero, zech))
        for e in range(zero, len(targets)):  # in turn to each spare cell, so that no write waits for the last
            targets[e] = CELL_BYTES * (zero + 1 + (e >> 3) % SPARE_CELLS)
    layer_bytes = (zero + 1) * bitmaps.stride
    for m in range(bundles[-1]):  # its row for y is number (y + dy) / scale
        offsets, scale, first = scratch.offsets[m], views[m, SCALE, i], MARGIN + m * bitmaps.size
        scratch.layers[m] = first + views[m, LAYER, i] * layer_bytes
        scratch.layers[bundles[-1] + m] = first + views[m, LAYER, i + 1] * layer_bytes
        shift, slope = div(views[m, DY, i], scale, zero), div(ONE, scale, zero)
        for y in range(0, zero + 1, LANES):
            put(offsets, y, bitmaps.stride * progression(shift, slope, y, zero, zech))
    return live


@helper
def _locate_rows(starts: Array, scratch: Scratch, live: int, bitmaps: Bitmaps) -> None:
    """``starts[m, i]`` is the byte of the bitmaps at which member m's row for live row i begins."""
    rows = scratch.rows
    for m in range(bitmaps.bundles[-1]):
        first, offsets, its_starts = MARGIN + m * bitmaps.size, scratch.offsets[m], starts[m]
        for i in range(live + GROUP):
            its_starts[np.uint64(i)] = first + offsets[np.uint32(rows[np.uint64(i)])]


@kernel
def sweep(
    resume: tuple[int, int],
    dead: Array,
    views: Array,
    bitmaps: Bitmaps,
    turn: Turn,
    strip: int,
    scratch: Scratch,
    starts: Array | None,
    sheet: Array | None,
    counts: Array,
    places: Array,
    zech: Array,
) -> tuple[int, int]:
    """List the survivors in ``places``, and count those of each slab in ``counts``.

    Begin at the slab and live row in ``resume``, and return those to resume at: it stops early if a strip
    might not fit. A strip has ``strip`` rows. There are ``starts`` for r = 4 and a ``sheet`` for r = 5,
    and Numba compiles no branch for the one that is None.
    """
    zero, count, rows, tiles, bundles = len(zech) // 2, 0, scratch.rows, scratch.tiles, bitmaps.bundles
    for i in range(resume[0], len(dead)):
        live = _prepare(scratch, dead, views, i, bitmaps, zech)
        if starts is not None:
            _locate_rows(starts, scratch, live, bitmaps)
        for top in range(resume[1] if i == resume[0] else 0, live, strip):
            bottom = lesser(top + strip, live)
            if turn.last and count + (bottom - top) * (zero + 1) > len(places):
                return i, top
            if turn.first:
                for first in range(top, bottom, BAND):
                    clear_band(turn.grids[_grid(turn, i, first)], bottom - first, zero + 1)
            for b in range(len(bundles) - 1):
                if sheet is not None:
                    fill_sheet(sheet, bitmaps, b, scratch, (top, bottom), None, zero)
                for first in range(top, bottom, BAND):
                    last = lesser(first + BAND, bottom)
                    if starts is not None:
                        afterwards = (bundles[b + 1], first) if b + 2 < len(bundles) else (0, last)
                        given = bitmaps.data, starts, scratch.rotations, (bundles[b], bundles[b + 1])
                        lay_band(tiles, *given, (first, last), afterwards, zero)
                    if sheet is not None:
                        transpose_band(tiles, sheet, first - top, last - first, zero)
                    merge_band(turn.grids[_grid(turn, i, first)], scratch.targets[b], tiles, zero)
            if turn.last:
                for first in range(top, bottom, BAND):
                    grid = turn.grids[_grid(turn, i, first)]
                    found = list_band(grid, rows, first, places, count, scratch.unfilled)
                    counts[i], count = counts[i] + found, count + found
    return len(dead), 0


@kernel
def sweep_lone(
    resume: tuple[int, int],
    dead: Array,
    views: Array,
    bitmaps: Bitmaps,
    strip: int,
    scratch: Scratch,
    sheet: Array,
    counts: Array,
    places: Array,
    zech: Array,
) -> tuple[int, int]:
    """The same for a lone bundle, whose sheet is listed as it is.

    Each point of a live row is listed unless a member marks it: the one with z' = 0 is listed first and then
    looked up, and each of the others has its bit on the sheet.
    """
    zero, count = len(zech) // 2, 0
    for i in range(resume[0], len(dead)):
        live, z = _prepare(scratch, dead, views, i, bitmaps, zech), neg(views[0, DZ, i], zero)
        for top in range(resume[1] if i == resume[0] else 0, live, strip):
            bottom, free = lesser(top + strip, live), places[count:]
            if (bottom - top) * (zero + 1) > len(free):
                return i, top
            for j in range(bottom - top):
                free[j] = scratch.rows[np.uint64(top + j)] << 16 | z
            found = fill_sheet(sheet, bitmaps, 0, scratch, (top, bottom), free, zero)
            found = list_sheet(sheet, scratch, (top, bottom), free, found)
            counts[i], count = counts[i] + found, count + found
    return len(dead), 0


def sweep_slabs(
    dead: Array, views: Array, bitmaps: Bitmaps, turn: Turn | None, plan: Plan, zech: Array
) -> Iterator[tuple[Array, Array]]:
    """Yield the counts and places of the survivors, in portions. Each is overwritten by the next."""
    q, strip = len(zech) // 2 + 1, plan.strip_bands * BAND
    shape = -(-(q - 1) // (8 * LINE)), strip + GROUP, LINE  # the extra group spreads it over the cache
    sheet = None if bitmaps.size < 2 * q * bitmaps.stride else aligned(math.prod(shape)).reshape(shape)
    members, cells = bitmaps.bundles[-1], -(-(q - 1) // WIDTH) * WIDTH
    # Twice the members leave room to ask for the rows after the last.
    starts = np.zeros((2 * members, q + 2 * GROUP), dtype=np.int64) if sheet is None else None
    turn = turn or Turn(new_grids(plan.strip_bands, q), np.zeros(len(dead), dtype=np.int64), True, True)
    scratch = Scratch(
        rows=np.zeros(q + 2 * GROUP, dtype=np.int32),
        layers=np.zeros(2 * members + 4, dtype=np.int64),
        offsets=np.empty((members, q + LANES), dtype=np.int32),
        rotations=np.empty(members, dtype=np.int64),
        targets=np.empty((len(bitmaps.bundles), cells), dtype=np.int32),
        tiles=aligned(cells * CELL_BYTES),
        unfilled=np.empty(max(grid_words(q), 8 * strip) + BURST, dtype=np.int32),
    )
    places = np.empty(min(strip, q) * q + plan.spare_points if turn.last else 0, dtype=np.int32)
    resume = 0, 0
    while resume[0] < len(dead):
        counts = np.zeros(len(dead), dtype=np.int64)
        if sheet is not None and len(bitmaps.bundles) == 2 and turn.first and turn.last:
            resume = sweep_lone(resume, dead, views, bitmaps, strip, scratch, sheet, counts, places, zech)
        else:
            given = turn, strip, scratch, starts, sheet
            resume = sweep(resume, dead, views, bitmaps, *given, counts, places, zech)
        yield counts, places[: counts.sum()]
