"""Lists of the points that no bitmap has struck so far. Random reads from memory limit their speed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arithmetic import ONE, Array, div, mul, select
from ..batches import LANES, formula, put_bit_numbers, take
from ..compiling import kernel
from .bitmaps import DY, DZ, LAYER, SCALE, row_bytes
from .lanes import prefetch

LOOK_AHEAD = 96  # bits are asked for so many points before they are read
PORTION = 8192  # slabs are looked up together until they have so many points, whose bit numbers stay cached


@formula
def _moved(x: Any, shift: int, scale: int, zero: int, zech: Array) -> Any:
    """(x + shift) / scale, as (1 + x / shift) shift / scale. It is some element if the scale stands for 0."""
    factor = select(x == zero, ONE, zech[x + (zero - shift)])
    return select(shift == zero, div(x, scale, zero), mul(factor, div(shift, scale, zero), zero))


@kernel
def strike(
    places: Array, counts: Array, bitmap: Array, width: int, view: Array, bits: Array, zech: Array
) -> int:
    """Move the places whose bit is clear to the front, correct the counts, and return their sum.

    A row of the bitmap has ``width`` bits. ``bits`` is scratch, for a portion and one more slab.
    """
    zero, stop, start, kept = len(zech) // 2, 0, 0, 0
    while stop < len(counts):
        first, base, end = stop, start, start
        while stop < len(counts) and end - base < PORTION:
            scale, layer = view[SCALE, stop], view[LAYER, stop] * (zero + 1) * width
            dy, dz = view[DY, stop], view[DZ, stop]
            for j in range(end, end + counts[stop], LANES):
                y, z = take(places, j) >> 16, take(places, j) & 0xFFFF
                row, cell = _moved(y, dy, scale, zero, zech), _moved(z, dz, scale, zero, zech)
                put_bit_numbers(bits, j - base, layer, row, width, cell)
            end, stop = end + counts[stop], stop + 1
        for i in range(first, stop):
            before, speaks = kept, view[SCALE, i] != zero
            for j in range(start, start + counts[i]):
                prefetch(bitmap, bits[np.uint64(j - base + LOOK_AHEAD)] >> 3)
                bit, places[np.uint64(kept)] = bits[np.uint64(j - base)], places[np.uint64(j)]
                kept += 1 - (bitmap[np.uint64(bit >> 3)] >> (bit & 7) & speaks)
            start, counts[i] = start + counts[i], kept - before
    return kept


@dataclass
class Survivors:
    """The next ``counts[i]`` of the ``places`` lie in part ``parts[i]``, whose slab is ``slabs[:, i]``.

    The *place* of (s, y, z) is 65536 y + z, as a 32-bit number.
    """

    parts: Array
    slabs: Array
    counts: Array
    places: Array

    def __len__(self) -> int:
        return len(self.places)

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in vars(self).values())

    def strike(self, bitmap: Array, view: Array, zech: Array) -> None:
        """Drop the points that a bitmap marks, given its view of these slabs."""
        if not len(self):
            return
        width = 8 * row_bytes(len(zech) // 2 + 1, len(self.slabs) + 2)
        bits = np.empty(min(len(self), PORTION + self.counts.max()) + LANES + LOOK_AHEAD, dtype=np.int64)
        self.places = self.places[: strike(self.places, self.counts, bitmap, width, view, bits, zech)]

    def compact(self) -> Survivors:
        """A copy without the empty slabs."""
        used = np.flatnonzero(self.counts)
        return Survivors(
            self.parts[used], self.slabs.take(used, axis=1), self.counts[used], self.places.copy()
        )

    def owners(self) -> Array:
        """For each point, the index i of its slab."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def vectors(self) -> Array:
        """The points as rows (s, y, z)."""
        rows = np.vstack([self.slabs[:, self.owners()], self.places >> 16 & 0xFFFF, self.places & 0xFFFF])
        return np.ascontiguousarray(rows.T)

    def only(self, wanted: Array) -> Survivors:
        """The points at which ``wanted`` is true."""
        counts = np.bincount(self.owners()[wanted], minlength=len(self.counts))
        return Survivors(self.parts, self.slabs, counts, self.places[wanted])

    def cut(self, size: int) -> Iterator[Survivors]:
        """The same points in the same order, at most ``size`` at a time."""
        ends = np.cumsum(self.counts)
        for start in range(0, len(self), size):
            counts = np.diff(ends.clip(start, start + size), prepend=start)
            yield Survivors(self.parts, self.slabs, counts, self.places[start : start + size]).compact()
