"""A leximatrix with R = 3 and r = 4 or 5, in one walk through the slabs.

While holes are common the scan finds each within a few rows. Then the sieve takes over, on batches of slabs.
"""

from collections.abc import Callable
from math import comb, log

import numpy as np

from .. import direct
from ..field import Field
from ..jit import Array, is_compiled
from ..journal import State
from ..linear import identity, product
from ..sieve import tuning
from ..sieve.frame import projective_points
from ..sieve.gather import gather_slabs
from ..sieve.stream import stream_slabs
from ..sieve.sweep import Sieve
from ..workers import Workers
from .scan import scan


def sieve_is_compiled(r: int) -> bool:
    return is_compiled(gather_slabs if r == 4 else stream_slabs)


class Walk:
    """One pass through PG(r-1, q). The slabs, which meet in the line of the last two axes, come in order.

    After any round, the columns and the number of slabs that are done are all that a later run needs.
    """

    def __init__(self, field: Field, r: int, inverse: bool, workers: Workers) -> None:
        self.field, self.r, self.inverse, self.workers = field, r, inverse, workers
        self.slabs = projective_points(field, r - 2, descending=inverse)
        state = workers.journal.resumed or {"columns": [], "done": 0, "holes": None}
        self.columns = self._matrix(state["columns"])
        self.done = state["done"]
        #: Once the walk has left the paper's order: the holes of the slabs that are done.
        self.holes = None if state["holes"] is None else self._matrix(state["holes"])

    def _matrix(self, rows: list[list[int]]) -> Array:
        return np.array(rows, np.int32).reshape(-1, self.r)

    def _state(self) -> State:
        holes = None if self.holes is None else self.holes.tolist()
        return {"columns": self.columns.tolist(), "done": self.done, "holes": holes}

    def run(self) -> Array:
        field, q = self.field, self.field.q
        line = np.hstack([np.full((q + 1, self.r - 2), field.zero, np.int32), projective_points(field, 2)])
        if not self.inverse:
            self._take_holes(line)
        if self.r == 5:
            self._early_hyperplanes()
        if self.holes is None:
            self._scan(len(self.slabs))
            self._sweep_in_order()
        if self.holes is not None:
            self._sweep_in_any_order()
        self._take_holes(line)
        return self.columns

    def _early_hyperplanes(self) -> None:
        """The slabs of PG(4, q) come q to a hyperplane, and each early one is covered by its own columns."""
        q, first = self.field.q, 0 if self.inverse else 1
        self._scan(first)
        while self.done + q < len(self.slabs) and comb(len(self.columns), 3) < q * q * log(q):
            stop = self.done + q - (self.done - first) % q
            self._scan(stop)
            self._sweep(stop, self._hyperplane_candidates, 4)

    def _hyperplane_candidates(self, slabs: Array) -> tuple[Array, int]:
        """Sieve slabs (s_0, s_1, *) of PG(4, q) with the columns in their hyperplane, which is a PG(3, q)."""
        F = self.field.zech
        basis = identity(F, 5)[1:]
        basis[0, :2] = slabs[0, :2]
        kept = [int(slabs[0, 0] == self.field.zero), 2, 3, 4]
        local = np.ascontiguousarray(self.columns[:, kept])
        own = local[(product(F, local, basis) == self.columns).all(axis=1)]
        sieve = Sieve(self.field, own, self.workers, line=identity(F, 4)[-2:])
        points, count = sieve.round(np.ascontiguousarray(slabs[:, kept[:2]]), thorough=False)
        return product(F, points, basis), count

    def _sweep_in_order(self) -> None:
        known, end = len(self.columns), len(self.slabs)
        if self.done == end:
            return
        sieve = Sieve(
            self.field, self.columns, self.workers, identity(self.field.zech, self.r)[-2:], keep=True
        )

        def candidates(slabs: Array) -> tuple[Array, int]:
            nonlocal known
            sieve.extend(self.columns[known:])
            known = len(self.columns)
            return sieve.round(slabs, self._advance, thorough=len(slabs) > tuning.THOROUGH_FROM[self.r])

        # Without a column on its z axis the sieve has no dead rows, and is half as fast for r = 4.
        if sieve.frame.pencil or self.r == 5:
            self._sweep(end, candidates, self.r)
        else:
            self._sweep(min(self.done + self.field.q // tuning.ORDERED_SHARE, end), candidates, self.r)
            self.done, self.holes = 0, self._matrix([])

    def _sweep_in_any_order(self) -> None:
        """List all holes in the frame that the sieve likes best, and only then go through them in order."""
        assert self.holes is not None
        seconds = self.field.points(self.r) * tuning.SWEEP_SECONDS[self.r] / self.workers.threads
        sieve = Sieve(self.field, self.columns, self.workers, keep=seconds > tuning.ROUND_SECONDS)
        while self.done < len(self.slabs):
            points, count = sieve.round(self.slabs[self.done :], self._advance)
            self.holes = np.vstack([self.holes, points])
            self._finish(count)
        self._take_holes(np.vstack([self.holes, sieve.line_points()]))

    def _sweep(self, stop: int, sieve_round: Callable[[Array], tuple[Array, int]], r: int) -> None:
        """The slabs up to ``stop``, in batches that grow as holes thin out. A round may cut one short."""
        start, size = self.done, tuning.FIRST_BATCH[r]
        while self.done < stop:
            end = stop if stop - self.done < 2 * size else self.done + size
            points, count = sieve_round(self.slabs[self.done : end])
            self._take_holes(points)
            self._finish(count)
            size = max(size, (self.done - start) * tuning.BATCH_GROWTH[r])

    def _finish(self, slabs: int) -> None:
        self.done += slabs
        self._advance(0)
        self.workers.journal.note(self._state)

    def _advance(self, slabs: int) -> None:
        self.workers.progress("Generating", self.done + slabs, len(self.slabs))

    def _take_holes(self, points: Array) -> None:
        """Go through the points in order, and add each that is still a hole."""
        q, sign = self.field.q, -1 if self.inverse else 1
        keys = self.field.rank[points] @ (sign * q ** np.arange(self.r - 1, -1, -1))
        order = keys.argsort()
        keys, done = keys[order], 0
        while done < len(order):
            some = points[order[done : done + tuning.SCAN_TESTS]]
            index = direct.first_hole(self.field.zech, self.columns, some)
            done += min(index + 1, len(some))
            if index < len(some):
                self.columns = np.vstack([self.columns, some[index]])
                slab, others = some[index, :-2], self.columns[:, :-2]
                if ((others == slab).all(axis=1) | (others == self.field.zero).all(axis=1)).sum() >= 3:
                    # Three columns span their slab, so go on after its last point.
                    corner = abs(keys[done - 1]) // (q * q) * (q * q)
                    done = int(keys.searchsorted(-corner if self.inverse else corner + q * q - 1, "right"))

    def _scan(self, stop: int) -> None:
        """Test points one by one, up to slab ``stop`` or until holes become rare."""
        field, q = self.field, self.field.q
        first, step = (field.points(self.r) - 1, -1) if self.inverse else (q + 1, 1)
        position, limit = first + step * self.done * q * q, first + step * stop * q * q
        misses, tests = 0, tuning.SCAN_ROWS[4] * q if self.r == 4 else min(q, tuning.SCAN_TESTS)
        while self.done < stop and (misses < tuning.SCAN_ROWS[self.r] * q or len(self.columns) < 2 * self.r):
            position, hole = scan(field, self.columns, position, limit, tests)
            misses = misses + tests if hole is None else 0
            if hole is not None:
                self.columns = np.vstack([self.columns, hole])
            self.done = abs(position - first) // (q * q)
            self.workers.journal.note(self._state)
        self._advance(0)
