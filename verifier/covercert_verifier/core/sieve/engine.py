"""From a range of parts to its holes: build bitmaps, sweep, look the survivors up, and test the rest."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from functools import partial
from itertools import accumulate, pairwise

import numpy as np

from ..arithmetic import Array
from ..combinations import find_supports
from ..matrix import Holes
from ..resources import Resources
from .bands import repeat_ends
from .bitmaps import bitmap_bytes, build, row_bytes, views_of
from .frame import Frame
from .lanes import BAND
from .plan import Plan, checked_plan
from .sheets import MARGIN, Bitmaps
from .survivors import Survivors
from .sweep import Turn, aligned, new_grids, sweep_slabs

#: What the bitmaps leave of some parts, and whether that is known to hold a hole.
Sifted = tuple[list[Survivors], bool]


class Sieve:
    """Several threads may call ``finish`` at once: what it overwrites belongs to the call."""

    def __init__(self, frame: Frame, proposed: Plan, run: Resources) -> None:
        self.frame, self.plan, self.zech = frame, checked_plan(frame, proposed), frame.tables.zech
        self.test_columns = frame.columns.take(self.plan.test_order, axis=1)
        self.size, self.stride = bitmap_bytes(frame.q, frame.r), row_bytes(frame.q, frame.r)
        dead = aligned(self.size)
        if frame.ends_in_column:
            build(dead, frame.columns[:-1], frame, self.plan, run)
        self.dead = dead.reshape(-1, self.stride)  # [slab number]: a bit for each row y
        if not self.plan.turns:
            self.bitmaps = self._built(self._room(self.plan.resident), range(self.plan.resident), run)

    def _room(self, members: int) -> Array:
        return aligned(members * self.size + 2 * MARGIN)

    def _build(self, blank: Array, member: int, run: Resources | None) -> None:
        tables = self.frame.tables
        projection = np.hstack([self.plan.forms[member], tables.identity(self.frame.r - 1)[:, -2:]])
        images = tables.product(projection, self.frame.columns)
        if not self.plan.thorough:  # the planes through an earlier member are in its bitmap
            images[:, self.plan.members[:member]] = tables.zero
        build(blank, images, self.frame, self.plan, run)

    def _built(self, blank: Array, members: range, run: Resources) -> Bitmaps:
        """Build these members' bitmaps. A bundle is a run of swept members with the same form c."""
        shared = self.plan.forms[members.start : min(members.stop, self.plan.swept), -1].tolist()
        starts = [m for m in range(len(shared)) if m == 0 or shared[m] != shared[m - 1]]
        bitmaps = Bitmaps(blank, self.size, self.stride, np.array([*starts, len(shared)]))
        # A bitmap that is a single task anyway is built whole, and several to a task.
        count, seconds = len(members), self.plan.build_seconds
        whole = len(run.pieces(range(2), seconds)) == 1

        def fill(numbers: range, _: Array | None = None) -> int:
            for number in numbers:
                self._build(bitmaps.of(number), members[number], None if whole else run)
                if self.frame.r == 4 and members[number] < self.plan.swept:
                    repeat_ends(blank, MARGIN + number * self.size, self.stride, self.frame.tables.zero)
            return numbers.stop

        if whole:
            steps = run.map(fill, run.pieces(range(count), count * seconds, run.threads))
        else:
            steps = (fill(range(number, number + 1)) for number in range(count))
        with closing(steps):
            for done in steps:
                if not self.plan.turns:
                    run.report("bitmaps", done, count)
        return bitmaps

    def _are_holes(self, columns: Array, vectors: Array, stop: Array) -> Array:
        return find_supports(columns, vectors, 3, self.zech, stop)[:, 0] < 0

    def _only_holes(self, points: Survivors, stop: Array) -> Survivors:
        return points.only(self._are_holes(self.test_columns, points.vectors(), stop))

    def _sift(self, bitmaps: Bitmaps, members: range, task: tuple[range, Turn | None], stop: Array) -> Sifted:
        """Strike some parts with these members' bitmaps. Only the last turn leaves any points."""
        plan, (span, turn), left, certain = self.plan, task, [], False
        parts = np.arange(span.start, span.stop)
        numbers = self.frame.slabs[parts]
        slabs = self.frame.slab_vectors(numbers)
        views = views_of(plan.forms[members.start : members.stop], slabs, self.zech)
        for counts, places in sweep_slabs(self.dead[numbers], views, bitmaps, turn, plan, self.zech):
            points = Survivors(parts, slabs, counts, places)
            for number in range(0 if plan.thorough else bitmaps.bundles[-1], len(members)):
                points.strike(bitmaps.of(number), views[number], self.zech)
            if 0 < len(points) <= plan.few_points:
                points = self._only_holes(points, stop)
                certain |= len(points) > 0
            if len(points):
                left.append(points.compact())
            if stop[0]:
                break
        return left, certain

    def _spans(self, parts: range) -> list[range]:
        return [parts[start:][: self.plan.task_slabs] for start in range(0, len(parts), self.plan.task_slabs)]

    def _at_once(self, parts: range, run: Resources) -> Generator[tuple[range, Sifted]]:
        spans, sift = self._spans(parts), partial(self._sift, self.bitmaps, range(self.plan.resident))
        with closing(run.map(sift, [(span, None) for span in spans])) as results:
            yield from zip(spans, results, strict=True)

    def _in_turns(self, parts: range, run: Resources) -> Generator[tuple[range, Sifted]]:
        """Keep the grids of a *block* of slabs, while groups of bitmaps are built and strike them in turn."""
        plan, q, room = self.plan, self.frame.q, self._room(max(self.plan.turns))
        numbers = (self.frame.slabs[span.start : span.stop] for span in self._spans(parts))
        dead = np.concatenate([np.unpackbits(self.dead[each], axis=1).sum(1, np.int64) for each in numbers])
        before = np.cumsum(np.append(0, (q - dead + BAND - 1) // BAND))  # the bands before each slab
        grids = new_grids(min(plan.block_bands, before[-1] + 1), q)
        while parts:
            size = int(np.searchsorted(before, before[0] + len(grids), side="right")) - 1
            spans, starts = self._spans(parts[:size]), before[:size] - before[0]
            for start, stop in pairwise([0, *accumulate(plan.turns)]):
                room[:] = 0
                members, first, last = range(start, stop), start == 0, stop == plan.swept
                sift = partial(self._sift, self._built(room, members, run), members)
                tasks = [
                    (span, Turn(grids, starts[span.start - parts.start :], first, last)) for span in spans
                ]
                with closing(run.map(sift, tasks)) as results:
                    yield from (pair for pair in zip(spans, results, strict=True) if last)
            parts, before = parts[size:], before[size:]

    def _strike_late(self, bitmap: Array, member: int, points: Survivors, _: Array) -> Survivors:
        points.strike(bitmap, views_of(self.plan.forms[[member]], points.slabs, self.zech)[0], self.zech)
        return points

    def _holes_among(self, lists: list[Survivors], count: bool, run: Resources) -> Holes:
        """Shorten the lists with further bitmaps, one at a time while that pays, then test the rest."""
        plan, found, bitmap = self.plan, Holes(), None
        struck = left = sum(map(len, lists))
        for member in range(plan.resident, len(plan.members)):
            if min(left * plan.share, 2 * struck) <= plan.break_even:
                break
            bitmap = aligned(self.size) if bitmap is None else bitmap
            bitmap[:] = 0
            self._build(bitmap, member, run)
            lists = list(run.map(partial(self._strike_late, bitmap, member), lists))
            struck = left - sum(map(len, lists))
            left -= struck
        portions = (portion for points in lists for portion in points.cut(plan.few_points + 1))
        with closing(run.map(self._only_holes, portions)) as results:
            for holes in filter(len, results):
                total = int(holes.counts @ self.frame.orbit_sizes[holes.parts])
                found += self.frame.holes(total, holes.vectors()[0])
                if not count:
                    break
        return found

    def _holes_on_line(self, run: Resources) -> Holes:
        """No bitmap has seen these points, so the members are the likeliest columns, and come first."""
        line, order = self.frame.slab_line(), list(dict.fromkeys(self.plan.members + self.plan.test_order))
        portions = (line[span.start : span.stop] for span in run.pieces(range(len(line)), 0, run.threads))
        test = partial(self._are_holes, self.frame.columns.take(order, axis=1))
        holes = line[np.concatenate(list(run.map(test, portions)))]
        return self.frame.holes(len(holes), holes[0]) if len(holes) else Holes()

    def finish(self, parts: range, count: bool, run: Resources) -> Generator[tuple[range, Holes]]:
        """Yield consecutive ranges of these parts, each with its holes: all of them, or else at least one."""
        plan, slabs = self.plan, range(parts.start, min(parts.stop, len(self.frame.slabs)))
        lists: list[Survivors] = []
        start, size = slabs.start, 0
        if slabs:
            with closing((self._in_turns if plan.turns else self._at_once)(slabs, run)) as results:
                for span, (left, certain) in results:
                    lists, size = lists + left, size + sum(points.nbytes for points in left)
                    full = size >= plan.list_bytes or span.stop - start >= plan.list_slabs
                    if full or not lists or (certain and not count) or span.stop == slabs.stop:
                        yield range(start, span.stop), self._holes_among(lists, count, run)
                        lists, start, size = [], span.stop, 0
                    run.report("sieve", span.stop - slabs.start, len(slabs))
        if self.frame.parts - 1 in parts:
            yield range(self.frame.parts - 1, self.frame.parts), self._holes_on_line(run)
