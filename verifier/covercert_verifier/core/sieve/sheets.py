"""The first half of a bulk strike: the marks of a bundle, row by row. Memory bandwidth limits its speed.

Members with the same form c make a *bundle*. On one slab they share z' = z + c s, and a member's bit for the
cell z is number z' / scale of a row of its bitmap. In logarithms that division rotates the row. The *sheet*
receives the OR of the rotated rows: bit e < q - 1 of its row i is set only if the point of live row i with
z' = u g^e is marked, where u is the bundle's *unit* on this slab. Its further bits are set, and its
further rows mean nothing.

Sheets serve r = 5, where rows are short and bundles large. Memory is quickest for a few streams of adjacent
lines, so while one member is read, a quarter is asked for of the layer of each of the next four.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arithmetic import Array, mul
from ..batches import lesser
from ..compiling import helper
from . import lanes
from .grids import find_unfilled
from .lanes import CELL_BYTES, CHUNK_BYTES, GROUP, LINE, QUARTET, WIDTH, sheet_byte

#: Bytes before and after the bitmaps, which a rotated row may read. The chunk before a row starts a line.
MARGIN = 2 * LINE + CHUNK_BYTES
#: Four longer layers crowd the L2 cache, so all streams are quarters of the next one.
LONG_LAYER = 32 << 10
#: Streams that advance faster would skip too many lines, so two lines of each are asked for at a time.
FAST_PACE = LINE + 4
Streams = tuple[int, int, int, int]  # the bytes at which they begin


class Bitmaps(NamedTuple):
    """Member m's bitmap begins at ``data[MARGIN + m * size]``, and has ``stride`` bytes in a row.

    Bundle b is members ``bundles[b]`` to ``bundles[b + 1] - 1``.
    """

    data: Array
    size: int
    stride: int
    bundles: Array

    def of(self, member: int) -> Array:
        return self.data[MARGIN + member * self.size :][: self.size]


class Scratch(NamedTuple):
    rows: Array  # the live rows y of the slab in hand
    layers: Array  # [member]: the byte at which its layer begins; further entries serve only to ask for them
    offsets: Array  # [member, y]: the byte of its layer at which the member's row for y begins
    rotations: Array  # [member]: the bit of its rows with z' = u; q - 1 if it says nothing of the slab
    targets: Array  # [bundle, e]: the byte of a grid that holds the cell with z' = u g^e
    tiles: Array
    unfilled: Array  # numbers of the words of a grid or sheet that hold survivors


class Source(NamedTuple):
    """A member's marks for row y of the slab in hand begin at ``data[layer + offsets[y]]``."""

    data: Array
    layer: int
    offsets: Array
    rotation: int  # the bit of such a row that belongs to z' = u


@helper
def _lay_rows(
    sheet: Array, source: Source, rows: Array, top: int, bottom: int, zero: int, streams: Streams, pace: int
) -> None:
    """For each line of a quartet, ask for ``pace`` more bytes of each stream."""
    (data, layer, offsets, rotation), asked = source, 0
    for line in range(0, zero, 8 * LINE):
        # Of the two chunks that a line may have, ``other`` is one within which the rotation does not wrap.
        cell = line + WIDTH if WIDTH < 8 * LINE and line + WIDTH + rotation < zero else line
        other, byte = cell ^ WIDTH, sheet_byte(sheet.shape[1], 0, cell)
        bit, other_bit = mul(cell, rotation, zero), mul(other, rotation, zero)
        for i in range(top, bottom, QUARTET):
            lanes.prefetch_streams(data, streams, asked)
            if pace > FAST_PACE:
                lanes.prefetch_streams(data, streams, asked + LINE)
            starts = lanes.quartet(layer, offsets, rows, i)
            if WIDTH < 8 * LINE and other < zero:
                lanes.overlay(sheet, byte ^ CHUNK_BYTES, data, starts, other_bit)
            if bit + lesser(WIDTH, zero - cell) <= zero:
                lanes.overlay(sheet, byte, data, starts, bit)
            else:
                lanes.overlay_wrapped(sheet, byte, data, starts, bit, zero)
            asked, byte = asked + pace, byte + QUARTET * LINE


