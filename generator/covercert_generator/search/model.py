"""What each step of a search should cost, if holes fall at random.

The searches budget in these modelled seconds and never in measured ones, so that a seed and a number
of attempts give the same code on every machine. Changing a figure here changes what a seed finds.
"""

from functools import cache
from math import comb, erfc, exp, expm1, sqrt
from typing import NamedTuple

PAIR = {4: 4e-9, 5: 6e-9}  # one column in one pass of the direct test
MARK = {4: 0.5e-9, 5: 1e-9}  # one point of one line of a bitmap
POINTS_PER_SECOND = {4: 1.2e10, 5: 2.5e9}  # a sweep without dead rows
LOOKUP, IMAGE = 10e-9, 60e-9  # a point in one bitmap, and under one matrix
CALL = 2e-3  # to set up a sieve or a beam
SCREEN_PAIR, SCREEN_COLUMN, SCREEN_CELL = 4e-9, 20e-9, 0.12e-9  # for each hole, and each orbit of holes
SCREEN_FROM = 23  # the least q at which a flat has enough points in general position
NAME = {4: 5e-9, 5: 8e-9}  # to name the plane of one point in one pencil, and to file it
STRIKE, ROW_WORD = 1e-9, 0.25e-9  # to strike one hole of a plane, or one word of them
VIEW = 20e-9  # to look up one image of a hole
PAIR_BLOCK, BLOCK_SECONDS = 2048, 4e-9  # bits of two rows that are compared at once


class PairTest(NamedTuple):
    """How `pairs` tells the unions of a core with two candidates apart."""

    most_bits: int  #: that the two rows may have in common
    recall: float  #: the share of the complete unions that have so few
    comparing: float  #: seconds for each pair
    confirming: float  #: seconds for each pair that has so few
    seconds: float  #: both, on average


def capped_exp(x: float) -> float:
    return exp(min(x, 300))


def _at_most(count: int, mean: float) -> float:
    """About the chance that a Poisson variable is at most ``count``. Its square root is nearly normal."""
    return erfc((sqrt(mean) - sqrt(count + 0.75)) * sqrt(2)) / 2


