"""Holes at any radius, by a breadth-first search of the points. It needs NumPy alone, and compiles nothing.

The *weight* of a point is the fewest columns that give it, and a *step* adds a multiple of a column. The
*layer* of weight w holds the points of no smaller weight that lie one step from the layer of weight w - 1.

A point is scaled so that its first nonzero entry is 1, and its *value* has its entries as base-q digits. It
is stored at that value with the first digit flipped between 0 and 1, which leaves few places unused.
"""

from __future__ import annotations

import functools

import numpy as np

from .arithmetic import Array, add, div, mul
from .matrix import Holes, Matrix
from .resources import Resources

UNMARKED = 255  # above every weight, since no memory holds the points of 255 rows
BATCH = 1 << 14  # steps taken at once
SCAN = 1 << 18  # places looked at at once


def place_count(q: int, r: int) -> int:
    return q ** (r - 1) + 2 * (q ** (r - 1) // q)


def _flip(value: Array, top: int) -> Array:
    """From values to places, and back; ``top`` is the worth of the first digit."""
    return (value + top) % (2 * top)


class Steps:
    """Arithmetic on places. Vectors are cut into *blocks* of entries, small enough for full tables."""

    def __init__(self, matrix: Matrix) -> None:
        tables, zero, q, r = matrix.tables, matrix.tables.zero, matrix.q, matrix.r
        width = max(w for w in range(1, r + 1) if w == 1 or q**w <= 256)
        self.q, self.top, self.size = q, q ** (r - 1), q**width
        self.worths = [q ** max(r - end, 0) for end in range(width, r + width, width)]
        digit_worths = q ** np.arange(width)[::-1]
        logs = tables.log[np.arange(self.size)[:, None] // digit_worths % q]
        lead = logs[np.arange(self.size), (logs != zero).argmax(axis=1)]
        # sums[a * size + b] is a + b, and multiples[c * size + b] is c b, for blocks a, b and a scalar c.
        sums = entry_sums = tables.exp[add(tables.log[:, None], tables.log, zero, tables.zech)]
        while len(sums) < self.size:  # append an entry to both blocks
            sums = (sums[:, None, :, None] * q + entry_sums[:, None]).reshape(q * len(sums), -1)
        self.sums = sums.ravel()
        self.multiples = (tables.exp[mul(tables.log[:, None, None], logs, zero)] @ digit_worths).ravel()
        # What each such multiple adds to the place of a point, block by block. The first digit flips.
        self.shares = [self.multiples * worth for worth in self.worths]
        self.shares[0] = _flip(self.shares[0], self.top)
        self.inverse_leads = np.where(lead == zero, 0, tables.exp[div(0, lead, zero)] * self.size)
        self.values = q ** np.arange(r)[::-1] @ tables.exp[matrix.points]
        self.columns, self.count = self._blocks(self.values), len(self.values) * (q - 1)

    def _blocks(self, values: Array) -> list[Array]:
        blocks = []
        for worth in self.worths:
            block, values = np.divmod(values, worth)
            blocks.append(block)
        return blocks

    def starts(self, places: Array) -> Array:
        """Prepare places for ``take``. Each gets a column of the result."""
        return places[None] if self.q == 2 else np.array(self._blocks(_flip(places, self.top)))

    def take(self, starts: Array, steps: range) -> Array:
        """Return where each of these steps (a row) leads from each start (a column)."""
        scalar, j = np.divmod(np.arange(steps.start, min(steps.stop, self.count))[:, None], len(self.values))
        if self.q == 2:
            return starts[0] ^ self.values[j]
        ends = [
            self.sums.take(self.multiples.take((scalar + 1) * self.size + column[j]) * self.size + start)
            for column, start in zip(self.columns, starts, strict=True)
        ]
        factor = self.inverse_leads.take(ends[0])
        unled = np.flatnonzero(factor == 0)
        for block in ends[1:]:
            factor.put(unled, self.inverse_leads.take(block.take(unled)))
            unled = unled[factor.take(unled) == 0]
        places = self.shares[0].take(factor + ends[0])
        for block, share in zip(ends[1:], self.shares[1:], strict=True):
            places += share.take(factor + block)
        return places


class Layers:
    """``holes[w]`` are the holes at radius w, for the layers so far.

    ``weights`` has a byte for each place: the weight, ``UNMARKED``, or 0 where there is no point.
    """

    def __init__(self, matrix: Matrix, run: Resources) -> None:
        q, r = matrix.q, matrix.r
        self.matrix, self.top, self.worths = matrix, q ** (r - 1), q ** np.arange(r)[::-1]
        self.weights = run.recall("layers")
        if self.weights is None:
            self.weights = np.zeros(place_count(q, r), dtype=np.uint8)
            for worth in self.worths:
                self.weights[_flip(worth, self.top) :][:worth] = UNMARKED
            self.weights[_flip(self.worths @ matrix.tables.exp[matrix.points], self.top)] = 1
        run.remember("layers", self.weights)
        self.holes = [self._heavier(0), self._heavier(1)]

    @functools.cached_property
    def steps(self) -> Steps:
        return Steps(self.matrix)

    def _heavier(self, weight: int) -> Holes:
        count, first = 0, None
        for start in range(0, len(self.weights), SCAN):
            heavier = self.weights[start : start + SCAN] > weight
            count += int(np.count_nonzero(heavier))
            if count and first is None:
                value = _flip(start + heavier.argmax(), self.top)
                first = tuple((value // self.worths % self.matrix.q).tolist())
        return Holes(count, first)

    def _push(self, places: Array, weight: int, stop: Array) -> None:
        """Mark what lies one step from these places. Threads may race, for all store the same byte."""
        starts, stride = self.steps.starts(places), 1 + BATCH // len(places)
        for step in range(0, self.steps.count, stride):
            if stop[0]:
                return
            reached = self.steps.take(starts, range(step, step + stride)).ravel()
            self.weights[reached.compress(self.weights.take(reached) > weight)] = weight

    def pull(self, places: Array, weight: int, stop: Array, mark: bool = True) -> int:
        """Mark those of these places that lie one step from the last layer. Return the steps it took."""
        starts, step, taken = self.steps.starts(places), 0, 0
        while len(places) and step < self.steps.count and not stop[0]:
            stride = 1 + min(BATCH // len(places), step + 8)
            reached = self.steps.take(starts, range(step, step + stride))
            hit = (self.weights.take(reached) == weight - 1).any(axis=0)
            if hit.any():
                self.weights[places.compress(hit & mark)] = weight
                places, starts = places.compress(~hit), starts.compress(~hit, axis=1)
            step, taken = step + stride, taken + reached.size
        return taken

    def grow(self, pull: bool, seconds: float, run: Resources) -> None:
        """Add a layer, starting from the last layer or, to pull, from the holes. Both mark the same."""
        weight = len(self.holes)
        source, mark = (UNMARKED, self.pull) if pull else (weight - 1, self._push)

        def task(span: range, stop: Array) -> None:
            for start in span[::SCAN]:
                places = start + np.flatnonzero(self.weights[start : min(start + SCAN, span.stop)] == source)
                for first in range(0, len(places), BATCH):
                    mark(places[first : first + BATCH], weight, stop)

        run.fold(f"layer {weight}: from {source}", len(self.weights), seconds, task, lambda *_: None, None)
        self.holes.append(self._heavier(weight))
