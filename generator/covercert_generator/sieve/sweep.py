"""List the holes of a set of columns: a dense pass, single look-ups, then the direct test.

Only the direct test ever declares a hole. The stages before it merely discard covered points, and
a cost model decides how far each goes, so memory and threads cannot change a result.
"""

from collections.abc import Callable
from functools import partial
from math import inf
from time import monotonic

import numpy as np

from .. import direct, linear
from ..field import Field
from ..jit import Array
from ..workers import Workers
from . import lookups, tuning
from .costs import Costs
from .dense import NO_AXES, NOTHING_HELD, DensePass
from .frame import choose_frame, projective_points
from .store import Store
from .stream import slab_words

Advance = Callable[[int], None]


class Sieve:
    """A sieve for distinct columns. Its slabs meet in ``line``, or in a line of its own choice.

    With ``keep`` it holds on to every bitmap that fits, for a caller that comes back with more slabs.
    """

    def __init__(
        self, field: Field, columns: Array, workers: Workers, line: Array | None = None, keep: bool = False
    ) -> None:
        self.field, self.workers, self.r, self.keep = field, workers, columns.shape[1], keep
        self.frame = choose_frame(field, columns, line)
        self.store = Store(field, self.frame, columns, workers)
        self.extend = self.store.extend
        #: Memory is shared between a list of survivors, its copy, and ``room`` for so many bitmaps.
        self.list_bytes = workers.memory // 12
        self.room = max((workers.memory - 2 * self.list_bytes) // self.store.bitmap_bytes, 1)

    def holes(self, slabs: Array | None = None) -> Array:
        """The normalised holes on the slabs' common line and in the given slabs, or in all."""
        slabs = projective_points(self.field, self.r - 2) if slabs is None else slabs
        points = np.vstack([self.line_points(), self.candidates(slabs)])
        return self._test_directly(
            linear.product(self.field.zech, self.store.columns, self.frame.basis), points
        )

    def line_points(self) -> Array:
        """The normalised points of the line in which the slabs meet, which belong to none."""
        F = self.field.zech
        return linear.normalised(
            F, linear.product(F, projective_points(self.field, 2), self.frame.basis[-2:])
        )

    def candidates(self, slabs: Array, thorough: bool = True) -> Array:
        """Normalised points among which are all holes of the slabs. If ``thorough``, few others are."""
        found, done = [np.empty((0, self.r), np.int32)], 0
        while done < len(slabs):
            points, count = self.round(slabs[done:], thorough=thorough)
            found.append(points)
            done += count
        return np.concatenate(found)

    def round(self, slabs: Array, advance: Advance | None = None, thorough: bool = True) -> tuple[Array, int]:
        """The candidates of the first slabs, and how many slabs that is: as many as memory and time allow.

        A caller can note its state after each round. ``advance`` hears the number of slabs that are done.
        """
        if not len(slabs):
            return np.empty((0, self.r), np.int32), 0
        F, columns = self.field.zech, self.store.columns
        costs = Costs(self.store, 1 if thorough else tuning.SHARE_TESTED)
        survivors, centres, done = self._list_survivors(slabs, costs, advance)
        survivors, centres = self._look_up_further(slabs, survivors, centres, costs)
        points = lookups.as_points(self.field, slabs, survivors)
        if thorough and centres < len(columns):
            points = self._test_directly(columns[centres:], points)
        return linear.normalised(F, linear.product(F, points, self.frame.basis)), done

    def _list_survivors(self, slabs: Array, costs: Costs, advance: Advance | None) -> tuple[Array, int, int]:
        """The dense pass and the look-ups in bitmaps that stay in memory, until the list or the time is full.

        Returns the survivors, the number of columns whose planes are dealt with, and the next slab.
        """
        store, held, deadline = self.store, NOTHING_HELD, monotonic() + tuning.ROUND_SECONDS
        first, dense, room = store.first, costs.dense_centres(), self.room
        if self.r == 5 and room < tuning.TAKE_TURNS_BELOW * (dense - first):
            room = max(room // 3, 1)
            slabs, held, first = self._take_turns(slabs, range(first, dense), room, costs)
            deadline = inf  # memory has set the round's size, and most of its work is done
        dense = min(dense, first + room)
        short_list = 0 if self.keep else min(self.list_bytes / 2, tuning.SHORT_LIST * store.bitmap_bytes) / 8
        centres = costs.kept_centres(range(dense, first + room), len(slabs), short_list)
        bitmaps, share = store.fetch(range(first, centres), room), costs.surviving_share(dense)
        members, further = bitmaps[: dense - first], bitmaps[dense - first :]
        if staged := costs.staged_slabs(members, len(slabs), (self.room - store.last) * store.bitmap_bytes):
            held = self.workers.table(staged, costs.stage_words(members))
        axes = store.fetch_axes() if self.r == 5 and self.room >= store.last + 2 else NO_AXES
        dense_pass = DensePass(store, members, slabs, held, axes)
        batches = dense_pass.staged(staged) if staged else [costs.tasks(len(slabs), share)]

        def task(part: range) -> tuple[int, Array]:
            pieces = dense_pass.survivors(part, share)
            left = [lookups.unstruck(self.field, further, slabs, piece).copy() for piece in pieces]
            return part.stop, np.concatenate(left)

        deadline = max(deadline, monotonic() + tuning.ROUND_SECONDS / 4)
        pieces, count = [], 0
        results = (result for parts in batches for result in self.workers.map(task, parts))
        for stop, survivors in results:
            pieces.append(survivors)
            count += survivors.size
            if advance:
                advance(stop)
            if 8 * count > self.list_bytes or monotonic() >= deadline:
                break
        del results  # its tasks end here, before bitmaps are recycled
        return np.concatenate(pieces), centres, stop

    def _take_turns(self, slabs: Array, centres: range, room: int, costs: Costs) -> tuple[Array, Array, int]:
        """When few bitmaps fit, ``room`` of them at a time strike as many slabs as the other memory holds.

        Returns those slabs, their struck points, and the first centre of the last turn, which is left.
        """
        store, words = self.store, slab_words(self.field.zech)
        slabs = slabs[: max((self.room - room) * store.bitmap_bytes // (8 * words), 1)]
        store.fetch([], room)
        struck, turns = np.zeros((len(slabs), words), np.int64), centres[::room]
        for first in turns[:-1]:
            dense_pass = DensePass(store, store.fetch(range(first, first + room), room), slabs, struck)
            self.workers.run(dense_pass.take_turn, costs.tasks(len(slabs), 0))
        return slabs, struck, turns[-1]

    def _look_up_further(
        self, slabs: Array, survivors: Array, centres: int, costs: Costs
    ) -> tuple[Array, int]:
        """Look-ups in bitmaps that are built for this list alone, for as long as that pays."""
        store, threads = self.store, self.workers.threads
        pieces = np.array_split(survivors, -(-survivors.size // tuning.PIECE) + threads - 1 or 1)
        while costs.bitmap_pays(centres, sum(piece.size for piece in pieces)):
            stop = min(centres + min(threads, self.room), store.last)
            further = store.fetch(range(centres, stop), max(min(self.room, len(store.kept)), threads))
            pieces = list(self.workers.map(partial(lookups.unstruck, self.field, further, slabs), pieces))
            centres = stop
        return np.concatenate(pieces), centres

    def _test_directly(self, columns: Array, points: Array) -> Array:
        """The points that lie on no plane of these columns."""
        step = int(tuning.TASK_SECONDS / (tuning.PAIR_SECONDS[self.r] * len(columns) ** 2 / 2)) + 1
        parts = (points[start : start + step] for start in range(0, len(points), step))
        kept = self.workers.map(lambda part: part[direct.are_holes(self.field.zech, columns, part, 0)], parts)
        return np.concatenate([points[:0], *kept])