class Model:
    def __init__(self, q: int, r: int, distance: int) -> None:
        self.q, self.r, self.distance, self.points = q, r, distance, (q**r - 1) // (q - 1)
        # Planning asks for these many thousands of times.
        self.holes, self.test, self.clashes = cache(self._holes), cache(self._test), cache(self._clashes)

    @property
    def flat(self) -> int:
        """The points that one screening scores."""
        return int((self.q - 1) ** (self.r - 3))

    @property
    def screens(self) -> bool:
        """Whether the beam screens flats. At distance 5 only holes will do, and a flat has hardly any."""
        return self.distance < 5 and self.q >= SCREEN_FROM

    @property
    def uses_planes(self) -> bool:
        """Whether a fixed plane offers last orbits. At distance 5 only holes will do, and it has few."""
        return self.r == 5 and self.distance < 5

    def density(self, n: int) -> float:
        """Minus the logarithm of the share of holes. The planes of an arc overlap less than random ones."""
        q = self.q
        mean = (comb(n, 3) * (q - 1) ** 2 + comb(n, 2) * (q - 1) + n) / self.points
        return float(mean * (1 + min(1.5 * n / q ** (self.r - 3), 1) * (self.distance >= 5)))

    def _holes(self, n: int) -> float:
        return self.points * exp(-self.density(n))

    def holes_per_slab(self, n: int) -> float:
        return float(self.holes(n) / self.q ** (self.r - 3))

    def length(self, holes: float) -> int:
        """The least n that should leave at most this many holes."""
        n = 0
        while self.holes(n) > holes:
            n += 1
        return n

    def _clashes(self, n: int, order: int) -> float:
        """Minus the logarithm of the chance that a random orbit keeps the distance of n columns."""
        size = self.distance - 1
        sets = (comb(n + order, size) - comb(n, size)) / order
        return float(sets / self.q ** (self.r - size + 1))

    def own_clashes(self, n: int, order: int) -> float:
        """The same for the orbit of a hole."""
        return max(self.clashes(n, order) - self.clashes(n, 1), 0)

    def _test(self, n: int) -> float:
        """Seconds to find a plane through a point."""
        struck = 1 - exp(-max(comb(n, 2), 1) / self.q ** (self.r - 3))
        return 200e-9 + n * PAIR[self.r] * (1 + min(1 / struck, n / 2))

    def confirm(self, n: int) -> float:
        """Seconds to list one hole."""
        return 1e-6 + 0.8 * n * n * PAIR[self.r]

    def listing(self, n: int, order: int, saving: int) -> float:
        """Seconds to list one orbit of holes. A sweep meets it ``order / saving`` times."""
        return self.confirm(n) + order / saving * (n * LOOKUP + (order if saving > 1 else 4) * IMAGE)

    def sweep(self, n: int, share: float) -> float:
        """Seconds to sieve a share of the space."""
        build = n / 4 * n * n / 3 * (self.q + 80) * MARK[self.r]
        return CALL + build + share * self.points / POINTS_PER_SECOND[self.r]

    def sampling(self, n: int, share: float) -> float:
        """Seconds to list the holes in a share of the space, without direct tests."""
        return self.sweep(n, share) + self.sweep(n, 0) + share * self.holes(n) * (n * LOOKUP + 4 * IMAGE)

    def refuting(self, n: int, order: int, share: float) -> float:
        """Seconds to find a hole of n columns in such a sample for all but their last orbit."""
        return self.viewing(n, order, self.holes(n - order) * min(share, 1 / self.holes(n)))

    def viewing(self, n: int, order: int, points: float) -> float:
        """Seconds to mark the planes through the last of n columns, and look up the images of some points."""
        views = min(-1 / expm1(-max(comb(n, 2), 1) / self.q ** (self.r - 3)), order)
        return CALL / 4 + n * n / 2 * (self.q + 80) * MARK[self.r] * (self.r - 3) + points * views * VIEW

    def screen(self, n: int, orbits: float, order: int) -> float:
        """Seconds to score a flat against some orbits of holes."""
        hole = n * (n / 2 * SCREEN_PAIR + SCREEN_COLUMN)
        return 1e-4 + orbits * order * hole + (orbits + 15) * self.flat * SCREEN_CELL

    def prefers_screening(self, n: int, orbits: int, order: int, seconds: float) -> bool:
        """Whether there is time to screen a flat, and matching as many candidates would take longer."""
        matching = self.match(n, orbits, order, self.flat * order) - self.match(n, orbits, order, 0)
        return self.screen(n, orbits, order) < min(2 * seconds, matching)

    @staticmethod
    def matches_by_rows(q: int, r: int, orbits: int, order: int) -> bool:
        """Whether `pencils` keeps a row of bits for each plane. The rows must stay in the cache."""
        return r == 4 and q * orbits < 1 << 23 and (orbits / 64 + 8) * ROW_WORD < orbits * order / q * STRIKE

    def match(self, n: int, orbits: int, order: int, images: int | None, known: int = 0) -> float:
        """Seconds for `pencils` to match so many images of candidates, or the holes, with orbits of holes."""
        holes, pairs = orbits * order, (n * n - known * known) / 2 / order + n / 2
        if self.matches_by_rows(self.q, self.r, orbits, order):
            strike = (orbits / 64 + 8) * ROW_WORD
        else:
            strike = (holes / self.q ** (self.r - 3) + 1) * STRIKE
        named, struck = holes + n / 2 + (images or 0), holes if images is None else images
        return 1e-4 + named * IMAGE + pairs * (named * NAME[self.r] + struck * strike)

    def fitting_share(self, n: int, size: int) -> float:
        """The share of candidates, which are holes at distance 5, whose orbits keep the distance."""
        return exp(-min(self.own_clashes(n, size), 300))

    def fitting(self, n: int, size: int) -> float:
        """Seconds to see whether a candidate's orbit keeps the distance."""
        return (1 + size / 3) * self.test(n) if self.distance >= 5 else size * IMAGE + self.test(n) / 4

    def pair_test(self, n: int, size: int, orbits: int, sunk: float) -> PairTest:
        """The best test for candidates of ``size`` columns, if each pair has cost ``sunk`` seconds before it.

        Rows leave out the planes with two new columns, so even a complete union has some common bits.
        """
        row = size * (self.density(n + 1) - self.density(n))
        common = orbits * exp(-2 * row)
        false = max(common - orbits * exp(self.density(n) - self.density(n + 2 * size)), 0)
        compatible = exp(-row) if self.distance >= 5 else 1
        confirming = 2 * size * IMAGE + orbits * ROW_WORD / 32 + self.test(n) * (2 + size / 4)
        tests = []
        for deviations in -1, 0, 1, 2:
            most = max(int(false + deviations * sqrt(false) + 0.5), 0)
            blocks = min((most + 1) / max(common, 1), 1) * orbits / PAIR_BLOCK + 0.7
            comparing = BLOCK_SECONDS * (0.2 + compatible * blocks)
            seconds = comparing + compatible * _at_most(most, common) * confirming
            tests.append(PairTest(most, _at_most(most, false), comparing, confirming, seconds))
        return min(tests, key=lambda test: (sunk + test.seconds) / test.recall)

    def last_orbit(self, n: int, order: int) -> float:
        """Seconds for each further orbit that brings one core to n columns."""
        core = max(n - order, 0)
        at_random = capped_exp(self.clashes(core, order)) * self.test(n)
        return 1e-4 + min(at_random, capped_exp(self.own_clashes(core, order)) * self.confirm(core))

    def growth(self, n: int, order: int) -> float:
        """Seconds to draw a random union of orbits with n columns. The last orbit is the dear one."""
        core = max(n - order, 0)
        sample = max(capped_exp(self.own_clashes(core, order)), self.holes_per_slab(core))
        at_random = capped_exp(self.clashes(core, order)) * self.test(n)
        return 3e-4 + min(at_random, 2 * self.sweep(core, 0) + sample * self.confirm(core))
