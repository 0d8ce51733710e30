"""The first half of a bulk strike: the marks of a bundle, row by row. Memory bandwidth limits its speed.

Members with the same form c make a *bundle*. On one slab they share z' = z + c s, and a member's bit for the
cell z is number z' / scale of a row of its bitmap. In logarithms that division rotates the row. The *sheet*
receives the OR of the rotated rows: bit e < q - 1 of its row i is set only if the point of live row i with
z' = u g^e is marked, where u is the bundle's *unit* on this slab. Its further bits and rows mean nothing.

Sheets serve r = 5, where rows are short and bundles large. A member's whole layer is asked for in sequence
while the member before it is read.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arithmetic import Array, mul
from ..batches import lesser
from ..compiling import helper
from . import lanes
from .bitmaps import LAYER
from .lanes import CHUNK_BYTES, GROUP, LINE, WIDTH, prefetch, sheet_byte

#: Bytes before and after the bitmaps, which a rotated row may read. The chunk before a row starts a line.
MARGIN = 2 * LINE + CHUNK_BYTES
STRETCH = 48  # rows that are taken together, one chunk after another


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


class Source(NamedTuple):
    """A member's marks for row y of the slab in hand begin at ``data[layer + offsets[y]]``."""

    data: Array
    layer: int
    offsets: Array
    rotation: int  # the bit of such a row that belongs to z' = u


@helper
def _lay_rows(
    sheet: Array, source: Source, rows: Array, top: int, bottom: int, zero: int, ahead: int, pace: int
) -> None:
    """For each chunk, ask for ``pace`` more bytes from ``data[ahead]`` on."""
    data, layer, offsets, rotation = source
    for first in range(top, bottom, STRETCH):
        for cell in range(0, zero, WIDTH):
            bit, byte = mul(cell, rotation, zero), sheet_byte(sheet.shape[1], first - top, cell)
            for i in range(first, lesser(first + STRETCH, bottom)):
                prefetch(data, ahead)
                start = layer + offsets[np.uint32(rows[np.uint64(i)])]
                if bit + WIDTH <= zero:
                    lanes.overlay(sheet, byte, data, start, bit)
                else:
                    lanes.overlay_wrapped(sheet, byte, data, start, bit, zero)
                ahead, byte = ahead + pace, byte + LINE


@helper
def fill_sheet(
    sheet: Array,
    bitmaps: Bitmaps,
    bundle: int,
    views: Array,
    slab: int,
    offsets: Array,
    rotations: Array,
    rows: Array,
    top: int,
    bottom: int,
    zero: int,
) -> None:
    """Lay a bundle's marks for the live rows ``rows[top:bottom]`` of a slab on a blank sheet."""
    layer_bytes = (zero + 1) * bitmaps.stride
    for cell in range(0, zero, 8 * LINE):
        lanes.erase(sheet, sheet_byte(sheet.shape[1], 0, cell), (bottom - top) * LINE)
    for m in range(bitmaps.bundles[bundle], bitmaps.bundles[bundle + 1]):
        if rotations[m] == zero:
            continue  # its bitmap says nothing of this slab
        layer = MARGIN + m * bitmaps.size + views[m, LAYER, slab] * layer_bytes
        source = Source(bitmaps.data, layer, offsets[m], rotations[m])
        following, its_slab = (m + 1, slab) if m + 1 < bitmaps.bundles[-1] else (0, slab + 1)
        ahead = MARGIN + following * bitmaps.size + views[following, LAYER, its_slab] * layer_bytes
        pace = layer_bytes // ((bottom - top) * ((zero + WIDTH - 1) // WIDTH)) + 1
        _lay_rows(sheet, source, rows, top, bottom, zero, ahead, pace)


@helper
def transpose_band(tiles: Array, sheet: Array, top: int, rows: int, zero: int) -> None:
    """Fill the tiles with so many rows of the sheet, from row ``top`` on."""
    for cell in range(0, zero, WIDTH):
        for row in range(0, rows, GROUP):
            group = lanes.read_group(sheet, sheet_byte(sheet.shape[1], top + row, cell))
            lanes.transpose_group(tiles, cell, row, group)