@helper
def _strike_hyperplane(places: Array, count: int, source: Source, zero: int) -> int:
    """Of so many places with z' = 0, move those that a member does not mark to the front, and count them.

    Their bit is the one for 0 / scale = 0, which is number q - 1 of the row under every rotation.
    """
    (data, layer, offsets, _), kept = source, 0
    for j in range(count):
        place = places[np.uint64(kept)] = places[j]
        byte = layer + offsets[np.uint64(place >> 16)] + (zero >> 3)
        kept += 1 - (data[np.uint64(byte)] >> (zero & 7) & 1)
    return kept


@helper
def fill_sheet(
    sheet: Array,
    bitmaps: Bitmaps,
    bundle: int,
    scratch: Scratch,
    strip: tuple[int, int],
    places: Array | None,
    zero: int,
) -> int:
    """Lay a bundle's marks for a range of the live rows of a slab on a blank sheet.

    While each member's layer is in the cache, it also strikes any ``places``, which begin with the point
    z' = 0 of each of those rows. Return how many of them are left.
    """
    (top, bottom), layers, rotations = strip, scratch.layers, scratch.rotations
    count, quarter = bottom - top, (zero + 1) * bitmaps.stride // 4
    apart = 0 if 4 * quarter > LONG_LAYER else 1
    pace = quarter // ((bottom - top + QUARTET - 1) // QUARTET * sheet.shape[0]) + 1
    for cell in range(0, zero, 8 * LINE):
        for row in range(bottom - top):
            lanes.erase(sheet, sheet_byte(sheet.shape[1], row, cell), zero - cell)
    for m in range(bitmaps.bundles[bundle], bitmaps.bundles[bundle + 1]):
        if rotations[m] == zero:
            continue  # its bitmap says nothing of this slab
        source = Source(bitmaps.data, layers[m], scratch.offsets[m], rotations[m])
        streams = (
            layers[m + 1 + 3 * apart],
            layers[m + 1 + 2 * apart] + quarter,
            layers[m + 1 + apart] + 2 * quarter,
            layers[m + 1] + 3 * quarter,
        )
        _lay_rows(sheet, source, scratch.rows, top, bottom, zero, streams, pace)
        if places is not None:
            count = _strike_hyperplane(places, count, source, zero)
    return count


@helper
def list_sheet(sheet: Array, scratch: Scratch, strip: tuple[int, int], places: Array, count: int) -> int:
    """List the clear bits of the first bundle's sheet from ``places[count]`` on, and return the new count.

    The cells e < q - 1 are all those with z' != 0, so each such point is either marked or listed.
    """
    (top, bottom), rows, targets = strip, scratch.rows, scratch.targets[0]
    for line in range(len(sheet)):
        words = sheet[line]
        for j in range(find_unfilled(words, 8 * (bottom - top), scratch.unfilled)):
            word = scratch.unfilled[j]
            row, cell, clear = top + (word >> 3), 512 * line + 64 * (word & 7), ~lanes.entry(words, word)
            while clear and row < bottom:
                z = targets[np.uint64(cell + lanes.lowest_bit(clear))] // CELL_BYTES
                clear &= clear - 1
                places[np.uint64(count)] = rows[np.uint64(row)] << 16 | z
                count += 1
    return count


@helper
def transpose_band(tiles: Array, sheet: Array, top: int, rows: int, zero: int) -> None:
    """Fill the tiles with so many rows of the sheet, from row ``top`` on."""
    for cell in range(0, zero, WIDTH):
        for row in range(0, rows, GROUP):
            group = lanes.read_group(sheet, sheet_byte(sheet.shape[1], top + row, cell))
            lanes.transpose_group(tiles, cell, row, group)
