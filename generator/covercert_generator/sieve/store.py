"""The bitmaps of a sweep: built when they are first needed, extended as columns arrive, and
recycled when memory is short."""

from collections.abc import Sequence

import numpy as np

from .. import linear
from ..field import Field
from ..jit import Array
from ..jit.processor import CACHE_LINE
from ..workers import Workers
from . import bitmaps
from .bands import MARGIN, Bundles
from .frame import Frame, sheared

HUGE_PAGE = 2 << 20


class Bitmap:
    """The planes through column ``index`` and two later ones among the first ``marked``."""

    def __init__(self, index: int, bundle: int, centre: Array, shear: Array, bits: Array) -> None:
        self.index, self.bundle, self.centre, self.shear, self.bits = index, bundle, centre, shear, bits
        self.marked = index + 1


class Store:
    """``columns`` are in the frame's coordinates and order. Centres run from ``first`` to ``last``."""

    def __init__(self, field: Field, frame: Frame, columns: Array, workers: Workers) -> None:
        self.kept: dict[int, Bitmap] = {}
        self.on_axes: dict[int, Bitmap] = {}
        self.field, self.frame, self.workers, self.r = field, frame, workers, columns.shape[1]
        self.to_frame = linear.inverse(field.zech, frame.basis)
        self.columns = linear.product(field.zech, columns[frame.order], self.to_frame)
        self.first = int(frame.pencil)
        self.last = self.first + int((self.columns[:, :-2] != field.zero).any(axis=1).sum())
        self.bundle_of = [b for b, size in enumerate(frame.sizes) for _ in range(size)]
        self.bitmap_bytes = bitmaps.size(field.zech, self.r)

    def __del__(self) -> None:
        for bitmap in (*self.kept.values(), *self.on_axes.values()):
            self.workers.spare[bitmap.bits.size].append(bitmap.bits)

    def extend(self, columns: Array) -> None:
        self.columns = np.vstack([self.columns, linear.product(self.field.zech, columns, self.to_frame)])

    def fetch(self, indices: Sequence[int], room: int) -> list[Bitmap]:
        """Up-to-date bitmaps for these centres. Beyond ``room``, those of the last other centres make way."""
        spare = self.workers.spare[self.bitmap_bytes]
        while len(self.kept.keys() | indices) > max(room, len(indices)):
            spare.append(self.kept.pop(max(self.kept.keys() - indices)).bits)
        for index in indices:
            if index not in self.kept:
                self.kept[index] = self._blank(index)
        chosen = [self.kept[index] for index in indices]
        # The last column has nothing to mark, but its bitmap must still be cleared.
        stale = [bitmap for bitmap in chosen if bitmap.marked < max(len(self.columns), bitmap.index + 2)]
        self.workers.run(self._update, stale)
        return chosen

    def fetch_axes(self) -> Array:
        """r = 5: the addresses of up-to-date bitmaps for the columns on the y and the z axis, or 0 for none.

        Such a bitmap has all planes through its column, and one row for each slab.
        """
        used = self.columns != self.field.zero
        for axis in set(used[used.sum(axis=1) == 1].argmax(axis=1).tolist()) & {3, 4} - self.on_axes.keys():
            centre = linear.identity(self.field.zech, 5)[axis]
            self.on_axes[axis] = Bitmap(-1, -1, centre, centre[:3], self._allocate())
        self.workers.run(
            self._update, [own for own in self.on_axes.values() if own.marked < len(self.columns)]
        )
        return np.array(
            [self.on_axes[i].bits.ctypes.data if i in self.on_axes else 0 for i in (3, 4)], np.int64
        )

    def _allocate(self) -> Array:
        """Room for a bitmap. A large one starts a huge page, which NumPy then asks the system for."""
        if spare := self.workers.spare[self.bitmap_bytes]:
            return spare.pop()
        page = HUGE_PAGE if self.bitmap_bytes > HUGE_PAGE // 4 else CACHE_LINE
        size = -(-(self.bitmap_bytes + 2 * MARGIN) // page) * page
        room = np.empty(size + page, np.uint8)
        return room[-room.ctypes.data % page + MARGIN :][: self.bitmap_bytes]

    def _blank(self, index: int) -> Bitmap:
        bundle = self.bundle_of[index - self.first] if index - self.first < len(self.bundle_of) else -1
        shear = self.frame.shears[bundle] if bundle >= 0 else np.full(self.r - 2, self.field.zero, np.int32)
        return Bitmap(
            index,
            bundle,
            sheared(self.field, self.columns[index : index + 1], shear)[0],
            shear,
            self._allocate(),
        )

    def _update(self, bitmap: Bitmap) -> None:
        known = bitmap.marked - bitmap.index - 1
        if not known:
            bitmap.bits.fill(0)
        later = sheared(self.field, self.columns[bitmap.index + 1 :], bitmap.shear)
        bitmaps.mark(self.field.zech, bitmap.centre, later, known, bitmap.bits)
        bitmap.marked = len(self.columns)

    def as_bundles(self, members: list[Bitmap]) -> Bundles:
        """Consecutive members as the dense kernels take them. The caller keeps the bitmaps alive."""
        starts = [i for i, member in enumerate(members) if i == 0 or member.bundle != members[i - 1].bundle]
        return Bundles(
            np.array([member.centre for member in members], np.int32).reshape(-1, self.r),
            np.array([member.bits.ctypes.data for member in members], np.int64),
            np.array([*starts, len(members)], np.int64),
            np.array([members[i].shear for i in starts], np.int32).reshape(-1, self.r - 2),
        )
