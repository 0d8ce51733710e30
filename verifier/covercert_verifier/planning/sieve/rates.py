"""What share of the points the bitmaps leave: predicted for columns in general position, or measured."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...core.arithmetic import Array, div
from ...core.combinations import find_supports
from ...core.resources import Resources
from ...core.sieve.frame import Frame
from . import tuning

FEW = 8  # fewer points of a sample tell nothing
FOLLOWED = 256  # a sample is never thinned below this


class Rates(NamedTuple):
    """``left[k]`` is the share of all points that k members leave. ``left[0]`` is that of the live rows."""

    left: Array
    joined: int  # columns whose secants are marked
    structured: bool = False  # then a point may lie on one plane alone, and no mark can be spared

    def without_holes(self) -> Rates:
        """A search that stops at the first hole never meets those that the last member leaves."""
        return self._replace(left=np.append(self.left[0], self.left[1:] - self.left[-1]))


def _shares(q: int, r: int, n: int, joined: int, count: int) -> Array:
    """What each of so many bitmaps strikes of the rest. A secant through an earlier member adds nothing."""
    fresh = np.maximum(1 - np.arange(count) / max(n, 1), 0) ** 2
    return -np.expm1(-fresh * q / (q + r - 3) * math.comb(max(joined - 1, 2), 2) / q ** (r - 3))


def predicted(q: int, r: int, n: int, ends_in_column: bool, members: int) -> Rates:
    joined = min(n, math.isqrt(2 * tuning.SECANTS_PER_CELL * q ** (r - 3)) + 2)
    left = np.cumprod(np.append(1, 1 - _shares(q, r, n, joined, members + ends_in_column)))
    return Rates(left[int(ends_in_column) :], joined)


class Sample:
    """Random points, and which of them a column's bitmap would strike. No bitmap is built."""

    def __init__(self, frame: Frame, joined: list[int], size: int, seed: int, run: Resources) -> None:
        self.frame, self.joined, self.size, self.run = frame, joined, size, run
        self.points = np.random.default_rng(seed).integers(frame.q, size=(frame.r, size), dtype=np.int32)
        if frame.ends_in_column:
            self.points = self.points[:, ~self._struck(frame.tables.identity(frame.r)[-1])]

    def _supports(self, columns: Array, points: Array, size: int) -> Array:
        given = np.ascontiguousarray(columns), np.ascontiguousarray(points.T), size, self.frame.tables.zech
        (supports,) = self.run.map(lambda _, stop: find_supports(*given, stop), [None])
        return supports

    def _struck(self, centre: Array) -> Array:
        tables, count = self.frame.tables, len(self.joined)
        vectors = np.hstack([self.frame.columns[:, self.joined], self.points])
        pivot = int((centre != tables.zero).argmax())
        ratios = np.delete(div(centre, centre[pivot], tables.zero), pivot)[:, None]
        images = tables.subtract_multiple(np.delete(vectors, pivot, axis=0), ratios, vectors[pivot])
        return self._supports(images[:, :count], images[:, count:], 2)[:, 0] >= 0

    def struck_by(self, column: int) -> Array:
        return self._struck(self.frame.columns[:, column])

    def follow(self, members: list[int], few: int = 0) -> tuple[Array, Array]:
        """Strike with these members until so few points are left, thinning the sample to bound the work.

        Return the number of points left at each step, and the share of the space that each stands for.
        """
        counts, weights = [self.points.shape[1]], [1 / self.size]
        for k, column in enumerate(members):
            if counts[-1] <= few:
                break
            self.points = self.points[:, : max(FOLLOWED, 2 * self.size // (k + 2))]
            weights.append(weights[-1] * counts[-1] / self.points.shape[1])
            self.points = self.points[:, ~self.struck_by(column)]
            counts.append(self.points.shape[1])
        return np.array(counts), np.array(weights)

    def covering_columns(self) -> list[int] | None:
        """Columns that cover a few of the points that are left, or None if one of those is a hole."""
        points = self.points[:, (self.points != self.frame.tables.zero).any(axis=0)][:, :FEW]
        supports = self._supports(self.frame.columns, points, 3)
        return None if (supports[:, 0] < 0).any() else np.unique(supports[supports >= 0]).tolist()


def surprising(counts: Array, weights: Array, expected: Rates) -> bool:
    """Whether a followed sample kept many more points than it should have."""
    return bool((counts > tuning.SURPRISE * expected.left[: len(counts)] / weights + FEW).any())


def measured(sample: Sample, members: list[int]) -> Rates:
    """The rates of these members. Where the sample gives out, each strikes no more than a typical one did."""
    frame, joined = sample.frame, len(sample.joined)
    counts, weights = sample.follow(members)
    left = np.minimum.accumulate(np.minimum((counts + 1) * weights, 1))
    typical = np.mean(-np.diff(left)) / left[0] if len(left) > 1 else 1
    shares = _shares(frame.q, frame.r, frame.columns.shape[1], joined, len(members))[len(left) - 1 :]
    rates = Rates(np.append(left, left[-1] * np.cumprod(1 - np.minimum(shares, typical))), joined, True)
    return rates if counts[-1] else rates.without_holes()
